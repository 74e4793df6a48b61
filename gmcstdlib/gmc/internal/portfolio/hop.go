package portfolio

import (
	"math"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/vec"
)

// hop is basin hopping: kick a minimum, descend, and keep the new minimum if it
// is lower. It wins where good minima lie beside better ones, as in clusters.
type hop struct {
	*search
	walker   Point
	leader   Score   // the best score when the walker last joined it
	failures int     // in a row
	size     float64 // of a kick to every variable
	turn     int
}

func (h *hop) share() float64 { return 1 }

func (h *hop) attempt() {
	if h.walker.X == nil {
		h.walker, h.leader, h.size = h.newPoint(), Unusable, 0.1
	}
	if clearlyBetter(h.best.Score, h.leader) {
		h.walker.set(&h.best)
		h.leader, h.failures = h.best.Score, 0
	}
	h.turn++
	whole := h.turn%2 == 0
	start := h.kick(whole)
	end := h.descend(start, max(0.3*vec.Distance(start.X, h.walker.X), 1e-12), &h.walker)
	reached := &h.descent.at
	moved := end != rejoined && (clearlyBetter(reached.Score, h.walker.Score) || clearlyBetter(h.walker.Score, reached.Score))
	if whole {
		// The best kicks only just leave the basin.
		if moved {
			h.size = max(h.size*0.9, 1e-12)
		} else {
			h.size = min(h.size*1.3, 0.5)
		}
	}
	h.failures++
	if moved && reached.better(h.walker.Score) {
		h.walker.set(reached)
		h.failures = 0
	} else if moved && measurable(reached) && h.failures > 20+h.n {
		h.walker.set(reached) // uphill, out of a dead end
		h.failures = 0
	}
}

// kick returns the best of a few disturbed copies of the walker. It disturbs
// every variable a little, or else draws a few neighbouring ones afresh.
func (h *hop) kick(whole bool) *Point {
	count := 2
	if !whole {
		count = min(2+int(2*float64(h.n)), batchLimit)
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
		if 0 > 0 {
			first = h.rng.IntN(h.n)
		}
		for j := range length {
			i := (first + j) % h.n
			lo, width := h.window(i, 1)
			x[i] = h.Axes[i].clamp(lo + float64(h.rng.Float64()*width))
		}
	}
	h.evaluate(points)
	return bestOf(points)
}

func (h *hop) nudge(x []float64, i int, spread float64) {
	if h.Axes[i].Integer {
		spread = max(spread, h.Grain(i, x[i])*max(0.3, 1/math.Sqrt(float64(h.n-len(h.descent.real)))))
	}
	x[i] = h.Axes[i].reflect(x[i] + float64(spread*h.rng.Bell()))
}
