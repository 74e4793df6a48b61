package portfolio

import (
	"math"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/vec"
)

// sample is a value at a position along a line.
type sample struct{ t, f float64 }

// vertex returns the lowest point of the parabola through three samples in
// order. ok is false if it has none.
func vertex(a, b, c sample) (v sample, ok bool) {
	left, right := (b.f-a.f)/(b.t-a.t), (c.f-b.f)/(c.t-b.t)
	bend := (right - left) / (c.t - a.t)
	slope := left + float64(bend*(b.t-a.t))
	step := -slope / (2 * bend)
	return sample{b.t + step, b.f + float64(slope*step*0.5)}, bend > 0 && vec.Finite(bend) && vec.Finite(step)
}

// searchLine moves to a lower point along the direction, in which the value
// falls at the given rate. It returns the step's length, or 0 if it found none.
// A slope costs an evaluation a variable, so a few more for a good step pay.
func (d *descent) searchLine(rate float64) float64 {
	origin := sample{0, d.at.F}
	// fromRate is the lowest point of the parabola that has that rate and passes through s.
	fromRate := func(s sample) float64 {
		if excess := s.f - origin.f + float64(rate*s.t); excess > 0 {
			return float64(s.t * (rate * s.t / (2 * excess)))
		}
		return math.Inf(1)
	}
	before, left, best, right := origin, origin, origin, sample{math.Inf(1), math.Inf(1)}
	t, growth := min(1, (1+vec.Largest(d.at.X))*2/vec.Largest(d.direction)), 4.0
	for tries, refinements := 0, 0; tries < 40 && !d.over; tries++ {
		p := d.try(t)
		switch s := (sample{t, p.F}); {
		case s.f < best.f && t > best.t:
			d.trial.set(p)
			before, left, best = left, best, s
		case s.f < best.f:
			d.trial.set(p)
			right, best = best, s
		case t > best.t:
			right = s
		default:
			left = s
		}

		switch {
		case best.t == 0:
			if rate*t < d.noise || tries >= 4 && d.tooShort(t) {
				return 0
			}
			t = min(max(fromRate(right), t*0.1), t/2)
			continue
		case math.IsInf(right.t, 1):
			t = fromRate(best)
			if left.t > 0 && before.t < left.t {
				t = math.Inf(1)
				if v, ok := vertex(before, left, best); ok {
					t = v.t
				}
			}
			t = min(t, growth*best.t)
			growth *= 2
		default:
			refinements++
			t = (best.t + right.t) / 2
			if v, ok := vertex(left, best, right); ok {
				t = v.t
			}
		}
		if math.Abs(t-best.t) <= 0.18*best.t || refinements > 2 || t <= left.t {
			break
		}
	}
	if best.t > 0 {
		d.moveTo(&d.trial)
	}
	return best.t
}

// tooShort reports whether a step of that length is finer than the slopes can resolve.
func (d *descent) tooShort(length float64) bool { return d.withinSteps(d.direction, 0.01/length) }
