package sync

import "sync"

// OnceFunc is supplied by the stub.
var OnceFunc = sync.OnceFunc
