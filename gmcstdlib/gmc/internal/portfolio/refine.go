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
	size, scale := cma.UsualSize(r.n), 0.0
	for i, x := range r.best.X {
		scale = max(scale, r.Axes[i].scale(x))
	}
	if r.rough {
		r.population.Reset(r.best.X, 3e-3*scale, size)
		if r.shaped {
			r.population.Shape(r.shape)
		}
	} else {
		r.population.Reset(r.best.X, r.rng.LogUniform(2e-3, 0.2)*scale, size)
	}
	r.breed(size)
	r.rough = false
}
