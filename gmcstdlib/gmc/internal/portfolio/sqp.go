package portfolio

import (
	"math"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/qp"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/vec"
)

// sqp is the descent under constraints: sequential quadratic programming, with
// Powell's (1978) penalties and damping. An equality is a pair of inequalities.
type sqp struct {
	*descent
	program     *qp.Solver
	penalties   []float64 // for each row
	margins     []float64 // how far inside each row to aim, so that rounding leaves the point feasible
	multipliers []float64 // of the rows, in the last main step
	level       []float64 // a slope of zero
}

func newSQP(d *descent) *sqp {
	rows := d.Inequalities + 2*d.Equalities
	return &sqp{
		descent: d, program: qp.New(d.n, rows),
		penalties: make([]float64, rows), margins: make([]float64, rows), multipliers: make([]float64, rows),
		level: make([]float64, d.n),
	}
}

// source returns the constraint behind a row, and the sign it has there.
func (s *sqp) source(row int) (constraint int, sign float64) {
	if row >= len(s.normals) {
		return row - s.Equalities, -1
	}
	return row, 1
}

// excess is positive where p lies outside the row, or within its margin.
func (s *sqp) excess(p *Point, row int) float64 {
	j, sign := s.source(row)
	if j >= s.Inequalities {
		return float64(sign*p.Constraints[j]) - float64(0.99*s.EqualityTolerance)
	}
	return p.Constraints[j] + s.margins[row]
}

func (s *sqp) merit(p *Point) float64 {
	if !measurable(p) {
		return math.Inf(1)
	}
	sum := p.F
	for row, penalty := range s.penalties {
		sum += float64(penalty * max(0, s.excess(p, row)))
	}
	return sum
}

func (s *sqp) run() ending {
	clear(s.penalties)
	end := s.iterate()
	if end >= converged {
		s.restore()
	}
	return end
}

func (s *sqp) iterate() ending {
	var pace pace
	for failures := 0; !s.over && !pace.crawling(s.n); {
		s.linearize()
		gain, length, promised := 0.0, 0.0, math.Inf(1)
		if s.solve() {
			promised = s.reprice()
			before := s.merit(&s.at)
			if promised > 4*s.noise {
				length = s.backtrack(before, promised)
			}
			gain = before - s.merit(&s.at)
		}
		if gain <= 16*s.noise || s.negligible(s.moved) {
			if s.central && promised <= 1e3*s.noise {
				return converged
			}
			if failures++; failures > 2 {
				return stuck
			}
			s.central = true
			s.measure(&s.at)
			if failures > 1 {
				s.forget(0.01)
			}
			continue
		}
		pace.add(gain)
		if end, over := s.outrun(s.merit(&s.at), &pace); over {
			return end
		}
		clear(s.change)
		s.addLagrangian(-1)
		s.measure(&s.at)
		s.addLagrangian(1)
		s.damp(length)
		s.learn(length)
	}
	return stuck
}

func (s *sqp) linearize() {
	for row := range s.program.Rows {
		j, sign := s.source(row)
		normal, size := s.program.Rows[row].Normal, 0.0
		for i, g := range s.normals[j] {
			normal[i] = sign * g
			size += math.Abs(g * s.at.X[i])
		}
		s.margins[row] = 16 * epsilon * size
	}
	s.boundStepsFrom(&s.at)
}

func (s *sqp) boundStepsFrom(p *Point) {
	for i, x := range p.X {
		s.program.Lo[i], s.program.Hi[i] = s.Axes[i].Lo-x, s.Axes[i].Hi-x
	}
}

// solve sets the direction. If the linear constraints cannot all be met, it
// asks for less and less of the way towards them.
func (s *sqp) solve() bool {
	for _, share := range [...]float64{1, 1, 0.5, 0.1, 0.01, 0} {
		for row := range s.program.Rows {
			excess := s.excess(&s.at, row)
			s.program.Rows[row].Value = min(excess, share*excess)
		}
		if s.program.Solve(s.direction, s.inverse, s.slope) {
			copy(s.pull, s.program.Residual)
			return true
		}
		clear(s.margins) // the feasible set may have no inside
	}
	return false
}

// reprice makes each penalty outweigh its multiplier, and returns the rate at
// which the merit then falls along the direction.
func (s *sqp) reprice() float64 {
	rate := -vec.Dot(s.slope, s.direction)
	for row, r := range s.program.Rows {
		s.multipliers[row] = r.Multiplier
		needed := float64(1.5 * r.Multiplier)
		s.penalties[row] = max(needed, (needed+s.penalties[row])/2)
		rate += float64(s.penalties[row] * max(0, r.Value))
	}
	return rate
}

// backtrack shortens the step until the merit falls, and returns its length or 0.
func (s *sqp) backtrack(merit, rate float64) float64 {
	length := 1.0
	for tries := 0; tries < 12 && !s.over; tries++ {
		p := s.try(length)
		wanted := merit - float64(0.01*length*rate)
		rise := s.merit(p) - merit
		if tries == 0 && !(s.merit(p) < wanted) && measurable(p) && p.Violation > 0 {
			p = s.correct(p)
		}
		if s.merit(p) < wanted {
			s.moveTo(p)
			return length
		}
		fall := float64(rate * length)
		length *= min(max(fall/(2*(rise+fall)), 0.1), 0.5)
	}
	return 0
}

// correct pulls p back onto the constraints, which have curved away from the
// straight step. It returns p itself if it cannot.
func (s *sqp) correct(p *Point) *Point {
	for row := range s.program.Rows {
		s.program.Rows[row].Value = s.excess(p, row)
	}
	return s.project(p)
}

// project evaluates the point nearest to p that satisfies the rows as they stand.
func (s *sqp) project(p *Point) *Point {
	s.boundStepsFrom(p)
	if !s.program.Solve(s.image, s.inverse, s.level) {
		return p
	}
	points := s.take(1)
	for i, x := range p.X {
		points[0].X[i] = s.Axes[i].clamp(x + s.image[i])
	}
	s.evaluate(points)
	return &points[0]
}

// restore steps inside the constraints, since the iteration tends to them from outside.
func (s *sqp) restore() {
	overshoot := 1.01
	for tries := 0; tries < 8 && s.at.Violation > 0 && !s.over; tries++ {
		for row := range s.program.Rows {
			excess := s.excess(&s.at, row)
			if j, _ := s.source(row); excess > 0 && j < s.Inequalities {
				excess *= overshoot
			}
			s.program.Rows[row].Value = excess
		}
		if p := s.project(&s.at); p.Violation < s.at.Violation {
			s.at.set(p)
		}
		overshoot *= 3
	}
}

// addLagrangian adds sign times the slope of the Lagrangian to change.
func (s *sqp) addLagrangian(sign float64) {
	vec.AddScaled(s.change, sign, s.slope)
	for row, multiplier := range s.multipliers {
		if j, side := s.source(row); multiplier != 0 {
			vec.AddScaled(s.change, sign*side*multiplier, s.normals[j])
		}
	}
}

// damp mixes the expected change of slope into the measured one, where the
// Lagrangian curves too little or the wrong way for BFGS.
func (s *sqp) damp(length float64) {
	measured, expected := vec.Dot(s.moved, s.change), float64(-length*vec.Dot(s.moved, s.pull))
	if expected > 0 && measured < 0.2*expected {
		share := 0.8 * expected / (expected - measured)
		vec.Scale(s.change, share)
		vec.AddScaled(s.change, -(1-share)*length, s.pull)
	}
}
