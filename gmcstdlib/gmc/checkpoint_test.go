package gmc_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
)

// craters is cheap, has many minima, and uses only arithmetic that every machine does alike.
func craters(x []float64) float64 {
	sum := 0.0
	for i, v := range x {
		v -= float64(0.3 * float64(i+1))
		sum += float64(0.1*v*v) + math.Abs(v-math.Round(v))
	}
	return sum
}

func aboveTheLine(x []float64) float64 { return 2 - x[0] - x[1] }

// stored returns a value's JSON, which is equal only for values that are equal bit for bit.
func stored(t *testing.T, v any) []byte {
	t.Helper()
	data, err := json.Marshal(v)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func wantSame(t *testing.T, got, want *gmc.Result) {
	t.Helper()
	if !bytes.Equal(stored(t, got), stored(t, want)) {
		t.Fatalf("the results differ: got\n%v\nwant\n%v", got, want)
	}
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Fatalf("the error is %v; want one with %q", err, part)
		}
	}
}

func checkpointPath(t *testing.T) string { return filepath.Join(t.TempDir(), "search.ckpt") }

// interruptedAfter searches, and ends the context during call number limit.
func interruptedAfter(ctx context.Context, limit int, f function, o gmc.Options) (res *gmc.Result, calls int, err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var count atomic.Int64
	res, err = gmc.MinimizeContext(ctx, func(x []float64) float64 {
		if count.Add(1) == int64(limit) {
			cancel()
			return -1e9 // what an objective gives while it is broken off must not be kept
		}
		return f(x)
	}, o)
	return res, int(count.Load()), err
}

// The long searches are long enough for snapshots to replace their values.
var resumable = map[string]gmc.Options{
	"Paper":              {Method: gmc.Paper, Start: []float64{4, 4, 4}, Float32: true},
	"Paper chain":        {Method: gmc.Paper, Start: []float64{4, 4, 4}, Runs: 4},
	"Paper chain, long":  {Method: gmc.Paper, Start: []float64{4, 4, 4}, Runs: 3, Cycles: 400},
	"Guided, long":       {Method: gmc.Guided, Bounds: gmc.Box(3, -5, 5), Cycles: 900},
	"Guided runs":        {Method: gmc.Guided, Bounds: gmc.Box(3, -5, 5), Runs: 5, Workers: 3, Tolerance: 0.5},
	"Guided constrained": {Method: gmc.Guided, Bounds: gmc.Box(3, -5, 5), Constraints: []function{aboveTheLine}},
	"Auto":               {Bounds: gmc.Box(3, -5, 5)},
	"Auto runs":          {Bounds: gmc.Box(3, -5, 5), Runs: 3, Workers: 2, MaxEvals: 900},
	"Auto, long":         {Bounds: gmc.Box(3, -5, 5), Start: []float64{1, 2, 3}, MaxEvals: 70_000},
	"Auto constrained, long": {
		Bounds:   []gmc.Bound{{Lo: -5, Hi: 5}, {Lo: 0.1, Hi: 5, Log: true}, {Lo: -5, Hi: 5, Integer: true}, {Lo: -5, Hi: math.Inf(1)}},
		MaxEvals: 30_000, Constraints: []function{aboveTheLine}, Equalities: []function{func(x []float64) float64 { return x[0] - x[3] }},
	},
}

func TestInterruptedSearchEndsAsAnUnbrokenOne(t *testing.T) {
	for name, o := range resumable {
		t.Run(name, func(t *testing.T) {
			o.ObjectiveID = "craters"
			want := minimized(t, craters, o)
			o.Checkpoint = checkpointPath(t)
			paid, breaks := 0, 0
			for ; ; breaks++ {
				got, calls, err := interruptedAfter(t.Context(), want.Evals/7+breaks, craters, o)
				if paid += calls; err == nil {
					wantSame(t, got, want)
					break
				}
				if !errors.Is(err, context.Canceled) || breaks > 20 {
					t.Fatalf("after %d interrupts: %v", breaks, err)
				}
			}
			// Each interrupt costs the calls that were under way.
			if lost := paid - want.Evals; breaks < 5 || lost < breaks || lost > breaks*max(o.Workers, 1) {
				t.Errorf("%d calls for %d evaluations, with %d interrupts", paid, want.Evals, breaks)
			}
			got, calls, err := interruptedAfter(t.Context(), 1, craters, o)
			if err != nil || calls != 0 {
				t.Fatalf("a finished search made %d calls: %v", calls, err)
			}
			wantSame(t, got, want)
		})
	}
}

func TestSlowObjectiveOnSeveralWorkersResumes(t *testing.T) {
	slow := func(x []float64) float64 {
		time.Sleep(200 * time.Microsecond)
		return craters(x)
	}
	o := gmc.Options{Bounds: gmc.Box(6, -5, 5), MaxEvals: 300}
	want := minimized(t, craters, o)
	o.Workers, o.Checkpoint = 4, checkpointPath(t)
	for range 3 {
		if _, _, err := interruptedAfter(t.Context(), 60, slow, o); !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
	}
	got, calls, err := interruptedAfter(t.Context(), 0, slow, o)
	if err != nil || calls > 200 {
		t.Fatalf("%d calls: %v", calls, err)
	}
	wantSame(t, got, want)
}

func TestCheckpointOfACheapObjectiveStaysSmall(t *testing.T) {
	for name, o := range map[string]gmc.Options{
		"Auto":        {Bounds: gmc.Box(2, -5, 5), MaxEvals: 1e9},
		"constrained": {Bounds: gmc.Box(2, -5, 5), MaxEvals: 1e9, Constraints: []function{aboveTheLine}},
		"Guided":      {Method: gmc.Guided, Bounds: gmc.Box(2, -5, 5), MaxEvals: 1e9, Cycles: 1e9},
		"Paper chain": {Method: gmc.Paper, Bounds: gmc.Box(2, -5, 5), Runs: 1000, Cycles: 300},
	} {
		t.Run(name, func(t *testing.T) {
			// Each value takes 12 bytes, or 28 with the constraint.
			evals := 200_000 / (1 + len(o.Constraints))
			o.Checkpoint = checkpointPath(t)
			if _, _, err := interruptedAfter(t.Context(), evals, craters, o); !errors.Is(err, context.Canceled) {
				t.Fatal(err)
			}
			if info, err := os.Stat(o.Checkpoint); err != nil || info.Size() > 2_200_000 {
				t.Fatalf("the file has %d bytes: %v", info.Size(), err)
			}
			if live := gmc.LiveBytes(t, o.Checkpoint); live > 800_000 {
				t.Errorf("%d bytes are in use after %d evaluations", live, evals)
			}
		})
	}
}

func TestPanicLosesNoEvaluation(t *testing.T) {
	o := gmc.Options{Method: gmc.Guided, Bounds: gmc.Box(2, -5, 5), ObjectiveID: "craters"}
	want := minimized(t, craters, o)
	o.Checkpoint = checkpointPath(t)
	func() {
		defer func() { _ = recover() }()
		calls := 0
		minimized(t, func(x []float64) float64 {
			if calls++; calls > 100 {
				panic("out of paper")
			}
			return craters(x)
		}, o)
	}()
	got, calls, err := interruptedAfter(t.Context(), 0, craters, o)
	if err != nil || calls != want.Evals-100 {
		t.Fatalf("%d calls for the last %d evaluations: %v", calls, want.Evals-100, err)
	}
	wantSame(t, got, want)
}

func TestStoppedSearchContinues(t *testing.T) {
	o := gmc.Options{Bounds: gmc.Box(2, -5, 5), Runs: 2, MaxEvals: 2000}
	want := minimized(t, craters, o)
	o.Checkpoint = checkpointPath(t)
	o.Progress = func(p gmc.Progress) bool { return p.Evals > 500 }
	if res := minimized(t, craters, o); res.Stop != gmc.Stopped {
		t.Fatalf("it ended with %q", res.Stop)
	}
	o.Progress, o.Workers = nil, 2
	wantSame(t, minimized(t, craters, o), want)
}

func halfDone(t *testing.T, ctx context.Context) gmc.Options { //nolint:revive // t comes first in a helper
	t.Helper()
	o := gmc.Options{Method: gmc.Guided, Bounds: gmc.Box(2, -5, 5), Seed: 1, Constraints: []function{aboveTheLine}, Checkpoint: checkpointPath(t)}
	if _, _, err := interruptedAfter(ctx, 100, craters, o); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	return o
}

func contents(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func overwrite(t *testing.T, path string, data []byte) {
	t.Helper()
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestCheckpointOfOtherOptionsIsRefused(t *testing.T) {
	base := halfDone(t, t.Context())
	before := contents(t, base.Checkpoint)
	for want, change := range map[string]func(*gmc.Options){
		"Options.Seed was 1 and is now 2":                func(o *gmc.Options) { o.Seed = 2 },
		`Options.Method was "Guided" and is now "Paper"`: func(o *gmc.Options) { o.Method = gmc.Paper },
		"Options.Bounds":                                 func(o *gmc.Options) { o.Bounds = gmc.Box(2, -5, 6) },
		"Options.Start was not set and is now [1,1]":     func(o *gmc.Options) { o.Start = []float64{1, 1} },
		"Options.MaxEvals":                               func(o *gmc.Options) { o.MaxEvals = 5000 },
		"Options.Runs":                                   func(o *gmc.Options) { o.Runs = 2 },
		"Options.Target":                                 func(o *gmc.Options) { o.Target = new(0.0) },
		"Options.Constraints":                            func(o *gmc.Options) { o.Constraints = nil },
		`ObjectiveID was "" and is now "v2"`:             func(o *gmc.Options) { o.ObjectiveID = "v2" },
		"a constraint's value":                           func(o *gmc.Options) { o.Constraints = []function{func(x []float64) float64 { return -1 }} },
	} {
		o := base
		change(&o)
		_, err := gmc.Minimize(craters, o)
		wantError(t, err, want, base.Checkpoint)
	}
	_, err := gmc.Maximize(craters, base)
	wantError(t, err, "made by gmc.Minimize, not gmc.Maximize")
	if !bytes.Equal(contents(t, base.Checkpoint), before) {
		t.Error("a refusal changed the file")
	}
}

func TestCheckpointOfAnotherObjectiveIsRefused(t *testing.T) {
	o := halfDone(t, t.Context())
	noisy := func(x []float64) float64 { return craters(x) + 1e-9 }
	_, err := gmc.Minimize(noisy, o)
	wantError(t, err, "another objective", "its value at a saved point")

	unbroken := o
	unbroken.Checkpoint = ""
	want := minimized(t, craters, unbroken)
	got, calls, resumeErr := interruptedAfter(t.Context(), 0, craters, o)
	if resumeErr != nil || calls != want.Evals-99+2 {
		t.Fatalf("%d calls for %d evaluations and 2 checks: %v", calls, want.Evals-99, resumeErr)
	}
	wantSame(t, got, want)

	o.ObjectiveID = regexp.MustCompile(`same-as-\w+`).FindString(err.Error())
	if res := minimized(t, noisy, o); res.F != want.F {
		t.Errorf("with the ID that the error offers, F is %v, not %v", res.F, want.F)
	}
}

func TestHostsHashIdentifiesTheObjective(t *testing.T) {
	source := func(hash string) context.Context { return host.With(t.Context(), &host.Job{Source: hash}) }
	o := halfDone(t, source("aa"))
	_, err := gmc.MinimizeContext(source("bb"), craters, o)
	wantError(t, err, "source or captured data")
	res, calls, err := interruptedAfter(source("aa"), 0, craters, o)
	if err != nil || calls != res.Evals-99 || res.Provenance.Objective != "aa" {
		t.Fatalf("%d calls, result %v, error %v", calls, res, err)
	}
}

func TestBadCheckpointFiles(t *testing.T) {
	o := halfDone(t, t.Context())
	good := contents(t, o.Checkpoint)
	for want, data := range map[string][]byte{
		"is not a checkpoint":  []byte("time,signal\n1,2\n"),
		"format version 2":     bytes.Replace(good, []byte("checkpoint 1"), []byte("checkpoint 2"), 1),
		"truncated or damaged": good[:60],
	} {
		overwrite(t, o.Checkpoint, data)
		_, err := gmc.Minimize(craters, o)
		wantError(t, err, want)
		if !bytes.Equal(contents(t, o.Checkpoint), data) {
			t.Errorf("%s: the file was changed", want)
		}
	}
	o.Checkpoint = filepath.Join(t.TempDir(), "absent", "file")
	if _, calls, err := interruptedAfter(t.Context(), 0, craters, o); !errors.Is(err, os.ErrNotExist) || calls > 0 {
		t.Errorf("in a folder that does not exist: %d calls, %v", calls, err)
	}
	o.Checkpoint = t.TempDir()
	_, err := gmc.Minimize(craters, o)
	wantError(t, err, "not a regular file")
}

func TestTornOrDamagedRecordsAreComputedAgain(t *testing.T) {
	o := halfDone(t, t.Context())
	good := contents(t, o.Checkpoint)
	unbroken := o
	unbroken.Checkpoint = ""
	want := minimized(t, craters, unbroken)
	flipped := bytes.Clone(good)
	flipped[len(good)-500] ^= 1
	for _, data := range [][]byte{nil, good[:len(good)-1], good[:len(good)-2000], flipped, append(bytes.Clone(good), make([]byte, 4096)...)} {
		overwrite(t, o.Checkpoint, data)
		wantSame(t, minimized(t, craters, o), want)
	}
	if left, _ := filepath.Glob(o.Checkpoint + "?*"); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestSuccessorWaitsForTheCheckpoint(t *testing.T) {
	o := gmc.Options{Bounds: gmc.Box(2, -5, 5), MaxEvals: 1000, ObjectiveID: "craters"}
	want := minimized(t, craters, o)
	o.Checkpoint = checkpointPath(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	busy, firstDone := make(chan struct{}), make(chan *gmc.Result)
	go func() {
		calls := 0
		res, _ := gmc.MinimizeContext(ctx, func(x []float64) float64 {
			if calls++; calls <= 400 {
				return craters(x)
			}
			close(busy)
			<-ctx.Done()
			return math.NaN()
		}, o)
		firstDone <- res
	}()
	<-busy
	_, err := gmc.Minimize(craters, o)
	wantError(t, err, "another search is using it")

	time.AfterFunc(20*time.Millisecond, cancel)
	got, calls, err := interruptedAfter(host.With(t.Context(), &host.Job{Successor: true}), 0, craters, o)
	if first := <-firstDone; err != nil || calls != 600 || first.Evals != 400 {
		t.Fatalf("%d evaluations and then %d: %v", first.Evals, calls, err)
	}
	wantSame(t, got, want)
}
