package jobs

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"time"

	"github.com/gmckernel/gmckernel/interp/internal/jobs/wire"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/worker"
)

// grace is how long a cancelled worker has to send its result and save its checkpoint.
const grace = time.Second

// supervise runs the job in a worker that is ready. Its error is a mismatch; for anything else that
// goes wrong it fails the cell. partial is what the interpreter made of the job.
func (j *job) supervise(c *child, partial outcome, successor bool) (outcome, error) {
	_, milestones := j.replay.evidence()
	c.send(worker.Command{Start: &worker.Start{Elapsed: time.Since(j.began), Milestones: milestones, Successor: successor}})
	j.progress.setPlace(j.describe("native"))
	cancelled := j.ctx.Done()
	var overdue <-chan time.Time
	for {
		select {
		case <-cancelled:
			c.send(worker.Command{Cancel: new(context.Cause(j.ctx).Error())})
			cancelled, overdue = nil, time.After(grace)
		case <-overdue: // an evaluation does not end
			return j.cutShort(partial), nil
		case m, open := <-c.messages:
			switch {
			case !open && j.ctx.Err() != nil:
				return j.cutShort(partial), nil
			case !open:
				j.host.Fail(c.crash(j.export.Files))
			case m.Progress != nil:
				j.progress.update(*m.Progress)
			case m.Callback != nil:
				c.send(worker.Command{Stop: new(j.answer(m.Callback))})
			case m.End != nil:
				return j.conclude(m.End, partial)
			}
		}
	}
}

// conclude turns a worker's last message into the job's outcome.
func (j *job) conclude(end *worker.End, partial outcome) (outcome, error) {
	j.requireSameData()
	if err := j.faultIn(end); err != nil {
		if j.ctx.Err() != nil {
			return j.cutShort(partial), nil
		}
		if end.Mismatch == "" {
			j.host.Fail(err)
		}
		return outcome{}, err
	}
	out := outcome{result: reflect.Zero(partial.result.Type()), how: j.describe("native")}
	if end.Result != nil {
		out.result = reflect.New(partial.result.Type().Elem())
		j.must(wire.Decode(end.Result, out.result.Interface(), j.funcs))
	}
	if end.Err == "" {
		return out, j.confirm(end.Samples)
	}
	if j.ctx.Err() != nil && evalsOf(partial.result) > evalsOf(out.result) {
		return j.cutShort(partial), nil
	}
	out.err = &workerError{end.Err, context.Cause(j.ctx)}
	return out, nil
}

// faultIn returns why a worker has no result, or nil. It has the interpreter repeat a panic, which
// is then reported like any other.
func (j *job) faultIn(end *worker.End) error {
	switch {
	case end.Mismatch != "":
		return mismatchError(end.Mismatch)
	case end.Failure != "":
		return errors.New("the native worker failed: " + end.Failure)
	case end.Panic == nil:
		return nil
	}
	where := ""
	if at := end.Panic.At; at != nil {
		at.Repeat(j.cells[at.Cell].evaluate)
		where = "\n" + at.Where(j.cells[at.Cell].fn) + ", where the interpreter does not panic"
	}
	return fmt.Errorf("panic in the native worker: %s%s%s", end.Panic.Value, cellFrames(end.Panic.Stack, j.export.Files), where)
}

// confirm has the interpreter repeat a worker's samples, as far as that takes little time.
func (j *job) confirm(samples []worker.Sample) error {
	budget := max(20*time.Millisecond, time.Since(j.began)/50)
	for _, s := range samples {
		w := j.cells[s.Cell]
		if budget -= time.Duration(w.took.Load()); budget < 0 {
			break
		}
		if difference := worker.Compare(w.fn, s.Repeat(w.evaluate), s); difference != "" && j.ctx.Err() == nil {
			return mismatchError(difference)
		}
	}
	return nil
}

// workerError is an error that a call returned in a worker.
type workerError struct {
	text  string
	cause error // of the context's end, or nil
}

func (e *workerError) Error() string { return e.text }
func (e *workerError) Unwrap() error { return e.cause }
