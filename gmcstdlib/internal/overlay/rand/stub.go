package rand

import "math/rand/v2"

// Uint64N is supplied by the stub.
var Uint64N = rand.Uint64N
