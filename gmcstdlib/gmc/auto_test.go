package gmc_test

import (
	"math"
	"reflect"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/gmckernel/gmckernel/gmcstdlib/bench"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

func banana(x []float64) float64 {
	sum := 0.0
	for i := 1; i < len(x); i++ {
		sum += 100*sq(x[i]-x[i-1]*x[i-1]) + sq(1-x[i-1])
	}
	return sum
}

func integerBox(n int, lo, hi float64) []gmc.Bound {
	return slices.Repeat([]gmc.Bound{{Lo: lo, Hi: hi, Integer: true}}, n)
}

// Each objective has a least value of 0.
func TestAutoCopesWithAwkwardProblems(t *testing.T) {
	inf, box := math.Inf(1), gmc.Box(3, -5, 5)
	for name, c := range map[string]struct {
		o         gmc.Options
		f         function
		tolerance float64
	}{
		"ranges of 1e-9 and 1e9": {gmc.Options{Bounds: ranges(0, 3e-9, 0, 3e9, -5, 5)}, func(x []float64) float64 {
			return banana([]float64{x[0] * 1e9, x[1] / 1e9, x[2]})
		}, 1e-12},
		"18 decades, not logarithmic": {gmc.Options{Bounds: gmc.Box(2, 1e-9, 1e9)}, func(x []float64) float64 {
			return sq(math.Log(x[0]/3e-7)) + sq(math.Log(x[1]/2e7))
		}, 1e-12},
		"logarithmic": {gmc.Options{Bounds: []gmc.Bound{{Lo: 1e-30, Hi: 1e30, Log: true}}}, func(x []float64) float64 {
			return math.Abs(math.Log(x[0] / 7e-21))
		}, 1e-9},
		"a range far too wide":   {gmc.Options{Bounds: gmc.Box(2, -1e12, 1e12), Start: []float64{-1.2, 1}}, banana, 1e-12},
		"no bounds":              {gmc.Options{Start: []float64{-1.2, 1, 0}}, banana, 1e-12},
		"a start of wrong sizes": {gmc.Options{Start: []float64{1e-20, 1e12}}, bowlAtOne, 1e-12},
		"defined only far away": {gmc.Options{Bounds: ranges(0, inf)}, func(x []float64) float64 {
			return sq(math.Log(x[0]-300) - 3)
		}, 1e-12},
		"tiny values": {gmc.Options{Bounds: box}, func(x []float64) float64 { return 1e-200 * banana(x) }, 1e-212},
		"huge values": {gmc.Options{Bounds: box}, func(x []float64) float64 { return 1e200 * banana(x) }, 1e188},
		"rounded values": {gmc.Options{Bounds: box}, func(x []float64) float64 {
			return math.Round(1e4 * banana(x))
		}, 0},
		"kinks": {gmc.Options{Bounds: box}, func(x []float64) float64 {
			return max(math.Abs(x[0]+x[1]-1), math.Abs(x[1]-x[2]), math.Abs(x[2]+2))
		}, 1e-10},
		"on the edge of NaN": {gmc.Options{Bounds: box}, func(x []float64) float64 {
			return math.Sqrt(x[0]+x[1]-1) + sq(x[0]-x[1]) + sq(x[2])
		}, 1e-5},
		"open integers": {gmc.Options{Bounds: integerBox(2, 0, inf)}, func(x []float64) float64 {
			return sq(x[0]-123456) + sq(x[0]-x[1])
		}, 0},
		"logarithmic integers": {gmc.Options{Bounds: slices.Repeat([]gmc.Bound{{Lo: 1, Hi: 1e6, Log: true, Integer: true}}, 2)},
			func(x []float64) float64 { return sq(x[0]-3) + sq(x[1]-54321) }, 0},
		"a constraint that says only yes or no": {gmc.Options{Bounds: box, Constraints: []function{func(x []float64) float64 {
			return math.Copysign(1, 4-x[0]-x[1])
		}}}, func(x []float64) float64 { return bowlAtOne(x) - 2 }, 1e-6},
		"an equality as two inequalities": {gmc.Options{Bounds: box, Constraints: []function{
			func(x []float64) float64 { return x[0] + x[1] - 4 }, func(x []float64) float64 { return 4 - (x[0] + x[1]) },
		}}, func(x []float64) float64 { return bowlAtOne(x) - 2 }, 1e-9},
		"1000 variables": {gmc.Options{Bounds: gmc.Box(1000, -3, 8), Target: new(1e-9), MaxEvals: 10_000}, bowlAtOne, 1e-9},
	} {
		t.Run(name, func(t *testing.T) {
			if res := minimized(t, c.f, c.o); !res.Feasible || math.Abs(res.F) > c.tolerance {
				t.Errorf("F = %g, feasible %v, after %d evaluations", res.F, res.Feasible, res.Evals)
			}
		})
	}
}

func TestAutoSolvesThePapersRowsShifted(t *testing.T) {
	check := trial{t, t.Context()}
	for _, row := range bench.PaperProblems() {
		for seed := range uint64(3) {
			if row.Dim() > 20 {
				break // seconds under the race detector
			}
			if res := check.solve(check.problem(bench.Shifted(row, seed)), gmc.Options{Seed: seed}, 1e-6); res.Stop != gmc.TargetReached {
				t.Errorf("%s, seed %d: F = %v, want %v", row.Name, seed, res.F, row.Best)
			}
		}
	}
}

func TestAutoStopsByItselfAtModestCost(t *testing.T) {
	for name, c := range map[string]struct {
		f    function
		most int
	}{"one minimum": {bowlAtOne, 3000}, "many": {eggCrate, 40_000}} {
		if res := minimized(t, c.f, gmc.Options{Bounds: gmc.Box(3, -5, 5)}); res.Stop != gmc.Converged || res.Evals > c.most {
			t.Errorf("%s: Stop = %q after %d evaluations", name, res.Stop, res.Evals)
		}
	}
}

func TestAutoSeesThatAnObjectiveIsUnbounded(t *testing.T) {
	for _, f := range []function{
		func(x []float64) float64 { return x[0] + sq(x[1]) },
		func(x []float64) float64 { return x[0] * x[1] },
		func(x []float64) float64 { return sq(x[1]) - math.Log(math.Abs(x[0])+1) },
	} {
		if res := minimized(t, f, gmc.Options{Start: []float64{1, 2}}); res.Stop != gmc.Unbounded {
			t.Errorf("Stop = %q at %v", res.Stop, res.X)
		}
	}
}

func TestAutoPaysOnceForAPointOfIntegers(t *testing.T) {
	for _, budget := range []int{0, 1e6} {
		calls := map[[2]float64]int{}
		res := minimized(t, func(x []float64) float64 {
			calls[[2]float64(x)]++
			return banana(x)
		}, gmc.Options{Bounds: integerBox(2, -4, 4), MaxEvals: budget})
		if res.F != 0 || res.Evals != len(calls) || res.Stop != gmc.Converged {
			t.Errorf("F = %v, Stop = %q, %d evaluations of %d points", res.F, res.Stop, res.Evals, len(calls))
		}
	}
}

func TestAutoSharesASlowObjectiveWithinOneRun(t *testing.T) {
	var busy atomic.Int32
	var overlapped atomic.Bool
	slow := func(x []float64) float64 {
		if busy.Add(1) > 1 {
			overlapped.Store(true)
		}
		defer busy.Add(-1)
		time.Sleep(200 * time.Microsecond)
		return eggCrate(x)
	}
	limit := []function{func(x []float64) float64 { return 1 - x[0] }}
	// The target is met in the middle of the first batch.
	for _, o := range []gmc.Options{{MaxEvals: 500}, {MaxEvals: 200, Constraints: limit}, {Target: new(1e3)}} {
		o.Bounds = gmc.Box(6, -5, 5)
		want := minimized(t, eggCrate, o)
		o.Workers = 8
		if got := minimized(t, slow, o); !reflect.DeepEqual(got.Runs, want.Runs) {
			t.Errorf("8 workers give %v, 1 gives %v", got, want)
		}
	}
	if !overlapped.Load() {
		t.Error("no two calls overlapped")
	}
}

func TestALargerBudgetContinuesASmallerOne(t *testing.T) {
	points := func(budget int) (seen []float64) {
		minimized(t, func(x []float64) float64 {
			seen = append(seen, x...)
			return eggCrate(x)
		}, gmc.Options{Bounds: gmc.Box(4, -5, 5), MaxEvals: budget})
		return seen
	}
	if short, long := points(1234), points(3000); len(short) != 4*1234 || !slices.Equal(short, long[:len(short)]) {
		t.Error("the budget changed the points evaluated")
	}
}

func TestAutoAllocatesNothingPerEvaluation(t *testing.T) {
	for _, constraints := range [][]function{nil, {func(x []float64) float64 { return 1 - x[0] }}} {
		allocations := func(budget int) float64 {
			return testing.AllocsPerRun(1, func() {
				minimized(t, eggCrate, gmc.Options{Bounds: gmc.Box(3, -5, 5), MaxEvals: budget, Constraints: constraints})
			})
		}
		// Larger populations need a few more points.
		if extra := allocations(60_000) - allocations(30_000); extra > 100 {
			t.Errorf("30,000 more evaluations made %v more allocations", extra)
		}
	}
}
