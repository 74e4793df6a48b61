package portfolio

import (
	"math"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/portable"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/vec"
)

// Axis describes a variable, scaled so that its range is 1 wide. It is not
// shifted as well, which would lose the fine spacing of numbers near zero.
type Axis struct {
	Lo, Hi float64
	// Home is where the range begins. If Open is set, the range is only a guess
	// at where to look first, and the bounds lie further out.
	Home float64
	Open bool
	// Unit is the least size that the variable is likely to have: the user's own
	// 1 or a bound nearer to zero, and at most the range. A range far wider than
	// that often stands for "anywhere".
	Unit float64
	// Zoom is how many times wider than its range an open axis is searched now and then.
	Zoom    float64
	Integer bool
	Values  float64 // how many an integer can take
	Log     bool
}

// Score ranks a point: by how far it is from feasible, then by its value.
type Score struct{ Violation, F float64 }

// Unusable is the score of NaN and +Inf. Any other is better.
var Unusable = Score{math.Inf(1), math.Inf(1)}

func (s Score) better(t Score) bool {
	if s.Violation == t.Violation {
		return s.F < t.F
	}
	return s.Violation < t.Violation
}

// level turns s into a number that can be compared with others near a point
// of score base: the value if that is feasible, and otherwise the violation.
func (s Score) level(base Score) float64 {
	switch {
	case base.Violation > 0:
		return s.Violation
	case s.Violation > 0:
		return math.Inf(1)
	}
	return s.F
}

// Point is a position and what was measured there.
type Point struct {
	X []float64
	Score
	Constraints []float64 // the inequalities' values, then the equalities'
}

func (p *Point) set(q *Point) {
	copy(p.X, q.X)
	copy(p.Constraints, q.Constraints)
	p.Score = q.Score
}

// Objective is the search's only link to the user's functions.
type Objective interface {
	// Evaluate scores the points, which are within the bounds. It reports false
	// once the run is over; points that it did not reach are Unusable.
	Evaluate(points []Point) bool
	// Round returns the position of the whole number nearest to x on axis i.
	Round(i int, x float64) float64
	// Grain returns the distance between whole numbers near position x of axis i.
	Grain(i int, x float64) float64
	// Enter names the stage that the coming points are from.
	Enter(stage string)
	// Resume is given pointers to the whole state of a search that has been set
	// up. It may set that to what it was at a call of Pause, in an earlier process.
	Resume(state ...any) (resumed, failed bool)
	// Pause marks a moment at which the state may be saved.
	Pause()
}

// Problem is what Search minimizes.
type Problem struct {
	Objective
	Axes                     []Axis
	Inequalities, Equalities int
	EqualityTolerance        float64
}

const (
	epsilon = 0x1p-52
	// polishing is the size of step, relative to a variable's scale, at which a
	// search that has only matched the best value ends. Going on would let
	// rounding choose among equal minima, and every run would end at the same one.
	polishing = 1e-5
	// batchLimit bounds the memory of a batch, and the evaluations made after a target is met.
	batchLimit = 128
)

// arena is what the stages share: the problem, the best point and the count.
type arena struct {
	Problem
	rng    *portable.Rand
	n      int
	evals  int
	over   bool
	best   Point
	relief float64 // the greatest difference seen between random points
	batch  []Point // scratch space, good until the next call that takes it

	integers, reals []int   // the variables of each kind
	memory          *memory // nil unless all are integers
}

func newArena(p Problem, rng *portable.Rand) arena {
	a := arena{Problem: p, rng: rng, n: len(p.Axes)}
	a.best = a.newPoint()
	for i, ax := range p.Axes {
		if ax.Integer {
			a.integers = append(a.integers, i)
		} else {
			a.reals = append(a.reals, i)
		}
	}
	if len(a.reals) == 0 {
		a.memory = newMemory(p)
	}
	return a
}

func (a *arena) newPoint() Point {
	return Point{X: make([]float64, a.n), Score: Unusable, Constraints: make([]float64, a.Inequalities+a.Equalities)}
}

// take returns count scratch points.
func (a *arena) take(count int) []Point {
	if len(a.batch) < count {
		a.batch = make([]Point, count)
		for k, row := range vec.Matrix(count, a.n+len(a.best.Constraints)) {
			a.batch[k] = Point{X: row[:a.n:a.n], Constraints: row[a.n:]}
		}
	}
	return a.batch[:count]
}

func (a *arena) evaluate(points []Point) {
	for _, i := range a.integers {
		for k := range points {
			points[k].X[i] = a.Round(i, points[k].X[i])
		}
	}
	if a.memory != nil && !a.over {
		a.over = !a.memory.evaluate(a.Objective, points)
	} else if !a.Evaluate(points) {
		a.over = true
	}
	a.evals += len(points)
	if top := bestOf(points); top.better(a.best.Score) {
		a.best.set(top)
	}
}

func bestOf(points []Point) *Point {
	top := &points[0]
	for k := range points {
		if points[k].better(top.Score) {
			top = &points[k]
		}
	}
	return top
}

// clamp also turns NaN into a bound, so that no fault of rounding reaches the objective.
func (ax *Axis) clamp(x float64) float64 {
	if !(x >= ax.Lo) {
		return ax.Lo
	}
	if x > ax.Hi {
		return ax.Hi
	}
	return x
}

// scale is the likely size of the objective's features near x: the whole range,
// unless x is so much smaller that its own magnitude says more.
func (ax *Axis) scale(x float64) float64 {
	if ax.Log {
		return 1
	}
	if ax.Open && math.Abs(x) > 1 {
		return math.Abs(x)
	}
	return min(1, 30*max(math.Abs(x), ax.Unit))
}

// reflect brings x inside the bounds as a mirror would, so that samples do not pile up on them.
func (ax *Axis) reflect(x float64) float64 {
	for range 4 {
		switch {
		case x < ax.Lo:
			x = ax.Lo + (ax.Lo - x)
		case x > ax.Hi:
			x = ax.Hi - (x - ax.Hi)
		default:
			return ax.clamp(x)
		}
	}
	return ax.clamp(x)
}

// clearlyBetter reports whether s beats t by more than the scatter between two
// searches that end in the same minimum.
func (a *arena) clearlyBetter(s, t Score) bool {
	if s.Violation != t.Violation {
		return s.Violation < 0.999*t.Violation
	}
	size := math.Abs(s.F)
	if a.relief > 0 {
		size = min(size, max(a.relief, 1e-7*size)) // a large constant term must not hide gains
	}
	return s.F < t.F-float64(1e-7*size)
}

// apart reports whether two positions differ by more than polishing would move one.
func (a *arena) apart(x, y []float64) bool {
	for i, ax := range a.Axes {
		if math.Abs(x[i]-y[i]) > 1e-7*min(max(math.Abs(x[i]), ax.Unit), 1) {
			return true
		}
	}
	return false
}
