package abi

import (
	"fmt"
	"reflect"
	"sync/atomic"
	"unsafe"
)

// An Entry is a method's code as a method table refers to it.
//
// A table holds bare code addresses, with no room for a closure. So the assembly files have a row
// of stubs, each of which jumps to the func value that has its index in targets.
type Entry int32

var (
	targets   [stubCount]unsafe.Pointer
	stubsUsed atomic.Int32
)

// NewEntry returns an entry that calls fn, whose first parameter is the receiver.
func NewEntry(fn reflect.Value) (Entry, error) {
	i := int(stubsUsed.Add(1)) - 1
	if i >= stubCount {
		return 0, fmt.Errorf("a kernel can hold %d methods, old versions included; restart it", stubCount/2)
	}
	targets[i] = *(*unsafe.Pointer)(Box(fn))
	return Entry(register(unsafe.Add(firstStub(), i*stubSize))), nil
}

// madeFunc is what a func value from reflect.MakeFunc points to.
type madeFunc struct {
	code    uintptr
	_       [2]uintptr
	_       [2]byte
	_       uintptr
	handler *methodValue
}

type methodValue struct {
	code     uintptr
	receiver unsafe.Pointer
}

// Handler returns the function that was given to reflect.MakeFunc to make fn. Calling it directly
// saves time and stack.
func Handler(fn func()) func([]reflect.Value) []reflect.Value {
	made := *(**madeFunc)(unsafe.Pointer(&fn))
	return *(*func([]reflect.Value) []reflect.Value)(unsafe.Pointer(&made.handler))
}

// A Maker recognizes the func values that reflect.MakeFunc made from one method of *T.
type Maker[T any] struct{ made, method uintptr }

// NewMaker learns from one such func value.
func NewMaker[T any](sample reflect.Value) Maker[T] {
	f := *(**madeFunc)(Box(sample))
	return Maker[T]{f.code, f.handler.code}
}

// Receiver returns the *T behind the func value stored at p, or nil if it has another origin.
func (m Maker[T]) Receiver(p unsafe.Pointer) *T {
	fn := *(*unsafe.Pointer)(p)
	if fn == nil || *(*uintptr)(fn) != m.made {
		return nil
	}
	handler := unsafe.Pointer(*(**methodValue)(unsafe.Add(fn, unsafe.Offsetof(madeFunc{}.handler))))
	if *(*uintptr)(handler) != m.method {
		return nil
	}
	return (*T)((*methodValue)(handler).receiver)
}
