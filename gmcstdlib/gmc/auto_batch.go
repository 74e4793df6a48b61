package gmc

import (
	"time"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/parallel"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/portfolio"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/vec"
)

// worthSharing is the time from which a batch repays waking other goroutines.
const worthSharing = 200 * time.Microsecond

// batcher evaluates Auto's points, which come in batches that do not depend on
// the number of workers. They enter the books in order, however they were measured.
type batcher struct {
	*run
	axes    []portfolio.Axis // of the free variables
	workers int
	x       []float64
	cost    time.Duration // of one evaluation, lately; measured only with several workers

	xs, args [][]float64 // for each point of a shared batch, and for each worker
	measured []bool
}

func newBatcher(r *run, workers int) *batcher {
	b := &batcher{run: r, workers: workers, x: r.startingPoint()}
	for _, i := range r.free {
		b.axes = append(b.axes, r.vars[i].scaledAxis())
	}
	return b
}

// Round implements portfolio.Objective.
func (b *batcher) Round(k int, position float64) float64 {
	v := &b.vars[b.free[k]]
	return v.toAxis(v.fromAxis(position*v.width)) / v.width
}

// Grain implements portfolio.Objective.
func (b *batcher) Grain(k int, position float64) float64 {
	v := &b.vars[b.free[k]]
	if v.Log {
		return 1 / (v.width * v.fromAxis(position*v.width))
	}
	return 1 / v.width
}

// Enter implements portfolio.Objective.
func (b *batcher) Enter(stage string) { b.phase = stage }

// Resume implements portfolio.Objective.
func (b *batcher) Resume(state ...any) (resumed, failed bool) {
	return b.resume(state...), b.stop != "" && b.monitor.failure.Load() != nil
}

// Pause implements portfolio.Objective.
func (b *batcher) Pause() { b.pause() }

// OutsideSnapshot implements snapshot.Outside: the run stores its own books.
func (*batcher) OutsideSnapshot() {}

// locate sets the free variables of x from a position.
func (b *batcher) locate(x, position []float64) {
	for k, i := range b.free {
		v, u := &b.vars[i], position[k]
		switch ax := &b.axes[k]; {
		case u <= ax.Lo && v.Lo > -horizon:
			x[i] = v.Lo // exactly, which scaling there and back might miss
		case u >= ax.Hi && v.Hi < horizon:
			x[i] = v.Hi
		case v.plain:
			x[i] = v.clamp(u * v.width)
		default:
			x[i] = v.fromAxis(u * v.width)
		}
	}
}

// evaluateStart evaluates Options.Start itself, and not its scaled image.
func (b *batcher) evaluateStart() *portfolio.Point {
	p := &portfolio.Point{Score: portfolio.Unusable, Constraints: make([]float64, len(b.constraints))}
	for _, i := range b.free {
		p.X = append(p.X, b.vars[i].toAxis(b.x[i])/b.vars[i].width)
	}
	if b.active() {
		b.evaluateOne(p)
	}
	return p
}

func (b *batcher) evaluateOne(p *portfolio.Point) {
	s := b.measureAhead(0, b.x, b.arg, p.Constraints)
	b.record(b.x, s)
	p.Violation, p.F = s.violation, s.f
}

// Evaluate implements portfolio.Objective. A batch is finished even if one of
// its points meets the target, since other workers would have begun the rest.
func (b *batcher) Evaluate(points []portfolio.Point) bool {
	for k := range points {
		points[k].Score = portfolio.Unusable
	}
	if !b.active() {
		return false
	}
	points = points[:min(len(points), b.limit-b.evals)]
	before := b.best
	if b.workers > 1 {
		b.evaluateTimed(points)
	} else {
		b.evaluateInTurn(points)
	}
	if b.best != before {
		b.endIfEscaped()
	}
	b.endIfPointless()
	return b.stop == ""
}

func (b *batcher) evaluateInTurn(points []portfolio.Point) {
	for k := range points {
		if k > 0 && !b.active() && b.monitor.reason() != "" {
			return
		}
		b.locate(b.x, points[k].X)
		b.evaluateOne(&points[k])
	}
}

// evaluateTimed shares the batch among the workers if the objective is slow.
// The clock decides only who evaluates, never what.
func (b *batcher) evaluateTimed(points []portfolio.Point) {
	if len(points) > 1 && b.cost*time.Duration(len(points)) >= worthSharing {
		b.evaluateShared(points)
		return
	}
	began := time.Since(b.monitor.began)
	b.evaluateInTurn(points)
	b.cost = (time.Since(b.monitor.began) - began) / time.Duration(len(points))
}

func (b *batcher) evaluateShared(points []portfolio.Point) {
	if len(b.xs) < len(points) {
		b.xs, b.measured = vec.Matrix(len(points), len(b.x)), make([]bool, len(points))
		b.args = vec.Matrix(min(b.workers, len(points)), len(b.x)+8) // a cache line apart
	}
	clear(b.measured)
	parallel.For(b.workers, len(points), func() { b.monitor.halt(Stopped) }, func(worker, k int) {
		if k > 0 && b.monitor.reason() != "" {
			return
		}
		began, p, x := time.Now(), &points[k], b.xs[k]
		copy(x, b.x)
		b.locate(x, p.X)
		s := b.measureAhead(k, x, b.args[worker][:len(x):len(x)], p.Constraints)
		p.Violation, p.F, b.measured[k] = s.violation, s.f, true
		if k == 0 {
			b.cost = time.Since(began)
		}
	})
	for k := range points {
		if b.measured[k] {
			b.record(b.xs[k], score{points[k].Violation, points[k].F})
		}
	}
}
