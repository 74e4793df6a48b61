package run

import (
	"fmt"
	"reflect"
	"unsafe"

	"github.com/gmckernel/gmckernel/interp/internal/abi"
)

// A Path leads from a register to a variable, as in p.rows[i][j].
type Path struct {
	Base int
	// Value says that the path starts in the register itself, not where it points.
	Value bool
	Steps []Step
}

// A Step selects a field or an element.
type Step struct {
	Index int     // the register of an element's index; negative for a field
	Size  uintptr // the size of the element, or the offset of the field
	Len   int     // of an array; negative for a slice, which only the first step can index
}

// address follows the path, and panics as Go does.
func (p *Path) address(fr *Frame) unsafe.Pointer {
	address, length := fr.addresses[p.Base], 0
	switch {
	case p.Value:
	case len(p.Steps) > 0 && p.Steps[0].Len < 0:
		address, length = (*abi.Slice)(address).Data, (*abi.Slice)(address).Len
	default:
		address = checkNil(*(*unsafe.Pointer)(address))
	}
	for _, s := range p.Steps {
		if s.Index < 0 {
			address = unsafe.Add(address, s.Size)
			continue
		}
		if s.Len >= 0 {
			length = s.Len
		}
		i := fr.integer(s.Index)
		_ = phantom(length)[i]
		address = unsafe.Add(address, uintptr(i)*s.Size)
	}
	return address
}

// phantom returns a slice that takes no memory. Indexing it raises the runtime's own errors.
func phantom(n int) []struct{} { return unsafe.Slice(new(struct{}), n) }

// integer reads a register of any integer type.
func (fr *Frame) integer(register int) int { return toInt(fr.values[register]) }

// Check is an op that only follows the path.
func (p *Path) Check(fr *Frame) { p.address(fr) }

// Address returns an op that puts the address of the path's variable in a register.
func (p *Path) Address(to int) func(*Frame) {
	return func(fr *Frame) { *at[unsafe.Pointer](fr, to) = p.address(fr) }
}

// Load returns an op that reads the path's variable.
func (p *Path) Load(to int) func(*Frame) { return func(fr *Frame) { fr.set(to, p.address(fr)) } }

// Store returns an op that writes the path's variable.
func (p *Path) Store(from int) func(*Frame) {
	return func(fr *Frame) { abi.Copy(fr.typeOf(from), p.address(fr), fr.addresses[from]) }
}

// Move returns an op that copies a register to another of the same layout.
func Move(to, from int) func(*Frame) { return func(fr *Frame) { fr.set(to, fr.addresses[from]) } }

// Allocate returns an op that makes a variable.
func Allocate(to int, t reflect.Type) func(*Frame) {
	return func(fr *Frame) {
		CheckSize(t.Size(), 1)
		*at[unsafe.Pointer](fr, to) = abi.New(t)
	}
}

// MakeSlice returns the op of make for a slice.
func MakeSlice(to, length, capacity int) func(*Frame) {
	return func(fr *Frame) {
		t, n, c := fr.typeOf(to), fr.integer(length), fr.integer(capacity)
		const addressable = 1 << 48
		tooLarge := func(count int) bool { return count < 0 || float64(count)*float64(t.Elem().Size()) > addressable }
		switch {
		case tooLarge(n):
			panic(runtimeError("runtime error: makeslice: len out of range"))
		case tooLarge(c) || c < n:
			panic(runtimeError("runtime error: makeslice: cap out of range"))
		}
		CheckSize(t.Elem().Size(), c)
		fr.values[to].Set(reflect.MakeSlice(t, n, c))
	}
}

// CheckSize refuses an allocation that would end the process.
func CheckSize(size uintptr, count int) {
	if bytes := uint64(size) * uint64(count); bytes > 1<<30 && bytes > physicalMemory() {
		panic(Failure(fmt.Errorf("out of memory: %.3g GB were asked for at once", float64(bytes)/1e9)))
	}
}

// Slice returns the op of a slice expression on a string, a slice or a pointer to an array. An
// absent bound is negative.
func Slice(to, from, low, high, limit int) func(*Frame) {
	return func(fr *Frame) {
		bound := func(register, absent int) int {
			if register < 0 {
				return absent
			}
			return fr.integer(register)
		}
		var whole abi.Slice
		switch t := fr.typeOf(from); t.Kind() {
		case reflect.String:
			s := *at[string](fr, from)
			*at[string](fr, to) = s[bound(low, 0):bound(high, len(s))]
			return
		case reflect.Pointer:
			whole = abi.Slice{Data: checkNil(*at[unsafe.Pointer](fr, from)), Len: t.Elem().Len(), Cap: t.Elem().Len()}
		default:
			whole = *at[abi.Slice](fr, from)
		}
		start, part := bound(low, 0), phantom(whole.Cap)
		if limit < 0 {
			part = part[start:bound(high, whole.Len)]
		} else {
			part = part[start:fr.integer(high):fr.integer(limit)]
		}
		if cap(part) > 0 { // or the pointer would lie past the end, in some other object
			whole.Data = unsafe.Add(whole.Data, uintptr(start)*fr.typeOf(to).Elem().Size())
		}
		*at[abi.Slice](fr, to) = abi.Slice{Data: whole.Data, Len: len(part), Cap: cap(part)}
	}
}

// SliceToArrayPointer returns the op of that conversion.
func SliceToArrayPointer(to, from int) func(*Frame) {
	return func(fr *Frame) {
		s, n := at[abi.Slice](fr, from), fr.typeOf(to).Elem().Len()
		if s.Len < n {
			panic(runtimeError(fmt.Sprintf("runtime error: cannot convert slice with length %d to array or pointer to array with length %d", s.Len, n)))
		}
		*at[unsafe.Pointer](fr, to) = s.Data
	}
}

// IndexString returns the op of s[i].
func IndexString(to, s, i int) func(*Frame) {
	return func(fr *Frame) { *at[byte](fr, to) = (*at[string](fr, s))[fr.integer(i)] }
}

// CheckReceiver returns the op by which a pointer's method refuses to call a value's with nil.
func CheckReceiver(to, from int, receiver, method string) func(*Frame) {
	return func(fr *Frame) {
		if fr.values[from].IsNil() {
			panic(runtimeError(fmt.Sprintf("value method %s.%s called using nil *%s pointer", receiver, method, fr.typeOf(from).Elem().Name())))
		}
		fr.set(to, fr.addresses[from])
	}
}
