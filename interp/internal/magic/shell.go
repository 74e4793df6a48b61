package magic

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"time"
)

// shell serves !command. The text goes to the shell as typed: no Go value is ever put into it.
func shell(ctx context.Context, c Call) error {
	if strings.TrimSpace(c.Args) == "" {
		return errors.New("! needs a command")
	}
	cmd := shellCommand(ctx, c.Args)
	cmd.Stdout, cmd.Stderr = c.Stdout, c.Stderr
	// A command left in the background keeps the output open.
	cmd.WaitDelay = time.Second
	err := cmd.Run()
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil && !errors.Is(err, exec.ErrWaitDelay):
		return fmt.Errorf("the command failed: %w", err)
	}
	return nil
}
