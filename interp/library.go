package interp

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"reflect"
	"sync"
	"time"

	"github.com/gmckernel/gmckernel/interp/internal/check"
	"github.com/gmckernel/gmckernel/interp/internal/run"
)

// A library is the compiled functions that must act differently in a cell: those that would end the
// kernel, outlast an interrupt, or miss the frontend.
type library struct {
	s          *Session
	intrinsics map[string]any
	overrides  map[string]any // by "path.Func" or "path.Type.Method"
}

func newLibrary(s *Session) *library {
	l := &library{s: s, intrinsics: s.intrinsics(), overrides: map[string]any{}}
	l.addExits()
	l.addWaits()
	l.addStreams()
	l.addLocks()
	return l
}

// Override implements lower.Host.
func (l *library) Override(pkgPath, name string) *run.Callee {
	if pkgPath == check.Intrinsics.Path() {
		return &run.Callee{Host: reflect.ValueOf(l.intrinsics[name]), Finishes: name != check.ShowFunc}
	}
	if f := l.s.jobs.Override(pkgPath, name); f != nil {
		return &run.Callee{Host: reflect.ValueOf(f), Finishes: true}
	}
	if f := l.overrides[pkgPath+"."+name]; f != nil {
		return &run.Callee{Host: reflect.ValueOf(f)}
	}
	return nil
}

// File implements lower.Host. Nothing can see that compiled code is waiting on a real file, so
// os.Stdin turns into another reader on its way there.
func (l *library) File(file any) any {
	if file == os.Stdin {
		return stdin{l.s}
	}
	return file
}

func exit(status int) { panic(&run.Panic{Kind: run.Exited, Value: status}) }

func (l *library) addExits() {
	fatal := func(logger *log.Logger, text string) {
		logger.Print(text)
		exit(1)
	}
	parse := func(set *flag.FlagSet, args []string) error {
		if set.ErrorHandling() != flag.ExitOnError {
			return set.Parse(args)
		}
		set.Init(set.Name(), flag.ContinueOnError)
		defer set.Init(set.Name(), flag.ExitOnError)
		if err := set.Parse(args); errors.Is(err, flag.ErrHelp) {
			exit(0)
		} else if err != nil {
			exit(2)
		}
		return nil
	}
	l.overrides["os.Exit"] = exit
	l.overrides["log.Fatal"] = func(a ...any) { fatal(log.Default(), fmt.Sprint(a...)) }
	l.overrides["log.Fatalln"] = func(a ...any) { fatal(log.Default(), fmt.Sprintln(a...)) }
	l.overrides["log.Fatalf"] = func(format string, a ...any) { fatal(log.Default(), fmt.Sprintf(format, a...)) }
	l.overrides["log.Logger.Fatal"] = func(to *log.Logger, a ...any) { fatal(to, fmt.Sprint(a...)) }
	l.overrides["log.Logger.Fatalln"] = func(to *log.Logger, a ...any) { fatal(to, fmt.Sprintln(a...)) }
	l.overrides["log.Logger.Fatalf"] = func(to *log.Logger, format string, a ...any) { fatal(to, fmt.Sprintf(format, a...)) }
	l.overrides["flag.FlagSet.Parse"] = parse
	l.overrides["flag.Parse"] = func() { _ = parse(flag.CommandLine, os.Args[1:]) } // it exits on an error
}

func (l *library) addWaits() {
	l.overrides["time.Sleep"] = func(d time.Duration) {
		timer := time.NewTimer(d)
		defer timer.Stop()
		select {
		case <-timer.C:
		case <-l.s.task().Context().Done():
		}
	}
	l.overrides["os/exec.Command"] = func(name string, args ...string) *exec.Cmd {
		return exec.CommandContext(l.s.task().Context(), name, args...)
	}
	l.overrides["os/exec.CommandContext"] = func(ctx context.Context, name string, args ...string) *exec.Cmd {
		either, cancel := context.WithCancel(ctx)
		context.AfterFunc(l.s.task().Context(), cancel)
		return exec.CommandContext(either, name, args...)
	}
}

func (l *library) addStreams() {
	in := stdin{l.s}
	ordered := func(w io.Writer) io.Writer { return l.s.capture.Writer(w) }
	l.overrides["fmt.Print"] = func(a ...any) (int, error) { return fmt.Fprint(ordered(os.Stdout), a...) }
	l.overrides["fmt.Println"] = func(a ...any) (int, error) { return fmt.Fprintln(ordered(os.Stdout), a...) }
	l.overrides["fmt.Printf"] = func(f string, a ...any) (int, error) { return fmt.Fprintf(ordered(os.Stdout), f, a...) }
	l.overrides["fmt.Fprint"] = func(w io.Writer, a ...any) (int, error) { return fmt.Fprint(ordered(w), a...) }
	l.overrides["fmt.Fprintln"] = func(w io.Writer, a ...any) (int, error) { return fmt.Fprintln(ordered(w), a...) }
	l.overrides["fmt.Fprintf"] = func(w io.Writer, f string, a ...any) (int, error) { return fmt.Fprintf(ordered(w), f, a...) }
	l.overrides["fmt.Scan"] = func(a ...any) (int, error) { return fmt.Fscan(in, a...) }
	l.overrides["fmt.Scanln"] = func(a ...any) (int, error) { return fmt.Fscanln(in, a...) }
	l.overrides["fmt.Scanf"] = func(f string, a ...any) (int, error) { return fmt.Fscanf(in, f, a...) }
	l.overrides["os.File.Read"] = func(f *os.File, p []byte) (int, error) { return l.File(f).(io.Reader).Read(p) }
}

// addLocks makes a panic of unlocking what is not locked, for which the runtime ends the process.
func (l *library) addLocks() {
	type locker interface {
		TryLock() bool
		Unlock()
	}
	mustBeLocked := func(m locker, message string) {
		if m.TryLock() {
			m.Unlock()
			panic(run.Failure(errors.New(message)))
		}
	}
	l.overrides["sync.Mutex.Unlock"] = func(m *sync.Mutex) { mustBeLocked(m, "sync: unlock of unlocked mutex"); m.Unlock() }
	l.overrides["sync.RWMutex.Unlock"] = func(m *sync.RWMutex) { mustBeLocked(m, "sync: Unlock of unlocked RWMutex"); m.Unlock() }
	l.overrides["sync.RWMutex.RUnlock"] = func(m *sync.RWMutex) { mustBeLocked(m, "sync: RUnlock of unlocked RWMutex"); m.RUnlock() }
}

// stdin stands for os.Stdin.
type stdin struct{ s *Session }

func (in stdin) Read(p []byte) (int, error) {
	if in.s.options.Stdin != nil {
		return in.s.options.Stdin.Read(p)
	}
	return in.s.input.Read(in.s.task().Context(), p)
}

// Close leaves the input open for later cells.
func (stdin) Close() error { return nil }
