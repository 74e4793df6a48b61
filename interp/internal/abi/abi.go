// Package abi holds all that the interpreter knows of the Go runtime's insides.
//
// Package reflect cannot make a named type, a recursive type or a type with methods. Without those,
// a cell's values would reach compiled code in disguise, and %v, %T, String, sort.Interface and
// encoding/json would all go wrong. So this package lays out type descriptors as the compiler does,
// and the runtime treats them as its own. Like compiled types they are never freed.
//
// The layouts are those of Go 1.26. [Verify] tells whether the running program agrees with them.
package abi

import (
	"errors"
	"fmt"
	"reflect"
	"runtime"
	"unsafe"
)

// header is the start of every type descriptor.
type header struct {
	size, pointerBytes uintptr
	hash               uint32
	flags              uint8
	align, fieldAlign  uint8
	kind               uint8
	equal              func(p, q unsafe.Pointer) bool
	gcData             *byte
	name, pointerTo    int32
}

const (
	flagUncommon  = 1 << 0
	flagExtraStar = 1 << 1
	flagNamed     = 1 << 2
	flagDirect    = 1 << 5
)

// uncommon follows the descriptor of a type that has a name or methods.
type uncommon struct {
	pkgPath         int32
	count, exported uint16
	methodsAt       uint32
	_               uint32
}

type methodEntry struct{ name, typ, viaInterface, viaValue int32 }

type structField struct {
	name   *byte
	typ    *header
	offset uintptr
}

type structType struct {
	header
	pkgPath *byte
	fields  []structField
}

type interfaceMethod struct{ name, typ int32 }

type interfaceType struct {
	header
	pkgPath *byte
	methods []interfaceMethod
}

const word = unsafe.Sizeof(uintptr(0))

// descriptorSize returns the size of the part before the uncommon one.
func descriptorSize(kind reflect.Kind) uintptr {
	size := unsafe.Sizeof(header{})
	switch kind {
	case reflect.Pointer, reflect.Slice, reflect.Func:
		return size + word
	case reflect.Chan:
		return size + 2*word
	case reflect.Array:
		return size + 3*word
	case reflect.Struct, reflect.Interface:
		return size + 4*word
	case reflect.Map:
		return size + 8*word
	default:
		return size
	}
}

// Words is the layout of an interface value: its type or method table, then its data.
type Words struct{ Table, Data unsafe.Pointer }

func headerOf(t reflect.Type) *header { return (*header)((*Words)(unsafe.Pointer(&t)).Data) }

func typeOf(h *header) reflect.Type {
	t := reflect.TypeFor[int]()
	(*Words)(unsafe.Pointer(&t)).Data = unsafe.Pointer(h)
	return t
}

// register returns the number by which a descriptor made at run time refers to p, and keeps p alive.
//
//go:linkname register reflect.addReflectOff
func register(p unsafe.Pointer) int32

//go:linkname typedmemmove reflect.typedmemmove
func typedmemmove(t *header, dst, src unsafe.Pointer)

//go:linkname typedmemclr reflect.typedmemclr
func typedmemclr(t *header, p unsafe.Pointer)

//go:linkname allocate reflect.unsafe_New
func allocate(t *header) unsafe.Pointer

// Verify returns an error if the program was built for a runtime or a processor that this package
// does not know.
func Verify() error {
	if stubCount == 0 {
		return errors.New("cells run only on amd64 and arm64 processors, not on " + runtime.GOARCH)
	}
	for _, t := range []reflect.Type{
		reflect.TypeFor[reflect.Kind](), reflect.TypeFor[reflect.Value](), reflect.TypeFor[*reflect.Value](),
		reflect.TypeFor[probeMap](), reflect.TypeFor[probeFunc](), reflect.TypeFor[probeArray](),
	} {
		h := headerOf(t)
		u := (*uncommon)(unsafe.Add(unsafe.Pointer(h), descriptorSize(t.Kind())))
		direct := t.Kind() == reflect.Pointer || t.Kind() == reflect.Map || t.Kind() == reflect.Func
		if h.size != t.Size() || reflect.Kind(h.kind) != t.Kind() || int(u.exported) != t.NumMethod() || IsDirect(t) != direct {
			return fmt.Errorf("gmckernel was built with %s, whose types it cannot lay out; build it with Go 1.26", runtime.Version())
		}
	}
	return nil
}

type (
	probeMap   map[int]int
	probeFunc  func()
	probeArray [2]int
)

func (probeMap) Probe()   {}
func (probeFunc) Probe()  {}
func (probeArray) Probe() {}
