package worker

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"runtime/debug"
	"slices"
	"sync/atomic"
	"time"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/wire"
)

// speed says how much a wrapper around the cell's functions may cost.
type speed int

const (
	fast   speed = iota // any wrapper would show
	medium              // noting each call's arguments is free
	slow                // so is a goroutine for each call
)

// prepare makes the cell's functions, and ends the worker unless they agree with the interpreter.
func (w *worker) prepare() {
	var err error
	if w.cellFuncs != nil {
		w.cells, err = w.cellFuncs(w.request.Data)
		w.must(err)
	}
	var at Sample
	defer func() {
		if r := recover(); r != nil {
			w.end(End{Mismatch: fmt.Sprintf("%s only compiled code panics: %v", at.Where(w.cells[at.Cell]), r)})
		}
	}()
	// The quickest call of the slowest function is a measure that a busy machine cannot spoil.
	quickest := map[int]time.Duration{}
	for _, at = range w.request.Samples {
		f, began := Uniform(w.cells[at.Cell]), time.Now()
		again := at.Repeat(f)
		if took := time.Since(began) + 1; quickest[at.Cell] == 0 || took < quickest[at.Cell] {
			quickest[at.Cell] = took
		}
		if difference := Compare(w.cells[at.Cell], at, again); difference != "" {
			w.end(End{Mismatch: difference})
		}
	}
	for _, took := range quickest {
		if took > time.Millisecond {
			w.speed = slow
		} else if took > 2*time.Microsecond {
			w.speed = max(w.speed, medium)
		}
	}
}

// run makes the call. If a fast function panics it makes it again, this time noting the arguments.
func (w *worker) run(ctx context.Context, job host.Job, adjust func(Call)) End {
	job.Source, job.Elapsed, job.Milestone = w.request.Source, w.request.Start.Elapsed, w.milestoneCheck()
	job.Successor = w.request.Start.Successor
	ctx = host.With(ctx, &job)
	end := w.attempt(ctx, adjust)
	if end.Panic != nil && w.speed == fast {
		w.speed = medium
		if again := w.attempt(ctx, adjust); again.Panic != nil {
			return again
		}
	}
	return end
}

func (w *worker) milestoneCheck() func(host.Milestone) {
	if len(w.request.Start.Milestones) == 0 {
		return nil
	}
	digests := map[[3]int]uint64{}
	for _, m := range w.request.Start.Milestones {
		digests[[3]int{m.Trial, m.Run, m.Evals}] = m.Digest
	}
	return func(m host.Milestone) {
		if digest, found := digests[[3]int{m.Trial, m.Run, m.Evals}]; found && digest != m.Digest {
			w.end(End{Mismatch: fmt.Sprintf("the replay of a run differs within its first %d evaluations", m.Evals)})
		}
	}
}

func (w *worker) attempt(ctx context.Context, adjust func(Call)) (end End) {
	funcs := w.slotFuncs(ctx)
	call, err := NewCall(w.fn, w.request.Args, funcs)
	w.must(err)
	adjust(call)
	defer func() {
		if r := recover(); r != nil {
			end = End{Panic: w.notePanic(r, nil)}
		}
	}()
	result, err := call.Do(ctx)
	if errors.Is(err, host.ErrEmitted) {
		return End{}
	}
	if err != nil {
		end.Err = err.Error()
	} else {
		end.Samples = w.samplesAt(result)
	}
	if !result.IsNil() {
		end.Result, err = wire.Encode(result.Interface(), func(fn any) (int, error) {
			if i := IndexOf(funcs, fn); i >= 0 {
				return i, nil
			}
			return 0, fmt.Errorf("the result holds a %T that is not an argument", fn)
		})
		w.must(err)
	}
	return end
}

// IndexOf returns the place of a function among others, or -1.
func IndexOf(funcs []any, fn any) int {
	return slices.IndexFunc(funcs, func(other any) bool { return wire.Identity(other) == wire.Identity(fn) })
}

// slotFuncs returns the functions of the request's slots.
func (w *worker) slotFuncs(ctx context.Context) []any {
	cells := slices.Clone(w.cells)
	for i, fn := range cells {
		switch w.speed {
		case medium:
			cells[i] = w.noting(i, Uniform(fn)).Like(fn)
		case slow:
			cells[i] = abandoning(ctx, w.noting(i, Uniform(fn))).Like(fn)
		}
	}
	funcs := make([]any, len(w.request.Slots))
	for i, slot := range w.request.Slots {
		if slot.Callback {
			funcs[i] = w.callback(i)
			continue
		}
		var err error
		funcs[i], err = slot.Build(cells)
		w.must(err)
	}
	return funcs
}

// callback stands in for the Progress function of the options.
func (w *worker) callback(slot int) any {
	field, _ := w.fn.Type().In(w.fn.Type().NumIn() - 1).FieldByName("Progress")
	return reflect.MakeFunc(field.Type, func(args []reflect.Value) []reflect.Value {
		state, _, err := EncodeArgs(args)
		w.must(err)
		return []reflect.Value{reflect.ValueOf(w.ask != nil && w.ask(Callback{slot, state[0]}))}
	}).Interface()
}

// notePanic returns the first panic whose arguments are known, or else this one.
func (w *worker) notePanic(value any, at *Sample) *Panic {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.panicked == nil || w.panicked.At == nil {
		w.panicked = &Panic{fmt.Sprint(value), string(debug.Stack()), at}
	}
	return w.panicked
}

// noting returns an f that records the arguments at which it panics.
func (w *worker) noting(cell int, f Func) Func {
	return func(x float64, p []float64) (float64, []float64) {
		var buffer [64]float64
		given := append(buffer[:0], p...) // f may overwrite p
		defer func() {
			if r := recover(); r != nil {
				w.notePanic(r, &Sample{Cell: cell, X: x, P: slices.Clone(given)})
				panic(r)
			}
		}()
		return f(x, p)
	}
}

// abandoning returns an f that gives up when ctx ends, as an interpreted one does.
func abandoning(ctx context.Context, f Func) Func {
	var length atomic.Int64
	return func(x float64, p []float64) (float64, []float64) {
		var y float64
		var ys []float64
		done := make(chan any, 1)
		go func() {
			defer func() { done <- recover() }()
			y, ys = f(x, p)
		}()
		select {
		case <-ctx.Done():
			return NaNs(int(length.Load()))
		case r := <-done:
			if r != nil {
				panic(r)
			}
			length.Store(int64(len(ys)))
			return y, ys
		}
	}
}

// samplesAt evaluates the cell's functions at the best point of a search or a fit, which the
// interpreter probably never reached.
func (w *worker) samplesAt(result reflect.Value) (samples []Sample) {
	point := Get[[]float64](FieldOf(result, "Params"))
	if point == nil {
		point = Get[[]float64](FieldOf(result, "X"))
	}
	seen := map[[2]uint64]bool{}
	for _, s := range w.request.Samples {
		direct := slices.ContainsFunc(w.request.Slots, func(slot Slot) bool { return slot.Cell == s.Cell && slot.Recipes == nil })
		if key := [2]uint64{uint64(s.Cell), bits(s.X)}; direct && len(point) == len(s.P) && !seen[key] {
			seen[key], s.P = true, point
			samples = append(samples, s.Repeat(Uniform(w.cells[s.Cell])))
		}
	}
	return samples
}
