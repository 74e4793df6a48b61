// Package process starts the helper programs of a job.
package process

import (
	"context"
	"os/exec"
	"strings"
	"sync"
	"time"
)

// Command is like exec.CommandContext, but the program gets a process group of its own. A Ctrl-C
// meant for the kernel therefore misses it, and the end of ctx ends its children too.
func Command(ctx context.Context, name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.WaitDelay = time.Second
	detach(cmd)
	return cmd
}

// Head is a writer that keeps the start of what a program prints.
type Head struct {
	mu   sync.Mutex
	text []byte
}

const headSize = 32 << 10

func (h *Head) Write(p []byte) (int, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.text = append(h.text, p[:min(len(p), headSize-len(h.text))]...)
	return len(p), nil
}

func (h *Head) String() string {
	h.mu.Lock()
	defer h.mu.Unlock()
	return strings.TrimSpace(string(h.text))
}
