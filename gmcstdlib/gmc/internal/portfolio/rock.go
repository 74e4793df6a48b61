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
	lines     []line
	plan      []float64 // the positions to evaluate next
	separable float64   // the fading share of lines that kept their shape
	depth     int       // the mean number of samples in a line
}

type line struct {
	samples []sample // in order; the best point is among them
	base    Score    // of the best point, when the line was last visited
}

func (r *rock) share() float64 {
	if r.separable > 0.6 && r.depth < 150 {
		return 6
	}
	return 0.3
}

func (r *rock) attempt() {
	if r.lines == nil {
		r.lines, r.separable = make([]line, r.n), 0.7
	}
	before, total := r.best.Score, 0
	for i := 0; i < r.n && !r.over; i++ {
		r.visit(i)
		total += len(r.lines[i].samples)
	}
	r.depth = total / r.n
	if clearlyBetter(r.best.Score, before) {
		r.polish(0.01)
	}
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
	r.separable *= 1 - 1/float64(r.n+1)
	if kept {
		r.separable += 1 / float64(r.n+1)
		for k := range l.samples {
			l.samples[k].f += shift
		}
		l.samples = slices.DeleteFunc(l.samples, func(s sample) bool { return s.t == here.t || s.f < here.f })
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
	}
}

// planDip plans the bottom of the dip that promises to beat the best value by most.
func (r *rock) planDip(i int, tolerance float64) {
	s := r.lines[i].samples
	goal, found := sample{f: r.lines[i].lowest().f - tolerance}, false
	for k := 1; k < len(s)-1; k++ {
		if s[k].f > s[k-1].f || s[k].f > s[k+1].f {
			continue
		}
		v, ok := vertex(s[k-1], s[k], s[k+1])
		if ok && v.f < goal.f && (!r.Axes[i].Integer || math.Abs(v.t-s[k].t) > 0.51*r.Grain(i, v.t)) {
			goal, found = v, true
		}
	}
	if found {
		r.plan = append(r.plan, goal.t)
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
	var top [lineBatch]sample // with the gap's promise for f, highest first
	left := height(s[0])
	for k := 1; k < len(s); k++ {
		right, gap := height(s[k]), s[k].t-s[k-1].t
		candidate := sample{s[k-1].t + float64(gap*0.5), gap / (left + right)}
		left = right
		if candidate.f <= top[count-1].f || r.Axes[i].Integer && gap < 1.5*r.Grain(i, candidate.t) {
			continue
		}
		for rank := range count {
			if candidate.f > top[rank].f {
				top[rank], candidate = candidate, top[rank]
			}
		}
	}
	for _, split := range top[:count] {
		if split.f > 0 {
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
	return float64(1e-5*usual) + float64(16*epsilon*math.Abs(low))
}
