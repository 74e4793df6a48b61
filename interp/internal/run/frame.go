package run

import (
	"reflect"
	"unsafe"

	"github.com/gmckernel/gmckernel/interp/internal/abi"
	"github.com/gmckernel/gmckernel/interp/internal/source"
)

// A Frame is one call of a function in progress.
type Frame struct {
	code      *Code
	values    []reflect.Value
	addresses []unsafe.Pointer
	body      func([]reflect.Value) []reflect.Value
	site      *int
	stop      **bool
	failed    *bool // a callee has panicked, with failure
	failure   *Panic

	task     *Task
	op       *Op // the one being done; nil while yaegi runs
	defers   []deferred
	deferrer *Panic // the panic that made this deferred call, which recover may end
	scratch  []unsafe.Pointer
}

// A deferred is a call that waits for its function to end. It gets the panic in progress, or nil.
type deferred struct {
	call func(*Task, *Panic)
	at   source.Location
}

// at returns the address of a register as a *T.
func at[T any](fr *Frame, register int) *T { return (*T)(fr.addresses[register]) }

func (fr *Frame) typeOf(register int) reflect.Type { return fr.code.Registers[register].Type }

func (fr *Frame) set(register int, from unsafe.Pointer) {
	abi.Copy(fr.typeOf(register), fr.addresses[register], from)
}

func (fr *Frame) clear(register int) { abi.Clear(fr.typeOf(register), fr.addresses[register]) }

func (fr *Frame) do() {
	ops := fr.code.Sites[*fr.site].Ops
	for i := range ops {
		fr.op = &ops[i]
		if fr.op.Do(fr); *fr.failed {
			return
		}
	}
	fr.op = nil
}

// run makes the call. It returns a panic and does not raise it, and so does each caller in turn:
// yaegi recovers a Go panic and raises it again in every frame, in time quadratic in the depth.
func (fr *Frame) run() *Panic {
	p := fr.attempt(true)
	if p == nil {
		return nil
	}
	if p = fr.unwind(p); p != nil {
		return p
	}
	*fr.site = fr.code.Recovered
	return fr.attempt(false)
}

func (fr *Frame) attempt(withBody bool) (p *Panic) {
	returned := false
	defer func() {
		if returned {
			return
		}
		if value := recover(); value != nil {
			p = fr.caught(value)
		} else { // runtime.Goexit
			fr.task.fail(fr.unwind(nil))
		}
	}()
	fr.op = nil
	if withBody {
		fr.body(nil)
	}
	if !*fr.failed {
		fr.do()
	}
	if returned = true; *fr.failed {
		*fr.failed = false
		return fr.caught(fr.failure)
	}
	return nil
}

// caught adds this frame to a panic's traceback.
func (fr *Frame) caught(value any) *Panic {
	checks := fr.code.Sites[*fr.site].Checks
	for i := 0; i < len(checks) && fr.op == nil; i++ {
		if cause := catch(func() { checks[i].Do(fr) }); cause != nil {
			value, fr.op = cause, &checks[i]
		}
	}
	p := fr.task.resume(value)
	if fr.op != nil {
		p.pass(fr.code.Name, fr.op.At)
	}
	return p
}

func catch(f func()) (value any) {
	defer func() { value = recover() }()
	f()
	return nil
}

// unwind makes the deferred calls, and returns the panic that is left, if any.
func (fr *Frame) unwind(p *Panic) *Panic {
	for len(fr.defers) > 0 && (p == nil || p.Kind != Exited) {
		d, task := fr.popDeferred(), fr.task
		if p != nil && p.Kind != Panicked {
			task = task.grace()
		}
		value := fr.protect(func() { d.call(task, p) })
		switch {
		case value != nil && (p == nil || p.Kind == Panicked):
			next := fr.task.resume(value)
			if p != nil && !p.recovered && next.During == nil {
				next.During = p
			}
			p = next
			p.pass(fr.code.Name, d.at)
		case p != nil && p.recovered:
			p = nil
		}
	}
	fr.defers = nil
	return p
}

// protect is catch for a deferred call, after which the others must run even if it ends the goroutine.
func (fr *Frame) protect(f func()) (value any) {
	returned := false
	defer func() {
		if !returned {
			fr.task.fail(fr.unwind(nil))
		}
	}()
	value = catch(f)
	returned = true
	return value
}

func (fr *Frame) popDeferred() deferred {
	last := len(fr.defers) - 1
	d := fr.defers[last]
	fr.defers[last], fr.defers = deferred{}, fr.defers[:last]
	return d
}

// CallDeferred makes the deferred calls of a function that returns normally.
func CallDeferred(fr *Frame) {
	for len(fr.defers) > 0 {
		d := fr.popDeferred()
		fr.op = &Op{At: d.at}
		d.call(fr.task, nil)
	}
}

// Poll ends the goroutine if its cell has been stopped.
func Poll(fr *Frame) { fr.task.Poll() }
