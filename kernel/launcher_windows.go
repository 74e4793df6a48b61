package kernel

import (
	"os"

	"golang.org/x/sys/windows"
)

// A launcher holds the handles that Jupyter passes down: its own process, and the event that stands for SIGINT.
type launcher struct{ process, interrupt windows.Handle }

func findLauncher() launcher {
	l := launcher{
		process:   windows.Handle(numberFromJupyter("JPY_PARENT_PID")),
		interrupt: windows.Handle(numberFromJupyter("JPY_INTERRUPT_EVENT")),
	}
	if l.process == 0 {
		// A parent that cannot be opened is not watched.
		l.process, _ = windows.OpenProcess(windows.SYNCHRONIZE, false, uint32(os.Getppid()))
	}
	return l
}

func (l launcher) alive() bool { return !signalled(l.process) }

// interrupted reports each interrupt once, since Jupyter's event resets itself.
func (l launcher) interrupted() bool { return signalled(l.interrupt) }

func signalled(h windows.Handle) bool {
	state, err := windows.WaitForSingleObject(h, 0)
	return err == nil && state == windows.WAIT_OBJECT_0
}
