package maphash

import "hash/maphash"

// These are supplied by the stub.
type (
	Seed = maphash.Seed
	Hash = maphash.Hash
)
