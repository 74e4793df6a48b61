package gmc_test

import (
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

func TestInvalidOptionsNameTheirField(t *testing.T) {
	box, nan := gmc.Box(2, -1, 1), math.NaN()
	for want, o := range map[string]gmc.Options{
		"Options.Bounds and Options.Start":     {},
		"Options.Start has 1":                  {Bounds: box, Start: []float64{0}},
		"Options.Start[1] is NaN":              {Start: []float64{0, nan}},
		"Options.Start[0] is 2, outside":       {Bounds: box, Start: []float64{2, 0}},
		"Options.Bounds[0]: its Lo 1 is above": {Bounds: gmc.Box(1, 1, 0)},
		"Options.Bounds[0]: its Lo or Hi":      {Bounds: gmc.Box(1, nan, 0)},
		"Options.Bounds[0]: with Log":          {Bounds: []gmc.Bound{{Lo: 0, Hi: 1, Log: true}}},
		"Options.Bounds[0]: it has Integer":    {Bounds: []gmc.Bound{{Lo: 0.2, Hi: 0.8, Integer: true}}},
		"Options.Bounds[1]: Name":              {Bounds: []gmc.Bound{{Name: "a"}, {Name: "a"}}},
		"Options.Method is 7":                  {Bounds: box, Method: 7},
		"Options.MaxEvals":                     {Bounds: box, MaxEvals: -1},
		"Options.Runs is -1":                   {Bounds: box, Runs: -1},
		"Options.Runs is 2000000":              {Bounds: box, Runs: 2e6},
		"Options.Workers":                      {Bounds: box, Workers: -1},
		"Options.Tolerance":                    {Bounds: box, Tolerance: nan},
		"Options.TimeLimit":                    {Bounds: box, TimeLimit: -1},
		"Options.Target":                       {Bounds: box, Target: &nan},
		"Options.Constraints[0] is nil":        {Bounds: box, Constraints: []function{nil}},
		"Options.Equalities needs":             {Bounds: box, Method: gmc.Paper, Equalities: []function{craters}},
		"Options.Guides[1]":                    {Bounds: box, Method: gmc.Paper, Guides: []float64{1, 0}},
		"Options.Cycles is -2":                 {Bounds: box, Method: gmc.Paper, Cycles: -2},
		"Options.Float32 does not apply":       {Bounds: box, Float32: true},
		"Options.Method Auto takes at most":    {Start: make([]float64, 2001)},
	} {
		_, err := gmc.Minimize(func([]float64) float64 { panic(want) }, o)
		wantError(t, err, want)
	}
	_, err := gmc.Minimize(nil, gmc.Options{Bounds: box})
	wantError(t, err, "objective is nil")
}

// sliding improves at every call, so that a search never settles.
func sliding() function {
	calls := 0.0
	return func([]float64) float64 { calls--; return calls }
}

func TestResultSaysWhyItStopped(t *testing.T) {
	forEachMethod(t, func(t *testing.T, base gmc.Options) {
		for want, change := range map[gmc.Stop]func(*gmc.Options){
			gmc.BudgetSpent:   func(o *gmc.Options) { o.MaxEvals = 50 },
			gmc.TargetReached: func(o *gmc.Options) { o.Target = new(-50.0) },
			gmc.TimedOut:      func(o *gmc.Options) { o.TimeLimit, o.MaxEvals = time.Nanosecond, math.MaxInt },
			gmc.Stopped:       func(o *gmc.Options) { o.Progress = func(p gmc.Progress) bool { return p.Evals > 20 } },
		} {
			o := base
			o.Bounds = gmc.Box(2, -1, 1)
			change(&o)
			if res := minimized(t, sliding(), o); res.Stop != want || res.F != -float64(res.Evals) {
				t.Errorf("%q with %v after %d evaluations; want %q", res.Stop, res.F, res.Evals, want)
			}
		}
	})
}

func TestInterruptGivesTheBestPointSoFar(t *testing.T) {
	forEachMethod(t, func(t *testing.T, o gmc.Options) {
		o.Bounds, o.Runs = gmc.Box(2, -5, 5), 3
		cause := errors.New("the user has gone home")
		ctx, cancel := context.WithCancelCause(t.Context())
		defer cancel(nil)
		calls, best := 0, math.Inf(1)
		res, err := gmc.MinimizeContext(ctx, func(x []float64) float64 {
			if calls++; calls == 40 {
				cancel(cause)
				return math.NaN()
			}
			best = min(best, craters(x))
			return craters(x)
		}, o)
		if !errors.Is(err, cause) || calls != 40 || res.Evals != 39 || res.F != best || res.Stop != gmc.Interrupted || len(res.Warnings) == 0 {
			t.Fatalf("%d calls, best %v: %v\n%v", calls, best, err, res)
		}
		if res, err = gmc.MinimizeContext(ctx, craters, o); !errors.Is(err, cause) || res.X != nil || res.Evals != 0 {
			t.Fatalf("with a context that has ended: %v\n%v", err, res)
		}
	})
}

func TestPanicOnAWorkerReachesTheCaller(t *testing.T) {
	defer func() {
		if got := recover(); got != "broken" {
			t.Errorf("recovered %v", got)
		}
	}()
	minimized(t, func([]float64) float64 { panic("broken") }, gmc.Options{Bounds: gmc.Box(2, -5, 5), Runs: 4, Workers: 4})
}

func TestTraceAndPathAreBounded(t *testing.T) {
	const evals = 100_000
	res := minimized(t, sliding(), gmc.Options{Method: gmc.Guided, Bounds: gmc.Box(2, -1, 1), MaxEvals: evals})
	if n := len(res.Trace); n > 400 || res.Trace[0].Evals != 1 || res.Trace[n-1] != (gmc.TracePoint{Evals: evals, F: -evals}) {
		t.Errorf("the trace has %d points, from %v to %v", n, res.Trace[0], res.Trace[n-1])
	}
	path := res.Runs[0].Path
	if n := len(path); n < 500 || n > 1000 || path[499].Evals != 500 || !slices.Equal(path[n-1].X, res.X) {
		t.Fatalf("the path has %d moves, and ends with %v", n, path[n-1])
	}
	for i, move := range path[1:] {
		if gap := move.Evals - path[i].Evals; gap < 1 || gap > evals/200 || move.F != -float64(move.Evals) {
			t.Fatalf("%v follows %v", move, path[i])
		}
	}

	res = minimized(t, sliding(), gmc.Options{Method: gmc.Guided, Bounds: gmc.Box(40, -1, 1), MaxEvals: 300, Runs: 50})
	numbers := 0
	for _, run := range res.Runs {
		numbers += 40 * len(run.Path)
	}
	if numbers == 0 || numbers > 250_000 {
		t.Errorf("the paths hold %d coordinates", numbers)
	}
}

func TestProvenanceRepeatsTheSearch(t *testing.T) {
	forEachMethod(t, func(t *testing.T, o gmc.Options) {
		o.Bounds, o.Start, o.Target, o.MaxEvals, o.Runs = gmc.Box(2, -5, 5), []float64{1, 2}, new(-1.0), 200, 2
		o.Constraints, o.ObjectiveID = []function{aboveTheLine}, "craters"
		res := minimized(t, craters, o)
		o.Bounds[0].Lo, o.Start[0], *o.Target = 0, 0, 9 // the record must be a copy
		p := res.Provenance
		if p.Version == "" || p.Go != runtime.Version() || p.Platform != runtime.GOOS+"/"+runtime.GOARCH || p.Revision < 1 || p.Objective != "craters" {
			t.Fatalf("%+v", p)
		}
		if text := strings.Join(strings.Fields(p.String()), " "); !strings.Contains(text, "Start 1, 2 MaxEvals 200 Target -1 Runs 2 Constraints 1 ⏱") {
			t.Errorf("it prints as %s", text)
		}
		_, err := gmc.Minimize(craters, p.Options)
		wantError(t, err, "Constraints[0] is nil")
		p.Options.Constraints = o.Constraints
		wantSame(t, minimized(t, craters, p.Options), res)
	})
}
