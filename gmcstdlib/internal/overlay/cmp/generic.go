// Package cmp is the overlay of the standard package cmp.
package cmp

// Ordered is the set of types that have the operator <.
type Ordered interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr |
		~float32 | ~float64 | ~string
}

// Compare returns -1, 0 or +1 as x is below, equal to or above y. NaN is below every number.
func Compare[T Ordered](x, y T) int {
	switch {
	case x < y:
		return -1
	case x > y:
		return 1
	case x == y:
		return 0
	case isNumber(x):
		return 1
	case isNumber(y):
		return -1
	}
	return 0
}

// Less reports whether x is below y. NaN is below every number.
func Less[T Ordered](x, y T) bool { return x < y || !isNumber(x) && isNumber(y) }

func isNumber[T Ordered](x T) bool {
	same := x
	return x == same
}

// Or returns the first value that is not zero, or else zero.
func Or[T comparable](vals ...T) (zero T) {
	for i := range vals {
		if vals[i] != zero {
			return vals[i]
		}
	}
	return zero
}
