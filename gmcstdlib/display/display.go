// Package display shows rich output in a notebook, and its plain-text form anywhere else.
//
// A cell shows the value that it ends with. [Show] does the same from any line,
// and gives a handle with which to replace what it showed:
//
//	h := display.Show(display.Markdown("**working…**"))
//	h.Update(display.Markdown("done"))
//
// A gonum plot or matrix, an [image.Image] and a slice of structs show by
// themselves. So does any type with one of these methods:
//
//	HTML() string    Markdown() string    LaTeX() string    SVG() string
//	JSON() string    PNG() []byte         JPEG() []byte
//
// The plain-text form is what %v prints, abridged where that is long.
package display

import (
	"github.com/google/uuid"

	"github.com/gmckernel/gmckernel/gmcstdlib/internal/show"
)

// A Handle refers to something that has been shown.
type Handle struct {
	shown //nolint:unused // package show looks for its method
	id    string
}

// shown keeps a cell that ends with Show from showing the handle as well.
type shown = show.Shown //nolint:unused // as above

// Show shows v below the running cell.
func Show(v any) *Handle {
	h := &Handle{id: uuid.NewString()}
	h.send(v, false)
	return h
}

// Update replaces what h shows with v, even from a later cell.
func (h *Handle) Update(v any) { h.send(v, true) }

func (h *Handle) send(v any, update bool) {
	if data := show.Bundle(v); data != nil {
		show.Current().Display(data, h.id, update)
	}
}

// Clear removes the running cell's output. With wait set it does so only when
// the next output arrives, so that an animation does not flicker.
func Clear(wait bool) { show.Current().ClearOutput(wait) }
