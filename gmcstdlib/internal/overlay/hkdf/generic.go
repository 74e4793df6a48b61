// Package hkdf is the overlay of the standard package crypto/hkdf.
package hkdf

import (
	"hash"

	"github.com/gmckernel/gmckernel/gmcstdlib/internal/overlay/host"
)

// Extract is the first step of HKDF (RFC 5869): it makes a pseudorandom key.
func Extract[H hash.Hash](h func() H, secret, salt []byte) ([]byte, error) {
	return host.HKDFExtract(func() any { return h() }, secret, salt)
}

// Expand is the second step of HKDF: it derives a key from a pseudorandom one.
func Expand[H hash.Hash](h func() H, pseudorandomKey []byte, info string, keyLength int) ([]byte, error) {
	return host.HKDFExpand(func() any { return h() }, pseudorandomKey, info, keyLength)
}

// Key derives a key by both steps of HKDF.
func Key[Hash hash.Hash](h func() Hash, secret, salt []byte, info string, keyLength int) ([]byte, error) {
	return host.HKDFKey(func() any { return h() }, secret, salt, info, keyLength)
}
