package run

import (
	"slices"
	"unsafe"

	"github.com/gmckernel/gmckernel/interp/internal/abi"
)

// A Later evaluates the function and the arguments of a go or defer statement, and returns the call.
type Later func(*Frame) func(*Task, *Panic)

// CallLater is the Later of a call of a function.
func CallLater(target Target, args []int) Later {
	return func(fr *Frame) func(*Task, *Panic) {
		callee, on := target(fr)
		var addresses []unsafe.Pointer
		if on.typ != nil {
			addresses = append(addresses, abi.Clone(on.typ, on.address))
		}
		for _, r := range args {
			addresses = append(addresses, abi.Clone(fr.typeOf(r), fr.addresses[r]))
		}
		return func(task *Task, p *Panic) { callee.call(task, p, addresses, nil) }
	}
}

// OpLater is the Later of an op that calls a built-in function on the given registers.
func OpLater(op func(*Frame), args, results []int) Later {
	return func(fr *Frame) func(*Task, *Panic) {
		saved := &Frame{code: fr.code, values: slices.Clone(fr.values), addresses: slices.Clone(fr.addresses), deferrer: fr.deferrer}
		for _, r := range slices.Concat(args, results) {
			saved.addresses[r] = abi.Clone(fr.typeOf(r), fr.addresses[r])
			saved.values[r] = abi.At(fr.typeOf(r), saved.addresses[r])
		}
		return func(task *Task, p *Panic) {
			if saved.task = task; p != nil {
				saved.deferrer = nil // `defer recover()` is not a deferred function that calls recover
			}
			op(saved)
		}
	}
}

// Go returns the op of a go statement.
func Go(later Later) func(*Frame) {
	return func(fr *Frame) {
		call, task, started := later(fr), fr.task, Call{fr.code.Name, fr.op.At}
		go task.root(func() { call(task, nil) }, func(p *Panic) {
			if p != nil {
				p.pass(started.Function, started.At)
				task.fail(p)
			}
		})
	}
}

// Defer returns the op of a defer statement. The body of a range over a function defers to the
// frame around it, which [CurrentFrame] put in the register owner; otherwise owner is negative.
func Defer(later Later, owner int) func(*Frame) {
	return func(fr *Frame) {
		to := fr
		if owner >= 0 {
			to = *at[*Frame](fr, owner)
		}
		to.defers = append(to.defers, deferred{later(fr), fr.op.At})
	}
}

// CurrentFrame returns an op that puts the frame in a register.
func CurrentFrame(to int) func(*Frame) { return func(fr *Frame) { *at[*Frame](fr, to) = fr } }

// Recover returns the op of the built-in function.
func Recover(to int) func(*Frame) {
	return func(fr *Frame) {
		var value any
		if p := fr.deferrer; p != nil && p.Kind == Panicked && !p.recovered {
			value, p.recovered = p.Value, true
		}
		*at[any](fr, to) = value
	}
}
