package jobs

import (
	"context"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/worker"
)

// watchedCall returns the job's call, with its workers set and the cell's functions watched.
func (j *job) watchedCall() worker.Call {
	cells := make([]any, len(j.cells))
	for i, w := range j.cells {
		cells[i] = worker.Func(w.evaluate).Like(w.fn)
	}
	funcs := slices.Clone(j.funcs)
	for i, slot := range j.slots {
		if slot.Callback {
			funcs[i] = j.watchedCallback(i)
		} else if slot.Cell >= 0 {
			fn, err := slot.Build(cells)
			j.must(err)
			funcs[i] = fn
		}
	}
	c, err := worker.NewCall(j.given.Func, j.args, funcs)
	j.must(err)
	c.Option("Workers").Set(j.workers)
	return c
}

func (j *job) must(err error) {
	if err != nil {
		j.host.Fail(err)
	}
}

// watched is an interpreted function of a job.
type watched struct {
	job   *job
	index int
	fn    any
	call  worker.Func

	calls  atomic.Uint64
	length atomic.Int64 // of the residuals that it returns
	took   atomic.Int64 // the nanoseconds of a quick call
}

// evaluate calls the function. It keeps a sample of the calls for the worker to repeat, tells a
// panic where it happened, and turns an interrupt into the orderly end of the search.
func (w *watched) evaluate(x float64, p []float64) (y float64, ys []float64) {
	if pause := w.job.paused.Load(); pause != nil {
		<-(*pause).Done()
	}
	var buffer [64]float64
	given := append(buffer[:0], p...) // the function may overwrite p
	defer func() {
		r := recover()
		if r == nil {
			return
		}
		if w.job.absorbInterrupt(r) {
			y, ys = worker.NaNs(int(w.length.Load()))
			return
		}
		w.job.host.Annotate(r, worker.Sample{X: x, P: slices.Clone(given)}.Where(w.fn))
		panic(r)
	}()
	if !isSampled(w.calls.Add(1)) {
		return w.call(x, p)
	}
	began := time.Now()
	y, ys = w.call(x, p)
	if took := int64(time.Since(began)) + 1; w.took.Load() == 0 || took < w.took.Load() {
		w.took.Store(took)
	}
	w.length.Store(int64(len(ys)))
	sample := worker.Sample{Cell: w.index, X: x, P: slices.Clone(given)}
	sample.Record(y, ys)
	w.job.replay.addSample(sample)
	return y, ys
}

// isSampled picks the first 32 calls, and then 16 each time the count doubles.
func isSampled(call uint64) bool { return bits.Len64(call)-bits.TrailingZeros64(call) <= 5 }

// absorbInterrupt reports whether a panic is an interrupt, and if so ends the job's context first,
// so that what the function returns in its place does not count.
func (j *job) absorbInterrupt(recovered any) bool {
	if !j.host.IsInterrupt(recovered) {
		return false
	}
	j.cancel(context.Cause(j.cell))
	return true
}

// replay holds what the interpreter has computed, for a worker to match.
type replay struct {
	mu         sync.Mutex
	samples    []worker.Sample
	milestones []host.Milestone
	mismatch   string // the report of a worker that did not
}

// maxEvidence bounds the samples, and the milestones, of a study of very many trials.
const maxEvidence = 10_000

func (r *replay) addSample(s worker.Sample) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.samples) < maxEvidence {
		r.samples = append(r.samples, s)
	}
}

func (r *replay) addMilestone(m host.Milestone) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.milestones) < maxEvidence {
		r.milestones = append(r.milestones, m)
	}
}

func (r *replay) evidence() ([]worker.Sample, []host.Milestone) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clip(r.samples), slices.Clip(r.milestones)
}

// awaitSample returns once the interpreter has finished a call, or ctx has ended.
func (r *replay) awaitSample(ctx context.Context) {
	for ctx.Err() == nil {
		if samples, _ := r.evidence(); len(samples) > 0 {
			return
		}
		sleep(ctx, 10*time.Millisecond)
	}
}

func sleep(ctx context.Context, d time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
}
