// Package iter is the overlay of the standard package iter.
package iter

import "github.com/gmckernel/gmckernel/gmcstdlib/internal/overlay/host"

// Seq is an iterator over values.
type Seq[V any] func(yield func(V) bool)

// Seq2 is an iterator over pairs.
type Seq2[K, V any] func(yield func(K, V) bool)

// Pull turns an iterator into a function that gives its next value, and one that ends it early.
func Pull[V any](seq Seq[V]) (next func() (V, bool), stop func()) {
	var latest V
	advance, stop := host.Pull(func(pause func() bool) {
		seq(func(v V) bool {
			latest = v
			return pause()
		})
	})
	return func() (v V, ok bool) {
		if advance() {
			return latest, true
		}
		return v, false
	}, stop
}

// Pull2 is Pull for pairs.
func Pull2[K, V any](seq Seq2[K, V]) (next func() (K, V, bool), stop func()) {
	var key K
	var value V
	advance, stop := host.Pull2(func(pause func() bool) {
		seq(func(k K, v V) bool {
			key, value = k, v
			return pause()
		})
	})
	return func() (k K, v V, ok bool) {
		if advance() {
			return key, value, true
		}
		return k, v, false
	}, stop
}
