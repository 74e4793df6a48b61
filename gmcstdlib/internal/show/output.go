// Package show turns values into the MIME bundles that notebooks display, and
// knows where the running cell's bundles go.
package show

import (
	"fmt"
	"sync/atomic"
)

// An Output receives bundles.
type Output interface {
	// Display shows a bundle. With update set it replaces the earlier display of that id.
	Display(data map[string]any, id string, update bool)
	// ClearOutput clears the cell's output, at once or when the next output arrives.
	ClearOutput(wait bool)
}

var output atomic.Pointer[Output]

// SetOutput chooses what Current returns. nil restores the default.
func SetOutput(o Output) { output.Store(&o) }

// Current returns the Output in use, which by default prints on standard output.
func Current() Output {
	if o := output.Load(); o != nil && *o != nil {
		return *o
	}
	return printer{}
}

type printer struct{}

func (printer) Display(data map[string]any, _ string, _ bool) { fmt.Println(data[Plain]) }

func (printer) ClearOutput(bool) {}
