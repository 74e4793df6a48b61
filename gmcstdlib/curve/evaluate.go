package curve

import (
	"math"
	"slices"
)

// An objective is a vector of residuals and the loss that sums them.
type objective struct {
	criterion
	rows int
	x    []float64 // the predictor of each row; nil in the residual form
	// fill computes the weighted residuals at p. arg is scratch, as long as p.
	fill func(p, arg, residuals []float64) error
	// size is the length of the weighted data, which sets the rounding error of
	// the residuals. It is 0 in the residual form.
	size float64
	// grain is the model's own relative error, if that is known to exceed rounding.
	grain float64
	// share is the part of the user's rows that it covers, and 0 if they are not
	// the user's.
	share float64
}

func (o *objective) under(c criterion) *objective {
	changed := *o
	changed.criterion = c
	return &changed
}

// An evaluator calls an objective for one goroutine, within an allowance.
// Points are given to it as the values of the free parameters.
type evaluator struct {
	*problem
	*objective
	left      int  // evaluations still allowed
	finishing bool // go on after the time limit
	p, arg    []float64
	scratch   []float64
}

func (p *problem) newEvaluator(o *objective, allowance int) *evaluator {
	return &evaluator{
		problem: p, objective: o, left: allowance,
		p: slices.Clone(p.fixed), arg: make([]float64, len(p.fixed)), scratch: make([]float64, o.rows),
	}
}

// spent reports whether no more evaluations may be made.
func (e *evaluator) spent() bool {
	return e.left <= 0 || e.monitor.failed() || !e.finishing && e.monitor.halted() != ""
}

// evaluate fills in the residuals at x and returns their cost. That is +Inf if
// they are not all finite, or if the evaluator is spent.
func (e *evaluator) evaluate(x, residuals []float64) float64 {
	if e.spent() {
		return math.Inf(1)
	}
	e.left--
	for j, v := range e.free {
		e.p[v.index] = x[j]
	}
	if err := e.fill(e.p, e.arg, residuals); err != nil {
		e.monitor.fail(err)
		return math.Inf(1)
	}
	cost := e.cost(residuals)
	e.monitor.record(e.p, cost, e.share)
	return cost
}

func (e *evaluator) costAt(x []float64) float64 { return e.evaluate(x, e.scratch) }

// shifted fills in the residuals at x with parameter j set to value, and
// reports whether they are usable.
func (e *evaluator) shifted(x []float64, j int, value float64, residuals []float64) bool {
	kept := x[j]
	x[j] = value
	cost := e.evaluate(x, residuals)
	x[j] = kept
	return finite(cost)
}

// A point is a place where a descent began or ended.
type point struct {
	x    []float64
	cost float64
	// size is the length of the terms that make up the residuals.
	size      float64
	grain     float64 // as the objective's
	lossScale float64 // 0 for Squares
	converged bool
	fromStart bool  // a descent from Options.Start ended here
	idle      []int // parameters that have no effect here
}

// slack returns the difference in cost below which a search cannot rank points.
func (p point) slack() float64 {
	blur := max(1e-11, 4*p.grain) * p.size
	if p.lossScale > 0 { // beyond the scale, a residual costs far less than its square
		blur = min(blur, 0.1*p.lossScale)
	}
	return 1e-6*p.cost + blur*blur + min(4*p.grain*p.size, blur)*math.Sqrt(p.cost)
}

// ties reports whether the search cannot tell the two costs apart.
func (p point) ties(q point) bool {
	p.size, p.grain = min(p.size, q.size), max(p.grain, q.grain)
	return math.Abs(p.cost-q.cost) <= p.slack()
}
