package jobs

import (
	"context"
	"time"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/worker"
)

// aBuild is about as long as a build takes when the library is compiled already.
const aBuild = 400 * time.Millisecond

// awaitLongJob returns when the job is worth compiling: when it has lasted, or plainly will.
// In that case the interpreter leaves the cores to the build for a moment, since the worker will
// repeat its work anyway. The caller must call resume.
func (j *job) awaitLongJob(ctx context.Context) (resume func()) {
	for ctx.Err() == nil {
		elapsed := time.Since(j.began)
		if j.leastDuration(elapsed) > aBuild {
			pause, resume := context.WithTimeout(ctx, aBuild)
			j.paused.Store(&pause)
			return func() { j.paused.Store(nil); resume() }
		}
		if elapsed >= j.patience {
			break
		}
		sleep(ctx, min(j.patience/10, j.patience-elapsed))
	}
	return func() {}
}

// leastDuration is a low estimate of how long the interpreter needs for a search, or else 0.
func (j *job) leastDuration(elapsed time.Duration) time.Duration {
	o := worker.Get[gmc.Options](j.given.Options())
	p := j.progress.latest()
	if j.kind.pkg != "gmc" || p.Evals == 0 || o.Progress != nil || o.TimeLimit != 0 {
		return 0
	}
	// The reports come as the evaluations double, so the search may be twice as far.
	share := float64(2*p.Done+j.workers) / float64(p.Total)
	if o.Method == gmc.Auto && o.MaxEvals > 0 && o.Target == nil { // it spends all of them
		share = 2 * float64(p.Evals) / (float64(o.MaxEvals) * float64(p.Total))
	}
	return time.Duration(min(float64(elapsed)/min(share, 1), float64(time.Hour)))
}
