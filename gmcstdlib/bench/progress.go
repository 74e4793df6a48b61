package bench

import (
	"math"
	"sync"
	"time"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
)

const progressInterval = 100 * time.Millisecond

// Progress is the state of repeated trials, a comparison or a table.
type Progress struct {
	Done, Total int    // trials, over all problems and methods
	Evals       int    // of those, and of the trials under way
	Problem     string // the one last worked on
	Elapsed     time.Duration
}

// A tracker counts trials and evaluations, and tells the user and the host.
type tracker struct {
	*experiment
	job   *host.Job
	batch *host.Batch
	stop  func()
	began time.Time

	mu       sync.Mutex // guards the rest, and is held during the callbacks
	state    Progress
	best     float64 // NaN unless there is one entry
	lastCall time.Time
	stopped  bool
}

// newTracker returns nil, which does nothing, if nobody is watching.
func newTracker(x *experiment, job *host.Job, batch *host.Batch, stop func()) *tracker {
	if x.progress == nil && job.Progress == nil {
		return nil
	}
	return &tracker{
		experiment: x, job: job, batch: batch, stop: stop, began: time.Now().Add(-job.Elapsed),
		state: Progress{Total: len(x.entries) * x.trials}, best: math.NaN(),
	}
}

// follow returns the functions by which one search reports: as it goes, and at its end.
func (t *tracker) follow(problem string) (progress func(host.Progress), finish func(*gmc.Result)) {
	if t == nil {
		return nil, func(*gmc.Result) {}
	}
	counted := 0
	progress = func(p host.Progress) {
		t.update(problem, 0, p.Evals-counted, p.Best)
		counted = p.Evals
	}
	return progress, func(res *gmc.Result) {
		if res != nil {
			t.mu.Lock()
			defer t.mu.Unlock()
			t.state.Evals += res.Evals - counted
		}
	}
}

// done takes in a trial that has ended, with the evaluations that follow has not seen.
func (t *tracker) done(unit, evals int, f float64) {
	if t != nil {
		t.update(t.entries[unit/t.trials].problem.label(), 1, evals, f)
	}
}

func (t *tracker) update(problem string, trials, evals int, f float64) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.state.Problem = problem
	t.state.Done += trials
	t.state.Evals += evals
	first := &t.entries[0].problem
	if len(t.entries) == 1 && (math.IsNaN(t.best) || first.sense()*f < first.sense()*t.best) {
		t.best = f
	}
	if t.stopped || time.Since(t.lastCall) < progressInterval && t.state.Done < t.state.Total {
		return
	}
	t.state.Elapsed = time.Since(t.began)
	if t.job.Progress != nil {
		t.job.Progress(host.Progress{
			Evals: t.state.Evals, Done: t.state.Done, Total: t.state.Total, Noun: "trial", Fraction: ratio(t.state.Done, t.state.Total),
			Best: t.best, Maximize: first.Maximize, Label: problem, Warning: t.batch.Warning(),
		})
	}
	if t.progress != nil && t.progress(t.state) {
		t.stopped = true
		t.stop()
	}
	t.lastCall = time.Now()
}
