//go:build unix

package kernel

import (
	"errors"
	"os"
	"syscall"
)

// parentAtStart is read early: once the parent has died, nothing says who it was.
var parentAtStart = os.Getppid()

// A launcher is the kernel's parent, and the Jupyter process behind it if the parent is a wrapper script.
type launcher struct{ jupyter int }

func findLauncher() launcher {
	jupyter := numberFromJupyter("JPY_PARENT_PID")
	// An unknown process is in another container, unless init has adopted the kernel already.
	if jupyter != 0 && !exists(jupyter) && parentAtStart != 1 {
		return launcher{}
	}
	return launcher{jupyter}
}

func (l launcher) alive() bool {
	return os.Getppid() == parentAtStart && (l.jupyter == 0 || exists(l.jupyter))
}

// interrupted is always false: here an interrupt is a signal.
func (launcher) interrupted() bool { return false }

func exists(pid int) bool { return !errors.Is(syscall.Kill(pid, 0), syscall.ESRCH) }
