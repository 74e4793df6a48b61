package portfolio

import (
	"cmp"
	"math"
	"slices"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/vec"
)

// line is what rock knows of the objective along one variable.
type line struct {
	samples []sample // in order; the best point is among them
	tried   float64  // the last position that the trend suggested
	base    Score    // of the best point, when the line was last visited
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
	finer := min(1, 30/float64(len(s))) // a long search has close calls to settle
	return float64(3e-6*usual*finer*finer) + float64(16*epsilon*math.Abs(low))
}

// planGrid plans the ends of the range and a few points between.
func (r *rock) planGrid(i int) {
	const count = 4
	lo, width := r.window(i, 1)
	r.plan = append(r.plan[:0], lo, lo+width)
	for k := range count {
		place := (float64(k) + 0.1 + float64(0.8*r.rng.Float64())) / float64(count)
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
