package jobs

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/worker"
)

func crawlingHost(t *testing.T) *fakeHost {
	h := newHost(t)
	h.crawl.Store(true)
	return h
}

func TestHandOverKeepsEveryBit(t *testing.T) {
	for _, mode := range []string{"auto", "on"} {
		for _, method := range []gmc.Method{gmc.Auto, gmc.Guided, gmc.Paper} {
			h := crawlingHost(t)
			must(h.Native([]string{mode}))
			o := search
			o.Method, o.MaxEvals = method, 3000
			o.Constraints = []host.Objective{notebook["above"].(host.Objective)}
			want := must(gmc.Minimize(rastrigin, o))

			var told []int
			o.Constraints = []host.Objective{h.objective("above")}
			o.Progress = func(p gmc.Progress) bool { told = append(told, p.Evals); return false }
			got := must(h.minimize(h.objective("rastrigin"), o))
			sameBits(t, got, want)
			if !strings.HasPrefix(got.Execution, "native") || got.Provenance.Objective != "rastrigin above 0" || h.noted() != "" {
				t.Errorf("%s, %v: ran as %q with the hash %q, and said %q", mode, method, got.Execution, got.Provenance.Objective, h.noted())
			}
			if !slices.IsSorted(told) || slices.Max(told) < want.Evals/4 {
				t.Errorf("%s, %v: Progress was told of %v out of %d evaluations", mode, method, told, want.Evals)
			}
		}
	}
}

func TestHandOverWithCheckpoint(t *testing.T) {
	h := crawlingHost(t)
	o := search
	o.Checkpoint = filepath.Join(t.TempDir(), "job")
	got := must(h.minimize(h.objective("rastrigin"), o))
	contains(t, got.Execution, "native")
	sameBits(t, got, must(gmc.Minimize(rastrigin, search)))

	h.calls.Store(0)
	sameBits(t, must(h.minimize(h.objective("rastrigin"), o)), got)
	if h.calls.Load() > 1 {
		t.Errorf("%d evaluations were paid for again", h.calls.Load())
	}
}

func TestWorkerReturnsTheCallsError(t *testing.T) {
	h := newHost(t)
	must(h.Native([]string{"on"}))
	for _, o := range []gmc.Options{{Bounds: gmc.Box(1, 2, 1)}, {Bounds: search.Bounds, MaxEvals: 10, Checkpoint: t.TempDir()}} {
		_, want := gmc.Minimize(rastrigin, o)
		if res, err := h.minimize(h.objective("rastrigin"), o); res != nil || err == nil || err.Error() != want.Error() {
			t.Errorf("got %v, %v; want %v", res, err, want)
		}
	}
}

func TestMismatchIsLoud(t *testing.T) {
	for _, name := range []string{"differs", "differsLate"} {
		h := crawlingHost(t)
		f := h.objective(name)
		watchful := define(h, name, func(x []float64) float64 {
			h.crawl.Store(h.noted() == "")
			return f(x)
		})
		o := search
		o.Workers = 1
		got := must(h.minimize(watchful, o))
		contains(t, h.noted(), "WARNING: MISMATCH", "at x = [", "the interpreter gives")
		contains(t, got.Execution, "interpreted")
		contains(t, strings.Join(got.Warnings, " "), "MISMATCH")
		if want := must(gmc.Minimize(notebook[name].(host.Objective), o)); got.F != want.F || got.Evals != want.Evals {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
	h := newHost(t)
	must(h.Native([]string{"on"}))
	contains(t, panicOf(func() { _, _ = h.minimize(h.objective("differs"), search) }), "MISMATCH")
}

// readyWorker returns a job that has been rehearsed, and a worker that is ready for it.
func readyWorker(t *testing.T, h *fakeHost, name string) (*job, *child, outcome) {
	t.Helper()
	j := &job{Runner: h.Runner, kind: kinds[0], cell: h.ctx, progress: newProgress(h.Runner), given: worker.Call{
		Func: reflect.ValueOf(gmc.MinimizeContext), Args: []reflect.Value{reflect.ValueOf(h.objective(name)), reflect.ValueOf(search)},
	}}
	t.Cleanup(j.progress.close)
	j.ctx, j.cancel = context.WithCancelCause(h.ctx)
	j.must(j.examine())
	program, rehearsal, err := j.rehearse()
	j.must(err)
	c := must(j.start(j.ctx, program))
	t.Cleanup(c.close)
	return j, c, rehearsal
}

func TestReplayMustMatchTheMilestones(t *testing.T) {
	j, c, rehearsal := readyWorker(t, newHost(t), "rastrigin")
	j.replay.addMilestone(host.Milestone{Run: 1, Evals: 64, Digest: 1})
	if _, err := j.supervise(c, rehearsal, false); err == nil || !strings.Contains(err.Error(), "within its first 64 evaluations") {
		t.Errorf("got %v", err)
	}
}

func TestWorkerEndsWithItsInput(t *testing.T) {
	_, c, _ := readyWorker(t, crawlingHost(t), "hangs")
	c.send(worker.Command{Start: &worker.Start{}})
	if err := c.in.(interface{ Close() error }).Close(); err != nil {
		t.Fatal(err)
	}
	for m := range c.messages {
		if m.End != nil {
			t.Errorf("the search ended by itself: %+v", m.End)
		}
	}
}

func TestPanicInWorkerIsRepeatedInTheInterpreter(t *testing.T) {
	h := crawlingHost(t)
	contains(t, panicOf(func() { _, _ = h.minimize(h.objective("panics"), search) }), "index out of range [4] with length 4")
	if len(h.annotations) != 1 || !strings.HasPrefix(h.annotations[0], "at x = [") {
		t.Errorf("got %q", h.annotations)
	}
}

func TestCrashFailsTheCell(t *testing.T) {
	h := crawlingHost(t)
	contains(t, panicOf(func() { _, _ = h.minimize(h.objective("exits"), search) }), "the native worker crashed: exit status 3")
}

func TestCellFrames(t *testing.T) {
	const frame = "main.depth(0x1?)\n\t/c/scratch/123/cells.go:2 +0x1d fp=0x1\n"
	got := cellFrames("runtime.morestack()\n\t/go/asm.s:1\n"+frame+frame+"main.main()\n\t/c/gmcworker.go:1\n",
		map[string][]byte{"cells.go": []byte("func depth(n int) int {\n\treturn depth(n + 1)\n}")})
	if want := "\n  in depth: return depth(n + 1)"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestInterruptOfWorker(t *testing.T) {
	for _, name := range []string{"rastrigin", "hangs"} {
		h := crawlingHost(t)
		o := search
		o.Runs, o.Workers = 100_000, 1
		o.Progress = func(p gmc.Progress) bool {
			if p.Evals > int(h.calls.Load())+32 { // more than the interpreter made
				time.AfterFunc(100*time.Millisecond, h.interrupt)
			}
			return false
		}
		res, err := h.minimize(h.objective(name), o)
		if !errors.Is(err, context.Canceled) || res.Stop != gmc.Interrupted || res.F != rastrigin(res.X) {
			t.Errorf("%s: got %v, %v", name, res, err)
		}
		contains(t, h.noted(), "the best point so far is f = ")
	}
}

func TestProgressStopsWorker(t *testing.T) {
	h := crawlingHost(t)
	o := search
	o.Runs, o.Progress = 100_000, func(p gmc.Progress) bool { return p.Evals > 10_000 }
	res := must(h.minimize(h.objective("rastrigin"), o))
	if res.Stop != gmc.Stopped || !strings.HasPrefix(res.Execution, "native") {
		t.Errorf("got %v", res)
	}
}

func TestProgressThatChangesTheDataIsCaught(t *testing.T) {
	h := crawlingHost(t)
	h.terminal = &terminal{out: io.Discard} // so that the note comes at once
	o := search
	o.Progress = func(gmc.Progress) bool {
		h.locked(func() { h.edits++ })
		h.crawl.Store(h.noted() == "")
		return false
	}
	contains(t, must(h.minimize(h.objective("rastrigin"), o)).Execution, "interpreted", errDataChanged.Error())

	must(h.Native([]string{"on"}))
	contains(t, panicOf(func() { _, _ = h.minimize(h.objective("rastrigin"), o) }), errDataChanged.Error())
}

func TestSweepCompilesOnce(t *testing.T) {
	h := newHost(t)
	must(h.Native([]string{"on"}))
	workers := func() (infos []os.FileInfo) {
		for _, path := range must(filepath.Glob(filepath.Join(os.Getenv("GMCKERNEL_CACHE"), "workers", "*"))) {
			infos = append(infos, must(os.Stat(path)))
		}
		return infos
	}
	must(h.minimize(h.objective("rastrigin"), search))
	before := workers()
	must(h.minimize(h.objective("above"), search))
	if after := workers(); len(before) == 0 || !slices.EqualFunc(before, after, os.SameFile) {
		t.Errorf("other data led to another build: %d workers, then %d", len(before), len(after))
	}
}
