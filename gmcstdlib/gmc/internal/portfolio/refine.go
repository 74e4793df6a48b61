package portfolio

import "github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/cma"

// refine is CMA-ES with a small population around the best point. It finishes
// what the descent cannot: kinks, steps, noise and detail at every scale.
type refine struct{ *search }

func (r *refine) share() float64 {
	if r.rough {
		return 2
	}
	return 0.15
}

func (r *refine) attempt() {
	size := int(1 * float64(cma.UsualSize(r.n)))
	if r.rough {
		r.population.Reset(r.best.X, 3e-3, size)
		if r.shaped {
			r.population.Shape(r.shape)
		}
	} else {
		r.population.Reset(r.best.X, r.rng.LogUniform(2e-3, 0.2), size)
	}
	r.breed(size)
	r.rough = false
}
