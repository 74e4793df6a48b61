package checkpoint

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func started(t *testing.T, path string) *File {
	t.Helper()
	f, err := Open(t.Context(), path)
	check(t, err)
	t.Cleanup(func() { _ = f.Close() })
	check(t, f.Start([]byte("identity")))
	return f
}

func size(t *testing.T, path string) int {
	t.Helper()
	info, err := os.Stat(path)
	check(t, err)
	return int(info.Size())
}

func TestFileHoldsWhatWasPutAndStaysSmall(t *testing.T) {
	path, rng := filepath.Join(t.TempDir(), "file"), rand.New(rand.NewPCG(1, 2))
	f := started(t, path)
	states, values, unit := map[Key][]byte{}, map[Key][]byte{}, 0
	for step := range 1000 {
		key, data := Key{unit + rng.IntN(2), rng.IntN(2)}, bytes.Repeat([]byte{byte(step)}, 1+rng.IntN(20_000))
		switch choice := rng.IntN(100); {
		case choice < 60:
			f.AddValues(key, data)
			values[key] = append(values[key], data...)
		case choice < 95:
			f.SetState(key, data)
			states[key], values[key] = data, nil
		case choice < 97:
			f.SetOutcome(unit, []byte{byte(unit)})
			for run := range 2 {
				states[Key{unit, run}], values[Key{unit, run}] = nil, nil
			}
			unit++
		default:
			check(t, f.Close())
			f = started(t, path)
		}
		if step%3 == 0 {
			check(t, f.Save())
		}
		for key := range values {
			if state, added := f.Run(key); !bytes.Equal(state, states[key]) || !bytes.Equal(added, values[key]) {
				t.Fatalf("step %d: run %v is wrong", step, key)
			}
		}
		if size(t, path) > 2*slack {
			t.Fatalf("step %d: the file has %d bytes", step, size(t, path))
		}
	}
	for done := range unit {
		if !bytes.Equal(f.Outcome(done), []byte{byte(done)}) {
			t.Errorf("the outcome of unit %d is %v", done, f.Outcome(done))
		}
	}
}

func TestSavesGoOnWhenARewriteFails(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	f := started(t, path)
	check(t, os.MkdirAll(filepath.Join(path+".gmc-draft", "obstacle"), 0o700))
	for i := range 8 {
		f.SetState(Key{}, bytes.Repeat([]byte{byte(i)}, slack/2))
		check(t, f.Save())
	}
	check(t, f.Close())
	if state, _ := started(t, path).Run(Key{}); size(t, path) < 4*slack || state[0] != 7 {
		t.Errorf("a file of %d bytes has state %d", size(t, path), state[0])
	}
}

func TestRemovedFileIsWrittenAgain(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	f := started(t, path)
	f.SetOutcome(0, []byte("early"))
	check(t, f.Save())
	f.closeDisk() // Windows cannot remove an open file
	check(t, os.Remove(path))
	f.SetOutcome(1, []byte("late"))
	check(t, f.Close())
	if f = started(t, path); string(f.Outcome(0))+string(f.Outcome(1)) != "earlylate" {
		t.Errorf("the outcomes are %q and %q", f.Outcome(0), f.Outcome(1))
	}
}
