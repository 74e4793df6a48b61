package plot

import (
	"math"
	"slices"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

const sliceSamples = 200

// Slices draws f along each variable, with the others held at the best point.
// Where one of the constraints is above 0 the curve is dotted. It evaluates f
// about 200 times for each of up to 24 variables.
func Slices(f func(x []float64) float64, res *gmc.Result, constraints ...func(x []float64) float64) *Figure {
	s, err := newSubject(f, res, constraints)
	if err != nil {
		return failed("Slices: %w", err)
	}
	fig := panelGrid("Slices", s.bounds, s.slice)
	for i := 0; i < len(fig.panels); i += fig.columns {
		fig.panels[i].y.label = "f"
	}
	if slices.ContainsFunc(fig.panels, func(p *panel) bool { return p.y.limits != nil }) {
		fig.note("Steep walls are cut off.")
	}
	if s.undefined {
		fig.note("Gaps: f is NaN or infinite.")
	}
	s.noteConstraints(fig, res)
	return fig
}

func (s *subject) slice(i int) *panel {
	b := s.bounds[i]
	xs := append(samples(b, sliceSamples), s.centre[i])
	slices.Sort(xs)
	xs = slices.Compact(xs)
	all, allowed, barred := make([]float64, len(xs)), make([]float64, len(xs)), make([]float64, len(xs))
	anyBarred := false
	for k, x := range xs {
		y, feasible := s.at([]int{i}, x)
		all[k], allowed[k], barred[k] = y, y, math.NaN()
		if !feasible {
			allowed[k], barred[k], anyBarred = math.NaN(), y, true
		}
	}
	best := all[slices.Index(xs, s.centre[i])]
	p := &panel{x: axisOf(b), y: sliceAxis(all, best)}
	feasible := &series{shape: line, xs: xs, ys: allowed, style: nthLine(0)}
	infeasible := &series{shape: line, xs: xs, ys: all, label: "infeasible", style: style{color: muted, size: 1, dashes: nthLine(3).dashes}}
	if b.Integer && len(xs) <= sliceSamples/4 {
		feasible.shape, feasible.size = dots, 2
		infeasible.shape, infeasible.ys, infeasible.color, infeasible.size = dots, barred, muted, 1
	}
	if anyBarred {
		p.add(infeasible)
		feasible.label = "feasible"
	}
	p.add(feasible)
	p.add(&series{shape: dots, xs: s.centre[i : i+1], ys: []float64{best}, label: "best point", style: style{color: vermilion, size: 3.2, symbol: diamond, halo: paper}})
	return p
}

// sliceAxis cuts off a pole, beside which the rest of the curve would look flat.
func sliceAxis(values []float64, best float64) axis {
	sorted := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !finite(v) })
	if len(sorted) == 0 || !finite(best) {
		return axis{}
	}
	slices.Sort(sorted)
	all, core := spanOf(sorted), spanOf([]float64{quantile(sorted, 0.5), best})
	reach := core.hi - core.lo
	if reach == 0 || (all.hi-all.lo)/100 < reach {
		return axis{}
	}
	shown := span{max(all.lo, core.lo-5*reach) - reach/4, min(all.hi, core.hi+5*reach) + reach/4}
	if !finite(shown.hi - shown.lo) {
		return axis{}
	}
	return axis{limits: &shown}
}
