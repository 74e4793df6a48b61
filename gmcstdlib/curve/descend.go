package curve

import (
	"math"
	"slices"
)

// A plan says how one descent goes.
type plan struct {
	iterations int
	// bar is the cost above which an end point is of no interest. A descent that
	// is not on course to get below it is given up.
	bar float64
	// relative moves each parameter by a factor and damps all factors alike, so
	// that none runs off to where it has no effect. Otherwise each is damped by
	// its effect. Each way solves problems on which the other fails.
	relative bool
	// gauges, if set, ask for central differences and full precision.
	gauges []gauge
}

// A solver runs Levenberg-Marquardt descents within bounds, with the geodesic
// acceleration of Transtrum and Sethna, which lets them follow curved valleys.
type solver struct {
	*evaluator
	plan
	at        point
	residuals []float64 // at that point
	trial     []float64 // the residuals of the step being tried
	work      []float64

	// The linear model at the point. Steps are in units of unit[j], in which
	// the damping is the same for all parameters.
	jacobian  matrix
	factors   qr
	lengths   []float64 // of the derivatives
	unit      []float64
	projected []float64 // the residuals, in the basis of factors
	damping   float64

	// The damped system of one step.
	stacked matrix
	damped  qr
	held    []bool // by a bound
	side    []float64
}

func newSolver(e *evaluator) *solver {
	k := len(e.free)
	vector := func(n int) []float64 { return make([]float64, n) }
	return &solver{
		evaluator: e, residuals: vector(e.rows), trial: vector(e.rows), work: vector(e.rows),
		jacobian: newMatrix(e.rows, k), lengths: vector(k), unit: vector(k), projected: vector(k),
		stacked: newMatrix(2*k, k), held: make([]bool, k), side: vector(2 * k),
	}
}

// descend returns the lowest point that it reaches from x, and leaves that
// point's residuals in s.residuals.
func (s *solver) descend(x []float64, p plan) point {
	s.plan = p
	s.at = point{x: slices.Clone(x), cost: s.evaluate(x, s.residuals), size: s.size, grain: s.grain, lossScale: s.scale}
	if !finite(s.at.cost) {
		return s.at
	}
	s.at.size = max(s.size, norm(s.residuals))
	for j := range s.lengths {
		s.lengths[j], s.unit[j] = math.NaN(), math.Inf(1)
	}
	s.damping = 0.1
	if p.gauges != nil {
		s.damping = 1e-10
	}
	const window = 6
	var history [window]float64
	lastPromise := math.Inf(1)
	for i := 0; i < p.iterations && s.linearize(); i++ {
		promise := s.promise()
		if s.settled(promise, lastPromise) || !s.advance(promise) {
			s.at.converged = !s.spent()
			break
		}
		if gain := history[i%window] - s.at.cost; i >= window && s.at.cost-p.bar > 10*gain {
			break
		}
		history[i%window], lastPromise = s.at.cost, promise
	}
	return s.at
}

// noise returns the rounding error of the cost.
func (s *solver) noise() float64 {
	rounding := 4 * epsilon * s.at.size
	return rounding*(math.Sqrt(s.at.cost)+rounding) + 16*epsilon*s.at.cost
}

// settled decides from the gain that the linear model promises.
func (s *solver) settled(promise, last float64) bool {
	if s.gauges == nil {
		return promise <= 1e-3*s.at.slack()
	}
	// The cost resolves only half the digits of the parameters; the gradient
	// resolves the rest.
	return promise <= 1e-22*s.at.cost || promise <= s.noise() && promise >= last
}

// linearize builds the linear model, and reports whether it could.
func (s *solver) linearize() bool {
	s.differentiate()
	if s.spent() {
		return false
	}
	copy(s.work, s.residuals)
	if s.loss != Squares {
		for i, r := range s.residuals {
			var slope float64
			s.work[i], slope = s.root(r)
			for _, column := range s.jacobian {
				column[i] *= slope
			}
		}
	}
	s.chooseUnits()
	for j, column := range s.jacobian {
		divide(column, 1/s.unit[j])
	}
	s.factors.factor(s.jacobian)
	copy(s.projected, s.factors.project(s.work))
	return true
}

// differentiate fills in the Jacobian of the residuals, and what follows from it.
func (s *solver) differentiate() {
	size := max(s.size, norm(s.residuals))
	s.at.idle = nil
	for j, column := range s.jacobian {
		switch {
		case s.gauges == nil:
			s.forward(s.at.x, s.residuals, j, s.lengths[j], s.at.size, column)
		case s.gauges[j].step > 0:
			s.central(s.at.x, s.residuals, j, s.gauges[j].step, column)
		default:
			clear(column)
		}
		s.lengths[j] = norm(column)
		x := math.Abs(s.at.x[j])
		if s.size == 0 {
			size = max(size, min(x*s.lengths[j], 1e4*norm(s.residuals)+1e-3*x*s.lengths[j]))
		}
		if s.lengths[j]*max(x, s.free[j].scale) <= 1e-7*math.Sqrt(s.at.cost) {
			s.at.idle = append(s.at.idle, j)
		}
	}
	s.at.size = size
}

// byFactor reports whether parameter j moves along its logarithm.
func (s *solver) byFactor(j int) bool {
	v := &s.free[j]
	return s.gauges == nil && (v.Log || s.relative && (v.Lo > 0 || v.Hi < 0))
}

func (s *solver) chooseUnits() {
	largest := 0.0
	for j, column := range s.jacobian {
		length := norm(column)
		if s.relative {
			v := &s.free[j]
			s.unit[j] = min(math.Abs(s.at.x[j]), v.Hi-v.Lo)
			if !s.byFactor(j) {
				// Enough to cross zero.
				s.unit[j] = max(s.unit[j], min(0.1*v.scale, 0.1*math.Sqrt(s.at.cost)/length))
			}
		} else {
			// The unit grows back only slowly when a parameter loses its effect.
			s.unit[j] = min(2*s.unit[j], 1/length)
		}
		if !(s.unit[j] > 0 && s.unit[j] < horizon*horizon) {
			s.unit[j] = math.Inf(1)
			continue
		}
		largest = max(largest, s.unit[j]*length)
	}
	for j := range s.unit {
		if math.IsInf(s.unit[j], 1) {
			s.unit[j] = 1
			clear(s.jacobian[j])
		} else if s.relative && largest > 0 {
			s.unit[j] /= largest
		}
	}
}

// promise returns the gain in cost of a step that is all but undamped.
func (s *solver) promise() float64 {
	damping := 1e-14
	if s.gauges != nil {
		damping = 1e-20
	}
	s.holdAtBounds()
	s.prepare(damping, true)
	clear(s.side)
	copy(s.side, s.projected)
	gain := s.damped.project(s.side)
	return dot(gain, gain)
}

// holdAtBounds holds the parameters that the gradient presses against a bound.
func (s *solver) holdAtBounds() {
	for j, x := range s.at.x {
		slope := dot(s.factors.r[j], s.projected)
		s.held[j] = x <= s.free[j].Lo && slope > 0 || x >= s.free[j].Hi && slope < 0
	}
}

// prepare factors the damped system of the parameters that are not held. With
// byEffect the damping is relative to each one's effect, whatever its unit.
func (s *solver) prepare(damping float64, byEffect bool) {
	for j, column := range s.stacked {
		clear(column)
		weight := 1.0
		if !s.held[j] {
			copy(column, s.factors.r[j])
			if length := norm(column); byEffect && length > 1e-100 {
				weight = length
			}
		}
		column[len(s.stacked)+j] = math.Sqrt(damping) * weight
	}
	s.damped.factor(s.stacked)
}

// cancelling returns the damped step that best cancels a projected vector.
func (s *solver) cancelling(projected []float64) []float64 {
	clear(s.side)
	addScaled(s.side[:len(projected)], -1, projected)
	return slices.Clone(s.damped.solve(s.side))
}

// advance moves to a lower point, and reports whether there is one.
func (s *solver) advance(promise float64) bool {
	unresolved := s.gauges != nil && promise <= s.noise()
	for growth := 2.0; s.damping < 1e12 && !s.spent(); growth *= 2 {
		step := s.boundedStep()
		remainder := s.predict(step)
		addScaled(remainder, 1, s.projected)
		expected := dot(s.projected, s.projected) - dot(remainder, remainder)
		if s.gauges != nil || s.accelerate(step) {
			x := s.moved(step, 1)
			if slices.Equal(x, s.at.x) {
				return false
			}
			cost := s.evaluate(x, s.trial)
			if gain := s.at.cost - cost; gain > 0 || unresolved && -gain <= s.noise() {
				switch {
				case unresolved || gain > 0.75*expected:
					s.damping = max(s.damping/6, 1e-24)
				case gain < 0.25*expected:
					s.damping *= 2
				}
				s.at.x, s.at.cost = x, cost
				s.residuals, s.trial = s.trial, s.residuals
				return true
			}
		}
		s.damping *= growth
	}
	return false
}

// boundedStep returns the damped step. Parameters that would leave their bounds
// stop there, and the rest are solved for again.
func (s *solver) boundedStep() []float64 {
	s.holdAtBounds()
	forced := make([]float64, len(s.held))
	for {
		s.prepare(s.damping, false)
		target := s.predict(forced)
		addScaled(target, 1, s.projected)
		step := s.cancelling(target)
		crossed := false
		for j := range step {
			if s.held[j] {
				step[j] = forced[j]
			} else if to := s.along(j, step[j]); !s.free[j].allows(to) {
				// A hair more than reaches the bound, so that rounding cannot fall short.
				forced[j] = s.stepTo(j, s.free[j].clamp(to)) * (1 + 1e-12)
				s.held[j], crossed = true, true
			}
		}
		if !crossed {
			return step
		}
	}
}

// predict returns the projected change in the residuals from a step.
func (s *solver) predict(step []float64) []float64 {
	change := make([]float64, len(step))
	for j, column := range s.factors.r {
		addScaled(change, step[j], column)
	}
	return change
}

// accelerate bends a step to follow the model's curvature. It reports false if
// the curvature is too strong for so long a step.
func (s *solver) accelerate(step []float64) bool {
	const probe = 0.1
	linear := s.predict(step)
	if norm(linear) < 1e-10*s.at.size {
		return true // the curvature would be lost in rounding
	}
	if !finite(s.evaluate(s.moved(step, probe), s.work)) {
		return false
	}
	for i, r := range s.residuals {
		s.work[i] -= r
		if s.loss != Squares {
			_, slope := s.root(r)
			s.work[i] *= slope
		}
	}
	curvature := s.factors.project(s.work)
	addScaled(curvature, -probe, linear)
	divide(curvature, probe*probe)
	bend := s.cancelling(curvature)
	if !(norm(bend) <= 0.5*norm(step)) {
		return false
	}
	addScaled(step, 1, bend)
	return true
}

func (s *solver) moved(step []float64, fraction float64) []float64 {
	x := make([]float64, len(step))
	for j := range x {
		x[j] = s.free[j].clamp(s.along(j, fraction*step[j]))
	}
	return x
}

// along returns where a step takes parameter j, and stepTo is its inverse.
func (s *solver) along(j int, step float64) float64 {
	x := s.at.x[j]
	if s.byFactor(j) {
		return x * math.Exp(step*s.unit[j]/x)
	}
	return x + step*s.unit[j]
}

func (s *solver) stepTo(j int, to float64) float64 {
	x := s.at.x[j]
	if s.byFactor(j) {
		return math.Log(to/x) * x / s.unit[j]
	}
	return (to - x) / s.unit[j]
}
