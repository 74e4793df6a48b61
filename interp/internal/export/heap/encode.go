package heap

import (
	"bytes"
	_ "embed" // for DecoderSource
	"encoding/binary"
	"reflect"
	"slices"
	"unsafe"
)

// DecoderSource is the part of this package that a worker needs.
//
//go:embed decode.go
var DecoderSource []byte

// Hooks is what an Encoder needs to know of the program.
type Hooks interface {
	// Type returns the number of a type that an interface holds.
	Type(reflect.Type) int
	// Func returns the number of the Factory of a func value, and the variables that it has captured.
	Func(reflect.Value) (factory int, captured []reflect.Value)
	// Refuse tells of a value that cannot be copied. It is written as nil.
	Refuse(reflect.Type)
}

// An Encoder writes values for Decode. Equal values give equal bytes.
type Encoder struct {
	Data  []byte
	Hooks Hooks
	// Skip lists variables to leave out, which makes Data fit only for hashing.
	Skip map[unsafe.Pointer]bool

	references map[reference]int
}

type reference struct {
	address unsafe.Pointer
	length  int
	typ     reflect.Type
}

func (e *Encoder) number(n int) { e.Data = binary.AppendUvarint(e.Data, uint64(n)) }

// Variable writes a variable, unless it is to be skipped.
func (e *Encoder) Variable(v reflect.Value) {
	if !e.Skip[v.Addr().UnsafePointer()] {
		e.value(v)
	}
}

// addressable returns a copy of v in a variable.
func addressable(v reflect.Value) reflect.Value {
	variable := reflect.New(v.Type()).Elem()
	variable.Set(v)
	return variable
}

func (e *Encoder) value(v reflect.Value) {
	switch t := v.Type(); t.Kind() {
	case reflect.String:
		e.number(v.Len())
		e.Data = append(e.Data, v.String()...)
	case reflect.Array:
		e.elements(v)
	case reflect.Struct:
		e.number(int(t.Size()))
		for i := range t.NumField() {
			e.value(field(v, i))
		}
	case reflect.Interface:
		if v.IsNil() {
			e.number(null)
		} else {
			e.number(e.Hooks.Type(v.Elem().Type()) + 1)
			e.value(addressable(v.Elem()))
		}
	case reflect.Pointer, reflect.Slice, reflect.Map, reflect.Func, reflect.Chan, reflect.UnsafePointer:
		e.reference(v)
	default:
		e.Data = append(e.Data, memory(v, 1)...)
	}
}

func (e *Encoder) elements(v reflect.Value) {
	if v.Len() > 0 && isNumber(v.Type().Elem()) {
		e.Data = append(e.Data, memory(v.Index(0), v.Len())...)
		return
	}
	for i := range v.Len() {
		e.value(v.Index(i))
	}
}

func (e *Encoder) reference(v reflect.Value) {
	key := reference{address: *(*unsafe.Pointer)(v.Addr().UnsafePointer()), typ: v.Type()}
	if v.Kind() == reflect.Slice {
		key.length = v.Len()
	}
	n, seen := e.references[key]
	switch {
	case key.address == nil:
		e.number(null)
	case seen:
		e.number(n + 2)
	case v.Kind() == reflect.Chan || v.Kind() == reflect.UnsafePointer || v.Type().String() == "*time.Location":
		e.Hooks.Refuse(v.Type())
		e.number(null)
	default:
		if e.references == nil {
			e.references = map[reference]int{}
		}
		e.references[key] = len(e.references)
		e.number(fresh)
		e.referent(v)
	}
}

func (e *Encoder) referent(v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer:
		e.value(v.Elem())
	case reflect.Slice:
		e.number(v.Len())
		e.elements(v)
	case reflect.Map:
		e.entries(v)
	default:
		factory, captured := e.Hooks.Func(v)
		e.number(factory)
		for _, variable := range captured {
			e.Variable(variable)
		}
	}
}

func (e *Encoder) entries(m reflect.Value) {
	type entry struct {
		key, value reflect.Value
		order      []byte
	}
	var entries []entry
	for key, value := range m.Seq2() {
		alone := Encoder{Hooks: e.Hooks}
		alone.value(addressable(key))
		entries = append(entries, entry{addressable(key), addressable(value), alone.Data})
	}
	slices.SortFunc(entries, func(a, b entry) int { return bytes.Compare(a.order, b.order) })
	e.number(len(entries))
	for _, entry := range entries {
		e.value(entry.key)
		e.value(entry.value)
	}
}
