package run

import (
	"reflect"
	"sync/atomic"
	"unsafe"

	"github.com/gmckernel/gmckernel/interp/internal/abi"
)

// A Callee is something to call: a lowered function with what it has captured, or a compiled one.
// Arguments and results pass by address, so types need only agree in layout.
type Callee struct {
	Func  *Func
	Bound []unsafe.Pointer

	Host reflect.Value
	// Finishes says that Host deals with an interrupt itself, and that its results must be kept.
	Finishes bool

	valueType reflect.Type
}

func (c *Callee) call(task *Task, deferrer *Panic, args, results []unsafe.Pointer) {
	if c.Func == nil {
		c.callHost(task, args, results)
	} else if p := c.enter(task, deferrer, args, results); p != nil {
		panic(p)
	}
}

func (c *Callee) enter(task *Task, deferrer *Panic, args, results []unsafe.Pointer) *Panic {
	if task.stopped.Load() {
		return &Panic{Kind: Interrupted}
	}
	if abi.StackUsed() > maxStack {
		task.overflowed.Store(true)
		return Failure(errStackOverflow)
	}
	code := c.Func.code()
	fr, _ := code.frames.Get().(*Frame)
	if fr == nil {
		fr = code.newFrame()
	}
	fr.task, fr.deferrer, *fr.stop = task, deferrer, &task.flag
	for i, p := range c.Bound {
		fr.set(code.Inputs[i], p)
	}
	for i, p := range args {
		fr.set(code.Inputs[len(c.Bound)+i], p)
	}
	if p := fr.run(); p != nil {
		return p
	}
	for i, p := range results {
		register := code.Sites[*fr.site].Results[i]
		abi.Copy(fr.typeOf(register), p, fr.addresses[register])
	}
	code.frames.Put(fr)
	return nil
}

func (c *Callee) callHost(task *Task, args, results []unsafe.Pointer) {
	if c.Host.IsNil() {
		checkNil(nil)
	}
	if c.Finishes {
		task.finishing.Add(1)
		defer task.finishing.Add(-1)
	} else {
		task.Poll()
	}
	t := c.Host.Type()
	var buffer [4]reflect.Value
	in := buffer[:0]
	for i, p := range args {
		in = append(in, abi.At(t.In(i), p))
	}
	var out []reflect.Value
	if t.IsVariadic() {
		out = c.Host.CallSlice(in)
	} else {
		out = c.Host.Call(in)
	}
	if !c.Finishes {
		task.Poll()
	}
	for i, p := range results {
		abi.At(t.Out(i), p).Set(out[i])
	}
}

// Value returns the callee as a func value of type t, for compiled code and variables to hold.
func (c Callee) Value(t reflect.Type) reflect.Value {
	if c.Func == nil {
		return abi.At(t, abi.Box(c.Host))
	}
	c.valueType = t
	return reflect.MakeFunc(t, c.handle)
}

// handle answers a call from compiled code.
func (c *Callee) handle(in []reflect.Value) []reflect.Value {
	addresses, out := make([]unsafe.Pointer, len(in)+c.valueType.NumOut()), make([]reflect.Value, c.valueType.NumOut())
	for i, v := range in {
		addresses[i] = abi.Box(v)
	}
	for i := range out {
		result := reflect.New(c.valueType.Out(i))
		addresses[len(in)+i], out[i] = result.UnsafePointer(), result.Elem()
	}
	task := c.Func.machine.Task()
	var p *Panic
	if value := catch(func() { p = c.enter(task, nil, addresses[:len(in)], addresses[len(in):]) }); value != nil {
		p = task.resume(value)
	}
	if p != nil {
		task.escape(p)
	}
	return out
}

var maker abi.Maker[Callee]

func init() { maker = abi.NewMaker[Callee](Callee{Func: new(Func)}.Value(reflect.TypeFor[func()]())) }

// Lowered returns the callee behind a func value that a cell made, or nil.
func Lowered(fn reflect.Value) *Callee { return maker.Receiver(abi.Box(fn)) }

// A Target finds what a call site calls, and the receiver if an interface holds it.
type Target func(*Frame) (*Callee, receiver)

type receiver struct {
	typ     reflect.Type
	address unsafe.Pointer
}

// Static is the target of a call of a known function.
func Static(c *Callee) Target { return func(*Frame) (*Callee, receiver) { return c, receiver{} } }

// Dynamic is the target of a call of the func value in a register.
func Dynamic(register int) Target {
	return func(fr *Frame) (*Callee, receiver) {
		if c := maker.Receiver(fr.addresses[register]); c != nil {
			return c, receiver{}
		}
		return &Callee{Host: reflect.ValueOf(fr.values[register].Interface())}, receiver{}
	}
}

// Invoke is the target of a call of a method of the interface in a register.
func Invoke(register int, id string) Target {
	type found struct {
		table    unsafe.Pointer
		receiver reflect.Type
		callee   *Callee
	}
	var last atomic.Pointer[found]
	return func(fr *Frame) (*Callee, receiver) {
		words := at[abi.Words](fr, register)
		checkNil(words.Table)
		f := last.Load()
		if f == nil || f.table != words.Table {
			f = &found{table: words.Table, receiver: words.Dynamic(true)}
			if f.callee = fr.task.machine.Method(f.receiver, id); f.callee == nil {
				method, _ := f.receiver.MethodByName(id)
				f.callee = &Callee{Host: method.Func}
			}
			last.Store(f)
		}
		return f.callee, receiver{f.receiver, words.Value(f.receiver)}
	}
}

// Invocation returns the op for a call. The Body must look at failed after it.
func Invocation(target Target, args, results []int) func(*Frame) {
	return func(fr *Frame) {
		callee, on := target(fr)
		addresses := fr.scratch[:0]
		if on.typ != nil {
			addresses = append(addresses, on.address)
		}
		for _, r := range args {
			addresses = append(addresses, fr.addresses[r])
		}
		n := len(addresses)
		for _, r := range results {
			addresses = append(addresses, fr.addresses[r])
		}
		fr.scratch = addresses
		var deferrer *Panic
		if fr.code.Wrapper {
			deferrer = fr.deferrer
		}
		if callee.Func == nil {
			callee.callHost(fr.task, addresses[:n], addresses[n:])
		} else if p := callee.enter(fr.task, deferrer, addresses[:n], addresses[n:]); p != nil {
			*fr.failed, fr.failure = true, p
		}
	}
}

// Arithmetic returns a quicker op for a call of a function of package math, or nil.
func Arithmetic(fn reflect.Value, args, results []int) func(*Frame) {
	switch f := fn.Interface().(type) {
	case func(float64) float64:
		x, y := args[0], results[0]
		return func(fr *Frame) { *at[float64](fr, y) = f(*at[float64](fr, x)) }
	case func(float64, float64) float64:
		a, b, y := args[0], args[1], results[0]
		return func(fr *Frame) { *at[float64](fr, y) = f(*at[float64](fr, a), *at[float64](fr, b)) }
	}
	return nil
}

// MakeClosure returns an op that binds registers to a function's captured variables.
func MakeClosure(to int, f *Func, captured []int) func(*Frame) {
	return func(fr *Frame) {
		bound := make([]unsafe.Pointer, len(captured))
		for i, r := range captured {
			bound[i] = abi.Clone(fr.typeOf(r), fr.addresses[r])
		}
		fr.values[to].Set(Callee{Func: f, Bound: bound}.Value(fr.typeOf(to)))
	}
}
