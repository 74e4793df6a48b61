package curve

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
)

// monitor connects a fit to the outside: the context, the time limit and the
// progress callback. It also keeps the best point, for an interrupted fit.
type monitor struct {
	ctx      context.Context
	cancel   context.CancelCauseFunc
	options  *Options
	job      *host.Job
	began    time.Time
	haltedBy atomic.Value // a gmc.Stop

	mu        sync.Mutex // guards the rest, and is held during the callback
	state     gmc.Progress
	share     float64 // of the rows on which state.F was measured
	failure   error
	nextEvals int // the callback is due at this count, or at nextTime
	nextTime  time.Duration
}

func newMonitor(ctx context.Context, o *Options) *monitor {
	m := &monitor{options: o, job: host.From(ctx), state: gmc.Progress{F: math.NaN(), Feasible: true, Runs: 1}}
	m.began = time.Now().Add(-m.job.Elapsed)
	m.ctx, m.cancel = context.WithCancelCause(host.With(ctx, nil))
	return m
}

// halted returns why the search must end, or "".
func (m *monitor) halted() gmc.Stop {
	stop, _ := m.haltedBy.Load().(gmc.Stop)
	return stop
}

// failed reports whether all work must end.
func (m *monitor) failed() bool { return m.ctx.Err() != nil }

// fail ends all work because of a fault in the user's function.
func (m *monitor) fail(err error) {
	m.update(func() {
		if m.failure == nil {
			m.failure = err
		}
	})
	m.cancel(err)
}

// interruption returns the error for a fit whose context has ended.
func (m *monitor) interruption() error {
	return fmt.Errorf("curve: interrupted after %d evaluations: %w", m.state.Evals, context.Cause(m.ctx))
}

func (m *monitor) update(change func()) {
	m.mu.Lock()
	defer m.mu.Unlock()
	change()
}

// forget is for when the costs to come cannot be compared with those so far.
func (m *monitor) forget() { m.update(func() { m.state.F = math.NaN() }) }

// record counts an evaluation on a share of the user's rows.
func (m *monitor) record(p []float64, cost, share float64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	s := &m.state
	s.Evals++
	if f := cost / share; finite(f) && (math.IsNaN(s.F) || f < s.F) {
		s.X, s.F, m.share = append(s.X[:0], p...), f, share
	}
	watched := m.options.Progress != nil || m.job.Progress != nil
	limit := m.options.TimeLimit
	if limit == 0 && !watched {
		return
	}
	s.Elapsed = time.Since(m.began)
	if limit > 0 && s.Elapsed >= limit && s.X != nil {
		m.haltedBy.CompareAndSwap(nil, gmc.TimedOut)
	}
	if watched && (s.Evals >= m.nextEvals || s.Elapsed >= m.nextTime) {
		m.report()
	}
}

func (m *monitor) report() {
	s := m.state
	if m.job.Progress != nil {
		shown := host.Progress{Evals: s.Evals, Done: s.RunsDone, Total: s.Runs, Noun: "run", Fraction: math.NaN(), Best: s.F, X: slices.Clone(s.X)}
		if s.Runs > 1 {
			shown.Fraction = float64(s.RunsDone) / float64(s.Runs)
		} else if m.options.MaxEvals > 0 {
			shown.Fraction = float64(s.Evals) / float64(m.options.MaxEvals)
		}
		m.job.Progress(shown)
	}
	if s.X = slices.Clone(s.X); m.options.Progress != nil && m.halted() == "" && m.options.Progress(s) {
		m.haltedBy.CompareAndSwap(nil, gmc.Stopped)
	}
	if s.Evals >= m.nextEvals {
		m.nextEvals = 2 * s.Evals
	}
	// The interval starts now, so that a slow callback cannot starve the fit.
	m.nextTime = time.Since(m.began) + time.Second/10
}
