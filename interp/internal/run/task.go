package run

import (
	"context"
	"errors"
	"reflect"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/gmckernel/gmckernel/interp/internal/abi"
)

// A Task is the goroutines of one cell: that of its statements, and all that descend from it. They
// stop together, and may outlive the cell.
type Task struct {
	// Owner is for the session to know the cell by.
	Owner any

	machine *Machine
	ctx     context.Context
	cancel  context.CancelCauseFunc
	stopped atomic.Bool
	flag    bool // stopped, for yaegi, which has no atomics
	// finishing counts the reasons to wait: deferred calls, and compiled functions that wind down by themselves.
	finishing  atomic.Int32
	overflowed atomic.Bool

	mu       sync.Mutex
	cause    *Panic
	finished bool
	crossing []*Panic // panics on their way through compiled code
	graced   *Task
}

// ErrInterrupted is the cause of a stopped task's context.
var ErrInterrupted = errors.New("interrupted")

// NewTask returns a task that stops when the machine does.
func (m *Machine) NewTask(owner any) *Task {
	t := &Task{Owner: owner, machine: m}
	t.ctx, t.cancel = context.WithCancelCause(context.Background())
	m.track(t)
	return t
}

// Task returns the task of the calling goroutine.
func (m *Machine) Task() *Task {
	if t, ok := abi.Inherited().(*Task); ok {
		return t
	}
	return m.background
}

// Context ends when the task is stopped, and not when its cell ends.
func (t *Task) Context() context.Context { return t.ctx }

// Stop makes the task's goroutines unwind at their next call, loop or wait.
func (t *Task) Stop() {
	t.stopped.Store(true)
	raise(&t.flag)
	t.cancel(ErrInterrupted)
}

// raise is a deliberate race: the flag only goes from false to true, and a reader that sees it
// consults the atomic.
//
//go:norace
//go:noinline
func raise(flag *bool) { *flag = true }

// Poll unwinds the calling goroutine if the task has been stopped.
func (t *Task) Poll() {
	if t.stopped.Load() {
		panic(&Panic{Kind: Interrupted})
	}
}

const (
	// graceTime is how long deferred calls get, to unlock and close things, once a task is stopped.
	graceTime = time.Second
	// patience is how long a stopped cell may stay in compiled code before it is left behind.
	patience = 500 * time.Millisecond
	// longPatience applies to compiled code that is known to be winding down.
	longPatience = 30 * time.Second
)

func (t *Task) grace() *Task {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.graced == nil {
		t.graced = t.machine.NewTask(t.Owner)
		t.finishing.Add(1)
		time.AfterFunc(graceTime, func() {
			t.graced.Stop()
			t.finishing.Add(-1)
		})
	}
	return t.graced
}

// Run calls f as the task's first goroutine, and returns why it failed, or nil. If ctx ends, the
// task is stopped. A goroutine that is then blocked in compiled code, such as on a mutex, is left
// behind, and ends when that call returns.
func (t *Task) Run(ctx context.Context, f func()) *Panic {
	done := make(chan *Panic, 1)
	go t.root(f, func(p *Panic) { done <- p })
	var p *Panic
	select {
	case p = <-done:
	case <-ctx.Done():
		t.Stop()
		p = t.await(done)
	case <-t.ctx.Done():
		p = t.await(done)
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.finished = true
	if t.overflowed.Load() {
		// The stack took hundreds of megabytes, and pooled frames outlive one collection.
		go func() { runtime.GC(); debug.FreeOSMemory() }()
	}
	switch {
	case p != nil && p.Kind != Interrupted && (t.cause != nil || !t.stopped.Load()):
		return p
	case t.cause != nil:
		if len(t.cause.Trace) == 0 && p != nil { // it was raised on entry to a function that compiled code called
			t.cause.Trace, t.cause.Omitted = p.Trace, p.Omitted
		}
		return t.cause
	case t.stopped.Load() && (p == nil || p.Kind != Interrupted):
		return &Panic{Kind: Interrupted}
	}
	return p
}

func (t *Task) await(done <-chan *Panic) *Panic {
	for waited := patience; ; waited += patience {
		finishing := t.finishing.Load() > 0 || t.overflowed.Load() // a full stack is slow to unwind
		select {
		case p := <-done:
			return p
		case <-time.After(patience):
			if !finishing || waited >= longPatience {
				return nil
			}
		}
	}
}

// root runs f as a whole goroutine.
func (t *Task) root(f func(), end func(*Panic)) {
	abi.Bequeath(t)
	defer func() {
		if value := recover(); value != nil {
			end(t.resume(value))
		} else {
			end(nil)
		}
	}()
	f()
}

// fail deals with a panic that has ended one of the task's other goroutines.
func (t *Task) fail(p *Panic) {
	if p != nil && p.Kind != Interrupted {
		p.InGoroutine = true
		if !t.abort(p) {
			t.machine.Orphan(p)
		}
	}
}

// abort fails the task's cell, and reports whether that was still running.
func (t *Task) abort(p *Panic) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.finished {
		return false
	}
	if !t.stopped.Load() {
		t.cause = p
	}
	t.Stop()
	return true
}

const maxCrossing = 64

// escape raises p in the compiled code that called a lowered function.
func (t *Task) escape(p *Panic) {
	if !hasSafetyNet() {
		t.fail(p)
		runtime.Goexit()
	}
	if p.Kind != Panicked {
		if p.Kind != Interrupted {
			t.abort(p.snapshot()) // in case the compiled code recovers, as fmt does
		}
		panic(p)
	}
	// Compiled code must see the bare value. resume finds the traceback again.
	t.mu.Lock()
	t.crossing = append(t.crossing[max(0, len(t.crossing)-maxCrossing):], p)
	t.mu.Unlock()
	panic(p.Value)
}

// resume returns the Panic for a recovered value.
func (t *Task) resume(value any) *Panic {
	if p, ok := value.(*Panic); ok {
		return p
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	for i, p := range slices.Backward(t.crossing) {
		if abi.Identical(reflect.TypeFor[any](), unsafe.Pointer(&p.Value), unsafe.Pointer(&value)) {
			t.crossing = slices.Delete(t.crossing, i, i+1)
			return p
		}
	}
	return &Panic{Value: value}
}

// Annotate adds a note to a panic that compiled code has recovered and will raise again.
func (t *Task) Annotate(value any, note string) {
	p := t.resume(value)
	t.mu.Lock()
	defer t.mu.Unlock()
	p.Notes = append(p.Notes, note)
	if p.Kind == Panicked {
		t.crossing = append(t.crossing, p)
	}
}

// hasSafetyNet reports whether a panic on this goroutine would be caught. One that compiled code
// started, as time.AfterFunc does, would take the kernel down.
func hasSafetyNet() bool {
	var pcs [32]uintptr
	outside := false // past the frames of the lowered call itself
	for skip := 0; ; skip += len(pcs) {
		n := runtime.Callers(skip, pcs[:])
		for frames, more := runtime.CallersFrames(pcs[:n]), n > 0; more; {
			var frame runtime.Frame
			frame, more = frames.Next()
			for _, prefix := range []string{"github.com/gmckernel/", "iter.Pull", "net/http.(*conn).serve"} {
				if outside && strings.HasPrefix(frame.Function, prefix) {
					return true
				}
			}
			outside = outside || strings.HasSuffix(frame.Function, "(*Callee).handle")
		}
		if n < len(pcs) {
			return false
		}
	}
}
