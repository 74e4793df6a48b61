package gmc

import (
	"math"
	"strconv"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/portable"
)

const (
	// horizon is the size from which a bound stands for "no bound", as when a
	// user writes math.MaxFloat64.
	horizon = 1e150
	// openWidth is the range searched first when nothing gives a variable's size.
	openWidth = 10
)

// variable is a Bound made ready for searching. Methods move along its axis:
// the variable itself, or its logarithm.
type variable struct {
	Bound
	// The home range, from homeLo to homeLo+width on the axis, is where starts
	// are drawn. It is the whole range unless an end is open.
	homeLo, width float64
	open          bool
	single        bool // round to float32
	plain         bool // neither Log, Integer nor single
}

func newVariables(o *Options) []variable {
	vars := make([]variable, max(len(o.Bounds), len(o.Start)))
	for i := range vars {
		v := &vars[i]
		v.Lo, v.Hi = math.Inf(-1), math.Inf(1)
		if len(o.Bounds) > 0 {
			v.Bound = o.Bounds[i]
		}
		if v.Name == "" {
			v.Name = "x[" + strconv.Itoa(i) + "]"
		}
		// No step may carry a variable to infinity.
		v.Lo, v.Hi = max(v.Lo, -math.MaxFloat64), min(v.Hi, math.MaxFloat64)
		if v.Integer {
			v.Lo, v.Hi = noNegativeZero(math.Ceil(v.Lo)), math.Floor(v.Hi)
		}
		v.single = o.Float32
		v.plain = !v.Log && !v.Integer && !v.single
		start := math.NaN()
		if len(o.Start) > 0 {
			start = v.snap(o.Start[i])
		}
		v.placeHome(start)
	}
	return vars
}

// placeHome sets the home range. start is NaN if there is none.
func (v *variable) placeHome(start float64) {
	lo, hi := v.axisRange()
	openLo, openHi := v.Lo <= -horizon, v.Hi >= horizon
	v.open = openLo || openHi
	if !v.open {
		v.homeLo, v.width = lo, max(hi-lo, math.SmallestNonzeroFloat64)
		return
	}
	centre := v.toAxis(start)
	if math.IsNaN(start) {
		centre = min(max(0, lo), hi)
	}
	v.width = openWidth
	if size := min(math.Abs(centre), horizon); size > 0 && !v.Log {
		v.width = float64(4 * size)
		if v.Integer || math.IsNaN(start) {
			v.width = max(v.width, openWidth)
		}
	}
	v.homeLo = max(lo, min(centre-float64(v.width/2), hi-v.width))
}

// axisRange returns the bounds on the axis. Those of an integer reach half a
// unit further, so that the end values get a full share of the range.
func (v *variable) axisRange() (lo, hi float64) {
	if v.Integer {
		return v.toAxis(v.Lo - 0.5), v.toAxis(v.Hi + 0.5)
	}
	return v.toAxis(v.Lo), v.toAxis(v.Hi)
}

func (v *variable) toAxis(x float64) float64 {
	if v.Log {
		return portable.Log(x)
	}
	return x
}

// fromAxis returns the allowed value nearest to position t of the axis.
func (v *variable) fromAxis(t float64) float64 {
	if v.Log {
		t = portable.Exp(t)
	}
	return v.snap(t)
}

// moved returns the allowed value nearest to a step along the axis from x.
func (v *variable) moved(x, step float64) float64 {
	if v.Log {
		return v.snap(x * portable.Exp(step))
	}
	return v.snap(x + step)
}

// snap returns the allowed value nearest to x.
func (v *variable) snap(x float64) float64 {
	if v.single && math.Abs(x) <= math.MaxFloat32 {
		x = float64(float32(x))
	}
	if v.Integer {
		x = noNegativeZero(math.Round(x))
	}
	return v.clamp(x)
}

func (v *variable) clamp(x float64) float64 {
	if !(x >= v.Lo) {
		return v.Lo
	}
	if x > v.Hi {
		return v.Hi
	}
	return x
}

// draw returns a random value of the home range.
func (v *variable) draw(rng *portable.Rand) float64 {
	return v.fromAxis(v.homeLo + float64(rng.Float64()*v.width))
}

// agree reports whether two runs' values of the variable count as the same.
func (v *variable) agree(best, other, tolerance float64) bool {
	if tolerance > 0 {
		return math.Abs(best-other) <= tolerance
	}
	if v.Integer {
		return best == other
	}
	size := v.width
	if v.open && !v.Log {
		size = max(size, math.Abs(best))
	}
	return math.Abs(v.toAxis(best)-v.toAxis(other)) <= size/1000
}

func noNegativeZero(x float64) float64 {
	if x == 0 {
		return 0
	}
	return x
}
