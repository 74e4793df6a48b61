//go:build unix

package magic

import (
	"context"
	"os/exec"
	"syscall"
)

// shellCommand gives the command a session of its own, so that an interrupt ends all that it
// started, and a prompt for a password fails at once and does not wait on Jupyter's terminal.
func shellCommand(ctx context.Context, line string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, "/bin/sh", "-c", line)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	return cmd
}
