// Package curve fits models to measured data, with no need of a good guess.
//
//	decay := func(t float64, p []float64) float64 { return p[0] * math.Exp(-p[1]*t) }
//	fit, err := curve.Fit(decay, ts, ys, curve.Options{Bounds: []gmc.Bound{
//		{Name: "A", Lo: 0, Hi: 100},
//		{Name: "k", Lo: 1e-4, Hi: 10, Log: true},
//	}})
//
// A fit has three stages. The search runs many short least-squares descents,
// from points all over the bounds, from changed copies of the best fits so far
// and from the outcome of a gmc search. The finish takes the best of them to
// full precision. The statistics come from the derivatives at that point.
//
// Whatever makes the numbers doubtful is listed in [Result.Warnings].
package curve
