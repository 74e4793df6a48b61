package portfolio

import (
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/cma"
)

// evolve is CMA-ES over the whole range, with a larger population each time. It
// wins where many small minima ride on one broad trend.
type evolve struct {
	*search
	size   int
	losses int // attempts in a row that found no better point
}

func (e *evolve) share() float64 {
	if e.evolved != Unusable && !e.clearlyBetter(e.evolved, e.restarted) {
		return 0.4
	}
	return max(3/(1+float64(e.losses)), 0.4)
}

func (e *evolve) attempt() {
	usual := cma.UsualSize(e.n)
	if e.size *= 2; e.size == 0 || e.size > min(100*usual, 200_000/e.n) {
		e.size = 3 * usual
	}
	mean, widest := e.take(1)[0].X, 0.0
	for i := range mean {
		lo, width := e.window(i, 1)
		mean[i], widest = lo+float64(width*(0.5+float64(0.3*e.rng.Signed()))), max(widest, width)
	}
	e.population.Reset(mean, 0.12*widest, e.size)
	rival := e.best.Score
	reached := e.breed(e.size)
	e.tally(reached, rival)
	if e.losses++; e.clearlyBetter(reached, rival) {
		e.losses = 0
	}
	if reached.better(e.evolved) {
		e.evolved = reached
	}
}
