package run

import (
	"fmt"
	"reflect"
	"unsafe"

	"github.com/gmckernel/gmckernel/interp/internal/abi"
)

// MakeInterface returns an op that puts a value in an interface.
func MakeInterface(to, from int, iface, t reflect.Type) func(*Frame) {
	table, direct := abi.Table(iface, t), abi.IsDirect(t)
	return func(fr *Frame) {
		if table == nil {
			panic(Failure(fmt.Errorf("not supported in cells: %v implements %v through an unexported method of a compiled type", t, iface)))
		}
		if direct {
			*at[abi.Words](fr, to) = abi.Words{Table: table, Data: *at[unsafe.Pointer](fr, from)}
		} else {
			*at[abi.Words](fr, to) = abi.Words{Table: table, Data: abi.Clone(t, fr.addresses[from])}
		}
	}
}

// Substitute returns an op that puts another value in an interface, if replace gives one that fits.
func Substitute(to int, replace func(any) any) func(*Frame) {
	return func(fr *Frame) {
		if other := reflect.ValueOf(replace(fr.values[to].Interface())); other.Type().Implements(fr.typeOf(to)) {
			fr.values[to].Set(other)
		}
	}
}

// dynamic returns the type of the value in a register's interface, or nil.
func (fr *Frame) dynamic(register int) reflect.Type {
	return at[abi.Words](fr, register).Dynamic(abi.HasMethods(fr.typeOf(register)))
}

// extract puts the value of an interface in a register of an interface or a concrete type, and
// reports whether it fits.
func (fr *Frame) extract(to, from int, t reflect.Type) bool {
	words, want := at[abi.Words](fr, from), fr.typeOf(to)
	switch {
	case t == nil:
		return false
	case want.Kind() == reflect.Interface:
		table := abi.Table(want, t)
		if table != nil {
			*at[abi.Words](fr, to) = abi.Words{Table: table, Data: words.Data}
		}
		return table != nil
	case t == want:
		fr.set(to, words.Value(t))
		return true
	}
	return false
}

func (fr *Frame) assert(to, from int) bool {
	t := fr.dynamic(from)
	next := fr.task.machine.current(t)
	return fr.extract(to, from, next) || next != t && fr.extract(to, from, t)
}

// ChangeInterface returns the op of a conversion between interface types.
func ChangeInterface(to, from int) func(*Frame) {
	return func(fr *Frame) {
		if !fr.assert(to, from) {
			fr.clear(to)
		}
	}
}

// TypeAssert returns the op of x.(T). The register ok is negative for the form that panics.
func TypeAssert(to, ok, from int) func(*Frame) {
	return func(fr *Frame) {
		fits := fr.assert(to, from)
		if ok >= 0 {
			*at[bool](fr, ok) = fits
		}
		switch {
		case fits:
		case ok >= 0:
			fr.clear(to)
		default:
			panic(runtimeError("interface conversion: " + mismatch(fr.typeOf(from), fr.dynamic(from), fr.typeOf(to))))
		}
	}
}

func mismatch(iface, have, want reflect.Type) string {
	switch {
	case have == nil && want.Kind() == reflect.Interface:
		return fmt.Sprintf("interface is nil, not %v", want)
	case have == nil:
		return fmt.Sprintf("%v is nil, not %v", iface, want)
	case want.Kind() == reflect.Interface:
		missing := want.Method(0).Name
		for m := range want.Methods() {
			if _, found := have.MethodByName(m.Name); !found {
				missing = m.Name
				break
			}
		}
		return fmt.Sprintf("%v is not %v: missing method %s", have, want, missing)
	case have.String() == want.String():
		return fmt.Sprintf("%v is %v, not %v (types from different scopes)", iface, have, want)
	}
	return fmt.Sprintf("%v is %v, not %v", iface, have, want)
}

// Equal returns the op of == if want is true, and of != if not.
func Equal(to, x, y int, want bool) func(*Frame) {
	return func(fr *Frame) { *at[bool](fr, to) = fr.equal(x, y) == want }
}

func (fr *Frame) equal(x, y int) bool {
	t := fr.typeOf(x)
	if t.Kind() != reflect.Interface {
		return abi.Equal(t, fr.addresses[x], fr.addresses[y])
	}
	m := fr.task.machine
	if t, u := fr.dynamic(x), fr.dynamic(y); t != u && m.current(t) == m.current(u) && t.Comparable() {
		return abi.Equal(t, at[abi.Words](fr, x).Value(t), at[abi.Words](fr, y).Value(u))
	}
	return fr.values[x].Interface() == fr.values[y].Interface()
}

// IsNil returns the op of x == nil if want is true, and of x != nil if not.
func IsNil(to, x int, want bool) func(*Frame) {
	return func(fr *Frame) { *at[bool](fr, to) = (*at[unsafe.Pointer](fr, x) == nil) == want }
}
