// Package rand is the overlay of the standard package math/rand/v2.
package rand

type intType interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr
}

// N returns a random integer from 0 up to n, from the default source. It panics unless n is positive.
func N[Int intType](n Int) Int {
	if n > 0 {
		return Int(Uint64N(uint64(n)))
	}
	panic("invalid argument to N")
}
