// Package wire copies Go values exactly between processes built from the same source.
//
// Unlike encoding/gob it keeps unexported fields, -0, the payload of a NaN, and the difference
// between nil and empty. Equal values give equal bytes. A function travels as a number that the
// caller chooses. The bytes hold no type information, so both ends must use the same type.
// Values must be trees: two pointers to one variable arrive as pointers to two.
package wire

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"reflect"
	"slices"
	"unsafe"
)

// maxDepth turns a cyclic value into an error.
const maxDepth = 200

// failure carries an error up through the recursion.
type failure struct{ error }

func catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case failure:
		*err = r.error
	default:
		panic(r)
	}
}

func fail(format string, args ...any) { panic(failure{fmt.Errorf(format, args...)}) }

// Encode returns the bytes of *pointer. It asks number for the number of each non-nil function.
func Encode(pointer any, number func(fn any) (int, error)) (data []byte, err error) {
	defer catch(&err)
	e := encoder{number: number}
	e.value(reflect.ValueOf(pointer).Elem(), 0)
	return e.data, nil
}

type encoder struct {
	data   []byte
	number func(fn any) (int, error)
}

func (e *encoder) uint(n uint64) { e.data = binary.AppendUvarint(e.data, n) }

func (e *encoder) float(f float64) {
	e.data = binary.LittleEndian.AppendUint64(e.data, math.Float64bits(f))
}

func (e *encoder) flag(b bool) bool {
	if b {
		e.uint(1)
	} else {
		e.uint(0)
	}
	return b
}

// value appends v, which is addressable.
func (e *encoder) value(v reflect.Value, depth int) {
	if depth > maxDepth {
		fail("a %s is nested more than %d deep", v.Type(), maxDepth)
	}
	switch kind := v.Kind(); {
	case kind == reflect.Bool:
		e.flag(v.Bool())
	case v.CanInt():
		e.data = binary.AppendVarint(e.data, v.Int())
	case v.CanUint():
		e.uint(v.Uint())
	case v.CanFloat():
		e.float(v.Float())
	case kind == reflect.String:
		e.uint(uint64(v.Len()))
		e.data = append(e.data, v.String()...)
	case kind == reflect.Struct:
		for i := range v.NumField() {
			e.value(field(v, i), depth+1)
		}
	case kind == reflect.Array:
		e.elements(v, depth)
	case kind == reflect.Complex64 || kind == reflect.Complex128:
		e.float(real(v.Complex()))
		e.float(imag(v.Complex()))
	case e.flag(!v.IsNil()):
		e.reference(v, depth)
	}
}

func (e *encoder) reference(v reflect.Value, depth int) {
	switch kind := v.Kind(); {
	case kind == reflect.Pointer:
		e.value(v.Elem(), depth+1)
	case kind == reflect.Slice:
		e.uint(uint64(v.Len()))
		e.elements(v, depth)
	case kind == reflect.Map:
		e.entries(v, depth)
	case kind == reflect.Func && e.number != nil:
		n, err := e.number(v.Interface())
		if err != nil {
			panic(failure{err})
		}
		e.uint(uint64(n))
	default:
		fail("a %s cannot be sent to another process", v.Type())
	}
}

func (e *encoder) elements(v reflect.Value, depth int) {
	switch v.Type() {
	case bytesType:
		e.data = append(e.data, v.Bytes()...)
	case floatsType:
		e.data = slices.Grow(e.data, 8*v.Len())
		for _, f := range v.Interface().([]float64) {
			e.float(f)
		}
	default:
		for i := range v.Len() {
			e.value(v.Index(i), depth+1)
		}
	}
}

func (e *encoder) entries(v reflect.Value, depth int) {
	entries := make([][]byte, 0, v.Len())
	key, elem := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
	for iter := v.MapRange(); iter.Next(); {
		key.SetIterKey(iter)
		elem.SetIterValue(iter)
		entry := encoder{number: e.number}
		entry.value(key, depth+1)
		entry.value(elem, depth+1)
		entries = append(entries, entry.data)
	}
	slices.SortFunc(entries, bytes.Compare)
	e.uint(uint64(len(entries)))
	e.data = append(e.data, bytes.Join(entries, nil)...)
}

var (
	bytesType  = reflect.TypeFor[[]byte]()
	floatsType = reflect.TypeFor[[]float64]()
)

// field returns a field of an addressable struct, usable even if it is unexported.
func field(v reflect.Value, i int) reflect.Value {
	f := v.Field(i)
	if f.CanSet() {
		return f
	}
	return reflect.NewAt(f.Type(), unsafe.Pointer(f.UnsafeAddr())).Elem()
}

// Identity returns the address of a function's closure. Copies of one function value share it.
func Identity(fn any) *byte {
	variable := reflect.New(reflect.TypeOf(fn))
	variable.Elem().Set(reflect.ValueOf(fn))
	return *(**byte)(variable.UnsafePointer())
}
