package snapshot

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"reflect"
	"slices"
	"unsafe"
)

// Take returns a snapshot of all that can be reached from the pointers in state.
func Take(state ...any) (data []byte, err error) {
	defer catch(&err)
	w := writer{ids: map[object]int{}, signed: map[reflect.Type]bool{}}
	for _, root := range state {
		w.value(reflect.ValueOf(root).Elem())
	}
	w.refuseOverlaps()
	return append(w.blocks(), w.out...), nil
}

type writer struct {
	out    []byte
	ids    map[object]int
	signed map[reflect.Type]bool
	flat   []span // the arrays of slices without pointers, in the order met
	others []span // the arrays of other slices
	ends   []span // what pointers point to
}

// A span is a stretch of memory.
type span struct {
	at   unsafe.Pointer
	size uintptr
	typ  reflect.Type
}

func (s span) start() uintptr { return uintptr(s.at) }
func (s span) end() uintptr   { return uintptr(s.at) + s.size }

func (w *writer) number(n int) { w.out = binary.AppendUvarint(w.out, uint64(n)) }

func (w *writer) sign(t reflect.Type) layout {
	l := layoutOf(t)
	if !w.signed[t] {
		w.signed[t] = true
		w.out = binary.AppendUvarint(w.out, l.signature)
	}
	return l
}

func (w *writer) value(v reflect.Value) {
	l := w.sign(v.Type())
	if v.Kind() == reflect.Struct {
		id, met := w.ids[objectOf(v)]
		if w.number(id); met {
			return // a pointer to this field came before the struct that holds it
		}
		w.ids[objectOf(v)] = len(w.ids) + 1
	}
	switch {
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			w.value(field(v, i))
		}
	case l.flat:
		w.out = append(w.out, bytesOf(v)...)
	case v.Kind() == reflect.String:
		w.number(v.Len())
		w.out = append(w.out, v.String()...)
	case v.Kind() == reflect.Slice:
		w.slice(v)
	case v.Kind() == reflect.Pointer:
		w.pointer(v)
	case v.Kind() == reflect.Interface && v.IsNil():
		w.number(0)
	case v.Kind() == reflect.Interface && v.Elem().Kind() == reflect.Pointer:
		w.number(1)
		w.sign(v.Elem().Type())
		w.pointer(v.Elem())
	default:
		panic(failure{fmt.Errorf("a snapshot cannot hold this %v", v.Type())})
	}
}

// A pointer is stored as one of these, or as firstID plus the number of its object.
const (
	nilPointer = iota
	newObject
	firstID
)

func (w *writer) pointer(v reflect.Value) {
	switch {
	case layoutOf(v.Type()).outside:
	case v.IsNil():
		w.number(nilPointer)
	case v.Elem().Kind() != reflect.Struct:
		panic(failure{fmt.Errorf("a snapshot cannot hold a %v", v.Type())})
	default:
		w.ends = append(w.ends, span{v.UnsafePointer(), v.Type().Elem().Size(), v.Type()})
		if id, met := w.ids[objectOf(v.Elem())]; met {
			w.number(firstID + id)
			return
		}
		w.number(newObject)
		w.value(v.Elem())
	}
}

// slice stores the whole array, since the slice may be lengthened again.
func (w *writer) slice(v reflect.Value) {
	if v.IsNil() {
		w.number(0)
		return
	}
	w.number(v.Cap() + 1)
	w.number(v.Len())
	if v.Cap() == 0 {
		return
	}
	array := span{v.UnsafePointer(), uintptr(v.Cap()) * v.Type().Elem().Size(), v.Type()}
	if w.sign(v.Type().Elem()).flat {
		w.flat = append(w.flat, array)
		return
	}
	w.others = append(w.others, array)
	for _, item := range v.Slice(0, v.Cap()).Seq2() {
		w.value(item)
	}
}

func byStart(a, b span) int { return cmp.Compare(a.start(), b.start()) }

// refuseOverlaps finds the sharing that a snapshot would lose: between slices
// that hold pointers, or between any slice and a pointer.
func (w *writer) refuseOverlaps() {
	slices.SortFunc(w.others, byStart)
	for i := 1; i < len(w.others); i++ {
		if w.others[i].start() < w.others[i-1].end() {
			panic(failure{fmt.Errorf("a snapshot cannot hold two of %v that share an array", w.others[i].typ)})
		}
	}
	arrays := slices.Concat(w.flat, w.others)
	for _, end := range w.ends {
		for _, array := range arrays {
			if array.start() < end.end() && end.start() < array.end() {
				panic(failure{fmt.Errorf("a snapshot cannot hold a %v that shares memory with a %v", end.typ, array.typ)})
			}
		}
	}
}

// blocks stores the arrays without pointers. Those that overlap, like the rows
// of a matrix and its whole, become one block, in which each has its place.
func (w *writer) blocks() []byte {
	var blocks []span
	for _, array := range slices.SortedFunc(slices.Values(w.flat), byStart) {
		if n := len(blocks); n > 0 && array.start() < blocks[n-1].end() {
			blocks[n-1].size = max(blocks[n-1].size, array.end()-blocks[n-1].start())
		} else {
			blocks = append(blocks, array)
		}
	}
	out := binary.AppendUvarint(nil, uint64(len(blocks)))
	for _, block := range blocks {
		out = binary.AppendUvarint(out, uint64(block.size))
		out = append(out, unsafe.Slice((*byte)(block.at), block.size)...)
	}
	out = binary.AppendUvarint(out, uint64(len(w.flat)))
	for _, array := range w.flat {
		i, exact := slices.BinarySearchFunc(blocks, array, byStart)
		if !exact {
			i--
		}
		out = binary.AppendUvarint(binary.AppendUvarint(out, uint64(i)), uint64(array.start()-blocks[i].start()))
	}
	return out
}
