// Package snapshot copies the whole state of a search to bytes and back,
// unexported fields and shared memory included, so that no stage of a method
// needs code of its own for it.
//
// A snapshot is restored into a search that has been set up in the same way and
// has not begun: that supplies the dynamic types of interfaces. Whatever could
// not be restored exactly, such as a map or a function, is an error.
//
// The bytes depend on the layout of the types, which they record. They mean
// nothing to a build with another layout, and Restore says so.
package snapshot

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"reflect"
	"sync"
	"unsafe"
)

// Outside marks a type whose pointers lead out of the state. They are not followed.
type Outside interface{ OutsideSnapshot() }

// An object is a struct in memory, or whatever else a pointer points to.
type object struct {
	at  unsafe.Pointer
	typ reflect.Type
}

func objectOf(v reflect.Value) object { return object{v.Addr().UnsafePointer(), v.Type()} }

// bytesOf returns the memory of an addressable value.
func bytesOf(v reflect.Value) []byte {
	return unsafe.Slice((*byte)(v.Addr().UnsafePointer()), v.Type().Size())
}

// field returns a field that may be set even if it is unexported.
func field(v reflect.Value, i int) reflect.Value {
	f := v.Field(i)
	return reflect.NewAt(f.Type(), unsafe.Pointer(f.UnsafeAddr())).Elem()
}

type layout struct {
	flat      bool // it holds no pointer, so its bytes are all of it
	outside   bool
	signature uint64
}

var layouts sync.Map // of reflect.Type to layout

func layoutOf(t reflect.Type) layout {
	if known, ok := layouts.Load(t); ok {
		return known.(layout)
	}
	l := layout{outside: t.Implements(reflect.TypeFor[Outside]())}
	text := binary.NativeEndian.AppendUint16(fmt.Append(nil, t, t.Size()), 1)
	switch t.Kind() {
	case reflect.Struct:
		l.flat = true
		for f := range t.Fields() {
			inner := layoutOf(f.Type)
			l.flat = l.flat && inner.flat
			text = fmt.Append(text, f.Name, inner.signature)
		}
	case reflect.Array:
		l.flat = layoutOf(t.Elem()).flat
		text = fmt.Append(text, layoutOf(t.Elem()).signature)
	default:
		l.flat = t.Kind() >= reflect.Bool && t.Kind() <= reflect.Complex128
	}
	l.signature = uint64(crc32.ChecksumIEEE(text))
	layouts.Store(t, l)
	return l
}

// A failure is thrown by a walk and caught at its top.
type failure struct{ error }

func catch(err *error) {
	switch thrown := recover().(type) {
	case nil:
	case failure:
		*err = thrown.error
	default:
		panic(thrown)
	}
}

var errMisfit = errors.New("its saved state was made by another build of gmckernel")
