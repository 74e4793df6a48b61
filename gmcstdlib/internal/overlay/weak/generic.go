// Package weak is the overlay of the standard package weak.
package weak

import "github.com/gmckernel/gmckernel/gmcstdlib/internal/overlay/host"

// A Pointer refers to a T without keeping it alive.
type Pointer[T any] struct {
	_ [0]*T // keeps a Pointer from converting to one of another type
	u any
}

// Make returns a weak form of ptr.
func Make[T any](ptr *T) (p Pointer[T]) {
	if ptr != nil {
		p.u = host.Weaken(ptr)
	}
	return p
}

// Value returns the original pointer, or nil once its target has been collected.
func (p Pointer[T]) Value() (ptr *T) {
	host.Strengthen(&ptr, p.u)
	return ptr
}
