// Package plot draws searches, studies and fits, each in one line:
//
//	plot.Convergence(res)
//	plot.Contour(f, res, 0, 1).Title("Himmelblau").Save("map.pdf")
//
// A cell that ends with a [Figure] shows it. Points that are NaN or infinite are
// left out, and counted below the figure. Invalid arguments give a figure that
// holds an error, which fails such a cell and which Save and Err return.
package plot

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/gmckernel/gmckernel/gmcstdlib/internal/canvas"
	"github.com/gmckernel/gmckernel/internal/atomicfile"
)

// A Figure is a drawing of one or more panels. Its methods change it and
// return it, so that calls can be chained. The zero value is an empty figure.
type Figure struct {
	kind          string // what it is, for the plain-text form
	title         string
	width, height vg.Length // 0 for the default
	panels        []*panel  // row by row; the first is the one that methods add to
	columns       int       // 0 for 1
	stacked       bool      // the panels share their x axis
	notes         []string
	err           error
}

// The default size, and the limits of Size.
const (
	defaultWidth, defaultHeight vg.Length = 480, 288
	minInches, maxInches                  = 2, 20
)

func failed(format string, args ...any) *Figure { return new(Figure).fail(format, args...) }

func (f *Figure) fail(format string, args ...any) *Figure {
	if f.err == nil {
		f.err = fmt.Errorf("plot: "+format, args...)
	}
	return f
}

func (f *Figure) main() *panel {
	if len(f.panels) == 0 {
		f.panels = []*panel{{}}
	}
	return f.panels[0]
}

func (f *Figure) note(format string, args ...any) {
	f.notes = append(f.notes, fmt.Sprintf(format, args...))
}

// Err returns the first error in making the figure.
func (f *Figure) Err() error { return f.err }

// Title sets the heading.
func (f *Figure) Title(text string) *Figure {
	f.title = text
	return f
}

// XLabel names the horizontal axis.
func (f *Figure) XLabel(text string) *Figure { return f.eachX(func(a *axis) { a.label = text }) }

// YLabel names the vertical axis.
func (f *Figure) YLabel(text string) *Figure {
	return f.eachY(func(a *axis) {
		if a.label != "" || a == &f.main().y {
			a.label = text
		}
	})
}

// LogX makes the horizontal axis logarithmic.
func (f *Figure) LogX() *Figure { return f.eachX(func(a *axis) { a.log = true }) }

// LogY makes the vertical axis logarithmic.
func (f *Figure) LogY() *Figure { return f.eachY(func(a *axis) { a.log = true }) }

// LinearX makes the horizontal axis linear.
func (f *Figure) LinearX() *Figure { return f.eachX(func(a *axis) { a.log = false }) }

// LinearY makes the vertical axis linear.
func (f *Figure) LinearY() *Figure { return f.eachY(func(a *axis) { a.log, a.origin = false, nil }) }

// XRange shows the horizontal axis from lo to hi, linearly unless lo is above 0.
func (f *Figure) XRange(lo, hi float64) *Figure { return f.eachX(f.limiter("XRange", lo, hi)) }

// YRange shows the vertical axis from lo to hi, linearly unless lo is above 0.
func (f *Figure) YRange(lo, hi float64) *Figure { return f.eachY(f.limiter("YRange", lo, hi)) }

func (f *Figure) limiter(name string, lo, hi float64) func(*axis) {
	if !finite(lo) || !finite(hi) || lo >= hi {
		f.fail("%s needs finite ends with lo < hi, not %g and %g", name, lo, hi)
	}
	return func(a *axis) { a.limits, a.origin, a.log = &span{lo, hi}, nil, a.log && lo > 0 }
}

func (f *Figure) eachX(change func(*axis)) *Figure {
	change(&f.main().x)
	if f.stacked || f.columns > 1 {
		for _, p := range f.panels[1:] {
			change(&p.x)
		}
	}
	return f
}

// eachY changes every panel of a grid, but only the top one of a column: those
// below it show other quantities.
func (f *Figure) eachY(change func(*axis)) *Figure {
	change(&f.main().y)
	if f.columns > 1 {
		for _, p := range f.panels[1:] {
			change(&p.y)
		}
	}
	return f
}

// Size sets the width and the height in inches. Text keeps its size.
func (f *Figure) Size(width, height float64) *Figure {
	if !(minInches <= min(width, height) && max(width, height) <= maxInches) {
		return f.fail("Size is in inches, from %d to %d, not %g × %g", minInches, maxInches, width, height)
	}
	f.width, f.height = vg.Length(width)*vg.Inch, vg.Length(height)*vg.Inch
	return f
}

func (f *Figure) size() (width, height vg.Length) {
	return cmp.Or(f.width, defaultWidth), cmp.Or(f.height, defaultHeight)
}

// String describes the figure, for where it cannot be shown.
func (f *Figure) String() string {
	if f.err != nil {
		return f.err.Error()
	}
	text := "Figure: " + cmp.Or(f.title, f.kind, "empty")
	if len(f.panels) > 0 && f.columns <= 1 {
		if p := f.panels[0]; p.x.label != "" && p.y.label != "" {
			text += " (" + p.y.label + " against " + p.x.label + ")"
		}
	}
	return oneLine(text)
}

// SVG returns the figure as a vector image that follows the light or dark
// theme of the page around it, or "" if the figure holds an error.
func (f *Figure) SVG() string {
	if f.err != nil {
		return ""
	}
	width, height := f.size()
	return canvas.SVG(f.draw, width, height, canvas.SVGOptions{Title: f.String(), Dark: darkColors})
}

// PNG returns the figure at the resolution of a screen, or nil if it holds an error.
func (f *Figure) PNG() []byte {
	if f.err != nil {
		return nil
	}
	width, height := f.size()
	return canvas.Preview(f.draw, width, height)
}

// Save writes the figure on white, in the format that path ends with: .svg,
// .pdf or .png, which has 300 dots an inch.
func (f *Figure) Save(path string) error {
	if f.err != nil {
		return f.err
	}
	var content []byte
	var err error
	width, height := f.size()
	switch strings.ToLower(filepath.Ext(path)) {
	case ".svg":
		content = []byte(canvas.SVG(f.draw, width, height, canvas.SVGOptions{Title: f.String()}))
	case ".png":
		content = canvas.PNG(f.draw, width, height)
	case ".pdf":
		content, err = canvas.PDF(f.draw, width, height)
	default:
		err = errors.New("the name must end with .svg, .png or .pdf")
	}
	if err != nil {
		return fmt.Errorf("plot: saving %s: %w", path, err)
	}
	return atomicfile.Write(path, bytes.NewReader(content), 0o666)
}
