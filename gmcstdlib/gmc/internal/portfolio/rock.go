package portfolio

import (
	"cmp"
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

type line struct {
	samples []sample // in order; the best point is among them
	tried   float64  // the last position that the trend suggested
	base    Score    // of the best point, when the line was last visited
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
	if r.lines == nil {
		r.lines = make([]line, r.n)
		defer r.testSeparability()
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

func (r *rock) planGrid(i int) {
	count := 4
	lo, width := r.window(i, 1)
	r.plan = append(r.plan[:0], lo, lo+width)
	for k := range count {
		place := (float64(k) + 0.5 + float64(0.8*r.rng.Float64()) - 0.4) / float64(count)
		r.plan = append(r.plan, lo+float64(place*width))
		if ax := &r.Axes[i]; ax.spansDecades() {
			x := r.drawMagnitude(i, float64(k+1)/float64(count))
			if r.plan = append(r.plan, x); ax.clamp(-x) == -x {
				r.plan = append(r.plan, -x)
			}
		}
	}
}

// planDip plans the bottom of the dip that promises to beat the best value by most.
func (r *rock) planDip(i int, tolerance float64) {
	s := r.lines[i].samples
	goal, found := sample{f: r.lines[i].lowest().f - tolerance}, false
	for k := 1; k < len(s)-1; k++ {
		if v, ok := r.dip(i, k); ok && v.f < goal.f {
			goal, found = v, true
		}
	}
	if found {
		r.plan = append(r.plan, goal.t)
	}
}

// planTrend looks for the bottom of a broad valley that the dips ride on: the
// vertex of the parabola through the three lowest whose bottoms are known. While
// there are fewer, it goes down another.
func (r *rock) planTrend(i int, tolerance float64) {
	s, none := r.lines[i].samples, sample{f: math.Inf(1)}
	low := r.lines[i].lowest().f
	bottoms, next := [3]sample{none, none, none}, none
	for k := 1; k < len(s)-1; k++ {
		v, ok := r.dip(i, k)
		switch {
		case !ok:
		case s[k].f > low && r.rng.Float64() < 0.2: // a false bottom must not spoil every guess
		case v.f >= s[k].f-tolerance:
			keepLowest(bottoms[:], s[k])
		case s[k].f < next.f:
			next = sample{v.t, s[k].f}
		}
	}
	if bottoms[2] == none {
		if next != none {
			r.plan = append(r.plan, next.t)
		}
		return
	}
	goal := bottoms[0].f - tolerance
	slices.SortFunc(bottoms[:], func(a, b sample) int { return cmp.Compare(a.t, b.t) })
	if v, ok := vertex(bottoms[0], bottoms[1], bottoms[2]); ok && v.f < goal && v.t > s[0].t && v.t < s[len(s)-1].t && v.t != r.lines[i].tried {
		r.plan, r.lines[i].tried = append(r.plan, v.t), v.t
	}
}

// dip returns the likely bottom of the dip at sample k of line i, if there is a dip.
func (r *rock) dip(i, k int) (bottom sample, ok bool) {
	s := r.lines[i].samples
	if s[k].f > s[k-1].f || s[k].f > s[k+1].f {
		return sample{}, false
	}
	bottom, ok = vertex(s[k-1], s[k], s[k+1])
	if ok && r.Axes[i].Integer && math.Abs(bottom.t-s[k].t) <= 0.51*r.Grain(i, bottom.t) {
		return s[k], true
	}
	return bottom, ok
}

// keepLowest puts s in its place among the lowest samples, which are in order.
func keepLowest(lowest []sample, s sample) {
	for rank := range lowest {
		if s.f < lowest[rank].f {
			lowest[rank], s = s, lowest[rank]
		}
	}
}

// planSplits plans the middles of the count gaps most likely to hide a better value.
func (r *rock) planSplits(i, count int, tolerance float64) {
	s := r.lines[i].samples
	goal, worst := r.lines[i].lowest().f-float64(100*tolerance), math.Inf(-1)
	for _, p := range s {
		if p.f > worst && vec.Finite(p.f) {
			worst = p.f
		}
	}
	height := func(p sample) float64 {
		if p.f > worst {
			p.f = worst
		}
		return math.Sqrt(p.f-goal) + 1e-150
	}
	var top [lineBatch]sample // f is minus the gap's promise
	left := height(s[0])
	for k := 1; k < len(s); k++ {
		right, gap := height(s[k]), s[k].t-s[k-1].t
		candidate := sample{s[k-1].t + float64(gap*0.5), -gap / (left + right)}
		left = right
		if candidate.f < top[count-1].f && (!r.Axes[i].Integer || gap > 1.5*r.Grain(i, candidate.t)) {
			keepLowest(top[:count], candidate)
		}
	}
	for _, split := range top[:count] {
		if split.f < 0 {
			r.plan = append(r.plan, split.t)
		}
	}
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

func (l *line) insert(s sample) bool {
	k, known := slices.BinarySearchFunc(l.samples, s.t, func(p sample, t float64) int { return cmp.Compare(p.t, t) })
	if !known {
		l.samples = slices.Insert(l.samples, k, s)
	}
	return !known
}

func (l *line) lowest() sample {
	low := l.samples[0]
	for _, s := range l.samples {
		if s.f < low.f {
			low = s
		}
	}
	return low
}

// tolerance is the least gain worth an evaluation: a small part of the line's
// usual height. The descent that follows does the rest.
func (l *line) tolerance() float64 {
	low, s := l.lowest().f, l.samples
	a, b, c := s[len(s)/4].f, s[len(s)/2].f, s[len(s)*3/4].f
	usual := max(min(a, b), min(max(a, b), c)) - low
	if !vec.Finite(usual) {
		usual = 0
	}
	return float64(3e-6*usual*min(1, 30/float64(len(s)))*min(1, 30/float64(len(s)))) + float64(16*epsilon*math.Abs(low))
}
