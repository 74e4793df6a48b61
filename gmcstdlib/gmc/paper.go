package gmc

// This file is section 3.1 of Delgoda and Pulfer (1998), with its step numbers
// and its names. Seeded results must never change: keep the order of the random
// draws, and keep each product that feeds a sum inside float64(), which stops
// the compiler from fusing the two on some machines.

// searchPaper makes one run of the published search.
func (r *run) searchPaper(previous *ending) {
	x := r.startingPoint()
	if previous != nil && previous.X != nil {
		// Section 3.2.4: begin near where the last run ended.
		delta := r.rng.Float64()
		for i := range x {
			x[i] = r.vars[i].moved(previous.X[i], delta)
		}
	}
	units := make([]float64, len(x))
	for i := range units {
		units[i] = 1
	}
	r.guidedMonteCarlo(x, units, r.IndependentSteps)
}

// guidedMonteCarlo searches from x. A guide of 1 moves variable i by at most
// units[i].
func (r *run) guidedMonteCarlo(x, units []float64, independent bool) {
	// 1. The paper's δ is left out, since the first evaluation overwrites b.
	b, fb := append([]float64(nil), x...), unusable
	fcount, istep, iroc := 0, 0, 0
	r.resume(&x, &b, &fb, &fcount, &istep, &iroc) // from a checkpoint, if there is one

	for r.active() {
		r.pause()

		// 2, 3. The paper prints <=, which would never end on a plateau.
		if fx := r.evaluate(x); fx.better(fb) {
			r.noteGuide(fcount, istep, iroc)
			copy(b, x)
			fb, fcount = fx, 0
		} else {
			fcount++
		}

		// 4. Frustration moves the search to the next variable, or ends it.
		if fcount >= len(r.Guides) {
			if iroc == r.Cycles {
				return
			}
			fcount = 0
			if istep++; istep > len(r.free) {
				istep, iroc = 0, iroc+1
			}
			copy(x, b)
		}

		// 5. Step away from b by rx*cx: in one variable, or in all.
		switch guide := r.Guides[fcount]; {
		case istep > 0:
			r.displace(x, b, units, r.free[istep-1:istep], r.rng.Step(guide))
		case independent:
			for k := range r.free {
				r.displace(x, b, units, r.free[k:k+1], r.rng.Step(guide))
			}
		default:
			r.displace(x, b, units, r.free, r.rng.Step(guide))
		}
	}
}

// displace sets the moving variables of x a step away from b, within their bounds.
func (r *run) displace(x, b, units []float64, moving []int, step float64) {
	vars := r.vars
	x, b, units = x[:len(vars)], b[:len(vars)], units[:len(vars)] // one bounds check for all
	for _, i := range moving {
		v, d := &vars[i], float64(step*units[i])
		if v.plain {
			x[i] = v.clamp(b[i] + d)
		} else {
			x[i] = v.moved(b[i], d)
		}
	}
}
