package jobs

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/wire"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/worker"
)

// errHandOver ends an interpreted call that a worker will make again.
var errHandOver = errors.New("a native worker takes over")

// errInvalidCall says that a call fails wherever it is made, so that there is nothing to compile.
var errInvalidCall = errors.New("the call is invalid")

// mismatchError says how a worker differs from the interpreter.
type mismatchError string

func (e mismatchError) Error() string {
	return "MISMATCH between compiled and interpreted code: " + string(e) + ". Either the function does not always give" +
		" the same value for the same point (does it range over a map?), or this is a fault of gmckernel: please report it."
}

// runAndHandOver starts the job in the interpreter, and moves it to a worker if it lasts.
func (j *job) runAndHandOver() outcome {
	hooks := j.hooks()
	hooks.Milestone = j.replay.addMilestone
	var c *child
	var failure error
	defer func() { closeChild(c) }()
	partial := j.interpretBeside(hooks, j.watchedCall(), j.patience/10, func(ctx context.Context) (takeOver bool) {
		c, failure = j.launch(ctx)
		if failure == nil {
			takeOver, failure = j.mayHandOver()
		}
		if ctx.Err() != nil {
			failure = nil // the job ended first
		} else if failure != nil {
			j.fallBack(failure)
		}
		if !takeOver {
			closeChild(c)
			c = nil
		}
		return takeOver
	})
	if failure != nil {
		partial.how += ": " + brief(failure)
	}
	if c == nil || partial.err == nil {
		return partial
	}
	if j.ctx.Err() != nil {
		return j.cutShort(partial)
	}
	j.callback.beginAnew()
	out, err := j.supervise(c, partial, true)
	if err == nil {
		return out
	}
	if file := worker.Get[string](j.given.Option("Checkpoint")); file != "" {
		j.host.Fail(fmt.Errorf("%w The checkpoint %s now holds values of both; delete it, and use %%native off", err, file))
	}
	j.fallBack(err)
	j.callback.beginAnew()
	j.progress.reset()
	return j.runHere(brief(err))
}

// runCompiled runs the job in a worker, however short it is.
func (j *job) runCompiled() outcome {
	program, rehearsal, err := j.rehearse()
	if errors.Is(err, errInvalidCall) {
		return rehearsal
	}
	var c *child
	if err == nil {
		c, err = j.start(j.ctx, program)
	}
	defer closeChild(c)
	if j.ctx.Err() != nil {
		return j.cutShort(rehearsal)
	}
	if err != nil {
		j.refuse(err)
	}
	j.began = time.Now() // the wait for the compiler does not count towards a time limit
	j.progress.reset()
	out, err := j.supervise(c, rehearsal, false)
	j.must(err)
	return out
}

// rehearse compiles the worker. First it runs the job in the interpreter for a moment, unseen by
// the user's Progress function and checkpoint, so that the worker has something to match.
func (j *job) rehearse() (program string, rehearsal outcome, err error) {
	const moment = 30 * time.Millisecond
	c := j.watchedCall()
	c.Option("Progress").Set(nil)
	c.Option("Checkpoint").Set(nil)
	hooks := j.hooks()
	hooks.Milestone = j.replay.addMilestone
	rehearsal = j.interpretBeside(hooks, c, moment, func(ctx context.Context) bool {
		if len(j.cells) > 0 {
			j.replay.awaitSample(ctx)
		}
		return true
	})
	if rehearsal.result.IsNil() && !errors.Is(rehearsal.err, errHandOver) {
		return "", rehearsal, errInvalidCall
	}
	j.progress.setPlace("compiling")
	program, err = j.compile(j.ctx)
	return program, rehearsal, err
}

// interpretBeside makes a call on this goroutine, and after a delay runs beside on another.
// If that returns true, the call is cancelled. Whichever ends first, both have ended on return.
func (j *job) interpretBeside(hooks *host.Job, c worker.Call, delay time.Duration, beside func(context.Context) bool) outcome {
	ctx, cancel := context.WithCancelCause(j.ctx)
	var running sync.WaitGroup
	running.Add(1)
	timer := time.AfterFunc(delay, func() {
		defer running.Done()
		if beside(ctx) {
			cancel(errHandOver)
		}
	})
	defer func() {
		if cancel(errHandOver); !timer.Stop() {
			running.Wait()
		}
	}()
	return j.interpret(ctx, hooks, c)
}

// launch returns a worker that has matched the interpreter's samples, and awaits the command to start.
func (j *job) launch(ctx context.Context) (*child, error) {
	resume := j.awaitLongJob(ctx)
	program, err := j.compile(ctx)
	resume()
	if err != nil {
		return nil, err
	}
	j.replay.awaitSample(ctx)
	return j.start(ctx, program)
}

func (j *job) start(ctx context.Context, program string) (*child, error) {
	request, err := j.request()
	if err != nil {
		return nil, err
	}
	c, err := startChild(j.alive, program)
	if err != nil {
		return nil, err
	}
	release := context.AfterFunc(ctx, c.kill)
	sendErr := wire.Write(c.in, request)
	if sendErr != nil {
		c.kill()
	}
	m := <-c.messages
	if release() && m.Ready {
		return c, nil
	}
	c.close()
	switch {
	case m.End != nil && m.End.Mismatch != "":
		return nil, mismatchError(m.End.Mismatch)
	case m.End != nil:
		return nil, errors.New(m.End.Failure)
	case sendErr != nil && c.stderr.String() == "":
		return nil, fmt.Errorf("the worker did not take its data: %w", sendErr)
	}
	return nil, c.crash(j.export.Files)
}

func (j *job) request() (*worker.Request, error) {
	c, err := worker.NewCall(j.given.Func, j.args, j.funcs)
	if err != nil {
		return nil, err
	}
	c.Option("Workers").Set(j.workers)
	args, _, err := worker.EncodeArgs(c.Args)
	samples, _ := j.replay.evidence()
	return &worker.Request{Args: args, Slots: j.slots, Data: j.export.Data, Source: j.source(), Samples: samples}, err
}

// mayHandOver decides whether a worker that is ready takes over.
func (j *job) mayHandOver() (bool, error) {
	j.callback.mu.Lock()
	defer j.callback.mu.Unlock()
	if j.dataChanged() {
		return false, errDataChanged
	}
	// Past half of a time limit, the worker might not catch up.
	limit := worker.Get[time.Duration](j.given.Option("TimeLimit"))
	j.callback.muted = !j.callback.stopped && (limit == 0 || time.Since(j.began) < limit/2)
	return j.callback.muted, nil
}

// fallBack says why the job goes on in the interpreter.
func (j *job) fallBack(cause error) {
	if _, isMismatch := errors.AsType[mismatchError](cause); !isMismatch {
		j.stay(brief(cause))
		return
	}
	j.callback.mu.Lock()
	changed := j.dataChanged()
	j.callback.mu.Unlock()
	if changed {
		j.stay(errDataChanged.Error())
		return
	}
	j.replay.mismatch = cause.Error()
	j.note(j.cell, "WARNING: "+cause.Error()+" The job finishes in the interpreter.")
}

// brief gives a cause in one line.
func brief(cause error) string {
	if _, isMismatch := errors.AsType[mismatchError](cause); isMismatch {
		return "compiled code gave other values"
	}
	line, _, _ := strings.Cut(cause.Error(), "\n")
	return line
}

func closeChild(c *child) {
	if c != nil {
		c.close()
	}
}

// cutShort makes an interpreted call that was set aside the outcome of a cancelled job.
func (j *job) cutShort(partial outcome) outcome {
	partial.err = fmt.Errorf("%s: interrupted: %w", j.kind.pkg, context.Cause(j.ctx))
	return partial
}
