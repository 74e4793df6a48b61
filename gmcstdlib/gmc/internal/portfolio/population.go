package portfolio

import (
	"math"
	"slices"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/cma"
)

// population runs CMA-ES to its end for the evolve stage.
type population struct {
	*cma.Distribution
	order []int
}

// breed runs the population until it has converged or has no hope of beating
// the best point, and returns the best score that it saw.
func (s *search) breed(size int) Score {
	p, rival, reached := &s.population, s.best.Score, Unusable
	watch := watch{span: 5 + 7*s.n/size, patience: 30 + 50*s.n/size, record: Unusable}
	for !s.over {
		points := s.take(size)
		p.order = p.order[:0]
		for k := range points {
			x := points[k].X
			p.Sample(k, x, s.rng)
			for i, v := range x {
				if ax := &s.Axes[i]; !(v >= ax.Lo && v <= ax.Hi) {
					x[i] = ax.reflect(v)
				}
			}
			p.order = append(p.order, k)
		}
		s.evaluate(points)
		slices.SortFunc(p.order, func(j, k int) int {
			switch {
			case points[j].better(points[k].Score):
				return -1
			case points[k].better(points[j].Score):
				return 1
			}
			return j - k
		})
		top, middle := points[p.order[0]].Score, points[p.order[size/2]].Score
		if top.better(reached) {
			reached = top
		}
		if rival.better(reached) && !s.rough && s.gathered() {
			if hopeless(reached, rival, middle.level(reached)-top.level(reached)) {
				return reached
			}
			return rival // as good, to within polishing
		}
		if watch.finished(top, middle, reached, rival) || !p.Update(p.order) || !s.confine() {
			break
		}
	}
	if s.clearlyBetter(reached, rival) {
		s.polish(1e-4)
		return s.best.Score
	}
	return reached
}

// gathered reports whether the population is only polishing one point.
func (s *search) gathered() bool {
	for _, i := range s.reals {
		if s.population.Spread(i) > 0.01*polishing*s.Axes[i].scale(s.population.Mean[i]) {
			return false
		}
	}
	return len(s.reals) > 0
}

// confine keeps the population no wider than the range, and wide enough to
// change an integer now and then. It reports false once it has shrunk to a point.
func (s *search) confine() (alive bool) {
	p := &s.population
	for i := range s.Axes {
		ax, spread := &s.Axes[i], p.Spread(i)
		if !ax.Open && spread > 0.6 {
			p.Shrink(0.6 / spread)
		}
		if ax.Integer {
			p.Widen(i, s.Grain(i, ax.reflect(p.Mean[i]))*min(0.25, 2/float64(s.n)))
			alive = alive || len(s.reals) == 0
		} else {
			alive = alive || spread > max(4*epsilon*math.Abs(p.Mean[i]), 1e-18*ax.Unit)
		}
	}
	return alive
}

// watch decides when a population has finished.
type watch struct {
	span, patience int // in generations
	generation     int
	low, high      float64 // of the generations' best values in this span
	record         Score   // the best middle score
	recordAt       int
}

func (w *watch) finished(top, middle, reached, rival Score) bool {
	w.generation++
	if middle.better(w.record) {
		w.record, w.recordAt = middle, w.generation
	}
	if w.generation-w.recordAt > w.patience+w.generation/4 {
		return true
	}
	level := top.level(reached)
	if w.generation%w.span == 1 {
		w.low, w.high = level, level
	}
	w.low, w.high = min(w.low, level), max(w.high, level)
	if w.generation%w.span != 0 {
		return false
	}
	spread := w.high - w.low
	if spread <= 1e-13*math.Abs(w.low) {
		return true
	}
	if typical := middle.level(reached); !math.IsInf(typical, 1) {
		spread = max(spread, typical-w.low)
	}
	return hopeless(reached, rival, spread)
}

// hopeless reports whether values that vary by spread are too far above the rival to catch it.
func hopeless(reached, rival Score, spread float64) bool {
	return rival.better(reached) && reached.level(reached)-rival.level(reached) > 10*spread
}
