package plot

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

// check refuses a result that has nothing to draw.
func check(res *gmc.Result) error {
	switch {
	case res == nil:
		return errors.New("the result is nil")
	case len(res.X) == 0:
		return errors.New("the result has no point")
	}
	return nil
}

// A subject is an objective to be sampled about a point.
type subject struct {
	f           func([]float64) float64
	constraints []func([]float64) float64
	centre      []float64
	bounds      []gmc.Bound // named, and finite
	arg         []float64
	undefined   bool // f has been NaN or infinite
}

func newSubject(f func([]float64) float64, res *gmc.Result, constraints []func([]float64) float64) (*subject, error) {
	if err := check(res); err != nil {
		return nil, err
	}
	if f == nil || slices.ContainsFunc(constraints, func(g func([]float64) float64) bool { return g == nil }) {
		return nil, errors.New("the objective or a constraint is nil")
	}
	s := &subject{f: f, constraints: constraints, centre: res.X}
	for i := range res.X {
		s.bounds = append(s.bounds, window(res, i))
	}
	return s, nil
}

// noteConstraints says so if the search had constraints that the figure was not given.
func (s *subject) noteConstraints(f *Figure, res *gmc.Result) {
	if o := res.Provenance.Options; len(o.Constraints) > len(s.constraints) || len(o.Equalities) > 0 {
		f.note("The search had constraints that are not shown, so the best values here may be infeasible.")
	}
}

// at evaluates the centre with some variables changed. Each function gets its
// own copy of the point, since it may overwrite it.
func (s *subject) at(variables []int, values ...float64) (f float64, feasible bool) {
	point := func() []float64 {
		s.arg = append(s.arg[:0], s.centre...)
		for k, i := range variables {
			s.arg[i] = values[k]
		}
		return s.arg
	}
	feasible = true
	for _, g := range s.constraints {
		feasible = feasible && g(point()) <= 0
	}
	f = s.f(point())
	s.undefined = s.undefined || !finite(f)
	return f, feasible
}

// window returns the range over which to draw variable i: its bounds, with an
// open end put a little beyond where the runs began and ended.
func window(res *gmc.Result, i int) gmc.Bound {
	b := gmc.Bound{Lo: math.Inf(-1), Hi: math.Inf(1)}
	if bounds := res.Provenance.Options.Bounds; i < len(bounds) {
		b = bounds[i]
	}
	if b.Name = fmt.Sprintf("x[%d]", i); i < len(res.Names) {
		b.Name = res.Names[i]
	}
	seen := span{res.X[i], res.X[i]}
	for _, run := range res.Runs {
		if len(run.Path) > 0 {
			seen.include(run.Path[0].X[i])
		}
		if run.X != nil {
			seen.include(run.X[i])
		}
	}
	pad := max(seen.hi/2-seen.lo/2, math.Abs(res.X[i])/2)
	if pad == 0 || b.Integer {
		pad = max(pad, 1)
	}
	around := span{seen.lo - pad, seen.hi + pad}
	if b.Log {
		around = span{seen.lo / 10, seen.hi * 10}
	}
	const open = 1e150 // as in gmc, a bound this large stands for none
	if b.Lo <= -open {
		b.Lo = max(b.Lo, around.lo, -math.MaxFloat64)
	}
	if b.Hi >= open {
		b.Hi = min(b.Hi, around.hi, math.MaxFloat64)
	}
	if b.Integer {
		b.Lo, b.Hi = math.Ceil(b.Lo), math.Floor(b.Hi)
	}
	return b
}

func axisOf(b gmc.Bound) axis { return axis{label: b.Name, log: b.Log, integer: b.Integer} }

// samples returns n values across a variable's range, which are whole if it is an integer.
func samples(b gmc.Bound, n int) []float64 {
	values := spaced(span{b.Lo, b.Hi}, n, b.Log)
	if b.Integer {
		return mapped(values, math.Round)
	}
	return values
}

// maxPanels is the most variables that a figure gives a panel each.
const maxPanels = 24

// panelGrid makes a figure with a panel for each variable that is not fixed.
func panelGrid(kind string, bounds []gmc.Bound, draw func(i int) *panel) *Figure {
	f := &Figure{kind: kind}
	free := 0
	for i, b := range bounds {
		if b.Lo == b.Hi {
			continue
		}
		if free++; free <= maxPanels {
			f.panels = append(f.panels, draw(i))
		}
	}
	switch {
	case free == 0:
		return f.fail("%s: every variable is fixed", kind)
	case free > maxPanels:
		f.note("Only the first %d of %d variables are shown.", maxPanels, free)
	}
	f.columns = min(len(f.panels), 3)
	if len(f.panels) == 4 {
		f.columns = 2
	}
	if free > 1 {
		rows := (len(f.panels) + f.columns - 1) / f.columns
		f.width, f.height = 540, vg.Length(80+120*rows)
	}
	return f
}
