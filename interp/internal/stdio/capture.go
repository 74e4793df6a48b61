// Package stdio gives cells their standard streams.
//
// Output goes to real pipes, so that host code and child processes can use os.Stdout as a file.
// Two pipes cannot tell which was written first, so the log packages, and whatever writes through
// [Capture.Writer], bypass them: such a write empties the pipes and joins the batch directly.
package stdio

import (
	"errors"
	"fmt"
	"io"
	"log"
	"log/slog"
	"os"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// batchSize is the size at which a batch is delivered at once, by the goroutine that filled it.
	batchSize = 64 << 10
	// batchDelay is the longest that output waits for more.
	batchDelay = 20 * time.Millisecond
	// maxPipeSize is the most that a pipe holds on any platform.
	maxPipeSize = 1 << 20
)

// plainSlog is the logger that writes through package log. Once replaced it cannot be made again.
var plainSlog = slog.Default()

// A Capture owns the process's standard output and error, from [Redirect] until Close.
type Capture struct {
	streams  [2]*stream
	restore  func()
	watchers sync.WaitGroup

	// mu is held during delivery, which is what slows writers down.
	mu      sync.Mutex
	batch   batch
	timer   *time.Timer
	scratch []byte
	closed  bool
}

// A stream is standard output or standard error.
type stream struct {
	capture  *Capture
	name     string
	variable **os.File
	pipe     *pipe
	// file is the end that cells see. It is a duplicate, so that they can close it.
	file atomic.Pointer[os.File]
}

// Redirect points os.Stdout, os.Stderr and the default loggers of log and slog at deliver.
//
// Its calls come one at a time, with name "stdout" or "stderr" and valid UTF-8. While it blocks, so do
// writers. It must not itself write to the captured streams or loggers, or call the Capture.
func Redirect(deliver func(name, text string)) (*Capture, error) {
	c := &Capture{batch: batch{deliver: deliver}, scratch: make([]byte, batchSize), restore: saveDefaults()}
	c.streams = [2]*stream{
		{capture: c, name: "stdout", variable: &os.Stdout},
		{capture: c, name: "stderr", variable: &os.Stderr},
	}
	c.timer = time.AfterFunc(time.Hour, c.deliverLate)
	c.timer.Stop()
	var err error
	for _, s := range c.streams {
		if err == nil {
			s.pipe, err = newPipe()
		}
	}
	if err == nil {
		err = c.Reset()
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("capturing standard output: %w", err), c.release())
	}
	slog.SetDefault(plainSlog)
	log.SetOutput(c.streams[1])
	for _, s := range c.streams {
		c.watchers.Go(func() { s.pipe.watch(c.collect) })
	}
	return c, nil
}

func saveDefaults() (restore func()) {
	stdout, stderr := os.Stdout, os.Stderr
	logger, output, flags, prefix := slog.Default(), log.Writer(), log.Flags(), log.Prefix()
	return func() {
		os.Stdout, os.Stderr = stdout, stderr
		slog.SetDefault(logger)
		log.SetOutput(output)
		log.SetFlags(flags)
		log.SetPrefix(prefix)
	}
}

// Reset mends os.Stdout and os.Stderr if a cell has closed or replaced them. Call it before each cell.
func (c *Capture) Reset() error {
	for _, s := range c.streams {
		if !isOpen(s.file.Load()) {
			file, err := s.pipe.newWriter("/dev/" + s.name)
			if err != nil {
				return fmt.Errorf("opening %s: %w", s.name, err)
			}
			s.file.Store(file)
		}
		// Goroutines of earlier cells may be reading the variable, so write it only when needed.
		if file := s.file.Load(); *s.variable != file {
			*s.variable = file
		}
	}
	return nil
}

func isOpen(f *os.File) bool {
	conn, err := f.SyscallConn()
	return err == nil && conn.Control(func(uintptr) {}) == nil
}

// Writer returns w, unless w is the captured standard output or error. For those it returns a faster
// writer that keeps the order of writes between the two.
func (c *Capture) Writer(w io.Writer) io.Writer {
	if file, ok := w.(*os.File); ok {
		for _, s := range c.streams {
			if file == s.file.Load() && isOpen(file) {
				return s
			}
		}
	}
	return w
}

// Stderr returns the ordered writer of standard error, whatever a cell has done to os.Stderr.
func (c *Capture) Stderr() io.Writer { return c.streams[1] }

// Write adds p to the batch, after everything that the pipes hold.
func (s *stream) Write(p []byte) (int, error) {
	c := s.capture
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closed {
		return 0, os.ErrClosed
	}
	c.drain()
	c.add(s.name, p)
	return len(p), nil
}

// Sync returns once everything written before the call has been delivered, except the first bytes of a
// character whose rest may still come.
func (c *Capture) Sync() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.drain()
	c.batch.flush()
}

// Flush is Sync for the end of a cell: an unfinished character is delivered too, as U+FFFD.
func (c *Capture) Flush() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.drain()
	c.batch.finish()
}

// Close delivers what is left, and restores the files and loggers that Redirect found.
func (c *Capture) Close() error {
	c.mu.Lock()
	wasClosed := c.closed
	c.drain()
	c.batch.finish()
	c.closed = true
	c.timer.Stop()
	c.mu.Unlock()
	if wasClosed {
		return nil
	}
	return c.release()
}

func (c *Capture) release() (err error) {
	c.restore()
	for _, s := range c.streams {
		if file := s.file.Load(); isOpen(file) {
			err = errors.Join(err, file.Close())
		}
		if s.pipe != nil {
			err = errors.Join(err, s.pipe.close())
		}
	}
	c.watchers.Wait()
	return err
}

// collect moves output from the pipes to the batch, and reports whether there was any.
func (c *Capture) collect() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.drain()
}

// drain takes all that the pipes held when it was called. It ends even if writers never do.
func (c *Capture) drain() (found bool) {
	if c.closed {
		return false
	}
	for _, s := range c.streams {
		for range maxPipeSize / batchSize {
			n := s.pipe.readReady(c.scratch)
			c.add(s.name, c.scratch[:n])
			found = found || n > 0
			if n < len(c.scratch) {
				break
			}
		}
	}
	return found
}

func (c *Capture) add(name string, p []byte) {
	if len(p) == 0 {
		return
	}
	if len(c.batch.text) == 0 {
		c.timer.Reset(batchDelay)
	}
	c.batch.add(name, p)
}

func (c *Capture) deliverLate() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.batch.flush()
}
