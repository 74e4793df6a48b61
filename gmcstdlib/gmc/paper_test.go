package gmc_test

import (
	"math"
	"slices"
	"testing"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/portable"
)

// asPrinted follows the numbered steps of section 3.1 one by one, and returns
// every point that it evaluates and each move that it accepts.
func asPrinted(f function, start []float64, rnd *portable.Rand) (points [][]float64, moves []gmc.Move) {
	step, n := gmc.PaperGuides(), len(start)
	x, b, fb := slices.Clone(start), make([]float64, n), math.Inf(1) // 1
	fcount, istep, iroc := 0, 0, 0
	for {
		fx := f(x) // 2
		points = append(points, slices.Clone(x))
		if fx < fb { // 3a
			moves = append(moves, gmc.Move{Evals: len(points), X: slices.Clone(x), F: fx, Level: fcount, Variable: istep - 1, Cycle: iroc})
			copy(b, x)
			fb, fcount = fx, 0
		} else { // 3b
			fcount++
			if fcount > 20 && iroc == 3 { // 4a
				return points, moves
			}
			if fcount > 20 { // 4b
				istep, fcount = istep+1, 0
			}
			if istep > n { // 4c
				iroc, istep, fcount = iroc+1, 0, 0
			}
		}
		rx := rnd.Float64() * step[fcount] // 5
		cx := rnd.Signed()
		for i := range x {
			if x[i] = b[i]; istep == 0 || istep == i+1 {
				x[i] += float64(rx * cx)
			}
		}
	}
}

// recording returns f, and the list to which it adds each point.
func recording(f function) (function, *[][]float64) {
	points := new([][]float64)
	return func(x []float64) float64 {
		*points = append(*points, slices.Clone(x))
		return f(x)
	}, points
}

func TestPaperFollowsThePrintedSteps(t *testing.T) {
	for seed := range uint64(10) {
		start := []float64{10, -3, 7}[:1+seed%3]
		wantPoints, wantMoves := asPrinted(craters, start, portable.NewRand(seed, 0))
		f, points := recording(craters)
		res := minimized(t, f, gmc.Options{Method: gmc.Paper, Start: start, Seed: seed})
		if !slices.EqualFunc(*points, wantPoints, slices.Equal) || res.Evals != len(wantPoints) || res.Stop != gmc.Converged {
			t.Fatalf("seed %d: %d points where the printed steps give %d; %s", seed, len(*points), len(wantPoints), res.Stop)
		}
		wantMoves[0].Phase, wantMoves[0].Level, wantMoves[0].Cycle = "start", -1, -1
		for i := range wantMoves[1:] {
			if wantMoves[i+1].Phase = "rocking"; wantMoves[i+1].Variable < 0 {
				wantMoves[i+1].Phase = "joint"
			}
		}
		if !slices.Equal(stored(t, res.Runs[0].Path), stored(t, wantMoves)) {
			t.Fatalf("seed %d: the path is\n%v\nnot\n%v", seed, res.Runs[0].Path, wantMoves)
		}
	}
}

// These figures are a promise: they hold in every version and on every machine.
func TestPaperKeepsItsSeededResults(t *testing.T) {
	start := []float64{10, 10}
	for name, c := range map[string]struct {
		o     gmc.Options
		evals int
		f, x0 float64
	}{
		"plain":       {gmc.Options{Start: start}, 729, 2.5788665300955018e-05, 0.29999631929059656},
		"seed":        {gmc.Options{Start: start, Seed: 1998}, 747, 0.10002103649092765, 1.2999976639986928},
		"float32":     {gmc.Options{Start: start, Float32: true}, 818, 0.0003134784346912056, 0.29990577697753906},
		"three runs":  {gmc.Options{Start: start, Runs: 3, Tolerance: 0.1}, 2485, 2.5788665300955018e-05, 0.29999631929059656},
		"Fibonacci":   {gmc.Options{Start: start, Guides: gmc.FibonacciGuides()}, 1175, 5.3822732938027345e-06, 0.30000032443554264},
		"independent": {gmc.Options{Start: start, IndependentSteps: true, Cycles: 5}, 1458, 2.2521394629127443e-06, 0.29999813951483784},
		"bounds":      {gmc.Options{Bounds: []gmc.Bound{{Lo: 0.01, Hi: 100, Log: true}, {Lo: -9, Hi: 9, Integer: true}}}, 645, 0.41600148844938734, 0.29999851155083423},
	} {
		c.o.Method = gmc.Paper
		if res := minimized(t, craters, c.o); res.Evals != c.evals || res.F != c.f || res.X[0] != c.x0 {
			t.Errorf("%s: got %d, %v, %v", name, res.Evals, res.F, res.X[0])
		}
	}
}

func TestCyclesAndGuidesSetTheCostOfAPlateau(t *testing.T) {
	for _, c := range []struct{ dim, cycles, guides int }{{1, 3, 21}, {4, 3, 21}, {2, 7, 5}} {
		o := gmc.Options{Method: gmc.Paper, Start: make([]float64, c.dim), Cycles: c.cycles, Guides: gmc.PaperGuides()[:c.guides]}
		res := minimized(t, func([]float64) float64 { return 1 }, o)
		if want := 1 + c.guides*(c.cycles*(c.dim+1)+1); res.Evals != want {
			t.Errorf("%+v: %d evaluations, not %d", c, res.Evals, want)
		}
	}
}

func TestMaximizeMirrorsMinimize(t *testing.T) {
	forEachMethod(t, func(t *testing.T, o gmc.Options) {
		o.Bounds, o.Runs, o.MaxEvals = gmc.Box(2, -5, 5), 2, 400
		low := minimized(t, craters, o)
		high, err := gmc.Maximize(func(x []float64) float64 { return -craters(x) }, o)
		if err != nil || !high.Maximized || high.F != -low.F || !slices.Equal(high.X, low.X) || high.Evals != low.Evals {
			t.Fatalf("%v\n%v\n%v", high, low, err)
		}
		if last := high.Trace[len(high.Trace)-1]; last.F != high.F || high.Minima[0].F != -low.Minima[0].F {
			t.Errorf("the trace ends at %v and the best maximum is %v, for F = %v", last.F, high.Minima[0].F, high.F)
		}
	})
}

func TestFloat32RoundsPointsAndValues(t *testing.T) {
	f, points := recording(craters)
	res := minimized(t, f, gmc.Options{Method: gmc.Paper, Start: []float64{0.1, 10}, Float32: true, Runs: 2})
	for _, v := range append(slices.Concat(*points...), res.F) {
		if v != float64(float32(v)) {
			t.Fatalf("%v is not a float32", v)
		}
	}
}

func TestChainedRunBeginsOneDeltaFromTheLast(t *testing.T) {
	res := minimized(t, craters, gmc.Options{Method: gmc.Paper, Start: []float64{10, 10, 10}, Runs: 4})
	for k, run := range res.Runs[1:] {
		end, start := res.Runs[k].X, run.Path[0].X
		for i := range start {
			if delta := start[i] - end[i]; delta < 0 || delta >= 1 || math.Abs(delta-(start[0]-end[0])) > 1e-12 {
				t.Fatalf("run %d ended at %v, and the next began at %v", k, end, start)
			}
		}
	}
}

func TestConsensusNeverAveragesTwoMinima(t *testing.T) {
	twoWells := func(x []float64) float64 { return sq(sq(x[0])-9) + sq(x[1]-1) }
	res := minimized(t, twoWells, gmc.Options{Method: gmc.Guided, Bounds: gmc.Box(2, -5, 5), Runs: 12, Tolerance: 0.01})
	c, side := res.Consensus, math.Copysign(3, res.X[0])
	var discarded []gmc.Discard
	var kept, all float64
	for k, run := range res.Runs {
		if all += run.X[1]; run.X[0]*side < 0 {
			discarded = append(discarded, gmc.Discard{Run: k, Variable: 0, Value: run.X[0]})
		} else {
			kept += run.X[0]
		}
	}
	if len(discarded) == 0 || !slices.Equal(c.Discarded, discarded) || c.Agreeing != 12-len(discarded) {
		t.Fatalf("%d agree and %v are discarded; want %v", c.Agreeing, c.Discarded, discarded)
	}
	if math.Abs(c.X[0]-kept/float64(c.Agreeing)) > 1e-14 || math.Abs(c.X[1]-all/12) > 1e-14 || c.F != twoWells(c.X) {
		t.Errorf("the consensus is %v at %v", c.F, c.X)
	}
	if len(res.Minima) != 2 || res.Minima[0].Count != c.Agreeing || res.F > c.F {
		t.Errorf("the result is %v", res)
	}
}

func TestGuidedSuitsAnyScaleAndDirection(t *testing.T) {
	f, points := recording(func(x []float64) float64 { return sq(x[0]/1e-9-0.2) + sq(x[1]/1e9+0.7) })
	res := minimized(t, f, gmc.Options{Method: gmc.Guided, Bounds: []gmc.Bound{{Lo: -1e-9, Hi: 1e-9}, {Lo: -1e9, Hi: 1e9}}})
	if res.F > 1e-10 {
		t.Errorf("F is %v", res.F)
	}
	along, across := 0, 0
	for seed := range uint64(400) {
		*points = nil
		minimized(t, f, gmc.Options{Method: gmc.Guided, Bounds: gmc.Box(2, -1, 1), Seed: seed, MaxEvals: 2})
		if from, to := (*points)[0], (*points)[1]; (to[0] > from[0]) == (to[1] > from[1]) {
			along++
		} else {
			across++
		}
	}
	if min(along, across) < 160 {
		t.Errorf("%d first steps went along the diagonal, and %d across it", along, across)
	}
}

func TestNoAllocationPerEvaluation(t *testing.T) {
	for _, method := range []gmc.Method{gmc.Paper, gmc.Guided} {
		allocations := func(cycles int) (perSearch float64, evals int) {
			o := gmc.Options{Method: method, Bounds: gmc.Box(5, -5, 5), Cycles: cycles, Constraints: []function{aboveTheLine}}
			return testing.AllocsPerRun(1, func() { evals = minimized(t, craters, o).Evals }), evals
		}
		short, few := allocations(3)
		long, many := allocations(300)
		// The trace and the path double in size a few more times.
		if many < 10*few || long > short+30 {
			t.Errorf("%v: %v allocations for %d evaluations, and %v for %d", method, short, few, long, many)
		}
	}
}
