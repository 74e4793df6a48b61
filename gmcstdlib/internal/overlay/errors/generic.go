// Package errors is the overlay of the standard package errors.
package errors

// AsType returns the first error of type E in the tree that err wraps, and whether there is one.
func AsType[E error](err error) (E, bool) {
	var found E
	if As(err, &found) {
		return found, true
	}
	var zero E
	return zero, false
}
