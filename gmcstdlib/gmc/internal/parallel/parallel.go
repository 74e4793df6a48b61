// Package parallel spreads numbered tasks over goroutines.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// For calls do(worker, i) for each i below count, on the given number of
// goroutines, and waits for them. If a call panics or calls runtime.Goexit, no
// more begin, abort is called to hurry the rest, and the calling goroutine then
// does the same as that call.
func For(workers, count int, abort func(), do func(worker, i int)) {
	if min(workers, count) <= 1 {
		for i := range count {
			do(0, i)
		}
		return
	}
	var (
		group      sync.WaitGroup
		next       atomic.Int64
		failed     atomic.Bool
		panicValue any
	)
	for worker := range min(workers, count) {
		group.Add(1)
		go func() {
			defer group.Done()
			returned := false
			defer func() {
				value := recover()
				if !returned && failed.CompareAndSwap(false, true) {
					panicValue = value
					abort()
				}
			}()
			for i := int(next.Add(1)) - 1; i < count && !failed.Load(); i = int(next.Add(1)) - 1 {
				do(worker, i)
			}
			returned = true
		}()
	}
	group.Wait()
	if panicValue != nil {
		panic(panicValue)
	}
	if failed.Load() {
		runtime.Goexit()
	}
}
