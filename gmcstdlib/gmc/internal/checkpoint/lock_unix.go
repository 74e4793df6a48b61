//go:build darwin || dragonfly || freebsd || linux || netbsd || openbsd

package checkpoint

import (
	"errors"
	"os"
	"syscall"
)

func tryLock(path string) (unlock func(), err error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	// Any other error means a file system without locks, as on some clusters.
	busy := errors.Is(syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK)
	held, _ := file.Stat()
	named, _ := os.Stat(path)
	if busy || !os.SameFile(held, named) { // the last holder has just removed it
		_ = file.Close()
		return nil, errLocked
	}
	return func() {
		_ = os.Remove(path) // one that is left does no harm
		_ = file.Close()
	}, nil
}
