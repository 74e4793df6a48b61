// Package conformance_test runs the self-checking programs of the installed Go's test folders as
// cells, in place.
package conformance_test

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"go/build"
	"go/parser"
	"go/token"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/gmckernel/gmckernel/internal/testenv"
	"github.com/gmckernel/gmckernel/interp"
)

const (
	programVariable = "GMCKERNEL_TEST_PROGRAM"
	requiredShare   = 0.95
)

var timeLimit = flag.Duration("limit", 10*time.Second, "a program that computes for longer counts as failed")

// Each program gets a process, since it may exit, or leave goroutines running.
func TestMain(m *testing.M) {
	if path := os.Getenv(programVariable); path != "" {
		os.Exit(runAsCell(path))
	}
	os.Exit(m.Run())
}

type terminal struct{ io.Writer }

func (t terminal) Stream(_, text string)                  { fmt.Fprint(t, text) }
func (terminal) Display(map[string]any, string, bool)     {}
func (terminal) ClearOutput(bool)                         {}
func (terminal) ReadLine(context.Context) (string, error) { return "", io.EOF }

func runAsCell(path string) int {
	out := terminal{os.Stdout}
	var text []byte
	for _, name := range append([]string{path}, os.Args[1:]...) {
		if strings.HasSuffix(name, ".go") { // as for go run, leading arguments can be more of the program
			part, err := os.ReadFile(name)
			if err != nil {
				fmt.Fprintln(out, err)
				return 1
			}
			text = append(text, part...)
		}
	}
	_, err := interp.New(interp.Options{}).Execute(context.Background(), interp.Cell{Name: filepath.Base(path), Code: string(text)}, out)
	var failure *interp.Error
	if errors.As(err, &failure) && (failure.Kind != "Exit" || failure.ExitCode != 0) {
		fmt.Fprintln(out, strings.Join(failure.Traceback, "\n"))
		return 1
	}
	return 0
}

// eligible returns the arguments of a "// run" program for this platform, unless it looks inside
// the runtime or starts processes.
func eligible(path string) (args []string, ok bool) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, false
	}
	for line := range strings.Lines(string(text)) {
		if args = strings.Fields(line); len(args) > 0 && args[0] != "//go:build" {
			break
		}
	}
	if len(args) < 2 || args[0] != "//" || args[1] != "run" {
		return nil, false
	}
	if match, err := build.Default.MatchFile(filepath.Split(path)); err != nil || !match {
		return nil, false
	}
	file, err := parser.ParseFile(token.NewFileSet(), path, text, parser.ImportsOnly)
	if err != nil {
		return nil, false
	}
	for _, spec := range file.Imports {
		imported := strings.Trim(spec.Path.Value, `"`)
		if slices.Contains([]string{"unsafe", "runtime", "reflect", "syscall", "os/exec", "C"}, imported) {
			return nil, false
		}
	}
	return slices.DeleteFunc(args[2:], func(arg string) bool { return strings.HasPrefix(arg, "-") }), true
}

func check(ctx context.Context, self, path string, args []string) error {
	ctx, cancel := context.WithTimeout(ctx, *timeLimit)
	defer cancel()
	cmd := exec.CommandContext(ctx, self, args...)
	cmd.Dir, cmd.Env = filepath.Dir(path), append(os.Environ(), programVariable+"="+path, "GORACE=atexit_sleep_ms=0")
	got, err := cmd.CombinedOutput()
	want, _ := os.ReadFile(strings.TrimSuffix(path, ".go") + ".out") // with no such file, it prints nothing
	if err == nil && !bytes.Equal(got, want) {
		err = errors.New("wrong output")
	}
	if err != nil {
		return fmt.Errorf("%w: %.300s", errors.Join(err, ctx.Err()), got)
	}
	return nil
}

func TestGoTestPrograms(t *testing.T) {
	root, err := exec.Command(testenv.Command(t, "go"), "env", "GOROOT").Output()
	if err != nil {
		t.Fatal(err)
	}
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	var (
		group         errgroup.Group
		mu            sync.Mutex
		total, passed int
	)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, folder := range []string{"test", "test/ken", "test/typeparam"} {
		paths, _ := filepath.Glob(filepath.Join(strings.TrimSpace(string(root)), folder, "*.go")) // the pattern is valid
		for _, path := range paths {
			args, ok := eligible(path)
			if !ok {
				continue
			}
			total++
			group.Go(func() error {
				err := check(t.Context(), self, path, args)
				mu.Lock()
				defer mu.Unlock()
				if err == nil {
					passed++
				} else {
					t.Logf("%s/%s: %v", folder, filepath.Base(path), err)
				}
				return nil
			})
		}
	}
	if err := group.Wait(); err != nil {
		t.Fatal(err)
	}
	if total == 0 {
		testenv.Missing(t, "the test folder of the Go installation")
	}
	t.Logf("%d of %d programs pass", passed, total)
	if float64(passed) < requiredShare*float64(total) {
		t.Errorf("fewer than %v%% pass", 100*requiredShare)
	}
}
