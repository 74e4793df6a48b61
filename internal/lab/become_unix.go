//go:build unix

package lab

import (
	"fmt"
	"os"
	"syscall"
)

// become replaces this process, so that signals reach JupyterLab and it is never left orphaned.
func become(program string, args []string) error {
	err := syscall.Exec(program, append([]string{program}, args...), os.Environ())
	return fmt.Errorf("cannot start %s: %w", program, err)
}
