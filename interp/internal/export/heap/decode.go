// Package heap copies Go values from the kernel to a native worker: with unexported fields, shared
// and cyclic pointers, interfaces and closures. The two ends agree on the types, so the data names
// only those inside interfaces. It is no stored format: both ends come from one kernel.
//
// This file is compiled into every worker, so it imports little.
package heap

import (
	"errors"
	"reflect"
	"unsafe"
)

// A reference is written as a number: null, fresh followed by the value, or 2 plus the index of an earlier one.
const (
	null = iota
	fresh
)

// A Factory makes a func value, and returns pointers to the variables that it has captured.
type Factory func() (fn any, captured []any)

type decoder struct {
	data       []byte
	types      []reflect.Type
	factories  []Factory
	references []reflect.Value
}

// Decode sets the variables that targets point to. It takes the types and the factories in the
// order that the Encoder's hooks numbered them.
func Decode(data []byte, types []reflect.Type, factories []Factory, targets ...any) (err error) {
	defer func() {
		if recover() != nil {
			err = errors.New("the captured data does not fit the compiled types; was the kernel built with another version of Go?")
		}
	}()
	d := &decoder{data: data, types: types, factories: factories}
	for _, target := range targets {
		d.value(reflect.ValueOf(target).Elem())
	}
	if len(d.data) > 0 {
		panic("data is left over")
	}
	return nil
}

// memory returns the bytes of n values, the first of which is v.
func memory(v reflect.Value, n int) []byte {
	return unsafe.Slice((*byte)(v.Addr().UnsafePointer()), n*int(v.Type().Size()))
}

func isNumber(t reflect.Type) bool { return t.Kind() <= reflect.Complex128 }

// field returns a field that can be read and set even if it is unexported.
func field(v reflect.Value, i int) reflect.Value {
	f := v.Field(i)
	return reflect.NewAt(f.Type(), f.Addr().UnsafePointer()).Elem()
}

func (d *decoder) take(n int) []byte {
	taken := d.data[:n:len(d.data)]
	d.data = d.data[n:]
	return taken
}

func (d *decoder) number() int {
	n := 0
	for shift := 0; ; shift += 7 {
		b := d.take(1)[0]
		if n |= int(b&0x7f) << shift; b < 0x80 {
			return n
		}
	}
}

func (d *decoder) value(v reflect.Value) {
	switch t := v.Type(); t.Kind() {
	case reflect.String:
		v.SetString(string(d.take(d.number())))
	case reflect.Array:
		d.elements(v)
	case reflect.Struct:
		if d.number() != int(t.Size()) {
			panic("the layouts differ")
		}
		for i := range t.NumField() {
			d.value(field(v, i))
		}
	case reflect.Interface:
		if n := d.number(); n != null {
			dynamic := reflect.New(d.types[n-1]).Elem()
			d.value(dynamic)
			v.Set(dynamic)
		}
	case reflect.Pointer, reflect.Slice, reflect.Map, reflect.Func, reflect.Chan, reflect.UnsafePointer:
		if n := d.number(); n == fresh {
			d.referent(v)
		} else if n != null {
			v.Set(d.references[n-2].Convert(t))
		}
	default:
		copy(memory(v, 1), d.take(int(t.Size())))
	}
}

func (d *decoder) elements(v reflect.Value) {
	if v.Len() > 0 && isNumber(v.Type().Elem()) {
		all := memory(v.Index(0), v.Len())
		copy(all, d.take(len(all)))
		return
	}
	for i := range v.Len() {
		d.value(v.Index(i))
	}
}

// referent reads what v refers to. It is listed before it is filled, since it may refer to itself.
func (d *decoder) referent(v reflect.Value) {
	publish := func(made reflect.Value) {
		v.Set(made.Convert(v.Type()))
		d.references = append(d.references, made)
	}
	switch t := v.Type(); t.Kind() {
	case reflect.Pointer:
		publish(reflect.New(t.Elem()))
		d.value(v.Elem())
	case reflect.Slice:
		n := d.number()
		publish(reflect.MakeSlice(t, n, n))
		d.elements(v)
	case reflect.Map:
		n := d.number()
		publish(reflect.MakeMapWithSize(t, n))
		for range n {
			key, value := reflect.New(t.Key()).Elem(), reflect.New(t.Elem()).Elem()
			d.value(key)
			d.value(value)
			v.SetMapIndex(key, value)
		}
	default:
		fn, captured := d.factories[d.number()]()
		publish(reflect.ValueOf(fn))
		for _, variable := range captured {
			d.value(reflect.ValueOf(variable).Elem())
		}
	}
}
