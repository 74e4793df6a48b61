package abi

import (
	"reflect"
	"sync"
	"unsafe"
)

// New allocates a zero value of type t.
func New(t reflect.Type) unsafe.Pointer { return allocate(headerOf(t)) }

// Copy copies a value of type t.
func Copy(t reflect.Type, dst, src unsafe.Pointer) { typedmemmove(headerOf(t), dst, src) }

// Clear sets a value of type t to zero.
func Clear(t reflect.Type, p unsafe.Pointer) { typedmemclr(headerOf(t), p) }

// Clone returns a new copy of a value of type t.
func Clone(t reflect.Type, src unsafe.Pointer) unsafe.Pointer {
	p := New(t)
	Copy(t, p, src)
	return p
}

// At returns the variable of type t at p.
func At(t reflect.Type, p unsafe.Pointer) reflect.Value { return reflect.NewAt(t, p).Elem() }

// Box returns the address of a new copy of v.
func Box(v reflect.Value) unsafe.Pointer {
	p := reflect.New(v.Type())
	p.Elem().Set(v)
	return p.UnsafePointer()
}

// Equal is the == of a comparable type.
func Equal(t reflect.Type, p, q unsafe.Pointer) bool { return headerOf(t).equal(p, q) }

// Identical reports whether two values of type t have the same bits.
func Identical(t reflect.Type, p, q unsafe.Pointer) bool {
	return unsafe.String((*byte)(p), t.Size()) == unsafe.String((*byte)(q), t.Size())
}

// IsDirect reports whether an interface holds a value of type t itself, and not a pointer to it.
func IsDirect(t reflect.Type) bool { return headerOf(t).flags&flagDirect != 0 }

// HasMethods reports whether the interface type t has methods, and so starts with a method table.
func HasMethods(t reflect.Type) bool {
	return len((*interfaceType)(unsafe.Pointer(headerOf(t))).methods) > 0
}

// Dynamic returns the type of the value in an interface, or nil.
func (w *Words) Dynamic(hasMethods bool) reflect.Type {
	switch {
	case w.Table == nil:
		return nil
	case hasMethods:
		return typeOf((*[2]*header)(w.Table)[1])
	}
	return typeOf((*header)(w.Table))
}

// Value returns the address of the value, of type t, in an interface.
func (w *Words) Value(t reflect.Type) unsafe.Pointer {
	if IsDirect(t) {
		return unsafe.Pointer(&w.Data)
	}
	return w.Data
}

var tables sync.Map // [2]*header to unsafe.Pointer

// Table returns the first word of an iface that holds a t, or nil if t does not implement iface.
func Table(iface, t reflect.Type) unsafe.Pointer {
	if !HasMethods(iface) {
		return unsafe.Pointer(headerOf(t))
	}
	key := [2]*header{headerOf(iface), headerOf(t)}
	if table, ok := tables.Load(key); ok {
		return table.(unsafe.Pointer)
	}
	var table unsafe.Pointer
	if t.Implements(iface) {
		holder := reflect.New(iface)
		holder.Elem().Set(reflect.Zero(t))
		table = (*Words)(holder.UnsafePointer()).Table
	}
	tables.Store(key, table)
	return table
}

// Slice is the layout of a slice.
type Slice struct {
	Data     unsafe.Pointer
	Len, Cap int
}
