package portfolio

import (
	"math"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/portable"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/vec"
)

// hop is basin hopping: kick a minimum, descend, and move to the new minimum if it
// is not much higher. It wins where good minima lie beside better ones, as in clusters.
type hop struct {
	*search
	walker Point
	leader Score   // the best score when the walker last joined it
	rise   float64 // about the median of the rises from the walker
	size   float64 // of a kick to every variable
	turn   int
}

// share grows with the run, since a hop's chance holds up while the other stages' falls.
func (h *hop) share() float64 {
	return 0.1 + min(float64(h.evals)/(700*float64(h.n)), 6)
}

func (h *hop) attempt() {
	if h.walker.X == nil {
		h.walker, h.leader, h.size = h.newPoint(), Unusable, 0.1
	}
	if h.clearlyBetter(h.best.Score, h.leader) {
		h.walker.set(&h.best)
		h.leader = h.best.Score
	}
	h.turn++
	whole := h.turn%4 == 0
	start := h.kick(whole)
	end := h.descend(start, max(0.2*vec.Distance(start.X, h.walker.X), 1e-12), &h.walker)
	reached := &h.descent.at
	moved := end != rejoined && (h.clearlyBetter(reached.Score, h.walker.Score) || h.clearlyBetter(h.walker.Score, reached.Score))
	if whole {
		// The best kicks only just leave the basin.
		if moved {
			h.size = max(h.size*0.9, 1e-12)
		} else {
			h.size = min(h.size*1.3, 0.5)
		}
	}
	if moved && h.accepts(reached.Score) {
		h.walker.set(reached)
	}
}

// accepts is Metropolis's rule, at a temperature that follows the usual rise from one minimum to the next.
func (h *hop) accepts(s Score) bool {
	if s.better(h.walker.Score) || s.Violation > 0 {
		return s.better(h.walker.Score)
	}
	rise := s.F - h.walker.F
	switch {
	case h.rise == 0:
		h.rise = rise
	case rise > h.rise:
		h.rise *= 1.2
	default:
		h.rise /= 1.2
	}
	return h.rng.Float64() < portable.Exp(-rise/(0.5*h.rise))
}

// kick returns the best of a few disturbed copies of the walker. It disturbs
// every variable a little, or else draws a few neighbouring ones afresh.
func (h *hop) kick(whole bool) *Point {
	count := 2
	if !whole {
		count = min(2+3*h.n/2, batchLimit)
	}
	points := h.take(count)
	length := min(2+h.rng.IntN(2), max(h.n-1, 1))
	first := h.rng.IntN(h.n)
	for k := range points {
		x := points[k].X
		copy(x, h.walker.X)
		if whole {
			for i := range x {
				_, width := h.window(i, 1)
				h.nudge(x, i, h.size*width)
			}
			continue
		}
		for j := range length {
			i := (first + j) % h.n
			x[i] = h.draw(i, 1)
		}
	}
	h.evaluate(points)
	return bestOf(points)
}

func (h *hop) nudge(x []float64, i int, spread float64) {
	if h.Axes[i].Integer {
		spread = max(spread, h.Grain(i, x[i])*max(0.3, 1/math.Sqrt(float64(len(h.integers)))))
	}
	x[i] = h.Axes[i].reflect(x[i] + float64(spread*h.rng.Bell()))
}
