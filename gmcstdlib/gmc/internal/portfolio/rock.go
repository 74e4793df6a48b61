package portfolio

import (
	"math"
	"slices"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/vec"
)

const (
	lineLimit = 600 // samples kept of one line
	lineBatch = 4
)

// rock is the rocking phase of the guided Monte Carlo search: from the best
// point it searches the whole range of one variable at a time. In place of
// random steps it samples where a better value needs the least curvature
// (STEP; Langerman, Seront and Bersini, 1994), and goes down dips by parabolas
// (as Baudiš and Pošík, 2015).
//
// A line's samples are kept for as long as moves of the other variables only
// raise or lower the whole line.
type rock struct {
	*search
	lines      []line
	plan       []float64 // the positions to evaluate next
	separable  bool      // most variables add to the value independently of the rest
	won        bool      // the last attempt found a better point
	unexplored bool      // the lines have few samples for their number of dips
}

func (r *rock) share() float64 {
	if r.separable && r.won {
		return 30
	}
	if r.lines == nil || r.separable && r.unexplored {
		return 6
	}
	return 0.25
}

func (r *rock) attempt() {
	first := r.lines == nil
	if first {
		r.lines = make([]line, r.n)
	}
	before, samples, dips := r.best.Score, 0, 0
	for i := 0; i < r.n && !r.over; i++ {
		r.visit(i)
		samples += len(r.lines[i].samples)
		for k := 1; k < len(r.lines[i].samples)-1; k++ {
			if _, ok := r.dip(i, k); ok {
				dips++
			}
		}
	}
	r.unexplored = samples < min(10*r.n+30*dips, 400*r.n)
	if r.won = r.clearlyBetter(r.best.Score, before); r.won {
		r.polish(0.01)
	}
	if first {
		r.testSeparability()
	}
}

// testSeparability moves a few variables, once from the best point and once
// from a random one, and compares the changes.
func (r *rock) testSeparability() {
	count, first := min(r.n-1, 5), r.rng.IntN(r.n)
	points, home := r.take(2*count+1), r.best.F
	away := &points[2*count]
	for i := range away.X {
		away.X[i] = r.draw(i, 1)
	}
	for k := range count {
		i, near, far := (first+k*r.n/count)%r.n, points[2*k].X, points[2*k+1].X
		copy(near, r.best.X)
		copy(far, away.X)
		near[i], far[i] = far[i], near[i]
	}
	r.evaluate(points)
	additive := 0
	for k := range count {
		if near, far := points[2*k].F-home, away.F-points[2*k+1].F; math.Abs(near-far) <= 0.01*math.Abs(near) {
			additive++
		}
	}
	r.separable = 2*additive >= count && len(r.best.Constraints) == 0
}

// visit adds samples to line i: down its promising dips, and into its widest gaps.
func (r *rock) visit(i int) {
	l := &r.lines[i]
	if !r.recall(i) {
		l.samples = append(l.samples[:0], sample{r.best.X[i], r.best.level(r.best.Score)})
		l.base = r.best.Score
		r.planGrid(i)
		r.carryOut(i)
	}
	quota := len(l.samples) + max(10, len(l.samples)/3)
	for dips := 0; !r.over && (l.base.Violation > 0) == (r.best.Violation > 0); {
		r.plan = r.plan[:0]
		tolerance := l.tolerance()
		if dips < 12 {
			r.planDip(i, tolerance)
			if len(r.plan) == 0 && len(l.samples) >= 16 {
				r.planTrend(i, tolerance)
			}
			dips += len(r.plan)
		}
		if room := quota - len(l.samples); room > 0 && (len(r.plan) == 0 || len(l.samples) > 20) {
			r.planSplits(i, min(room, lineBatch), tolerance)
		}
		if len(r.plan) == 0 || !r.carryOut(i) {
			break
		}
	}
	if (l.base.Violation > 0) != (r.best.Violation > 0) {
		l.samples = l.samples[:0]
	}
	l.base = r.best.Score
}

// recall reports whether the samples of line i still hold, and shifts them to
// the present best point. It tests that with one evaluation.
func (r *rock) recall(i int) bool {
	l := &r.lines[i]
	if len(l.samples) < 2 || len(l.samples) > lineLimit || l.base.Violation+r.best.Violation > 0 {
		return false
	}
	if l.base == r.best.Score {
		return true
	}
	low, far := l.lowest(), l.samples[len(l.samples)/4]
	if other := l.samples[len(l.samples)*3/4]; math.Abs(other.t-low.t) > math.Abs(far.t-low.t) {
		far = other
	}
	here := sample{r.best.X[i], r.best.F}
	points := r.take(1)
	copy(points[0].X, r.best.X)
	points[0].X[i] = far.t
	r.evaluate(points)
	shift := points[0].level(l.base) - far.f
	kept := math.Abs(here.f-low.f-shift) <= 1e-3*(far.f-low.f) && vec.Finite(shift) && r.best.F == here.f
	if kept {
		for k := range l.samples {
			l.samples[k].f += shift
		}
		// A sample that polishing has just left would make a false dip out of rounding.
		near := polishing * r.Axes[i].scale(here.t)
		l.samples = slices.DeleteFunc(l.samples, func(s sample) bool { return math.Abs(s.t-here.t) < near || s.f < here.f })
		l.insert(here)
	}
	return kept
}

// carryOut evaluates the plan, and reports whether any position was new.
func (r *rock) carryOut(i int) (grew bool) {
	l, points := &r.lines[i], r.take(len(r.plan))
	for k, t := range r.plan {
		copy(points[k].X, r.best.X)
		points[k].X[i] = r.Axes[i].clamp(t)
	}
	r.evaluate(points)
	for k := range points {
		grew = l.insert(sample{points[k].X[i], points[k].level(l.base)}) || grew
	}
	return grew
}
