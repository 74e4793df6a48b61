package curve

import "math"

// forward fills in the derivative of the residuals by parameter j with one
// evaluation, as a rule. previous is the length that it had at the last point,
// or NaN; size is that of the residuals' terms. A derivative that cannot be
// had is left zero.
func (e *evaluator) forward(x, residuals []float64, j int, previous, size float64, column []float64) {
	v := &e.free[j]
	// The step follows the parameter's size, unless its effect would then drown
	// in rounding or be too large to be linear.
	stepFor := func(slope float64) float64 {
		step := 1e-7 * min(math.Abs(x[j]), v.Hi-v.Lo)
		if step == 0 {
			step = 1e-10 * v.scale
		}
		if reach := size / slope; reach > 0 {
			step = min(step, 1e-5*reach)
			step = max(step, min(1e-10*reach, 1e-3*max(math.Abs(x[j]), v.scale)))
			step = max(step, min(math.Sqrt(e.grain)*reach, 0.03*math.Abs(x[j])))
		}
		return max(step, 64*epsilon*math.Abs(x[j]))
	}
	step := stepFor(previous)
	for retry := range 3 {
		if !e.oneSided(x, residuals, j, step, column) && !e.oneSided(x, residuals, j, -step, column) {
			clear(column)
			return
		}
		better := stepFor(norm(column))
		if retry > 0 && better > step || better < 300*step && better > step/300 {
			return
		}
		step = better
	}
}

func (e *evaluator) oneSided(x, residuals []float64, j int, step float64, column []float64) bool {
	v := &e.free[j]
	if !v.allows(x[j]+step) && v.allows(x[j]-step) {
		return false
	}
	to := v.clamp(x[j] + step)
	if to == x[j] || !e.shifted(x, j, to, column) {
		return false
	}
	addScaled(column, -1, residuals)
	divide(column, to-x[j])
	return finite(norm(column))
}

// central fills in the derivative by parameter j to second order, from points
// on both sides where the bounds and the model allow it, or else from two on
// one side. It returns the length of the second derivative.
func (e *evaluator) central(x, residuals []float64, j int, step float64, column []float64) (bend float64, ok bool) {
	v := &e.free[j]
	for _, offsets := range [][2]float64{{1, -1}, {0.5, 1}, {-0.5, -1}} {
		a, b := x[j]+offsets[0]*step, x[j]+offsets[1]*step
		if !v.allows(a) || !v.allows(b) || a == x[j] || a == b || b == x[j] ||
			!e.shifted(x, j, a, column) || !e.shifted(x, j, b, e.scratch) {
			continue
		}
		a, b = a-x[j], b-x[j]
		for i, r := range residuals {
			toA, toB := (column[i]-r)/a, (e.scratch[i]-r)/b
			half := (toB - toA) / (b - a)
			column[i], e.scratch[i] = toA-half*a, 2*half
		}
		if finite(norm(column)) {
			return norm(e.scratch), true
		}
	}
	clear(column)
	return 0, false
}

// A gauge is the best step found for a parameter's central difference.
type gauge struct {
	step  float64 // 0 if the parameter has no effect, or no derivative
	error float64 // of the derivative, relative to its length
	noise float64 // the error in the residuals that this implies
	reach float64 // the change over which the parameter's effect is linear
}

// calibrationCost is the evaluations for each parameter that calibrate wants in hand.
const calibrationCost = 40

// calibrate finds each parameter's step by shrinking it until the derivative
// stops changing. No fixed rule would do: a peak may be 1 wide at x = 1e9, and a
// model may round to six digits.
func (e *evaluator) calibrate(at point, residuals []float64) []gauge {
	gauges := make([]gauge, len(at.x))
	affordable := e.left >= calibrationCost*len(gauges)
	coarse, fine := make([]float64, e.rows), make([]float64, e.rows)
	for j, x := range at.x {
		if v := &e.free[j]; affordable {
			gauges[j] = e.gauge(at, residuals, j, coarse, fine)
		} else {
			gauges[j] = gauge{step: 1e-5 * min(max(math.Abs(x), 1e-4*v.scale), v.Hi-v.Lo), error: 1e-8, reach: math.Inf(1)}
		}
	}
	return gauges
}

func (e *evaluator) gauge(at point, residuals []float64, j int, coarse, fine []float64) gauge {
	const (
		shrink = 5.3 // not a power of 2 or 10, which rounding errors could follow
		usable = 1e-2
		ideal  = 1e-10
	)
	v, x := &e.free[j], at.x[j]
	room := (v.Hi/2 - v.Lo/2) / 2
	step := min(0.01*max(math.Abs(x), 1e-3*v.scale), room)
	bend, ok := e.central(at.x, residuals, j, step, coarse)
	effect := func() float64 { return step * (norm(coarse) + step*bend) }
	for grown := 0; ok && effect() <= 1e-6*at.size && step < room && grown < 5; grown++ {
		step = min(1e3*step, room)
		bend, ok = e.central(at.x, residuals, j, step, coarse)
	}
	best := gauge{error: usable}
	for rung := 0; rung < 40 && step > 16*epsilon*math.Abs(x) && (!ok || effect() > 0) && !e.spent(); rung++ {
		step /= shrink
		bend, ok = e.central(at.x, residuals, j, step, fine)
		addScaled(coarse, -1, fine)
		length := norm(fine)
		change := max(norm(coarse), epsilon*at.size/step) / length
		if change < best.error {
			if best.step == 0 { // smaller steps would lose the bend in rounding
				best.reach = length / bend
			}
			best.step, best.error, best.noise = step, change, change*step*length
		}
		if change < ideal || best.step > 0 && change > 3*best.error {
			break
		}
		coarse, fine = fine, coarse
	}
	return best
}
