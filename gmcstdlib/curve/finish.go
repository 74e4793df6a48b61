package curve

import (
	"math"
	"slices"
)

// finished is the best fit at full precision, with its derivatives.
type finished struct {
	*problem
	objective *objective
	point
	rare      bool      // the search seldom reached it
	residuals []float64 // weighted; nil if MaxEvals did not reach
	// uncertainty is nil if MaxEvals did not reach to the derivatives.
	*uncertainty
	escapes []escape
}

// finish takes a search's best point to full precision.
func (p *problem) finish(from *search) *finished {
	f := &finished{problem: p, objective: from.objective, point: from.best(), rare: from.rare()}
	s := from.solver(0, p.allowance())
	s.finishing = true
	defer func() { s.finishing = false }()
	if !finite(s.evaluate(f.x, s.residuals)) {
		return f
	}
	f.residuals = slices.Clone(s.residuals)
	gauges := s.calibrate(f.point, f.residuals)
	lastJacobian := 2*len(f.x) + 1
	for range 3 {
		s.left -= lastJacobian
		end := s.descend(f.x, plan{iterations: 2 * shortDescent, bar: math.Inf(1), gauges: gauges})
		s.left += lastJacobian
		if !finite(end.cost) {
			break
		}
		// A noisy or stepped model can deny the last digits to a fit that had converged.
		stayed := near(f.x, end.x) || f.ties(end)
		end.converged = end.converged || stayed && f.converged
		f.point = end
		copy(f.residuals, s.residuals)
		if stayed || s.left < (calibrationCost+4)*len(f.x) {
			break
		}
		gauges = s.calibrate(f.point, f.residuals)
	}
	s.at, s.gauges = f.point, gauges
	copy(s.residuals, f.residuals)
	s.differentiate()
	if len(f.x) == 0 || !s.spent() {
		f.uncertainty = newUncertainty(s.jacobian, gauges)
	}
	return f
}

// rivalMargin returns the rise in chi-square up to which another fit is about as
// good: it lies within the confidence limit, and in any case within the 7 units
// of AIC up to which a model is usually held to keep some support.
func rivalMargin(coverageFactor float64) float64 {
	if squared := coverageFactor * coverageFactor; squared > 7 {
		return squared
	}
	return 7
}

// alternatives returns the other minima of a search that the data cannot rule out.
func (f *finished) alternatives(from *search, res *Result) []Alternative {
	if f.uncertainty == nil {
		return nil
	}
	bar := f.cost + f.slack()
	if variance, stiffness := f.scatter(); variance > 0 {
		bar += rivalMargin(res.coverageFactor()) * variance * stiffness
	}
	s := from.solver(0, f.allowance())
	known := []point{f.point}
	var found []Alternative
	for _, rival := range from.below(bar, 2*keptPoints) {
		isKnown := func(q point) bool { return !f.differ(q, rival, res) }
		if slices.ContainsFunc(known, isKnown) {
			continue
		}
		rival = s.descend(rival.x, plan{iterations: shortDescent, bar: bar})
		if !rival.converged || slices.ContainsFunc(known, isKnown) {
			continue
		}
		other := Alternative{Params: f.expand(rival.x), RSS: dot(s.residuals, s.residuals)}
		addScaled(s.residuals, -1, f.residuals)
		other.SameCurve = dot(s.residuals, s.residuals) <= f.slack()
		if !slices.ContainsFunc(known, func(q point) bool { return !s.ridgeBetween(q, rival) }) {
			known, found = append(known, rival), append(found, other)
		}
	}
	return found
}

// differ reports whether two fits differ in a parameter that the data determine.
func (f *finished) differ(a, b point, res *Result) bool {
	for j, v := range f.free {
		gap := math.Abs(a.x[j] - b.x[j])
		if gap*f.lengths[j] > 1e-6*f.size && !(gap < 0.2*res.StdErr[v.index]) && !math.IsInf(res.StdErr[v.index], 1) {
			return true
		}
	}
	return false
}

// ridgeBetween reports whether the cost rises on the line between two points.
func (e *evaluator) ridgeBetween(a, b point) bool {
	x := make([]float64, len(a.x))
	for _, t := range []float64{0.47, 0.9, 0.1} {
		for j := range x {
			x[j] = e.free[j].clamp((1-t)*a.x[j] + t*b.x[j])
		}
		if e.costAt(x) > max(a.cost, b.cost)+a.slack() {
			return true
		}
	}
	return false
}
