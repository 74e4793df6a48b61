package wire

import (
	"bytes"
	"encoding/binary"
	"math"
	"reflect"
)

// Decode fills *pointer, which must be zero, from the bytes that Encode made of the same type.
// A function with number n becomes funcs[n].
func Decode(data []byte, pointer any, funcs []any) (err error) {
	defer catch(&err)
	d := decoder{data, funcs}
	d.value(reflect.ValueOf(pointer).Elem())
	if len(d.data) > 0 {
		fail("%d bytes are left over after a %T", len(d.data), pointer)
	}
	return nil
}

type decoder struct {
	data  []byte
	funcs []any
}

func (d *decoder) take(n int) []byte {
	if n > len(d.data) {
		fail("the data is cut short")
	}
	taken := d.data[:n]
	d.data = d.data[n:]
	return taken
}

func varint[T any](d *decoder, read func([]byte) (T, int)) T {
	n, size := read(d.data)
	if size <= 0 {
		fail("the data is cut short")
	}
	d.take(size)
	return n
}

func (d *decoder) uint() uint64 { return varint(d, binary.Uvarint) }

func (d *decoder) float() float64 { return math.Float64frombits(binary.LittleEndian.Uint64(d.take(8))) }

// length reads a count of things that each take a byte or more.
func (d *decoder) length() int {
	n := d.uint()
	if n > uint64(len(d.data)) {
		fail("the data is cut short")
	}
	return int(n)
}

func (d *decoder) value(v reflect.Value) {
	switch kind := v.Kind(); {
	case kind == reflect.Bool:
		v.SetBool(d.uint() != 0)
	case v.CanInt():
		v.SetInt(varint(d, binary.Varint))
	case v.CanUint():
		v.SetUint(d.uint())
	case v.CanFloat():
		v.SetFloat(d.float())
	case kind == reflect.String:
		v.SetString(string(d.take(d.length())))
	case kind == reflect.Struct:
		for i := range v.NumField() {
			d.value(field(v, i))
		}
	case kind == reflect.Array:
		d.elements(v)
	case kind == reflect.Complex64 || kind == reflect.Complex128:
		v.SetComplex(complex(d.float(), d.float()))
	case d.uint() != 0:
		d.reference(v)
	}
}

func (d *decoder) reference(v reflect.Value) {
	switch t := v.Type(); t.Kind() {
	case reflect.Pointer:
		v.Set(reflect.New(t.Elem()))
		d.value(v.Elem())
	case reflect.Slice:
		n := d.length()
		if t == bytesType {
			v.SetBytes(bytes.Clone(d.take(n)))
			return
		}
		v.Set(reflect.MakeSlice(t, n, n))
		d.elements(v)
	case reflect.Map:
		v.Set(reflect.MakeMap(t))
		for range d.length() {
			key, elem := reflect.New(t.Key()).Elem(), reflect.New(t.Elem()).Elem()
			d.value(key)
			d.value(elem)
			v.SetMapIndex(key, elem)
		}
	case reflect.Func:
		n := d.uint()
		if n >= uint64(len(d.funcs)) || d.funcs[n] == nil || !reflect.TypeOf(d.funcs[n]).ConvertibleTo(t) {
			fail("function %d is not a %s", n, t)
		}
		v.Set(reflect.ValueOf(d.funcs[n]).Convert(t))
	default:
		fail("a %s cannot come from another process", t)
	}
}

func (d *decoder) elements(v reflect.Value) {
	if v.Type() == floatsType {
		floats := v.Interface().([]float64)
		for i := range floats {
			floats[i] = d.float()
		}
		return
	}
	for i := range v.Len() {
		d.value(v.Index(i))
	}
}
