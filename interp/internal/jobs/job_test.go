package jobs

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
	"github.com/gmckernel/gmckernel/internal/toolchain"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/worker"
)

// search finds the optimum of rastrigin, though not within the calls that a crawling host makes.
var search = gmc.Options{Bounds: gmc.Box(4, -5, 5), Method: gmc.Guided, Runs: 4, Seed: 1}

func TestWorkersFollowSafety(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	const effect = "In[3]:5: writes to calls"
	for _, c := range []struct {
		effect, magic   string
		workers         int
		execution, note string
	}{
		{execution: "interpreted, up to 3 workers"},
		{workers: 2, execution: "interpreted, up to 2 workers"},
		{effect: effect, execution: "interpreted, 1 worker: " + effect},
		{effect: effect, workers: 4, execution: "interpreted, 1 worker: " + effect, note: "using 1 worker, not 4: " + effect},
		{effect: effect, workers: 4, magic: "given", execution: "interpreted, up to 4 workers: " + effect},
	} {
		h := newHost(t)
		h.export.Effect, h.patience = c.effect, time.Hour
		must(h.Workers(strings.Fields(c.magic)))
		o := search
		o.Workers = c.workers
		res := must(h.minimize(h.objective("rastrigin"), o))
		if res.Execution != c.execution || res.Evals != int(h.calls.Load()) || res.Provenance.Objective != "rastrigin 0" {
			t.Errorf("%+v: ran as %q, with %d calls for %d evaluations of %q", c, res.Execution, h.calls.Load(), res.Evals, res.Provenance.Objective)
		}
		if contains(t, h.noted(), c.note); c.note == "" && h.noted() != "" {
			t.Errorf("unwanted note %q", h.noted())
		}
	}
}

func TestCompiledObjectiveOfUnknownMakeGetsOneWorker(t *testing.T) {
	res := must(newHost(t).minimize(rastrigin, search))
	if res.Execution != "native, 1 worker" || res.Provenance.Objective != "" {
		t.Errorf("ran as %q, with the hash %q", res.Execution, res.Provenance.Objective)
	}
}

func TestFallBacks(t *testing.T) {
	for reason, spoil := range map[string]func(*fakeHost){
		"In[1]:2: prints":  func(h *fakeHost) { h.export.Effect = "In[1]:2: prints" },
		"captures a file":  func(h *fakeHost) { h.export.Unportable = "captures a file" },
		"package plot is":  func(h *fakeHost) { h.export.Imports = []string{libraryPrefix + "plot"} },
		"no Go toolchain":  func(h *fakeHost) { h.builder.FindGo = func() (string, error) { return "", toolchain.ErrMissing } },
		"the build failed": func(h *fakeHost) { h.export.Files = map[string][]byte{"cells.go": []byte("not Go")} },
	} {
		t.Run(reason, func(t *testing.T) {
			h := newHost(t)
			h.terminal = &terminal{out: io.Discard}
			spoil(h)
			f := define(h, "rastrigin", func(x []float64) float64 {
				for !strings.Contains(h.noted(), reason) && h.current().native == "auto" {
					time.Sleep(time.Millisecond)
				}
				return rastrigin(x)
			})
			res := must(h.minimize(f, search))
			sameBits(t, res, must(gmc.Minimize(rastrigin, search)))
			contains(t, res.Execution, "interpreted", reason)
			must(h.minimize(f, search))
			if strings.Contains(h.noted(), "\n") {
				t.Errorf("more than one line: %q", h.noted())
			}
			must(h.Native([]string{"on"}))
			contains(t, panicOf(func() { _, _ = h.minimize(f, search) }), "%native is on", reason)
		})
	}
}

func TestInterruptGivesBestPoint(t *testing.T) {
	h := newHost(t)
	must(h.Native([]string{"off"}))
	var calls atomic.Int64
	res, err := h.minimize(define(h, "rastrigin", func(x []float64) float64 {
		if calls.Add(1) > 50 {
			h.interrupt()
			panic(interruptPanic{})
		}
		return rastrigin(x)
	}), gmc.Options{Bounds: search.Bounds, Method: gmc.Guided})
	if !errors.Is(err, context.Canceled) || res.Evals < 50 || res.F != rastrigin(res.X) {
		t.Fatalf("got %v, %v", res, err)
	}
	contains(t, h.noted(), fmt.Sprintf("after %d evaluations; the best point so far is f = %v at x = %v", res.Evals, res.F, res.X))
}

func TestPanicShowsThePointAsGiven(t *testing.T) {
	h := newHost(t)
	f := define(h, "rastrigin", func(x []float64) float64 {
		clear(x)
		panic("no good")
	})
	contains(t, panicOf(func() { _, _ = h.minimize(f, gmc.Options{Start: []float64{1.5, 2}}) }), "no good")
	if want := []string{"at x = [1.5 2]"}; !slices.Equal(h.annotations, want) {
		t.Errorf("got %q, want %q", h.annotations, want)
	}
}

func TestSearchInsideAnObjectiveIsNoJob(t *testing.T) {
	h := newHost(t)
	h.patience = time.Hour
	inner := h.objective("rastrigin")
	must(h.minimize(define(h, "outer", func([]float64) float64 {
		res := must(h.minimize(inner, gmc.Options{Bounds: search.Bounds, MaxEvals: 5}))
		if res.Execution != "" || res.Provenance.Objective != "" {
			t.Errorf("the inner search ran as a job: %q", res.Execution)
		}
		return res.F
	}), gmc.Options{Bounds: search.Bounds, MaxEvals: 3}))
}

func TestProgressComesAndGoes(t *testing.T) {
	h := newHost(t)
	must(h.Native([]string{"off"}))
	must(h.minimize(h.objective("rastrigin"), search))
	if len(h.displays) > 0 {
		t.Fatalf("a short job showed %q", h.displays)
	}
	h.quiet = 0
	waitFor := func(drawn func() bool) func([]float64) float64 {
		return define(h, "rastrigin", func(x []float64) float64 {
			for !drawn() {
				time.Sleep(time.Millisecond)
			}
			return rastrigin(x)
		})
	}
	must(h.minimize(waitFor(func() (yes bool) {
		h.locked(func() { yes = len(h.displays) >= 2 })
		return yes
	}), search))
	if got := slices.Compact(h.displays); !slices.Equal(got, []string{"show", "update", "erase"}) {
		t.Errorf("got %q", got)
	}

	var screen bytes.Buffer
	h.terminal, h.displays = &terminal{out: &screen}, nil
	must(h.minimize(waitFor(func() bool {
		h.terminal.mu.Lock()
		defer h.terminal.mu.Unlock()
		return h.terminal.shown
	}), search))
	if text := screen.String(); !strings.Contains(text, "░") || !strings.HasSuffix(text, "\r\x1b[K") || h.displays != nil {
		t.Errorf("the terminal got %q, and the notebook %q", text, h.displays)
	}
}

func TestLongSearchIsForeseen(t *testing.T) {
	for _, c := range []struct {
		o    gmc.Options
		want time.Duration
	}{
		{gmc.Options{MaxEvals: 200_000}, 1000 * time.Millisecond},
		{gmc.Options{Method: gmc.Guided, Runs: 50}, 500 * time.Millisecond},
		{gmc.Options{Method: gmc.Guided, MaxEvals: 200_000}, 10 * time.Millisecond}, // it may stop at any moment
		{gmc.Options{MaxEvals: 200_000, Target: new(0.0)}, 10 * time.Millisecond},
		{gmc.Options{MaxEvals: 200_000, TimeLimit: time.Millisecond}, 0},
	} {
		j := &job{kind: kinds[0], given: worker.Call{Args: []reflect.Value{reflect.ValueOf(c.o)}}, workers: 1, progress: new(progress)}
		j.progress.update(host.Progress{Evals: 1000, Total: max(c.o.Runs, 1)})
		if got := j.leastDuration(10 * time.Millisecond); got != c.want {
			t.Errorf("%+v: got %v, want %v", c.o, got, c.want)
		}
	}
}

func TestMagicsRefuseNonsense(t *testing.T) {
	h := newHost(t)
	for _, magic := range []func([]string) (string, error){h.Native, h.Workers, h.Cluster} {
		before := must(magic(nil))
		if _, err := magic([]string{"sideways"}); err == nil || !strings.Contains(err.Error(), `"sideways"`) {
			t.Errorf("got %v", err)
		}
		if after := must(magic(nil)); after != before {
			t.Errorf("the setting changed from %q to %q", before, after)
		}
	}
}
