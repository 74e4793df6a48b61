//go:build !(darwin || dragonfly || freebsd || linux || netbsd || openbsd || windows)

package checkpoint

// tryLock does nothing where there are no file locks.
func tryLock(string) (unlock func(), err error) { return func() {}, nil }
