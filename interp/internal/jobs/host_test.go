package jobs

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"reflect"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	_ "embed"

	"go.uber.org/goleak"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
	"github.com/gmckernel/gmckernel/internal/testenv"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/wire"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/worker"
)

//go:embed cells_test.go
var notebookSource []byte

func TestMain(m *testing.M) {
	cache, err := os.MkdirTemp("", "gmckernel-test")
	if err := errors.Join(err, os.Setenv("GMCKERNEL_CACHE", cache)); err != nil {
		panic(err)
	}
	goleak.VerifyTestMain(m, goleak.Cleanup(func(code int) {
		_ = os.RemoveAll(cache)
		os.Exit(code)
	}))
}

// fakeHost is a session whose cells are in cells_test.go.
type fakeHost struct {
	*Runner
	ctx       context.Context
	interrupt context.CancelFunc
	export    Export // Files, Data and Hash are added to it
	// crawl makes calls so slow that a job cannot end before a worker takes over.
	crawl atomic.Bool
	calls atomic.Int64

	mu          sync.Mutex
	names       map[*byte]string
	notes       []string
	annotations []string
	displays    []string // "show", "update" and "erase", in order
	edits       int      // of the captured data
}

func newHost(t *testing.T) *fakeHost {
	t.Helper()
	testenv.Command(t, "go")
	h := &fakeHost{names: map[*byte]string{}}
	h.ctx, h.interrupt = context.WithCancel(t.Context())
	h.Runner = New(h, nil)
	h.patience, h.quiet = 0, time.Hour
	t.Cleanup(h.Close)
	return h
}

type interruptPanic struct{}

// cell returns a function of the notebook as the interpreter would.
func cell[F any](h *fakeHost, name string) F {
	f := worker.Uniform(notebook[name])
	return define(h, name, worker.Func(func(x float64, p []float64) (float64, []float64) {
		if h.calls.Add(1) > 20 && h.crawl.Load() {
			sleep(h.ctx, 200*time.Millisecond)
		}
		if h.ctx.Err() != nil {
			panic(interruptPanic{})
		}
		return f(x, p)
	}).Like(notebook[name]).(F))
}

func define[F any](h *fakeHost, name string, fn F) F {
	h.locked(func() { h.names[wire.Identity(fn)] = name })
	return fn
}

func (h *fakeHost) objective(name string) func([]float64) float64 {
	return cell[func([]float64) float64](h, name)
}

// override returns what a cell calls in place of fn.
func override[F any](h *fakeHost, pkg, name string, _ F) F {
	return h.Override(libraryPrefix+pkg, name).(F)
}

func (h *fakeHost) minimize(f func([]float64) float64, o gmc.Options) (*gmc.Result, error) {
	return override(h, "gmc", "Minimize", gmc.Minimize)(f, o)
}

func (h *fakeHost) locked(do func()) {
	h.mu.Lock()
	defer h.mu.Unlock()
	do()
}

func (h *fakeHost) noted() (text string) {
	h.locked(func() { text = strings.Join(h.notes, "\n") })
	return text
}

func (h *fakeHost) Context() context.Context { return h.ctx }
func (h *fakeHost) IsInterrupt(r any) bool   { return r == interruptPanic{} }
func (h *fakeHost) Fail(err error)           { panic(err) }
func (h *fakeHost) Note(text string)         { h.locked(func() { h.notes = append(h.notes, text) }) }
func (h *fakeHost) Erase(string)             { h.locked(func() { h.displays = append(h.displays, "erase") }) }

func (h *fakeHost) Annotate(_ any, note string) {
	h.locked(func() { h.annotations = append(h.annotations, note) })
}

func (h *fakeHost) Display(_ map[string]any, _ string, update bool) {
	h.locked(func() { h.displays = append(h.displays, map[bool]string{false: "show", true: "update"}[update]) })
}

func (h *fakeHost) IsCellFunc(fn any) (is bool) {
	h.locked(func() { is = h.names[wire.Identity(fn)] != "" })
	return is
}

func (h *fakeHost) Export(funcs []any) (*Export, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	export := h.export
	if export.Files == nil {
		export.Files = map[string][]byte{"cells.go": bytes.Replace(notebookSource, []byte("package jobs"), []byte("package main"), 1)}
	}
	for _, fn := range funcs {
		export.Data = fmt.Append(export.Data, h.names[wire.Identity(fn)]+" ")
	}
	export.Hash = fmt.Sprint(string(export.Data), h.edits)
	return &export, nil
}

// panicOf returns the text of the panic, or of the cell's failure, that ends do.
func panicOf(do func()) (text string) {
	defer func() {
		if r := recover(); r != nil {
			text = fmt.Sprint(r)
		}
	}()
	do()
	return "no panic"
}

func contains(t *testing.T, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(text, want) {
			t.Errorf("%q lacks %q", text, want)
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// sameBits compares results, but for how they ran and what the kernel calls their objective.
func sameBits[T any](t *testing.T, got, want *T) {
	t.Helper()
	var encoded [2][]byte
	for i, result := range []T{*got, *want} {
		v := reflect.ValueOf(&result)
		worker.FieldOf(v, "Execution").Set(nil)
		worker.FieldOf(v, "Provenance").Set(nil)
		encoded[i] = must(wire.Encode(&result, func(any) (int, error) { return 0, nil }))
	}
	if !bytes.Equal(encoded[0], encoded[1]) {
		t.Errorf("the results differ:\n%v\n%v", got, want)
	}
}
