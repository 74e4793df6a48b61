package stdio

import (
	"errors"
	"os"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

var peekNamedPipe = windows.NewLazySystemDLL("kernel32.dll").NewProc("PeekNamedPipe")

// A pipe can be read without blocking. It keeps a write end of its own, so it never reaches its end.
type pipe struct {
	r, w   windows.Handle
	closed chan struct{}
}

func newPipe() (*pipe, error) {
	p := &pipe{closed: make(chan struct{})}
	if err := windows.CreatePipe(&p.r, &p.w, nil, maxPipeSize); err != nil {
		return nil, err
	}
	return p, nil
}

func (p *pipe) newWriter(name string) (*os.File, error) {
	var handle windows.Handle
	self := windows.CurrentProcess()
	if err := windows.DuplicateHandle(self, p.w, self, &handle, 0, false, windows.DUPLICATE_SAME_ACCESS); err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(handle), name), nil
}

// readReady reads what is there now, which may be nothing.
func (p *pipe) readReady(buffer []byte) int {
	var ready, n uint32
	ok, _, _ := peekNamedPipe.Call(uintptr(p.r), 0, 0, 0, uintptr(unsafe.Pointer(&ready)), 0)
	if ok == 0 || ready == 0 || windows.ReadFile(p.r, buffer[:min(len(buffer), int(ready))], &n, nil) != nil {
		return 0
	}
	return int(n)
}

// watch calls collect when there may be something to read, until it finds nothing. It returns after close.
// It polls, because a read that waits on an anonymous pipe would block readReady too.
func (p *pipe) watch(collect func() bool) {
	ticker := time.NewTicker(batchDelay)
	defer ticker.Stop()
	for {
		select {
		case <-p.closed:
			return
		case <-ticker.C:
			for more := true; more; {
				more = collect()
			}
		}
	}
}

func (p *pipe) close() error {
	close(p.closed)
	return errors.Join(windows.CloseHandle(p.r), windows.CloseHandle(p.w))
}
