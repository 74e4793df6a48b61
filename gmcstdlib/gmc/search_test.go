package gmc_test

import (
	"testing"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

func newSearch(t *testing.T, o gmc.Options) *gmc.Search {
	t.Helper()
	s, err := gmc.NewMinimizer(o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = s.Finish() })
	return s
}

// answer tells s up to limit values of craters, and returns how many.
func answer(t *testing.T, s *gmc.Search, limit int) (told int) {
	t.Helper()
	for ; told < limit && s.Ask() != nil; told++ {
		if err := s.Tell(craters(s.Ask())); err != nil {
			t.Fatal(err)
		}
	}
	return told
}

func finished(t *testing.T, s *gmc.Search) *gmc.Result {
	t.Helper()
	res, err := s.Finish()
	if err != nil {
		t.Fatal(err)
	}
	return res
}

func TestAskTellIsMinimize(t *testing.T) {
	forEachMethod(t, func(t *testing.T, o gmc.Options) {
		o.Bounds, o.Runs, o.MaxEvals, o.Tolerance = gmc.Box(2, -5, 5), 2, 150, 10
		s := newSearch(t, o)
		wantError(t, s.Tell(1), "without an Ask")
		told := answer(t, s, 1000)
		wantError(t, s.Tell(1), "after the search has ended")
		wantSame(t, finished(t, s), minimized(t, craters, o))
		if told != finished(t, s).Evals {
			t.Errorf("%d values were told, and Evals is %d", told, finished(t, s).Evals)
		}
	})
}

func TestFinishingEarlyCountsOnlyWhatWasTold(t *testing.T) {
	forEachMethod(t, func(t *testing.T, o gmc.Options) {
		o.Bounds = gmc.Box(3, -5, 5)
		_, err := newSearch(t, o).Finish()
		wantError(t, err, "before any value was told")
		s := newSearch(t, o)
		answer(t, s, 7)
		if res := finished(t, s); res.Evals != 7 || res.Stop != gmc.Stopped || res.F != craters(res.X) || s.Ask() != nil {
			t.Errorf("%v", res)
		}
	})
}

func TestAskTellNeverAsksTwice(t *testing.T) {
	for _, method := range []gmc.Method{gmc.Auto, gmc.Guided, gmc.Paper} {
		o := gmc.Options{Method: method, Bounds: gmc.Box(3, -5, 5), Runs: 2, MaxEvals: 20, Tolerance: 10}
		want := minimized(t, craters, o)
		o.Checkpoint = checkpointPath(t)
		first := newSearch(t, o)
		told := answer(t, first, 3)
		for session := range 15 {
			s := newSearch(t, o) // some of the earlier ones are never finished, as when a cell is run again
			if told += answer(t, s, 3); session%2 == 0 {
				finished(t, s)
			}
		}
		wantSame(t, finished(t, newSearch(t, o)), want)
		if told != want.Evals {
			t.Errorf("%v: %d values were told for %d evaluations", method, told, want.Evals)
		}
		first.Ask()
		wantError(t, first.Tell(1), "not saved", "taken the file over")

		o.Seed++
		_, err := gmc.NewMinimizer(o)
		wantError(t, err, "Options.Seed")
	}
}
