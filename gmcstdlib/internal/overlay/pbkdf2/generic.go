// Package pbkdf2 is the overlay of the standard package crypto/pbkdf2.
package pbkdf2

import (
	"hash"

	"github.com/gmckernel/gmckernel/gmcstdlib/internal/overlay/host"
)

// Key derives a key from a password by PBKDF2 (RFC 8018).
func Key[Hash hash.Hash](h func() Hash, password string, salt []byte, iter, keyLength int) ([]byte, error) {
	return host.PBKDF2Key(func() any { return h() }, password, salt, iter, keyLength)
}
