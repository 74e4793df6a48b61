package checkpoint

import (
	"context"
	"errors"
	"time"
)

var errLocked = errors.New("another search is using it")

// lock takes a lock that ends with the process, and tries until ctx ends. It is
// on a file of its own, because a rewrite replaces the checkpoint.
func lock(ctx context.Context, path string) (unlock func(), err error) {
	for {
		if unlock, err = tryLock(path); !errors.Is(err, errLocked) {
			return unlock, err
		}
		select {
		case <-ctx.Done():
			return nil, err
		case <-time.After(5 * time.Millisecond):
		}
	}
}
