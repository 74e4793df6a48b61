package gmc_test

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

// version1 made the files in testdata.
var version1 = gmc.Options{
	Method: gmc.Paper, Bounds: []gmc.Bound{{Name: "rate", Lo: 0, Hi: math.Inf(1)}, {Lo: -3, Hi: 3}}, Start: []float64{2, 2},
	Seed: math.MaxUint64, Runs: 2, MaxEvals: 30, Target: new(-1.0), Constraints: []function{aboveTheLine},
}

// version1Checkpoint holds the first 39 evaluations.
func version1Checkpoint(t *testing.T) []byte { return decoded(t, "testdata/checkpoint-v1.base64") }

func decoded(t *testing.T, path string) []byte {
	t.Helper()
	data, err := base64.StdEncoding.DecodeString(string(contents(t, path)))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func loaded(t *testing.T, path string) *gmc.Result {
	t.Helper()
	res, err := gmc.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return res
}

func TestSavedResultComesBackExactly(t *testing.T) {
	path := filepath.Join(t.TempDir(), "result.json")
	res := minimized(t, craters, version1)
	if err := res.Save(path); err != nil {
		t.Fatal(err)
	}
	if back := loaded(t, path); !reflect.DeepEqual(back, res) {
		t.Fatalf("saved %#v\nloaded %#v", res, back)
	}
	res.F, res.X[0], res.Runs[0].F = math.NaN(), math.Copysign(0, -1), math.Inf(-1)
	var back struct{ Results []*gmc.Result }
	if err := json.Unmarshal(stored(t, map[string]any{"Results": []any{res}}), &back); err != nil {
		t.Fatal(err)
	}
	if r := back.Results[0]; !math.IsNaN(r.F) || !math.Signbit(r.X[0]) || !math.IsInf(r.Runs[0].F, -1) {
		t.Errorf("%#v", r)
	}
}

func TestVersion1FilesStillServe(t *testing.T) {
	want := minimized(t, craters, version1)
	old := loaded(t, "testdata/result-v1.json")
	if p := old.Provenance; p.Version != "0.1.0" || !reflect.DeepEqual(p.Options, want.Provenance.Options) {
		t.Errorf("the provenance is %+v", p)
	}
	if old.F != want.F || !slices.Equal(old.X, want.X) || !reflect.DeepEqual(old.Runs, want.Runs) || !reflect.DeepEqual(old.Consensus, want.Consensus) {
		t.Errorf("the file has\n%v\nand the search gives\n%v", old, want)
	}

	o := version1
	o.Checkpoint = checkpointPath(t)
	overwrite(t, o.Checkpoint, version1Checkpoint(t))
	got, calls, err := interruptedAfter(t.Context(), 0, craters, o)
	if err != nil || calls != want.Evals-39+2 {
		t.Fatalf("%d calls: %v", calls, err)
	}
	wantSame(t, got, want)
}

// version1Snapshots made the checkpoints in testdata that hold a method's state, each broken off
// during call number snapshotBreak.
var version1Snapshots = map[string]gmc.Options{
	"auto":   {Bounds: gmc.Box(2, -5, 5), MaxEvals: 30_000, ObjectiveID: "craters"},
	"guided": {Method: gmc.Guided, Bounds: gmc.Box(2, -5, 5), Cycles: 900, MaxEvals: 30_000, ObjectiveID: "craters"},
	"paper":  {Method: gmc.Paper, Start: []float64{4, 4}, Cycles: 900, MaxEvals: 30_000, ObjectiveID: "craters"},
}

const snapshotBreak = 23_000

// A change to a method's steps or variables fails this test. Users have such files, so it needs a
// migration or a new revision beside the old one, and not new test data.
func TestVersion1SnapshotsStillResume(t *testing.T) {
	for name, o := range version1Snapshots {
		t.Run(name, func(t *testing.T) {
			want := minimized(t, craters, o)
			o.Checkpoint = checkpointPath(t)
			overwrite(t, o.Checkpoint, decoded(t, "testdata/snapshot-"+name+"-v1.base64"))
			got, calls, err := interruptedAfter(t.Context(), 0, craters, o)
			if err != nil || calls != want.Evals-snapshotBreak+1 {
				t.Fatalf("%d calls: %v", calls, err)
			}
			wantSame(t, got, want)
		})
	}
}

func TestBadResultFilesGetClearErrors(t *testing.T) {
	good, path := contents(t, "testdata/result-v1.json"), filepath.Join(t.TempDir(), "result.json")
	replaced := func(old, with string) []byte { return bytes.Replace(good, []byte(old), []byte(with), 1) }
	for want, data := range map[string][]byte{
		"it is empty":                    nil,
		"it is truncated":                good[:len(good)/2],
		"not valid JSON":                 []byte("x,y\n"),
		"not a saved gmc.Result":         []byte(`{"cells": []}`),
		"use a newer gmckernel":          replaced(`"version":1`, `"version":2`),
		`holds a "bench.Study"`:          replaced("gmc.Result", "bench.Study"),
		"damaged: Evals: the field is m": replaced(`"Evals"`, `"Calls"`),
		"it is a checkpoint":             version1Checkpoint(t),
	} {
		overwrite(t, path, data)
		_, err := gmc.Load(path)
		wantError(t, err, want, path)
	}
	if _, err := gmc.Load(path + "x"); !os.IsNotExist(err) {
		t.Errorf("for a file that does not exist: %v", err)
	}
	wantError(t, (*gmc.Result)(nil).Save(path), "nil")
}
