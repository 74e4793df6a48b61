package gmc_test

import (
	"bytes"
	"context"
	"errors"
	"maps"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
	"github.com/gmckernel/gmckernel/internal/version"
)

func TestProvenanceHasTheProductsVersion(t *testing.T) {
	if host.Version != version.Number {
		t.Errorf("host.Version is %s, and the product's is %s", host.Version, version.Number)
	}
}

// elsewhere does one unit as a task on a cluster would.
func elsewhere(t *testing.T, o gmc.Options, unit int) (outcome []byte) {
	t.Helper()
	job := &host.Job{Only: []int{unit}, Emit: func(_ int, data []byte) error { outcome = data; return nil }}
	if res, err := gmc.MinimizeContext(host.With(t.Context(), job), craters, o); res != nil || !errors.Is(err, host.ErrEmitted) {
		t.Fatalf("unit %d: %v, %v", unit, res, err)
	}
	return outcome
}

type deliverer = func(unit int, outcome []byte) error

func distributing(t *testing.T, distribute func(host.Plan, deliverer) error) context.Context {
	return host.With(t.Context(), &host.Job{Distribute: func(_ context.Context, plan host.Plan, deliver deliverer) error {
		return distribute(plan, deliver)
	}})
}

func TestDistributedRunsGiveTheLocalResult(t *testing.T) {
	for method, units := range map[gmc.Method]int{gmc.Auto: 5, gmc.Guided: 5, gmc.Paper: 1} {
		o := gmc.Options{Method: method, Bounds: gmc.Box(2, -5, 5), Runs: 5, MaxEvals: 300, Constraints: []function{aboveTheLine}}
		got, calls, err := interruptedAfter(distributing(t, func(plan host.Plan, deliver deliverer) error {
			if plan.Units != units || len(plan.Pending) != units {
				t.Errorf("%v: the plan is %+v", method, plan)
			}
			var failures []error
			for _, unit := range slices.Backward(plan.Pending) {
				failures = append(failures, deliver(unit, elsewhere(t, o, unit)), deliver(unit, elsewhere(t, o, unit)))
			}
			return errors.Join(failures...)
		}), 0, craters, o)
		if err != nil || calls > 1 {
			t.Fatalf("%v: %d local calls, %v", method, calls, err)
		}
		wantSame(t, got, minimized(t, craters, o))
	}
}

func TestForeignOutcomesAreRefused(t *testing.T) {
	o := gmc.Options{Bounds: gmc.Box(2, -5, 5), Runs: 3, MaxEvals: 100}
	other := o
	other.Seed = 1
	good := elsewhere(t, o, 1)
	got, err := gmc.MinimizeContext(distributing(t, func(_ host.Plan, deliver deliverer) error {
		for _, bad := range [][]byte{nil, good[:len(good)-1], bytes.Replace(good, []byte(":100,"), []byte(":101,"), 1), elsewhere(t, o, 0), elsewhere(t, other, 1)} {
			wantError(t, deliver(1, bad), "damaged, or is that of another")
		}
		wantError(t, deliver(3, good), "unit 3")
		return deliver(1, good)
	}), craters, o)
	if err != nil {
		t.Fatal(err)
	}
	wantSame(t, got, minimized(t, craters, o))
}

func TestFailedDistributionKeepsWhatArrived(t *testing.T) {
	o := gmc.Options{Bounds: gmc.Box(2, -5, 5), Runs: 3, MaxEvals: 100, ObjectiveID: "craters"}
	want := minimized(t, craters, o)
	o.Checkpoint = checkpointPath(t)
	down := errors.New("the cluster is down")
	res, err := gmc.MinimizeContext(distributing(t, func(_ host.Plan, deliver deliverer) error {
		return errors.Join(deliver(1, elsewhere(t, o, 1)), down)
	}), craters, o)
	if !errors.Is(err, down) || len(res.Runs) != 1 || res.Stop != gmc.Interrupted {
		t.Fatalf("%v\n%v", err, res)
	}
	res, err = gmc.MinimizeContext(distributing(t, func(plan host.Plan, _ deliverer) error {
		if !slices.Equal(plan.Pending, []int{0, 2}) {
			t.Errorf("the plan is %+v", plan)
		}
		return nil
	}), craters, o)
	if err != nil {
		t.Fatal(err)
	}
	wantSame(t, res, want)
}

func TestMilestonesTellObjectivesApart(t *testing.T) {
	milestones := func(f function, workers int) map[host.Milestone]bool {
		var mu sync.Mutex
		seen := map[host.Milestone]bool{}
		job := &host.Job{Workers: workers, Milestone: func(m host.Milestone) {
			mu.Lock()
			defer mu.Unlock()
			seen[m] = true
		}}
		if _, err := gmc.MinimizeContext(host.With(t.Context(), job), f, gmc.Options{Bounds: gmc.Box(2, -5, 5), Runs: 3, MaxEvals: 100}); err != nil {
			t.Fatal(err)
		}
		return seen
	}
	one := milestones(craters, 1)
	if len(one) != 3*7 || !maps.Equal(one, milestones(craters, 3)) {
		t.Errorf("the milestones depend on the workers, or are not 21: %v", one)
	}
	for m := range milestones(func(x []float64) float64 { return math.Nextafter(craters(x), 99) }, 1) {
		if one[m] {
			t.Errorf("%+v does not show a difference in the last bit", m)
		}
	}
}

func TestHostSeesProgress(t *testing.T) {
	var last host.Progress
	job := &host.Job{Progress: func(p host.Progress) {
		if p.Evals < last.Evals || p.Best != craters(p.X) || p.Total != 2 || p.Fraction < last.Fraction || p.Fraction > 1 {
			t.Errorf("%+v follows %+v", p, last)
		}
		last = p
	}}
	res, err := gmc.MinimizeContext(host.With(t.Context(), job), craters, gmc.Options{Bounds: gmc.Box(2, -5, 5), Runs: 2, MaxEvals: 1000})
	if err != nil || last.Evals < res.Evals/4 {
		t.Errorf("the last report was %+v: %v", last, err)
	}
}
