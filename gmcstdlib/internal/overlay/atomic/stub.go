package atomic

import "sync/atomic"

// Value is supplied by the stub.
type Value = atomic.Value
