// Package atomic is the overlay of the standard package sync/atomic.
package atomic

// A Pointer is a *T that goroutines can share. Its zero value holds nil.
type Pointer[T any] struct {
	_ [0]*T // keeps a Pointer from converting to one of another type
	v Value
}

// Load returns the pointer.
func (x *Pointer[T]) Load() *T {
	p, _ := x.v.Load().(*T)
	return p
}

// Store sets the pointer.
func (x *Pointer[T]) Store(val *T) { x.v.Store(val) }

// Swap sets the pointer and returns the one before.
func (x *Pointer[T]) Swap(val *T) (old *T) {
	old, _ = x.v.Swap(val).(*T)
	return old
}

// CompareAndSwap sets the pointer if it is old, and reports whether it did.
func (x *Pointer[T]) CompareAndSwap(old, val *T) (swapped bool) {
	// A Value that was never set holds no *T, not even nil.
	return old == nil && x.v.CompareAndSwap(nil, val) || x.v.CompareAndSwap(old, val)
}
