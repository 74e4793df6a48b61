// Package host is the compiled half of the overlays: instances of the real generic functions behind
// signatures that are not generic.
//
// The signatures name no other package, so that any overlay can import this one. The functions touch
// nothing but their arguments.
package host

import (
	"crypto/hkdf"
	"crypto/pbkdf2"
	"hash"
	"hash/maphash"
	"iter"
	"reflect"
	"slices"
	"unique"
	"unsafe"
	"weak"
)

// Sort is slices.Sort for a slice of any ordered type.
func Sort(slice any) {
	v := reflect.ValueOf(slice)
	switch v.Type().Elem().Kind() {
	case reflect.Int:
		slices.Sort(view[int](v))
	case reflect.Int8:
		slices.Sort(view[int8](v))
	case reflect.Int16:
		slices.Sort(view[int16](v))
	case reflect.Int32:
		slices.Sort(view[int32](v))
	case reflect.Int64:
		slices.Sort(view[int64](v))
	case reflect.Uint:
		slices.Sort(view[uint](v))
	case reflect.Uint8:
		slices.Sort(view[uint8](v))
	case reflect.Uint16:
		slices.Sort(view[uint16](v))
	case reflect.Uint32:
		slices.Sort(view[uint32](v))
	case reflect.Uint64:
		slices.Sort(view[uint64](v))
	case reflect.Uintptr:
		slices.Sort(view[uintptr](v))
	case reflect.Float32:
		slices.Sort(view[float32](v))
	case reflect.Float64:
		slices.Sort(view[float64](v))
	case reflect.String:
		slices.Sort(view[string](v))
	default:
		panic("slices.Sort: the elements of " + v.Type().String() + " have no order")
	}
}

// view returns a slice as one of E, which must be the underlying type of its elements.
func view[E any](slice reflect.Value) []E {
	return unsafe.Slice((*E)(slice.UnsafePointer()), slice.Len())
}

// Pull is iter.Pull for an iterator that passes its values by other means.
func Pull(seq func(pause func() bool)) (advance func() bool, stop func()) {
	next, stop := iter.Pull(func(yield func(struct{}) bool) {
		seq(func() bool { return yield(struct{}{}) })
	})
	return func() bool {
		_, ok := next()
		return ok
	}, stop
}

// Pull2 is Pull whose panics name iter.Pull2.
func Pull2(seq func(pause func() bool)) (advance func() bool, stop func()) {
	next, stop := iter.Pull2(func(yield func(_, _ struct{}) bool) {
		seq(func() bool { return yield(struct{}{}, struct{}{}) })
	})
	return func() bool {
		_, _, ok := next()
		return ok
	}, stop
}

// Intern is unique.Make.
func Intern(value any) (handle any) { return unique.Make(value) }

// Interned returns the value of a handle from Intern. For nil it panics, as a zero Handle does.
func Interned(handle any) (value any) {
	h, _ := handle.(unique.Handle[any])
	return h.Value()
}

// Weaken is weak.Make for a pointer of any type.
func Weaken(pointer any) (weakened any) {
	return weak.Make((*byte)(reflect.ValueOf(pointer).UnsafePointer()))
}

// Strengthen stores the pointer that Weaken was given, or nil, through target.
func Strengthen(target, weakened any) {
	w, _ := weakened.(weak.Pointer[byte])
	*(**byte)(reflect.ValueOf(target).UnsafePointer()) = w.Value()
}

// Hash is maphash.Comparable.
func Hash(seed, value any) uint64 { return maphash.Comparable(seed.(maphash.Seed), value) }

// WriteHash is maphash.WriteComparable.
func WriteHash(h, value any) { maphash.WriteComparable(h.(*maphash.Hash), value) }

// HKDFExtract is hkdf.Extract.
func HKDFExtract(h func() any, secret, salt []byte) ([]byte, error) {
	return hkdf.Extract(hasher(h), secret, salt)
}

// HKDFExpand is hkdf.Expand.
func HKDFExpand(h func() any, key []byte, info string, length int) ([]byte, error) {
	return hkdf.Expand(hasher(h), key, info, length)
}

// HKDFKey is hkdf.Key.
func HKDFKey(h func() any, secret, salt []byte, info string, length int) ([]byte, error) {
	return hkdf.Key(hasher(h), secret, salt, info, length)
}

// PBKDF2Key is pbkdf2.Key.
func PBKDF2Key(h func() any, password string, salt []byte, iterations, length int) ([]byte, error) {
	return pbkdf2.Key(hasher(h), password, salt, iterations, length)
}

func hasher(h func() any) func() hash.Hash {
	return func() hash.Hash { return h().(hash.Hash) }
}
