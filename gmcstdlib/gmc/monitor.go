package gmc

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/checkpoint"
)

const progressInterval = 100 * time.Millisecond

// monitor connects the runs of one call to the outside: the context, the host,
// the checkpoint, the time limit and the progress callback. Reading the clock
// would cost as much as a cheap objective, so timers change signal and the runs
// poll that.
type monitor struct {
	problem *problem
	ctx     context.Context
	done    <-chan struct{} // of ctx
	job     *host.Job
	place   host.Place
	trial   bool // the call is part of a study, which owns place.Batch
	watched bool // somebody wants to hear of progress
	began   time.Time

	signal  atomic.Uint32         // changes whenever the runs should report
	halted  atomic.Pointer[Stop]  // why all runs must end; nil until then
	failure atomic.Pointer[error] // why the checkpoint turned out not to fit
	due     atomic.Bool           // the progress interval has passed
	timers  []*time.Timer

	mu          sync.Mutex // guards the rest, and is held during the callbacks
	evals       int
	evalsAtCall int
	runsDone    int
	best        score
	bestX       []float64
	pacer       *time.Timer
}

// newMonitor opens the checkpoint and starts the clock. The caller must call close.
func newMonitor(ctx context.Context, p *problem) (*monitor, error) {
	m := &monitor{problem: p, ctx: ctx, done: ctx.Done(), job: host.From(ctx), best: unusable}
	m.began = time.Now().Add(-m.job.Elapsed)
	if place := host.TrialFrom(ctx); place != nil {
		m.place, m.trial = *place, true
	} else {
		var err error
		if m.place.Batch, err = host.Begin(ctx, p.task()); err != nil {
			return nil, fmt.Errorf("gmc: %w", err)
		}
	}
	if p.TimeLimit > 0 {
		m.timers = append(m.timers, time.AfterFunc(p.TimeLimit-time.Since(m.began), func() { m.halt(TimedOut) }))
	}
	if m.watched = p.Progress != nil || m.job.Progress != nil; m.watched {
		m.pacer = time.AfterFunc(progressInterval, func() {
			m.due.Store(true)
			m.signal.Add(1)
		})
		m.timers = append(m.timers, m.pacer)
	}
	return m, nil
}

// close may be called again.
func (m *monitor) close() {
	for _, t := range m.timers {
		t.Stop()
	}
	if !m.trial {
		m.place.Batch.End()
	}
}

// keyOf returns the place of a run in the checkpoint.
func (m *monitor) keyOf(run int) checkpoint.Key {
	if m.trial || m.problem.Method == Paper && run < m.problem.Runs {
		return checkpoint.Key{Unit: m.place.Unit, Run: m.place.FirstRun + run}
	}
	return checkpoint.Key{Unit: run}
}

func (m *monitor) interrupted() bool {
	if m.done == nil {
		return false
	}
	select {
	case <-m.done:
		return true
	default:
		return false
	}
}

// trusted reports whether every value that the runs have seen is a true one.
func (m *monitor) trusted() bool { return !m.interrupted() && m.failure.Load() == nil }

// halt ends every run. The first reason given stands.
func (m *monitor) halt(reason Stop) {
	m.halted.CompareAndSwap(nil, &reason)
	m.signal.Add(1)
}

// fail ends the call, because of a checkpoint that does not fit.
func (m *monitor) fail(err error) {
	m.failure.CompareAndSwap(nil, &err)
	m.halt(Stopped)
}

// reason returns why all runs must end, or "" if they may go on.
func (m *monitor) reason() Stop {
	if m.interrupted() {
		return Interrupted
	}
	if reason := m.halted.Load(); reason != nil {
		return *reason
	}
	return ""
}

// report takes in a run's state, calls the progress callbacks if they are due,
// and returns why the run must end, or "".
func (m *monitor) report(r *run, done bool) Stop {
	if r.evals == 0 && r.index == 0 && !m.interrupted() {
		return "" // however short the time limit, there is a point to return
	}
	if m.watched {
		m.update(r.evals-r.reported, r.best, r.bestX, done)
		r.reported = r.evals
	}
	return m.reason()
}

// absorb takes in a run that ended in an earlier call or another process.
func (m *monitor) absorb(e *ending) {
	if m.watched {
		m.update(e.Evals, m.problem.scoreOf(e), e.X, true)
	}
}

func (m *monitor) milestone(r *run) {
	if m.job.Milestone != nil && !r.journal.replays(r.evals-1) && m.trusted() {
		m.job.Milestone(host.Milestone{
			Trial: m.place.Unit, Run: m.place.FirstRun + r.index, Evals: r.evals, Digest: digest(r.digest, r.bestX...),
		})
	}
}

func (m *monitor) update(evals int, best score, bestX []float64, done bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.evals += evals
	if done {
		m.runsDone++
	}
	if best.better(m.best) {
		m.best, m.bestX = best, append(m.bestX[:0], bestX...)
	}
	doubled := !m.trial && m.evals >= max(2*m.evalsAtCall, 1)
	if m.reason() != "" || !m.due.Load() && !doubled {
		return
	}
	m.evalsAtCall = m.evals
	m.announce()
	// The interval starts now, so that a slow callback cannot starve the search.
	m.due.Store(false)
	m.pacer.Reset(progressInterval)
}

func (m *monitor) announce() {
	p := m.problem
	state := Progress{
		X: slices.Clone(m.bestX), F: math.NaN(), Feasible: m.best.violation == 0,
		Evals: m.evals, RunsDone: m.runsDone, Runs: p.Runs, Elapsed: time.Since(m.began),
	}
	if m.best != unusable {
		state.F = p.sign * m.best.f
	}
	if m.job.Progress != nil {
		m.job.Progress(host.Progress{
			Evals: m.evals, Done: m.runsDone, Total: p.Runs, Noun: "run", Fraction: p.fraction(state),
			Best: state.F, X: slices.Clone(state.X), Maximize: p.sign < 0, Warning: m.place.Batch.Warning(),
		})
	}
	if p.Progress != nil && p.Progress(state) {
		m.halt(Stopped)
	}
}

// fraction returns the share of the work that is done, by whichever limit is
// nearest, or NaN if there is none.
func (p *problem) fraction(state Progress) float64 {
	if p.Runs == 1 && p.MaxEvals == 0 && p.TimeLimit == 0 {
		return math.NaN()
	}
	share := float64(state.RunsDone) / float64(p.Runs)
	if p.MaxEvals > 0 {
		share = max(share, float64(state.Evals)/float64(p.MaxEvals)/float64(p.Runs))
	}
	if p.TimeLimit > 0 {
		share = max(share, float64(state.Elapsed)/float64(p.TimeLimit))
	}
	return min(share, 1)
}
