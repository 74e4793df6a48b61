package jobs

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/gmckernel/gmckernel/gmcstdlib"
	"github.com/gmckernel/gmckernel/gmcstdlib/bench"
	"github.com/gmckernel/gmckernel/gmcstdlib/curve"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/wire"
)

func TestEveryLongCallIsOverridden(t *testing.T) {
	h := newHost(t)
	for _, name := range []string{"gmc", "bench", "curve"} {
		path := libraryPrefix + name
		for _, twin := range must(gmcstdlib.Import(path)).Types.Scope().Names() {
			plain, isTwin := strings.CutSuffix(twin, "Context")
			if isTwin && (h.Override(path, twin) == nil || h.Override(path, plain) == nil) {
				t.Errorf("%s.%s has no override", name, plain)
			}
		}
	}
	if h.Override(libraryPrefix+"gmc", "Box") != nil {
		t.Error("gmc.Box has an override")
	}
}

var study = bench.Options{Trials: 200, Search: gmc.Options{Method: gmc.Guided}, Seed: 3}

func withoutTimes(s *bench.Study) *bench.Study {
	s.Timing = bench.Timing{}
	return s
}

func TestTrialsOfAShiftedCellFunctionGoNative(t *testing.T) {
	h := crawlingHost(t)
	shifted := func(f func([]float64) float64) bench.Problem {
		return must(bench.Shifted(bench.Problem{F: f, Bounds: search.Bounds, Optima: [][]float64{make([]float64, 4)}}, 5))
	}
	got := must(override(h, "bench", "Trials", bench.Trials)(shifted(h.objective("rastrigin")), study))
	contains(t, got.Execution, "native")
	sameBits(t, withoutTimes(got), withoutTimes(must(bench.Trials(shifted(rastrigin), study))))
}

func TestBuiltInProblemsHaveAHashAndNeedNoBuild(t *testing.T) {
	h := newHost(t)
	h.builder.FindGo = func() (string, error) { return "", errors.New("not wanted") }
	must(h.Native([]string{"on"}))
	hashes := map[string]bool{}
	for _, instance := range []int{1, 2, 1} {
		p := must(bench.BBOB(3, 2, instance))
		res := must(h.minimize(p.F, gmc.Options{Bounds: p.Bounds, MaxEvals: 10, Workers: 2}))
		contains(t, res.Execution, "native, up to 2 workers")
		hashes[res.Provenance.Objective] = true
	}
	if len(hashes) != 2 || hashes[""] {
		t.Errorf("two problems gave the hashes %v", hashes)
	}
}

func TestFitGoesNativeAndKeepsItsModel(t *testing.T) {
	type model = func(float64, []float64) float64
	xs, ys := []float64{0, 1, 2, 3, 4, math.NaN()}, []float64{5.1, 2.9, 1.9, 1.1, 0.7, 0}
	o := curve.Options{Bounds: gmc.Box(2, 0, 10), DropMissing: true, Bootstrap: 20}
	want := must(curve.Fit(notebook["decay"].(model), xs, ys, o))
	for mode, place := range map[string]string{"auto": "native", "off": "interpreted"} {
		h := newHost(t)
		h.crawl.Store(mode == "auto")
		must(h.Native([]string{mode}))
		decay := cell[model](h, "decay")
		got := must(override(h, "curve", "Fit", curve.Fit)(decay, xs, ys, o))
		contains(t, got.Execution, place)
		sameBits(t, got, want)
		if wire.Identity(got.Model) != wire.Identity(decay) {
			t.Errorf("%s: the result has another model", mode)
		}
	}
}

func TestCallersOwnContextReachesTheWorker(t *testing.T) {
	h := crawlingHost(t)
	ctx, cancel := context.WithCancelCause(t.Context())
	enough := errors.New("enough")
	o := search
	o.Runs, o.Progress = 100_000, func(p gmc.Progress) bool {
		if p.Evals > 10_000 {
			cancel(enough)
		}
		return false
	}
	res, err := override(h, "gmc", "MinimizeContext", gmc.MinimizeContext)(ctx, h.objective("rastrigin"), o)
	if !errors.Is(err, enough) || res == nil || h.noted() != "" {
		t.Errorf("got %v, %v, and the notes %q", res, err, h.noted())
	}
}
