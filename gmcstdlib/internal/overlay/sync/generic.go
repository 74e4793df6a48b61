// Package sync is the overlay of the standard package sync.
package sync

// OnceValue returns a function that calls f the first time, and gives its result or panic every time.
func OnceValue[T any](f func() T) func() T {
	var value T
	ensure := OnceFunc(func() { value = f() })
	return func() T {
		ensure()
		return value
	}
}

// OnceValues is OnceValue for two results.
func OnceValues[T1, T2 any](f func() (T1, T2)) func() (T1, T2) {
	var first T1
	var second T2
	ensure := OnceFunc(func() { first, second = f() })
	return func() (T1, T2) {
		ensure()
		return first, second
	}
}
