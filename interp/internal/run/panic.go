package run

import (
	"fmt"
	"runtime"
	"slices"
	"unsafe"

	"github.com/gmckernel/gmckernel/interp/internal/source"
)

// A Kind tells why lowered code is being unwound. A cell can recover only from Panicked.
type Kind int

// The kinds.
const (
	Panicked    Kind = iota // by Value
	Interrupted             // its task was stopped
	Exited                  // Value is the status given to os.Exit
	Failed                  // Value is an error of the interpreter's, such as a stack overflow
)

// A Panic is the reason that lowered code is being unwound, and the way it has come.
type Panic struct { //nolint:errname // it is an error only to compiled code that recovers it
	Kind  Kind
	Value any
	// Trace lists the user's calls, innermost first. It leaves out Omitted calls before its last.
	Trace   []Call
	Omitted int
	Notes   []string
	// During is the panic that was in progress when a deferred call raised this one.
	During *Panic
	// InGoroutine says that it began outside the goroutine of the cell's statements.
	InGoroutine bool

	recovered bool
}

// A Call is a line of a traceback.
type Call struct {
	Function string
	At       source.Location
}

const maxTrace = 20

// Failure returns the panic that fails a cell with an error.
func Failure(err error) *Panic { return &Panic{Kind: Failed, Value: err} }

// Error is what compiled code prints if it recovers p.
func (p *Panic) Error() string {
	if p.Kind == Interrupted {
		return "interrupted"
	}
	return fmt.Sprint(p.Value)
}

func (p *Panic) pass(function string, at source.Location) {
	switch {
	case at.Cell == nil:
	case len(p.Trace) < maxTrace:
		p.Trace = append(p.Trace, Call{function, at})
	default:
		p.Trace[maxTrace-1] = Call{function, at}
		p.Omitted++
	}
}

func (p *Panic) snapshot() *Panic {
	c := *p
	c.Trace, c.Notes = slices.Clone(p.Trace), slices.Clone(p.Notes)
	return &c
}

// A runtimeError is one of Go's run-time panics that no real operation can be made to raise.
type runtimeError string

func (e runtimeError) Error() string { return string(e) }
func (runtimeError) RuntimeError()   {}

// checkNil raises the runtime's own error for a nil pointer.
func checkNil(p unsafe.Pointer) unsafe.Pointer {
	if p == nil {
		*(*byte)(p) = 0
	}
	return p
}

// Raise panics with the value in a register.
func Raise(register int) func(*Frame) {
	return func(fr *Frame) {
		value := *at[any](fr, register)
		if value == nil {
			value = new(runtime.PanicNilError)
		}
		panic(&Panic{Value: value})
	}
}

// RaiseRuntimeError panics as the runtime does.
func RaiseRuntimeError(message string) func(*Frame) {
	return func(*Frame) { panic(runtimeError("runtime error: " + message)) }
}
