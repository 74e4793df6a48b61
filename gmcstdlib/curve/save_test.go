package curve_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/gmckernel/gmckernel/gmcstdlib/curve"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
)

func TestASavedFitLoadsExactly(t *testing.T) {
	// The unused third parameter brings in Inf and NaN.
	res := mustFit(t, decay, decayX, decayY, curve.Options{Start: []float64{1, 1, 1}, Sigma: slices.Repeat([]float64{0.05}, 12), Bootstrap: 3})
	path := filepath.Join(t.TempDir(), "fit.json")
	if err := res.Save(path); err != nil {
		t.Fatal(err)
	}
	loaded, err := curve.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(res, loaded, sameResult); diff != "" {
		t.Error(diff)
	}
	loaded.Model = decay
	lo, hi := res.Band(2)
	loadedLo, loadedHi := loaded.Band(2)
	checkClose(t, "the band", []float64{loadedLo, loadedHi}, []float64{lo, hi}, 0)
}

func TestVersion1StillLoads(t *testing.T) {
	const path = "testdata/result-v1.json"
	res, err := curve.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	want := regress(res.X, res.Y, nil)
	checkClose(t, "Params", res.Params, want.params, 1e-9)
	checkClose(t, "StdErr", res.StdErr, want.stdErr, 1e-9)

	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	changed := strings.Replace(string(data), `"p[0]",`, "", 1)
	if err := json.Unmarshal([]byte(changed), res); err == nil || !strings.Contains(err.Error(), "differ in length") {
		t.Errorf("a file with a name removed gives %v", err)
	}
}

func TestTheHostSeesOneJob(t *testing.T) {
	var seen []host.Progress
	ctx := host.With(t.Context(), &host.Job{Source: "hash", Progress: func(p host.Progress) { seen = append(seen, p) }})
	res, err := curve.FitContext(ctx, decay, decayX, decayY, curve.Options{Bounds: decayBox, Seed: 3, Workers: 2})
	if err != nil {
		t.Fatal(err)
	}
	if p := res.Provenance; p.Objective != "hash" || p.Options.Seed != 3 || p.Options.Workers != 0 {
		t.Errorf("provenance %+v", p)
	}
	if len(seen) < 5 || !slices.IsSortedFunc(seen, func(a, b host.Progress) int { return a.Evals - b.Evals }) {
		t.Errorf("progress %+v", seen)
	}
}
