package portfolio

import (
	"math"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/portable"
)

// window returns the part of axis i to search. An open one grows to hold the
// best point with room to spare, and then by the factor zoom.
func (a *arena) window(i int, zoom float64) (lo, width float64) {
	ax := &a.Axes[i]
	if !ax.Open {
		return ax.Lo, ax.Hi - ax.Lo
	}
	centre, radius := ax.Home+0.5, 0.5
	if a.best.Score != Unusable {
		radius = max(radius, 1.5*math.Abs(a.best.X[i]-centre))
	}
	radius = float64(radius * zoom)
	lo = ax.clamp(centre - radius)
	return lo, ax.clamp(centre+radius) - lo
}

// draw returns a random position in the window of axis i.
func (a *arena) draw(i int, zoom float64) float64 {
	lo, width := a.window(i, zoom)
	return a.Axes[i].clamp(lo + float64(a.rng.Float64()*width))
}

// spansDecades reports whether even draws would miss whole magnitudes of the variable.
func (ax Axis) spansDecades() bool {
	switch {
	case ax.Open || ax.Log:
		return ax.Open
	case ax.Lo > 0 || ax.Hi < 0:
		return max(ax.Hi/ax.Lo, ax.Lo/ax.Hi) > 50
	}
	return ax.Unit < 5e-4
}

// drawMagnitude returns a random position of the kind that even draws miss: far
// out on an open axis, or near zero on a wide one. depth, from 0 to 1, says how far.
func (a *arena) drawMagnitude(i int, depth float64) float64 {
	switch ax := &a.Axes[i]; {
	case !ax.spansDecades():
		return a.draw(i, 1)
	case ax.Open:
		return a.draw(i, portable.Pow(ax.Zoom, min(1, 1.2*depth)))
	case ax.Lo > 0 || ax.Hi < 0:
		return ax.clamp(math.Copysign(a.rng.LogUniform(math.Abs(ax.Lo), math.Abs(ax.Hi)), ax.Hi))
	default:
		return float64(a.draw(i, 1) * portable.Pow(ax.Unit, min(1, 1.5*depth)))
	}
}

// scatter evaluates count random points, drawn evenly or by magnitude, and returns the best.
func (a *arena) scatter(count int, byMagnitude bool) *Point {
	points := a.take(min(count, batchLimit))
	for k := range points {
		depth := (float64(k) + a.rng.Float64()) / float64(len(points))
		for i := range a.n {
			if byMagnitude {
				points[k].X[i] = a.drawMagnitude(i, depth)
			} else {
				points[k].X[i] = a.draw(i, 1)
			}
		}
	}
	a.evaluate(points)
	top := bestOf(points)
	for _, p := range points {
		if p.Score != Unusable {
			a.relief = max(a.relief, math.Abs(p.F-top.F))
		}
	}
	return top
}
