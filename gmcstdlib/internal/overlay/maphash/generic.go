// Package maphash is the overlay of the standard package hash/maphash.
package maphash

import "github.com/gmckernel/gmckernel/gmcstdlib/internal/overlay/host"

// Comparable returns a hash of v. Equal values have equal hashes under one seed.
func Comparable[T comparable](seed Seed, v T) uint64 { return host.Hash(seed, v) }

// WriteComparable adds x to the data that h hashes.
func WriteComparable[T comparable](h *Hash, x T) { host.WriteHash(h, x) }
