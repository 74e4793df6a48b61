//go:build unix

package stdio

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// A pipe can be read without blocking. It keeps a write end of its own, so it never reaches its end.
type pipe struct {
	r, w            *os.File
	readFD, writeFD int
}

func newPipe() (*pipe, error) {
	r, w, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	// Fd puts both ends in blocking mode, which child processes expect of the write end.
	p := &pipe{r: r, w: w, readFD: int(r.Fd()), writeFD: int(w.Fd())}
	if err := unix.SetNonblock(p.readFD, true); err != nil {
		return nil, errors.Join(err, p.close())
	}
	return p, nil
}

func (p *pipe) newWriter(name string) (*os.File, error) {
	fd, err := unix.FcntlInt(uintptr(p.writeFD), unix.F_DUPFD_CLOEXEC, 3)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(fd), name), nil
}

// readReady reads what is there now, which may be nothing.
func (p *pipe) readReady(buffer []byte) int {
	for {
		if n, err := unix.Read(p.readFD, buffer); !errors.Is(err, unix.EINTR) {
			return max(n, 0)
		}
	}
}

// watch calls collect when there may be something to read, until it finds nothing. It returns after close.
func (p *pipe) watch(collect func() bool) {
	conn, err := p.r.SyscallConn()
	if err != nil {
		return
	}
	_ = conn.Read(func(uintptr) (done bool) { // ends with the error that close causes
		for more := true; more; {
			more = collect()
		}
		return false
	})
}

func (p *pipe) close() error { return errors.Join(p.r.Close(), p.w.Close()) }
