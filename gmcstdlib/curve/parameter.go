package curve

import (
	"math"
	"math/rand/v2"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

// horizon is the size from which a bound stands for "no bound".
const horizon = 1e150

// A parameter is one that is free to change.
type parameter struct {
	gmc.Bound
	index int     // among all parameters
	start float64 // NaN without Options.Start
	scale float64 // a size to assume for it while its value says nothing
}

func newParameter(b gmc.Bound, index int, start float64) parameter {
	b.Lo, b.Hi = max(b.Lo, -math.MaxFloat64), min(b.Hi, math.MaxFloat64)
	v := parameter{Bound: b, index: index, start: start, scale: 1}
	switch {
	case math.Abs(start) > 0:
		v.scale = min(math.Abs(start), b.Hi-b.Lo)
	case !v.open():
		v.scale = b.Hi - b.Lo
	}
	return v
}

func (v *parameter) open() bool { return v.Lo <= -horizon || v.Hi >= horizon }

func (v *parameter) allows(x float64) bool { return x >= v.Lo && x <= v.Hi }

func (v *parameter) clamp(x float64) float64 {
	if !(x >= v.Lo) {
		return v.Lo
	}
	return min(x, v.Hi)
}

// first returns the value to try first: the start, or the middle of the range.
func (v *parameter) first() float64 {
	switch {
	case !math.IsNaN(v.start):
		return v.start
	case v.open():
		return v.clamp(1)
	case v.Lo > 0 || v.Hi < 0:
		return v.clamp(math.Copysign(math.Sqrt(math.Abs(v.Lo))*math.Sqrt(math.Abs(v.Hi)), v.Lo))
	}
	return v.Lo + 0.6*(v.Hi-v.Lo) // not the very middle, which is often a degenerate 0
}

// remoteness measures how far x is from the start: in the logarithm, with a
// change of sign counted as a long way.
func (v *parameter) remoteness(x float64) float64 {
	distance := 0.0
	// Without a start, of a width and its negative people expect the width.
	if x < 0 != (v.start < 0) {
		distance = 4
	}
	switch {
	case v.start == 0:
		return math.Log1p(math.Abs(x) / v.scale)
	case !math.IsNaN(v.start):
		ratio := math.Log(math.Abs(x/v.start) + 1e-6)
		distance += ratio * ratio
	}
	return distance
}

// A prior is one way to read the user's rough knowledge. Bounds such as 0 to
// 1e6 may mean "some thousands" or "any size", so each start draws its own.
type prior struct {
	byDecade  float64 // the chance that a value is drawn by its order of magnitude
	nearStart float64 // the chance that it is drawn around the start
	spread    float64 // of the logarithm, around the start
	fromData  float64 // the chance that it is a size taken from the data
}

func drawPrior(rng *rand.Rand) prior {
	return prior{
		byDecade:  oneOf(rng, 0, 0.5, 1, 1),
		nearStart: oneOf(rng, 0, 0.8, 1),
		spread:    oneOf(rng, 0.2, 0.6, 1.5, 3),
		fromData:  oneOf(rng, 0, 0.3, 0.7),
	}
}

func oneOf(rng *rand.Rand, values ...float64) float64 { return values[rng.IntN(len(values))] }

// draw returns a random value within the bounds.
func (v *parameter) draw(rng *rand.Rand, p prior, h *hints) float64 {
	if h != nil && rng.Float64() < p.fromData {
		for range 3 {
			if x := h.draw(rng); v.allows(x) {
				return x
			}
		}
	}
	if math.Abs(v.start) > 0 && (v.open() || rng.Float64() < p.nearStart) {
		x := v.start * math.Exp(p.spread*rng.NormFloat64())
		if rng.Float64() < p.spread/10 {
			x = -x
		}
		if v.allows(x) {
			return x
		}
	}
	switch {
	case v.open():
		return v.drawOpen(rng, p)
	case v.Log || rng.Float64() < p.byDecade:
		return v.drawByDecade(rng)
	}
	return v.clamp(v.Lo + rng.Float64()*(v.Hi-v.Lo))
}

func (v *parameter) drawOpen(rng *rand.Rand, p prior) float64 {
	origin := v.clamp(0)
	distance := max(math.Abs(origin), v.scale) * math.Exp((1+2*p.spread)*rng.NormFloat64())
	x := origin + oneOf(rng, -1, 1)*distance
	if !v.allows(x) {
		x = 2*origin - x
	}
	return v.clamp(x)
}

func (v *parameter) drawByDecade(rng *rand.Rand) float64 {
	if v.Lo > 0 || v.Hi < 0 {
		u := rng.Float64()
		if rng.IntN(2) == 0 {
			u = (u + rng.Float64()) / 2 // people leave room on both sides of what they expect
		}
		lo, hi := math.Log(math.Abs(v.Lo)), math.Log(math.Abs(v.Hi))
		return v.clamp(math.Copysign(math.Exp(lo+u*(hi-lo)), v.Lo))
	}
	end := v.Hi
	if end == 0 || v.Lo < 0 && rng.IntN(2) == 0 {
		end = v.Lo
	}
	return end * math.Pow(10, -oneOf(rng, 2, 4, 6, 12)*rng.Float64())
}

// hints are sizes that parameters tend to have: a position along x, a width, a
// rate or frequency, a height.
type hints struct {
	data
	span   float64
	middle float64 // of y
}

// newHints returns nil if the data suggest nothing.
func newHints(d data) *hints {
	if len(d.x) == 0 {
		return nil
	}
	lo, hi, sum := d.x[0], d.x[0], 0.0
	for i, x := range d.x {
		lo, hi, sum = min(lo, x), max(hi, x), sum+d.y[i]
	}
	if lo == hi {
		return nil
	}
	return &hints{data: d, span: hi - lo, middle: sum / float64(len(d.y))}
}

func (h *hints) draw(rng *rand.Rand) float64 {
	// Rows that stand out are where the peaks are.
	row := rng.IntN(len(h.x))
	for range int(oneOf(rng, 0, 4, 50)) {
		if other := rng.IntN(len(h.x)); math.Abs(h.y[other]-h.middle) > math.Abs(h.y[row]-h.middle) {
			row = other
		}
	}
	resolution := math.Pow(float64(len(h.x)), rng.Float64())
	switch rng.IntN(4) {
	case 0:
		return h.x[row] + h.span/float64(len(h.x))*(rng.Float64()-0.5)
	case 1:
		return h.span / resolution
	case 2:
		return oneOf(rng, 0.5, math.Pi) * resolution / h.span
	}
	return h.y[row] * (0.5 + rng.Float64())
}
