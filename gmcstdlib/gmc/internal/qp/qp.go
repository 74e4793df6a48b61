// Package qp solves the quadratic programs of a constrained descent:
//
//	minimize g·d + ½ d·H⁻¹·d  subject to  Normal·d + Value ≤ 0 for each Row, and Lo ≤ d ≤ Hi
//
// It uses the dual method of Goldfarb and Idnani (1983): begin at the free
// minimum, and take in the most violated constraint until none is left.
package qp

import (
	"math"
	"slices"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/vec"
)

// Row is a linear constraint.
type Row struct {
	Normal     []float64
	Value      float64
	Multiplier float64 // set by Solve
}

// Solver holds a program and the memory to solve it.
type Solver struct {
	Rows   []Row
	Lo, Hi []float64
	// Residual is set by Solve to g plus each constraint's normal times its
	// multiplier, so that d = -H·Residual.
	Residual []float64

	// Constraints are numbered: the rows, then the upper bounds, then the lower.
	active      []int
	multipliers []float64
	images      [][]float64 // H times each active normal
	factor      [][]float64 // Cholesky factor of the active normals' products through H
	held        []bool
	lengths     []float64 // of the rows' normals
	shift, path []float64
}

// New returns a solver for n variables and the given number of rows.
func New(n, rows int) *Solver {
	s := &Solver{
		Rows: make([]Row, rows), Lo: make([]float64, n), Hi: make([]float64, n), Residual: make([]float64, n),
		images: vec.Matrix(n+1, n), factor: vec.Matrix(n+1, n+1), held: make([]bool, rows+2*n),
		lengths: make([]float64, rows), shift: make([]float64, n), path: make([]float64, n),
	}
	for i, normal := range vec.Matrix(rows, n) {
		s.Rows[i].Normal = normal
	}
	return s
}

// Solve sets d to the solution, and reports whether there is one.
func (s *Solver) Solve(d []float64, h [][]float64, g []float64) bool {
	s.active, s.multipliers = s.active[:0], s.multipliers[:0]
	clear(s.held)
	for j := range s.Rows {
		s.Rows[j].Multiplier, s.lengths[j] = 0, vec.Norm(s.Rows[j].Normal)
	}
	vec.Apply(d, h, g)
	vec.Scale(d, -1)
	for range 3 * len(s.held) { // rounding can make the method cycle
		worst := s.mostViolated(d)
		if worst < 0 {
			s.report(g)
			return vec.Finite(vec.Largest(d))
		}
		if !s.enforce(worst, d, h) {
			break
		}
	}
	return false
}

// bound says which variable constraint c limits, and in which direction.
func (s *Solver) bound(c int) (i int, sign float64) {
	if i = c - len(s.Rows); i < len(s.Lo) {
		return i, 1
	}
	return i - len(s.Lo), -1
}

// along returns the product of v and the normal of constraint c.
func (s *Solver) along(c int, v []float64) float64 {
	if c < len(s.Rows) {
		return vec.Dot(s.Rows[c].Normal, v)
	}
	i, sign := s.bound(c)
	return float64(sign * v[i])
}

func (s *Solver) excess(c int, d []float64) float64 {
	if c < len(s.Rows) {
		return s.along(c, d) + s.Rows[c].Value
	}
	i, sign := s.bound(c)
	if sign > 0 {
		return d[i] - s.Hi[i]
	}
	return s.Lo[i] - d[i]
}

func (s *Solver) mostViolated(d []float64) int {
	worst, furthest := -1, 1e-13*vec.Largest(d)
	for c, held := range s.held {
		if held {
			continue
		}
		distance := s.excess(c, d)
		if c < len(s.Rows) {
			distance /= s.lengths[c]
		}
		if distance > furthest {
			worst, furthest = c, distance
		}
	}
	return worst
}

// enforce moves d onto constraint c, and releases those that then pull the wrong way.
func (s *Solver) enforce(c int, d []float64, h [][]float64) bool {
	if image := s.images[len(s.active)]; c < len(s.Rows) {
		vec.Apply(image, h, s.Rows[c].Normal)
	} else {
		i, sign := s.bound(c)
		copy(image, h[i])
		vec.Scale(image, sign)
	}
	for multiplier := 0.0; ; {
		k := len(s.active)
		image, row, shift := s.images[k], s.factor[k][:k], s.shift[:k]
		for j, other := range s.active {
			row[j] = s.along(other, image)
		}
		vec.SolveLower(s.factor, row)
		copy(shift, row)
		vec.SolveUpper(s.factor, shift)

		step, blocking := math.Inf(1), -1
		whole := s.along(c, image)
		pivot := whole - vec.Dot(row, row)
		independent := k < len(d) && pivot > 1e-13*whole
		if independent {
			step = s.excess(c, d) / pivot
		}
		for j, rate := range shift {
			if rate > 0 && s.multipliers[j]/rate < step {
				step, blocking = s.multipliers[j]/rate, j
			}
		}
		if !vec.Finite(step) {
			return false
		}
		if independent {
			copy(s.path, image)
			for j, rate := range shift {
				vec.AddScaled(s.path, -rate, s.images[j])
			}
			vec.AddScaled(d, -step, s.path)
		}
		vec.AddScaled(s.multipliers, -step, shift)
		multiplier += step
		if blocking < 0 {
			s.factor[k][k], s.held[c] = math.Sqrt(pivot), true
			s.active, s.multipliers = append(s.active, c), append(s.multipliers, multiplier)
			return true
		}
		s.release(blocking)
	}
}

// release drops the j-th active constraint, and rotates the factor back into a triangle.
func (s *Solver) release(j int) {
	k := len(s.active)
	s.held[s.active[j]] = false
	s.active, s.multipliers = slices.Delete(s.active, j, j+1), slices.Delete(s.multipliers, j, j+1)
	for i := j; i < k; i++ {
		s.images[i], s.images[i+1] = s.images[i+1], s.images[i]
		s.factor[i], s.factor[i+1] = s.factor[i+1], s.factor[i]
	}
	for i := j; i < k-1; i++ {
		length := vec.Norm(s.factor[i][i : i+2])
		cos, sin := s.factor[i][i]/length, s.factor[i][i+1]/length
		for _, row := range s.factor[i : k-1] {
			a, b := row[i], row[i+1]
			row[i], row[i+1] = float64(cos*a)+float64(sin*b), float64(cos*b)-float64(sin*a)
		}
	}
}

func (s *Solver) report(g []float64) {
	copy(s.Residual, g)
	for j, c := range s.active {
		if c < len(s.Rows) {
			s.Rows[c].Multiplier = s.multipliers[j]
			vec.AddScaled(s.Residual, s.multipliers[j], s.Rows[c].Normal)
		} else {
			i, sign := s.bound(c)
			s.Residual[i] += float64(sign * s.multipliers[j])
		}
	}
}
