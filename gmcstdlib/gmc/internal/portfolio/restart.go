package portfolio

import "slices"

// restart descends from a new random point. It wins where minima are few, or
// where their depths say nothing about each other.
type restart struct {
	*search
	values []float64 // the first feasible ones that it reached, in order
}

func (r *restart) share() float64 {
	switch {
	case r.evolved == Unusable:
		return 1
	case r.outclassed():
		return 0.1
	}
	return 5
}

// outclassed reports whether CMA-ES is further ahead than luck would put another restart.
func (r *restart) outclassed() bool {
	if len(r.values) == 0 || r.evolved.Violation > 0 {
		return r.clearlyBetter(r.evolved, r.restarted)
	}
	luck := r.values[len(r.values)/2] - r.restarted.F
	return r.clearlyBetter(r.evolved, r.restarted) && r.restarted.F-r.evolved.F > 0.3*luck
}

func (r *restart) attempt() {
	r.rival.set(&r.best)
	end := r.descend(r.scatter(2+2*r.n, r.rng.IntN(3) == 0), 0.2, &r.rival)
	reached := r.descent.at.Score
	if end == rejoined || end == tied {
		reached = r.rival.Score
	}
	r.tally(reached, r.rival.Score)
	if reached.better(r.restarted) {
		r.restarted = reached
	}
	if reached.Violation == 0 && len(r.values) < 32 {
		k, _ := slices.BinarySearch(r.values, reached.F)
		r.values = slices.Insert(r.values, k, reached.F)
	}
}
