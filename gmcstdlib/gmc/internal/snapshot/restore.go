package snapshot

import (
	"encoding/binary"
	"math"
	"reflect"
	"unsafe"
)

// Restore sets what the pointers in state lead to from a snapshot that [Take]
// made of their like. After an error the state is of no use.
func Restore(data []byte, state ...any) (err error) {
	defer catch(&err)
	r := reader{in: data, claimed: map[object]bool{}, signed: map[reflect.Type]bool{}}
	r.blocks()
	for _, root := range state {
		r.value(reflect.ValueOf(root).Elem())
	}
	r.require(len(r.in) == 0 && len(r.arrays) == 0)
	return nil
}

type reader struct {
	in      []byte
	objects []reflect.Value // by their number, less one
	claimed map[object]bool
	signed  map[reflect.Type]bool
	arrays  [][]byte // from the start of each slice without pointers to the end of its block
}

func (r *reader) require(fits bool) {
	if !fits {
		panic(failure{errMisfit})
	}
}

func (r *reader) unsigned() uint64 {
	n, size := binary.Uvarint(r.in)
	r.require(size > 0)
	r.in = r.in[size:]
	return n
}

// number reads a number that is less than limit.
func (r *reader) number(limit int) int {
	n := r.unsigned()
	r.require(n < uint64(limit))
	return int(n)
}

func (r *reader) bytes(n int) []byte {
	r.require(n <= len(r.in))
	taken := r.in[:n]
	r.in = r.in[n:]
	return taken
}

func (r *reader) blocks() {
	blocks := make([][]byte, r.number(len(r.in)))
	for i := range blocks {
		data := r.bytes(r.number(len(r.in)))
		words := make([]uint64, len(data)/8+1) // aligned for any type
		blocks[i] = unsafe.Slice((*byte)(unsafe.Pointer(&words[0])), len(data))
		copy(blocks[i], data)
	}
	r.arrays = make([][]byte, r.number(len(r.in)))
	for i := range r.arrays {
		block := blocks[r.number(len(blocks))]
		r.arrays[i] = block[r.number(len(block)):]
	}
}

func (r *reader) sign(t reflect.Type) layout {
	l := layoutOf(t)
	if !r.signed[t] {
		r.signed[t] = true
		r.require(r.unsigned() == l.signature)
	}
	return l
}

func (r *reader) value(v reflect.Value) {
	switch l := r.sign(v.Type()); {
	case v.Kind() == reflect.Struct:
		if id := r.number(len(r.objects) + 1); id > 0 {
			r.require(objectOf(r.objects[id-1]) == objectOf(v))
			return
		}
		r.objects, r.claimed[objectOf(v)] = append(r.objects, v), true
		for i := range v.NumField() {
			r.value(field(v, i))
		}
	case l.flat:
		copy(bytesOf(v), r.bytes(int(v.Type().Size())))
	case v.Kind() == reflect.String:
		v.SetString(string(r.bytes(r.number(math.MaxInt))))
	case v.Kind() == reflect.Slice:
		r.slice(v)
	case v.Kind() == reflect.Pointer:
		v.Set(r.pointer(v))
	case v.Kind() == reflect.Interface && r.number(2) == 0:
		v.SetZero()
	default:
		r.require(v.Kind() == reflect.Interface && v.Elem().Kind() == reflect.Pointer)
		r.sign(v.Elem().Type())
		v.Set(r.pointer(v.Elem()))
	}
}

// pointer returns what the pointer v must become. It fills the object that v
// has already, if it can, since that may be a field of another.
func (r *reader) pointer(v reflect.Value) reflect.Value {
	if layoutOf(v.Type()).outside {
		return v
	}
	switch code := r.number(firstID + len(r.objects) + 1); code {
	case nilPointer:
		return reflect.Zero(v.Type())
	case newObject:
		if v.IsNil() || r.claimed[objectOf(v.Elem())] {
			v = reflect.New(v.Type().Elem())
		}
		r.value(v.Elem())
		return v
	default:
		r.require(code > firstID && r.objects[code-firstID-1].Addr().Type() == v.Type())
		return r.objects[code-firstID-1].Addr()
	}
}

func (r *reader) slice(v reflect.Value) {
	capacity := r.number(math.MaxInt) - 1
	if capacity < 0 {
		v.SetZero()
		return
	}
	length, item := r.number(capacity+1), v.Type().Elem()
	if capacity > 0 && r.sign(item).flat {
		r.require(len(r.arrays) > 0 && capacity <= len(r.arrays[0])/max(int(item.Size()), 1))
		v.Set(reflect.SliceAt(item, unsafe.Pointer(&r.arrays[0][0]), capacity).Slice(0, length))
		r.arrays = r.arrays[1:]
		return
	}
	r.require(capacity <= len(r.in))
	array := reflect.MakeSlice(v.Type(), capacity, capacity)
	reflect.Copy(array, v) // for the types of interfaces
	for _, item := range array.Seq2() {
		r.value(item)
	}
	v.Set(array.Slice(0, length))
}
