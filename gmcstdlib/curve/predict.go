package curve

import (
	"math"
	"slices"
)

// Predict returns the fitted curve at x, or NaN if Model is nil.
func (r *Result) Predict(x float64) float64 {
	if r.Model == nil || r.Params == nil {
		return math.NaN()
	}
	return r.Model(x, slices.Clone(r.Params))
}

// Band returns the confidence interval of the fitted curve at x. It bounds the
// curve itself, not a new measurement. Both ends are NaN if Model is nil or the
// fit has no standard errors.
func (r *Result) Band(x float64) (lo, hi float64) {
	y := r.Predict(x)
	if math.IsNaN(y) || slices.ContainsFunc(r.StdErr, math.IsNaN) {
		return math.NaN(), math.NaN()
	}
	gradient := make([]float64, len(r.Params))
	for j := range gradient {
		gradient[j] = r.slope(x, j)
	}
	deviation := 0.0
	for _, axis := range r.Axes {
		deviation = math.Hypot(deviation, dot(gradient, axis))
	}
	half := r.coverageFactor() * deviation
	return y - half, y + half
}

// slope returns the derivative of the curve at x by parameter j.
func (r *Result) slope(x float64, j int) float64 {
	spread := 0.0
	for _, axis := range r.Axes {
		spread = math.Hypot(spread, axis[j])
	}
	if spread == 0 {
		return 0
	}
	at := func(value float64) float64 {
		p := slices.Clone(r.Params)
		p[j] = value
		return r.Model(x, p)
	}
	value := r.Params[j]
	step := max(1e-4*spread, 1e-11*math.Abs(value))
	below, above := max(value-step, r.Bounds[j].Lo), min(value+step, r.Bounds[j].Hi)
	return (at(above) - at(below)) / (above - below)
}

// coverageFactor returns the half-width of an interval, in standard errors.
func (r *Result) coverageFactor() float64 {
	if r.AbsoluteSigma {
		return math.Sqrt2 * math.Erfinv(r.Confidence)
	}
	return studentFactor(r.Confidence, r.DOF)
}
