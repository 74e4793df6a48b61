// Package unique is the overlay of the standard package unique.
package unique

import "github.com/gmckernel/gmckernel/gmcstdlib/internal/overlay/host"

// A Handle stands for a value. Handles are equal when their values are.
type Handle[T comparable] struct{ value any }

// Make returns the Handle of a value.
func Make[T comparable](value T) Handle[T] { return Handle[T]{host.Intern(value)} }

// Value returns a copy of the value that h stands for.
func (h Handle[T]) Value() T {
	value, _ := host.Interned(h.value).(T) // fails only for a nil interface
	return value
}
