package gmc

import (
	"math"
	"slices"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/portable"
)

// run keeps the books of one search: its budget, best point, trace and reason
// to stop. Methods evaluate only through it, so they share one contract.
type run struct {
	*problem
	monitor *monitor
	index   int
	rng     *portable.Rand
	arg     []float64 // the copy of a point that the user's functions see
	journal *journal  // nil without a checkpoint
	gauges  []float64 // the constraints' values at the point last evaluated

	evals, limit int
	bestX        []float64
	best         score
	trace        trace
	path         path
	phase        string // labels the moves of the path
	varied       bool   // two usable scores have differed
	settled      bool   // the method has seen no reason to expect a better point
	blocked      bool   // since the last improvement, a constraint has barred a lower value
	stop         Stop   // empty while the run goes on

	digest     uint64 // of every value so far
	seenSignal uint32
	nextReport int // the count at which to report to the monitor unasked
	reported   int // evaluations that the monitor knows of
}

func newRun(p *problem, m *monitor, index int) *run {
	r := &run{
		problem: p, monitor: m, index: index, rng: portable.NewRand(p.Seed, uint64(index)),
		arg: make([]float64, len(p.vars)), bestX: make([]float64, len(p.vars)), gauges: make([]float64, len(p.constraints)),
		journal: newJournal(p, m, index), limit: p.budget(index), best: unusable, nextReport: 1,
	}
	if !m.trial {
		r.path = newPath(len(p.vars), p.Runs)
		if r.journal == nil { // a snapshot would store what another search left there
			r.path.reuseMemory()
		}
	}
	return r
}

// search carries out the run. previous is the run before it in a chain, or nil.
func (r *run) search(previous *ending, workers int) *ending {
	if e := r.storedEnding(); e != nil {
		return e
	}
	defer r.journal.handOver() // also if the objective panics
	switch {
	case len(r.free) == 0:
		if r.active() {
			r.evaluate(r.startingPoint())
		}
		r.end(AllFixed)
	case r.Method == Paper:
		r.searchPaper(previous)
	case r.Method == Guided:
		r.searchGuided()
	default:
		r.searchAuto(workers)
	}
	if r.monitor.failure.Load() != nil {
		return new(ending) // the books cannot be trusted
	}
	r.end(Converged)
	if r.stop == Converged || r.stop == BudgetSpent {
		if r.best.violation > 0 && r.best != unusable {
			r.stop = Infeasible
		} else if r.stop == Converged && r.flat() {
			r.stop = Flat
		}
	}
	r.monitor.report(r, true)
	e := &ending{r.outcome(), r.settled, r.blocked}
	r.storeEnding(e)
	return e
}

// startingPoint returns Start for the first run, and otherwise a random point.
func (r *run) startingPoint() []float64 {
	x := make([]float64, len(r.vars))
	for i := range x {
		if r.fromStart() {
			x[i] = r.vars[i].snap(r.Start[i])
		} else {
			x[i] = r.vars[i].draw(r.rng)
		}
	}
	return x
}

func (r *run) fromStart() bool { return r.index == 0 && len(r.Start) > 0 }

func (r *run) flat() bool { return !r.varied && r.best.violation == 0 }

// end stops the run, unless it has already stopped for another reason.
func (r *run) end(reason Stop) {
	if r.stop == "" {
		r.stop = reason
	}
}

// active reports whether the run may make another evaluation.
func (r *run) active() bool {
	if r.evals >= r.nextReport || r.monitor.signal.Load() != r.seenSignal || r.monitor.interrupted() {
		r.seenSignal = r.monitor.signal.Load()
		r.nextReport = 2 * max(r.evals, 1)
		r.end(r.monitor.report(r, false))
	}
	if r.evals >= r.limit {
		r.end(BudgetSpent)
	}
	return r.stop == ""
}

// evaluate scores x. The caller has checked that the run is active.
func (r *run) evaluate(x []float64) score {
	var s score
	if r.journal == nil { // measureAhead, spelt out to save a call
		s = r.measure(x, r.arg, nil)
	} else {
		s = r.journal.measureAt(r.evals, x, r.arg, r.gauges)
	}
	r.record(x, s)
	return s
}

// measureAhead is measure for the evaluation that will be recorded after k
// others. Several goroutines may call it at once.
func (r *run) measureAhead(k int, x, arg, values []float64) score {
	if r.journal != nil {
		return r.journal.measureAt(r.evals+k, x, arg, values)
	}
	return r.measure(x, arg, values)
}

// record enters one evaluation in the books.
func (r *run) record(x []float64, s score) {
	if r.withdrawn {
		r.end(Stopped)
		return
	}
	if s.violation >= math.MaxFloat64 && r.monitor.interrupted() {
		r.end(Interrupted) // NaN is what a function gives that was broken off
		return
	}
	r.evals++
	if !r.varied && s != r.best && s != unusable && r.best != unusable {
		r.varied = true
	}
	if s.better(r.best) {
		r.improve(x, s)
	} else if s.f < r.best.f {
		r.blocked = true
	}
	r.digest = stir(r.digest, s.f+s.violation)
	if r.evals&(r.evals-1) == 0 {
		r.monitor.milestone(r)
	}
}

func (r *run) improve(x []float64, s score) {
	r.best, r.blocked = s, false
	copy(r.bestX, x)
	r.path.add(r.evals, x, r.sign*s.f, r.phase)
	if s.violation > 0 {
		return
	}
	r.trace.add(TracePoint{r.evals, r.sign * s.f}, r.monitor.trial)
	if math.IsInf(s.f, -1) {
		r.end(Unbounded)
	} else if s.f <= r.target {
		r.end(TargetReached)
	}
}

// outcome returns the run as users see it.
func (r *run) outcome() Run {
	out := Run{F: math.NaN(), Evals: r.evals, Stop: r.stop, Trace: r.trace, Path: r.path.finish()}
	if r.best != unusable {
		out.X, out.F, out.Violation = slices.Clone(r.bestX), r.sign*r.best.f, r.best.violation
	}
	return out
}

// An ending is all that a result needs of a run. Its fields are exported to be stored.
type ending struct {
	Run
	Settled, Blocked bool
}

func (e *ending) cutShort() bool {
	return e.Stop == Interrupted || e.Stop == TimedOut || e.Stop == Stopped
}

func (p *problem) scoreOf(e *ending) score {
	if e.X == nil {
		return unusable
	}
	return score{e.Violation, p.sign * e.F}
}

// trace holds improvements, spaced so that it grows only with the logarithm of
// the number of evaluations. Its last point is always the latest.
type trace []TracePoint

func (t *trace) add(p TracePoint, keepAll bool) {
	points := *t
	if n := len(points); !keepAll && n >= 2 && points[n-1].Evals-points[n-2].Evals <= points[n-2].Evals/32 {
		points[n-1] = p
		return
	}
	*t = append(*t, p)
}
