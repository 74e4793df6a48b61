// Package interp runs cells: pieces of Go that mix imports, declarations and statements, and build
// on one another. It serves the kernel, the headless runner and the terminal prompt alike.
//
// A cell gives the Go compiler's answer or a clear error. yaegi alone cannot promise that, so it
// never sees the user's text. A cell goes through four stages, each a package under internal:
//
//   - source splits it into declarations and statements;
//   - check type-checks it against the earlier cells, and finds what it redefines;
//   - lower turns each function into a small subset of Go that yaegi runs correctly;
//   - run runs that on yaegi.
package interp

import (
	"errors"
	"io"
	"os"
	"sync/atomic"

	"github.com/gmckernel/gmckernel/gmcstdlib"
	"github.com/gmckernel/gmckernel/interp/internal/abi"
	"github.com/gmckernel/gmckernel/interp/internal/jobs"
	"github.com/gmckernel/gmckernel/interp/internal/lower"
	"github.com/gmckernel/gmckernel/interp/internal/run"
	"github.com/gmckernel/gmckernel/interp/internal/stdio"
)

// Options configures a session.
type Options struct {
	// Args becomes os.Args, unless it is nil.
	Args []string
	// Stdin is what cells read from os.Stdin. If it is nil they ask the Frontend for lines.
	Stdin io.Reader
	// Terminal is where progress is drawn. If it is nil, progress is a display of the Frontend.
	Terminal io.Writer
	// Cluster is as the arguments of the %cluster magic.
	Cluster string
}

// A Session holds what cells have declared. It takes over os.Stdout and os.Stderr, so a process can
// have one at a time. Execute and Evaluate must not overlap; the other methods can be called at any time.
type Session struct {
	options Options
	args    []string // os.Args as it was
	err     error    // why the session cannot run cells

	linker  atomic.Pointer[lower.Linker]
	output  *output
	capture *stdio.Capture
	input   *stdio.Input
	jobs    *jobs.Runner
}

// New returns an empty session, which the caller must close.
func New(o Options) *Session {
	s := &Session{options: o, args: os.Args, output: new(output)}
	if o.Args != nil {
		os.Args = o.Args
	}
	s.capture, s.err = stdio.Redirect(s.output.stream)
	s.err = errors.Join(s.err, abi.Verify(), s.startJobs())
	s.output.capture = s.capture
	s.input = stdio.NewInput(s.output.readLine)
	gmcstdlib.SetOutput(s.output)
	s.reset()
	return s
}

// reset forgets all that cells have declared, and stops the goroutines that they left running.
func (s *Session) reset() {
	machine := run.NewMachine()
	machine.Orphan, machine.Stderr = s.reportOrphan, stderr{s}
	if old := s.linker.Swap(lower.NewLinker(machine, newLibrary(s))); old != nil {
		old.Machine.Stop()
	}
}

// task returns the task of the calling goroutine.
func (s *Session) task() *run.Task { return s.linker.Load().Machine.Task() }

// Close stops the cells' goroutines, and gives back the standard streams.
func (s *Session) Close() error {
	s.linker.Load().Machine.Stop()
	s.jobs.Close()
	gmcstdlib.SetOutput(nil)
	os.Args = s.args
	if s.capture == nil {
		return nil
	}
	return s.capture.Close()
}

// stderr writes to the cell's standard error, whatever the cell has done to os.Stderr.
type stderr struct{ s *Session }

func (w stderr) Write(p []byte) (int, error) { return w.s.capture.Stderr().Write(p) }
