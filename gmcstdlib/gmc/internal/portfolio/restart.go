package portfolio

// restart descends from a new random point. It wins where minima are few, or
// where their depths say nothing about each other.
type restart struct {
	*search
	best Score
}

func (r *restart) share() float64 {
	if r.evolved != Unusable && clearlyBetter(r.evolved, r.best) {
		return 0.1
	}
	if r.evolved != Unusable {
		return 3
	}
	return 1
}

func (r *restart) attempt() {
	r.rival.set(&r.search.best)
	end := r.descend(r.scatter(int(2+2*float64(r.n)), r.rng.IntN(3) == 0), 0.2, &r.rival)
	reached := r.descent.at.Score
	if end == rejoined {
		reached = r.rival.Score
	}
	r.tally(reached, r.rival.Score)
	if reached.better(r.best) {
		r.best = reached
	}
	r.restarted = r.best
}
