package gmc

import (
	"math"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/portfolio"
)

// withoutStage is the key of a context value that names a stage for Auto to
// leave out. Only the benchmark of the stages sets it.
type withoutStage struct{}

// searchAuto makes one run of Auto, whose stages are in package portfolio.
func (r *run) searchAuto(workers int) {
	b := newBatcher(r, workers)
	o := portfolio.Options{Tireless: r.MaxEvals > 0}
	o.Without, _ = r.monitor.ctx.Value(withoutStage{}).(string)
	if r.fromStart() && !r.resuming() {
		o.Start = b.evaluateStart()
	}
	r.settled = portfolio.Search(portfolio.Problem{
		Objective: b, Axes: b.axes,
		Inequalities: len(r.Constraints), Equalities: len(r.Equalities), EqualityTolerance: r.EqualityTolerance,
	}, r.rng, o)
}

// scaledAxis describes the variable in units of its home range.
func (v *variable) scaledAxis() portfolio.Axis {
	lo, hi := v.axisRange()
	unit := 1.0
	if !v.Log && (lo > 0 || hi < 0) {
		unit = min(unit, math.Abs(lo), math.Abs(hi))
	}
	return portfolio.Axis{
		Lo: max(lo, -v.far()) / v.width, Hi: min(hi, v.far()) / v.width, Home: v.homeLo / v.width,
		Unit: max(min(unit/v.width, 1), 1/horizon), Open: v.open, Zoom: max(1e3, min(10/v.width, horizon)),
		Integer: v.Integer, Values: v.Hi - v.Lo + 1, Log: v.Log,
	}
}

// far is how far Auto follows a variable with an open end.
func (v *variable) far() float64 { return min(max(horizon, 1e10*math.Abs(v.homeLo)), math.MaxFloat64) }

// endIfPointless stops a run that more evaluations cannot help, whatever its budget.
func (r *run) endIfPointless() {
	if r.flat() && r.evals >= 1000+20*len(r.free) {
		r.end(Flat)
	}
}

// endIfEscaped stops a run whose best point has run off along an open variable.
func (r *run) endIfEscaped() {
	for _, i := range r.free {
		v, x := &r.vars[i], r.bestX[i]
		openEnd := x > 0 && v.Hi >= horizon || x < 0 && v.Lo <= -horizon
		if openEnd && r.best.violation == 0 && math.Abs(x) >= v.far()/2 {
			r.end(Unbounded)
		}
	}
}
