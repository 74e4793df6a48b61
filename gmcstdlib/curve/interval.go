package curve

import (
	"math"
	"slices"
)

// An escape is a value of a parameter, far outside its interval, that the data
// do not rule out.
type escape struct {
	name  string
	value float64
}

// checkIntervals tests the intervals, which take the model to be linear, against
// the model itself. A decay that is over before the second measurement gets a
// tidy interval for its rate, though any faster rate fits as well. Parameters
// that escape even very far are added to res.Undetermined.
func (f *finished) checkIntervals(res *Result) []escape {
	const outside, farOutside = 2, 20 // half-widths
	var escapes []escape
	var undetermined []string
	for j, v := range f.free {
		half := res.coverageFactor() * res.StdErr[v.index]
		lost := slices.Contains(res.Undetermined, v.Name)
		wide := !lost && finite(half) && half > 0.1*min(math.Abs(f.x[j]), f.gauges[j].reach) && f.cost > f.slack()
		for _, side := range []float64{1, -1} {
			at := func(distance float64) float64 {
				if v.Log {
					return f.x[j] * math.Exp(side*distance*half/f.x[j])
				}
				return f.x[j] + side*distance*half
			}
			if wide && v.allows(at(outside)) && f.admits(res, j, at(outside)) {
				value := at(outside)
				if far := v.clamp(at(farOutside)); f.admits(res, j, far) {
					value, lost = far, true
				}
				escapes = append(escapes, escape{v.Name, value})
				break
			}
		}
		if lost {
			undetermined = append(undetermined, v.Name)
		}
	}
	res.Undetermined = undetermined
	return escapes
}

// admits reports whether, with parameter j held at a value, the others can be
// fitted to within the confidence limit.
func (f *finished) admits(res *Result, j int, value float64) bool {
	variance, stiffness := f.scatter()
	factor := res.coverageFactor()
	limit := f.cost + factor*factor*variance*stiffness

	held := *f.problem
	held.free = slices.Clone(f.free)
	held.free[j].Lo, held.free[j].Hi = value, value
	x := slices.Clone(f.x)
	x[j] = value
	s := newSolver(held.newEvaluator(f.objective, f.allowance()))
	s.finishing = true
	return s.descend(x, plan{iterations: shortDescent, bar: limit}).cost < limit
}
