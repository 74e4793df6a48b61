//go:build linux || darwin

package gmc_test

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

// inOwnProcess reports whether the test may limit its process. If not, it runs
// the test in one that may.
func inOwnProcess(t *testing.T) bool {
	t.Helper()
	const variable = "GMC_TEST_LIMITED"
	if os.Getenv(variable) != "" {
		return true
	}
	if out, err := again(t, variable, "1").CombinedOutput(); err != nil || !bytes.HasPrefix(out, []byte("PASS")) {
		t.Fatalf("%v\n%s", err, out)
	}
	return false
}

// fillDisk makes writes stop part of the way, as on a full disk, once a file has size bytes.
func fillDisk(t *testing.T, size int) (free func()) {
	t.Helper()
	var old syscall.Rlimit
	err := syscall.Getrlimit(syscall.RLIMIT_FSIZE, &old)
	if err != nil || syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: uint64(size), Max: old.Max}) != nil {
		t.Fatal("cannot limit the size of files")
	}
	return func() { _ = syscall.Setrlimit(syscall.RLIMIT_FSIZE, &old) }
}

func TestFullDiskKeepsTheSavedResult(t *testing.T) {
	if !inOwnProcess(t) {
		return
	}
	path := filepath.Join(t.TempDir(), "result.json")
	old := minimized(t, craters, version1)
	if err := old.Save(path); err != nil {
		t.Fatal(err)
	}
	defer fillDisk(t, 100)()
	wantError(t, minimized(t, craters, gmc.Options{Start: []float64{1}}).Save(path), "cannot save", "file too large")
	wantSame(t, loaded(t, path), old)
	if left, _ := filepath.Glob(path + "?*"); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestFullDiskKeepsTheCheckpoint(t *testing.T) {
	if !inOwnProcess(t) {
		return
	}
	o := gmc.Options{Bounds: gmc.Box(2, -5, 5), MaxEvals: 1000, ObjectiveID: "craters"}
	want := minimized(t, craters, o)
	o.Checkpoint = checkpointPath(t)
	if _, _, err := interruptedAfter(t.Context(), 301, craters, o); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	before := contents(t, o.Checkpoint)
	free := fillDisk(t, len(before)+30)
	res := minimized(t, craters, o)
	free()
	if res.F != want.F || !slices.ContainsFunc(res.Warnings, func(w string) bool { return strings.Contains(w, "could not be saved") }) {
		t.Errorf("on the full disk the result was %v", res)
	}
	got, calls, err := interruptedAfter(t.Context(), 0, craters, o)
	if err != nil || calls != 700 {
		t.Fatalf("%d calls after 300 were saved: %v", calls, err)
	}
	wantSame(t, got, want)
}

func TestTellIsSavedOnceThereIsRoom(t *testing.T) {
	if !inOwnProcess(t) {
		return
	}
	o := gmc.Options{Bounds: gmc.Box(2, -5, 5), MaxEvals: 20}
	want := minimized(t, craters, o)
	o.Checkpoint = checkpointPath(t)
	s := newSearch(t, o)
	answer(t, s, 5)
	free := fillDisk(t, len(contents(t, o.Checkpoint))+10)
	wantError(t, s.Tell(craters(s.Ask())), "taken, but not saved")
	free()
	answer(t, s, 1)
	s = newSearch(t, o)
	if told := answer(t, s, 20); told != 13 {
		t.Errorf("%d values were still needed, after 7 of 20", told)
	}
	wantSame(t, finished(t, s), want)
}
