package jobs

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/gmckernel/gmckernel/interp/internal/jobs/process"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/wire"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/worker"
)

// child is a worker process on this machine.
type child struct {
	in       io.Writer
	kill     context.CancelFunc
	messages chan worker.Message // closed once the process has ended
	status   error               // how it ended
	stderr   process.Head
}

// startChild runs a worker until it is closed or ctx ends.
func startChild(ctx context.Context, program string) (*child, error) {
	ctx, kill := context.WithCancel(ctx)
	c := &child{kill: kill, messages: make(chan worker.Message)}
	cmd := process.Command(ctx, program)
	cmd.Stderr = &c.stderr
	var out io.Reader
	var err error
	if c.in, err = cmd.StdinPipe(); err == nil {
		out, err = cmd.StdoutPipe()
	}
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		kill()
		return nil, fmt.Errorf("the worker cannot be started: %w", err)
	}
	go func() {
		defer close(c.messages)
		for r := bufio.NewReader(out); ; {
			var m worker.Message
			if _, err := wire.Read(r, &m); err != nil {
				if err != io.EOF { //nolint:errorlint // Read passes it on bare
					kill()
				}
				break
			}
			c.messages <- m
		}
		c.status = cmd.Wait()
	}()
	return c, nil
}

// send ignores errors: they mean that the worker has ended, which its messages will show.
func (c *child) send(command worker.Command) { _ = wire.Write(c.in, &command) }

func (c *child) close() {
	c.kill()
	for range c.messages { // waits for the end
	}
}

// crash describes the end of a worker that sent no last message.
func (c *child) crash(files map[string][]byte) error {
	cause, output := fmt.Sprint(c.status), c.stderr.String()
	if line := fatalPattern.FindString(output); line != "" {
		cause = line
	} else if output != "" {
		cause += ": " + strings.SplitN(output, "\n", 2)[0]
	}
	if strings.Contains(cause, "killed") {
		cause += " (it may have run out of memory)"
	}
	return fmt.Errorf("the native worker crashed: %s%s", cause, cellFrames(output, files))
}

var (
	fatalPattern = regexp.MustCompile(`(?m)^(fatal error|panic): .*`)
	framePattern = regexp.MustCompile(`(?m)^main\.(.*)\(.*\)\n\t.*/(.*):([0-9]+)`)
)

// cellFrames picks the user's own lines out of a worker's traceback. It quotes them, because the
// exported files do not have the cells' line numbers.
func cellFrames(traceback string, files map[string][]byte) string {
	var text string
	for _, frame := range framePattern.FindAllStringSubmatch(traceback, 10) {
		lines := strings.Split(string(files[frame[2]]), "\n")
		if n, _ := strconv.Atoi(frame[3]); len(lines) > 1 && n >= 1 && n <= len(lines) {
			if quote := "\n  in " + frame[1] + ": " + strings.TrimSpace(lines[n-1]); !strings.Contains(text, quote) {
				text += quote
			}
		}
	}
	return text
}
