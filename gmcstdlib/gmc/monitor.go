package gmc

import (
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
)

const progressInterval = 100 * time.Millisecond

// monitor connects the runs of one call to the outside: the context, the time
// limit and the progress callback. Reading the clock would cost as much as a
// cheap objective, so timers change signal and the runs poll that.
type monitor struct {
	problem     *problem
	ctx         context.Context
	job         *host.Job
	cancellable bool
	began       time.Time

	signal atomic.Uint32        // changes whenever the runs should report
	halted atomic.Pointer[Stop] // why all runs must end; nil until then
	due    atomic.Bool          // the progress interval has passed
	timers []*time.Timer

	mu          sync.Mutex // guards the rest, and is held during the callback
	evals       int
	evalsAtCall int
	runsDone    int
	best        score
	bestX       []float64
	pacer       *time.Timer
}

func newMonitor(ctx context.Context, p *problem) *monitor {
	m := &monitor{problem: p, ctx: ctx, job: host.From(ctx), cancellable: ctx.Done() != nil, began: time.Now(), best: unusable}
	if p.TimeLimit > 0 {
		m.timers = append(m.timers, time.AfterFunc(p.TimeLimit, func() { m.halt(TimedOut) }))
	}
	if p.Progress != nil {
		m.pacer = time.AfterFunc(progressInterval, func() {
			m.due.Store(true)
			m.signal.Add(1)
		})
		m.timers = append(m.timers, m.pacer)
	}
	return m
}

func (m *monitor) close() {
	for _, t := range m.timers {
		t.Stop()
	}
}

func (m *monitor) interrupted() bool { return m.cancellable && m.ctx.Err() != nil }

// halt ends every run. The first reason given stands.
func (m *monitor) halt(reason Stop) {
	m.halted.CompareAndSwap(nil, &reason)
	m.signal.Add(1)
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

// report takes in a run's state, calls the progress callback if it is due, and
// returns why the run must end, or "".
func (m *monitor) report(r *run, done bool) Stop {
	if r.evals == 0 && r.index == 0 && !m.interrupted() {
		return "" // however short the time limit, there is a point to return
	}
	if m.problem.Progress != nil {
		m.update(r, done)
	}
	return m.reason()
}

func (m *monitor) update(r *run, done bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.evals += r.evals - r.reported
	r.reported = r.evals
	if done {
		m.runsDone++
	}
	if r.best.better(m.best) {
		m.best, m.bestX = r.best, append(m.bestX[:0], r.bestX...)
	}
	if m.reason() != "" || !m.due.Load() && m.evals < max(2*m.evalsAtCall, 1) {
		return
	}
	m.evalsAtCall = m.evals
	state := Progress{
		X: slices.Clone(m.bestX), F: math.NaN(), Feasible: m.best.violation == 0,
		Evals: m.evals, RunsDone: m.runsDone, Runs: m.problem.Runs, Elapsed: time.Since(m.began),
	}
	if m.best != unusable {
		state.F = m.problem.sign * m.best.f
	}
	if m.problem.Progress(state) {
		m.halt(Stopped)
	}
	// The interval starts now, so that a slow callback cannot starve the search.
	m.due.Store(false)
	m.pacer.Reset(progressInterval)
}
