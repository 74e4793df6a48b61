package portfolio

import (
	"math"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/portable"
)

// Axis describes a variable, scaled so that its range is 1 wide. It is not
// shifted as well, which would lose the fine spacing of numbers near zero.
type Axis struct {
	Lo, Hi float64
	// Home is where the range begins. If Open is set, the range is only a guess
	// at where to look first, and the bounds lie further out.
	Home float64
	Open bool
	// Unit is the length of the user's own 1, if that is less than the range.
	// A range far wider than that often stands for "anywhere".
	Unit    float64
	Integer bool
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
	// Evaluate scores the points, which are within the bounds, after moving
	// their integer variables to whole numbers. It reports false once the run
	// is over; points that it did not reach are Unusable.
	Evaluate(points []Point) bool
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
	// batchLimit bounds the memory of a batch, and the evaluations made after a target is met.
	batchLimit = 128
)

// arena is what the stages share: the problem, the best point and the count.
type arena struct {
	Problem
	rng   *portable.Rand
	n     int
	evals int
	over  bool
	best  Point
	batch []Point // scratch space, good until the next call that takes it
}

func (a *arena) newPoint() Point {
	return Point{X: make([]float64, a.n), Score: Unusable, Constraints: make([]float64, a.Inequalities+a.Equalities)}
}

// take returns count scratch points.
func (a *arena) take(count int) []Point {
	for len(a.batch) < count {
		a.batch = append(a.batch, a.newPoint())
	}
	return a.batch[:count]
}

func (a *arena) evaluate(points []Point) {
	a.over = !a.Evaluate(points)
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

// window returns the part of axis i to search. An open one grows to hold the
// best point with room to spare, and then by the factor zoom.
func (a *arena) window(i int, zoom float64) (lo, width float64) {
	ax := &a.Axes[i]
	if !ax.Open {
		return ax.Lo, ax.Hi - ax.Lo
	}
	centre, radius := ax.Home+0.5, 0.5
	if a.best.Score != Unusable {
		radius = max(radius, 1.5*math.Abs(a.best.X[i]-centre))
	}
	radius = float64(radius * zoom)
	lo = ax.clamp(centre - radius)
	return lo, ax.clamp(centre+radius) - lo
}

// draw sets x to a random point.
func (a *arena) draw(x []float64) {
	for i := range x {
		lo, width := a.window(i, 1)
		x[i] = a.Axes[i].clamp(lo + float64(a.rng.Float64()*width))
	}
}

// drawByMagnitude sets x to a random point of the kind that even draws miss:
// far out on an open axis, and near zero on one that spans decades.
func (a *arena) drawByMagnitude(x []float64, depth float64) {
	for i := range x {
		ax := &a.Axes[i]
		lo, width := a.window(i, portable.Pow(1e3, depth))
		x[i] = lo + float64(a.rng.Float64()*width)
		near, far := min(math.Abs(ax.Lo), math.Abs(ax.Hi)), max(math.Abs(ax.Lo), math.Abs(ax.Hi))
		switch {
		case ax.Open || ax.Log:
		case ax.Lo <= 0 && ax.Hi >= 0 && ax.Unit < 1e-3:
			x[i] *= portable.Pow(ax.Unit, min(1, 1.5*depth))
		case (ax.Lo > 0 || ax.Hi < 0) && near < far/50:
			x[i] = math.Copysign(a.rng.LogUniform(near, far), ax.Hi)
		}
		x[i] = ax.clamp(x[i])
	}
}

// scatter evaluates count random points, and returns the best.
func (a *arena) scatter(count int) *Point {
	points := a.take(min(count, batchLimit))
	unusual, depth := a.evals > 0 && a.rng.IntN(3) == 0, a.rng.Float64()
	for k := range points {
		if unusual {
			a.drawByMagnitude(points[k].X, depth)
		} else {
			a.draw(points[k].X)
		}
	}
	a.evaluate(points)
	return bestOf(points)
}

// clearlyBetter reports whether s beats t by more than the scatter between two
// searches that end in the same minimum.
func clearlyBetter(s, t Score) bool {
	if s.Violation != t.Violation {
		return s.Violation < 0.999*t.Violation
	}
	return s.F < t.F-float64(1e-7*math.Abs(s.F))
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
