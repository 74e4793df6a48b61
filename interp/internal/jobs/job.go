package jobs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/build"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/wire"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/worker"
)

// job is one long call.
type job struct {
	*Runner
	settings settings
	kind     kind
	given    worker.Call     // as the cell made it
	cell     context.Context // ends on an interrupt
	ctx      context.Context // ends then too, or when the caller's own does
	cancel   context.CancelCauseFunc
	began    time.Time

	args    [][]byte
	funcs   []any // those in args, as given
	slots   []worker.Slot
	cells   []*watched // the interpreted ones among them, or inside them
	foreign string     // names one that is compiled code of unknown make
	export  Export

	workers  int
	progress *progress
	replay   replay
	callback callbackState
	paused   atomic.Pointer[context.Context] // the interpreter waits for its end
	stayed   atomic.Pointer[string]          // why, if that is yet to be said
}

// outcome is what a call returned, and how it ran.
type outcome struct {
	result reflect.Value
	err    error
	how    string
}

func (j *job) run() (reflect.Value, error) {
	j.began = time.Now()
	if err := j.examine(); err != nil {
		j.host.Fail(err)
	}
	j.progress = newProgress(j.Runner)
	defer j.progress.close()
	out := j.dispatch()
	j.progress.close()
	if reason := j.stayed.Load(); reason != nil {
		j.explain("stayed in the interpreter: %s", *reason)
	}
	worker.FieldOf(out.result, "Execution").Set(out.how)
	if j.replay.mismatch != "" {
		warnings := worker.FieldOf(out.result, "Warnings")
		warnings.Set(append(worker.Get[[]string](warnings), j.replay.mismatch))
	}
	if out.err != nil && j.cell.Err() != nil {
		j.reportInterrupt(out.result)
	}
	return out.result, out.err
}

// examine finds out what the call's functions are, and how many workers they can bear.
func (j *job) examine() (err error) {
	if j.args, j.funcs, err = worker.EncodeArgs(j.given.Args); err != nil {
		return err
	}
	for _, fn := range j.funcs {
		j.slots = append(j.slots, j.slotOf(fn))
	}
	if len(j.cells) > 0 {
		export, err := j.host.Export(j.cellFuncs())
		if err != nil {
			// Nothing is known of them, which need not stop the interpreter.
			export = &Export{Effect: err.Error()}
		}
		j.export = *export
	}
	j.workers = worker.Get[int](j.given.Option("Workers"))
	switch {
	case j.workers > 1 && j.export.Effect != "" && !j.settings.workersGiven:
		j.explain("using 1 worker, not %d: %s (if that is safe to do concurrently, say %%workers given)", j.workers, j.export.Effect)
		j.workers = 1
	case j.workers == 0 && j.export.Effect == "" && j.foreign == "":
		j.workers = runtime.GOMAXPROCS(0)
	case j.workers == 0:
		j.workers = 1
	}
	return nil
}

func (j *job) slotOf(fn any) worker.Slot {
	slot := worker.Slot{Cell: -1, Callback: worker.Uniform(fn) == nil}
	if slot.Callback {
		return slot
	}
	for !j.host.IsCellFunc(fn) {
		var recipe []byte
		var inner host.Objective
		if f, ok := fn.(host.Objective); ok {
			recipe, inner = host.Builtin.Describe(f)
		}
		if recipe == nil {
			j.foreign = runtime.FuncForPC(reflect.ValueOf(fn).Pointer()).Name()
			return worker.Slot{Cell: -1}
		}
		if slot.Recipes = slices.Insert(slot.Recipes, 0, recipe); inner == nil {
			return slot
		}
		fn = inner
	}
	slot.Cell = len(j.cells)
	j.cells = append(j.cells, &watched{job: j, index: slot.Cell, fn: fn, call: worker.Uniform(fn)})
	return slot
}

func (j *job) cellFuncs() []any {
	funcs := make([]any, len(j.cells))
	for i, w := range j.cells {
		funcs[i] = w.fn
	}
	return funcs
}

// source returns the hash of the functions for the provenance, or "" if one of them is unknown.
func (j *job) source() string {
	if j.foreign != "" || len(j.cells) > 0 && j.export.Hash == "" {
		return ""
	}
	if !j.usesBuiltin() {
		return j.export.Hash
	}
	slots := slices.DeleteFunc(slices.Clone(j.slots), func(s worker.Slot) bool { return s.Callback })
	recipes, _ := wire.Encode(&slots, nil) // plain data
	return build.Files{"recipes": recipes}.Hash(j.export.Hash)
}

func (j *job) usesBuiltin() bool {
	return slices.ContainsFunc(j.slots, func(s worker.Slot) bool { return s.Recipes != nil })
}

// obstacle returns why the job cannot go to a worker, or "".
func (j *job) obstacle() string {
	if j.foreign != "" {
		return cmp.Or(j.export.Effect, j.foreign+" is not a function of a cell or a built-in problem")
	}
	return cmp.Or(j.export.Effect, j.export.Unportable)
}

// dispatch chooses where the job runs, and runs it there.
func (j *job) dispatch() outcome {
	if j.settings.slurm != nil && j.kind.hasUnits(j.given) {
		out, err := j.runOnCluster()
		if err == nil {
			return out
		}
		if j.settings.native == "on" {
			j.host.Fail(fmt.Errorf("%%native is on, but this job cannot be compiled for Slurm: %w", err))
		}
		j.explain("running on this machine, not on Slurm: %v", err)
	}
	switch obstacle := j.obstacle(); {
	case len(j.cells) == 0 || j.settings.native == "off":
		return j.runHere("")
	case j.settings.native == "on" && obstacle != "":
		j.refuse(errors.New(obstacle))
	case j.settings.native == "on":
		return j.runCompiled()
	case obstacle != "":
		timer := time.AfterFunc(5*j.patience, func() { j.stay(obstacle) })
		defer timer.Stop()
		return j.runHere(obstacle)
	}
	return j.runAndHandOver()
}

// runHere makes the whole call in this process.
func (j *job) runHere(reason string) outcome {
	out := j.interpret(j.ctx, j.hooks(), j.watchedCall())
	if reason = cmp.Or(reason, j.export.Effect); reason != "" {
		out.how += ": " + reason
	}
	return out
}

func (j *job) hooks() *host.Job {
	return &host.Job{Source: j.source(), Progress: j.progress.update, Elapsed: time.Since(j.began)}
}

// interpret makes a call in this process.
func (j *job) interpret(ctx context.Context, hooks *host.Job, c worker.Call) outcome {
	out := outcome{how: j.describe("interpreted")}
	if len(j.cells) == 0 {
		out.how = j.describe("native")
	}
	j.progress.setPlace(out.how)
	out.result, out.err = c.Do(host.With(ctx, hooks))
	if model := worker.FieldOf(out.result, "Model"); worker.Get[func(float64, []float64) float64](model) != nil {
		model.Set(j.funcs[0]) // without the job's wrapper
	}
	return out
}

func (j *job) describe(place string) string {
	if j.workers == 1 {
		return place + ", 1 worker"
	}
	return fmt.Sprintf("%s, up to %d workers", place, j.workers)
}

// explain writes a line on how a job runs. The mark makes "run --check" pass over it.
func (j *job) explain(format string, args ...any) {
	j.note(j.cell, "⏱ "+fmt.Sprintf(format, args...))
}

// stay says why a long job is not compiled. In a notebook that is part of the progress at first,
// and gets a line of its own at the end, since other output would keep the progress from being removed.
func (j *job) stay(reason string) {
	if j.terminal != nil {
		j.explain("staying in the interpreter: %s", reason)
		return
	}
	j.progress.setPlace(j.describe("interpreted") + ": " + reason)
	j.stayed.Store(&reason)
}

func (j *job) refuse(reason error) {
	j.host.Fail(fmt.Errorf("%%native is on, but this job cannot be compiled: %w", reason))
}

// reportInterrupt shows how far the job came, since the cell will not go on to show its result.
func (j *job) reportInterrupt(result reflect.Value) {
	p := j.progress.latest()
	if x := worker.Get[[]float64](worker.FieldOf(result, "X")); x != nil && evalsOf(result) >= p.Evals {
		p.X, p.Best, p.Evals = x, worker.Get[float64](worker.FieldOf(result, "F")), evalsOf(result)
	}
	text := fmt.Sprintf("interrupted after %d evaluations", p.Evals)
	if p.Total > 1 {
		text += fmt.Sprintf(", with %d of %d %ss done", p.Done, p.Total, p.Noun)
	}
	if p.X != nil && j.kind.pkg == "curve" {
		text += fmt.Sprintf("; the best fit so far has the loss %v at p = %s", p.Best, worker.Point(p.X))
	} else if p.X != nil {
		text += fmt.Sprintf("; the best point so far is f = %v at x = %s", p.Best, worker.Point(p.X))
	}
	j.note(j.cell, text)
}

func evalsOf(v reflect.Value) int { return worker.Get[int](worker.FieldOf(v, "Evals")) }
