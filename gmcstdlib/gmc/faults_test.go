package gmc_test

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

// This file holds the faults that users of other optimizers keep reporting.

type function = func(x []float64) float64

// forEachMethod runs check with each method and a few seeds already set in o.
func forEachMethod(t *testing.T, check func(t *testing.T, o gmc.Options)) {
	t.Helper()
	for _, method := range []gmc.Method{gmc.Auto, gmc.Guided, gmc.Paper} {
		t.Run(method.String(), func(t *testing.T) {
			for seed := range uint64(5) {
				check(t, gmc.Options{Method: method, Seed: seed})
			}
		})
	}
}

func minimized(t *testing.T, f function, o gmc.Options) *gmc.Result {
	t.Helper()
	res, err := gmc.Minimize(f, o)
	if err != nil {
		t.Fatalf("seed %d: %v", o.Seed, err)
	}
	return res
}

func wantPoint(t *testing.T, res *gmc.Result, tolerance float64, want ...float64) {
	t.Helper()
	for i, x := range want {
		if !(math.Abs(res.X[i]-x) <= tolerance) {
			t.Fatalf("seed %d: X = %v, want %v within %g", res.Seed, res.X, want, tolerance)
		}
	}
}

func sq(v float64) float64 { return v * v }

func bowlAtOne(x []float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += sq(v - 1)
	}
	return sum
}

func eggCrate(x []float64) float64 {
	sum := 0.0
	for i, v := range x {
		sum += sq(v-0.3*x[(i+1)%len(x)]) - 3*math.Cos(5*v+1)
	}
	return sum
}

func TestUnusableRegionsAreAvoided(t *testing.T) {
	forEachMethod(t, func(t *testing.T, o gmc.Options) {
		o.Bounds = gmc.Box(1, -5, 5)
		for _, bad := range []float64{math.NaN(), math.Inf(1)} {
			for _, o.Start = range [][]float64{nil, {-2}} {
				wantPoint(t, minimized(t, func(x []float64) float64 {
					if x[0] < 0 {
						return bad
					}
					return bowlAtOne(x)
				}, o), 1e-3, 1)
			}
		}
	})
}

func TestNaNEverywhereIsAnError(t *testing.T) {
	forEachMethod(t, func(t *testing.T, o gmc.Options) {
		o.Bounds = gmc.Box(2, -5, 5)
		_, err := gmc.Minimize(func([]float64) float64 { return math.NaN() }, o)
		if err == nil || !strings.Contains(err.Error(), "NaN") {
			t.Fatalf("error = %v, want one that names NaN", err)
		}
	})
}

func TestNoFunctionSeesAPointOutsideTheBounds(t *testing.T) {
	forEachMethod(t, func(t *testing.T, o gmc.Options) {
		inside := func(x []float64) float64 {
			if !(x[0] >= 0 && x[0] <= 1) {
				t.Fatalf("called at %v", x)
			}
			return x[0]
		}
		o.Bounds = gmc.Box(1, 0, 1)
		for _, o.Constraints = range [][]function{nil, {func(x []float64) float64 { return inside(x) - 0.9 }}} {
			wantPoint(t, minimized(t, func(x []float64) float64 { return math.Sqrt(inside(x)) }, o), 0, 0)
		}
	})
}

func TestEqualBoundsFixAVariable(t *testing.T) {
	forEachMethod(t, func(t *testing.T, o gmc.Options) {
		calls := 0
		f := func(x []float64) float64 {
			if calls++; x[0] != 0.3 {
				t.Fatalf("called at %v", x)
			}
			return bowlAtOne(x)
		}
		o.Bounds = []gmc.Bound{{Lo: 0.3, Hi: 0.3}, {Lo: -5, Hi: 5}}
		wantPoint(t, minimized(t, f, o), 1e-3, 0.3, 1)

		calls, o.Bounds, o.Runs = 0, gmc.Box(2, 0.3, 0.3), 3
		if res := minimized(t, f, o); calls != 1 || res.Evals != 1 || res.Stop != gmc.AllFixed {
			t.Fatalf("all fixed: %d calls, Evals %d, Stop %q", calls, res.Evals, res.Stop)
		}
	})
}

func TestMaxEvalsIsKeptAndEvalsIsTrue(t *testing.T) {
	forEachMethod(t, func(t *testing.T, o gmc.Options) {
		o.Bounds = gmc.Box(4, -5, 5)
		for _, o.MaxEvals = range []int{0, 1, 2, 7, 100, 1501} {
			for _, o.Workers = range []int{1, 4} {
				var calls atomic.Int64
				res := minimized(t, func(x []float64) float64 {
					calls.Add(1)
					return eggCrate(x)
				}, o)
				if n := int(calls.Load()); n != res.Evals || o.MaxEvals > 0 && n > o.MaxEvals {
					t.Fatalf("MaxEvals %d: %d calls, Evals %d", o.MaxEvals, n, res.Evals)
				}
			}
		}
	})
}

func TestWorkersDoNotChangeTheResult(t *testing.T) {
	forEachMethod(t, func(t *testing.T, o gmc.Options) {
		o.Bounds, o.MaxEvals = gmc.Box(3, -5, 5), 2000
		for _, o.Runs = range []int{1, 5} {
			o.Workers = 1
			one := minimized(t, eggCrate, o)
			o.Workers = 8
			if eight := minimized(t, eggCrate, o); !reflect.DeepEqual(one.Runs, eight.Runs) || one.F != eight.F || one.Evals != eight.Evals {
				t.Fatalf("1 worker gives %v, 8 give %v", one, eight)
			}
		}
	})
}

func TestOnlyIntegersAreEvaluated(t *testing.T) {
	forEachMethod(t, func(t *testing.T, o gmc.Options) {
		o.Bounds = []gmc.Bound{{Lo: -10.5, Hi: 10.5, Integer: true}}
		wantPoint(t, minimized(t, func(x []float64) float64 {
			if x[0] != math.Round(x[0]) || math.Abs(x[0]) > 10 {
				t.Fatalf("called at %v", x)
			}
			return sq(x[0] - 2.6)
		}, o), 0, 3)
	})
}

func TestConstraintIsMet(t *testing.T) {
	forEachMethod(t, func(t *testing.T, o gmc.Options) {
		o.Bounds, o.Constraints = gmc.Box(1, -5, 5), []function{func(x []float64) float64 { return 1 - x[0] }}
		res := minimized(t, func(x []float64) float64 { return sq(x[0]) }, o)
		if wantPoint(t, res, 1e-3, 1); !res.Feasible || res.X[0] < 1 {
			t.Fatalf("X = %v, Feasible = %v", res.X, res.Feasible)
		}
	})
}

func TestContradictoryConstraintsAreInfeasible(t *testing.T) {
	forEachMethod(t, func(t *testing.T, o gmc.Options) {
		o.Bounds = gmc.Box(2, -5, 5)
		o.Constraints = []function{func(x []float64) float64 { return 1 - x[0] }, func(x []float64) float64 { return x[0] + 1 }}
		if res := minimized(t, bowlAtOne, o); res.Feasible || res.Stop != gmc.Infeasible || len(res.Warnings) == 0 {
			t.Fatalf("Feasible = %v, Stop = %q, Warnings = %q", res.Feasible, res.Stop, res.Warnings)
		}
	})
}

func TestConstantObjectiveIsFlat(t *testing.T) {
	forEachMethod(t, func(t *testing.T, o gmc.Options) {
		o.Bounds = gmc.Box(3, -5, 5)
		for _, o.MaxEvals = range []int{0, 1e6} {
			for _, value := range []float64{0, 7} {
				if res := minimized(t, func([]float64) float64 { return value }, o); res.Stop != gmc.Flat || res.Evals > 2000 {
					t.Fatalf("Stop = %q after %d evaluations", res.Stop, res.Evals)
				}
			}
		}
	})
}

func TestResultIsNeverWorseThanStart(t *testing.T) {
	forEachMethod(t, func(t *testing.T, o gmc.Options) {
		o.Bounds, o.Start = []gmc.Bound{{Lo: -3, Hi: 7.7}, {Lo: 1e-3, Hi: 9, Log: true}}, []float64{0.1234, 4.321}
		needle := func(x []float64) float64 {
			if slices.Equal(x, o.Start) {
				return -1
			}
			return bowlAtOne(x)
		}
		for _, o.MaxEvals = range []int{0, 1, 50} {
			wantPoint(t, minimized(t, needle, o), 0, o.Start...)
		}
	})
}

func TestOverwritingXDoesNoHarm(t *testing.T) {
	vandal := func(f function) function {
		return func(x []float64) float64 {
			defer clear(x)
			return f(x)
		}
	}
	forEachMethod(t, func(t *testing.T, o gmc.Options) {
		limit := func(x []float64) float64 { return 2 - x[0] }
		o.Bounds, o.MaxEvals, o.Constraints = gmc.Box(3, -5, 5), 2000, []function{limit, limit}
		want := minimized(t, eggCrate, o)
		o.Constraints = []function{vandal(limit), vandal(limit)}
		if got := minimized(t, vandal(eggCrate), o); !slices.Equal(got.X, want.X) || got.F != want.F {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestHimmelblauHasFourMinima(t *testing.T) {
	himmelblau := func(x []float64) float64 { return sq(x[0]*x[0]+x[1]-11) + sq(x[0]+x[1]*x[1]-7) }
	forEachMethod(t, func(t *testing.T, o gmc.Options) {
		if o.Method == gmc.Paper {
			return // its runs are chained, so each begins in the last one's basin
		}
		o.Bounds, o.Runs = gmc.Box(2, -5, 5), 30
		res := minimized(t, himmelblau, o)
		if len(res.Minima) != 4 || res.Minima[3].F > 1e-4 {
			t.Fatalf("seed %d: minima %v", o.Seed, res.Minima)
		}
	})
}
