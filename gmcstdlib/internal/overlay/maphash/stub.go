package maphash

import "hash/maphash"

// Seed is supplied by the stub.
type Seed = maphash.Seed

// Hash is supplied by the stub.
type Hash = maphash.Hash
