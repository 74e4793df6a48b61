package bench

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
)

var guided = gmc.Options{Method: gmc.Guided}

// wells has its minimum at (1, 2), and in x[0] a trap that short searches often end in.
func wells() Problem {
	return Problem{
		Name: "wells", Bounds: gmc.Box(2, -5, 5), Optima: [][]float64{{1, 2}},
		F: func(x []float64) float64 { return min(10*math.Abs(x[0]-1), 1+math.Abs(x[0]+3)/10) + math.Abs(x[1]-2) },
	}
}

// timeless returns the JSON of a study, comparison or table without its timings.
func timeless(v any) []byte {
	switch v := v.(type) {
	case *Study:
		v.Timing = Timing{}
	case *Comparison:
		for i := range v.Scores {
			v.Scores[i].Timing = Timing{}
		}
	case *Table:
		for i := range v.Rows {
			v.Rows[i].Ours.Shekels, v.Rows[i].Ours.Efficiency = 0, 0
		}
	}
	return must(json.Marshal(v))
}

func wantSame(t *testing.T, got, want any) {
	t.Helper()
	if !bytes.Equal(timeless(got), timeless(want)) {
		t.Errorf("got\n%v\nwant\n%v", got, want)
	}
}

func TestStudyCountsWhatItsTrialsDid(t *testing.T) {
	p := wells()
	s := must(Trials(p, Options{Trials: 40, Search: guided, Seed: 3}))
	var evals, correct, successes int
	for _, trial := range s.Trials {
		o := s.Provenance.Options
		o.Seed = trial.Seed
		res := must(gmc.Minimize(p.F, o))
		if res.F != trial.F || res.Evals != trial.Evals || trial.Trace[len(trial.Trace)-1].F != res.F || trial.F < s.F {
			t.Fatalf("the trial is %+v, and its seed gives %v", trial, res)
		}
		first, second := math.Abs(res.X[0]-1) < 0.2, math.Abs(res.X[1]-2) < 0.2
		for _, near := range []bool{first, second} {
			if near {
				correct++
			}
		}
		if evals += res.Evals; first && second {
			successes++
		}
	}
	if successes < 5 || successes > 35 {
		t.Fatalf("%d successes do not try the counts", successes)
	}
	if s.Evals != float64(evals)/40 || s.Success != newRate(successes, 40) || s.PrecisionA != 12.5*float64(correct) || s.PrecisionB != 25*float64(successes) {
		t.Errorf("%d evaluations, %d correct and %d successes gave\n%v", evals, correct, successes, s)
	}
	if ratio := s.Timing.Efficiency * s.Timing.Shekels / s.Evals; math.Abs(ratio-1) > 1e-9 {
		t.Errorf("the timing is %+v", s.Timing)
	}
	wantSame(t, must(Trials(p, Options{Trials: 40, Search: guided, Seed: 3, Workers: 4})), s)
}

func TestWilsonInterval(t *testing.T) {
	// The bounds solve (p̂ - p)² = z²p(1-p)/n.
	for _, r := range []Rate{newRate(81, 263), newRate(0, 20), newRate(20, 20), newRate(1, 2)} {
		for _, p := range []float64{r.Lo, r.Hi} {
			if math.Abs(square(r.Value-p)-3.8414588*p*(1-p)/float64(r.Trials)) > 1e-8 || r.Lo >= r.Hi {
				t.Errorf("%+v", r)
			}
		}
	}
}

func TestOwnProblemIsJudgedByWhatIsKnown(t *testing.T) {
	o, p := Options{Trials: 20, Search: guided}, wells()
	byPosition := must(Trials(p, o))
	p.Optima = nil
	if s := must(Trials(p, o)); !math.IsNaN(s.Success.Value) || !math.IsNaN(s.PrecisionB) || !strings.Contains(s.String(), "not judged") {
		t.Errorf("with nothing known:\n%v", s)
	}
	p.BestKnown, o.Gap = true, 0.5
	if s := must(Trials(p, o)); s.Success != byPosition.Success {
		t.Errorf("by value:\n%v\nby position:\n%v", s, byPosition)
	}
	p.Best = 0.9
	if s := must(Trials(p, o)); !strings.Contains(s.String(), "beats the stated optimum") {
		t.Errorf("with a wrong Best:\n%v", s)
	}
	o.Search.Constraints = []func([]float64) float64{func([]float64) float64 { return 1 }}
	if s := must(Trials(p, o)); s.Success.Successes > 0 || !strings.Contains(s.String(), "20 of 20 trials found no feasible point") {
		t.Errorf("with no feasible point:\n%v", s)
	}
	tiny := Problem{F: p.F, Bounds: gmc.Box(2, 0, 1e-9), Optima: [][]float64{{1e-9, 1e-9}}}
	if s := must(Trials(tiny, Options{Trials: 1, Search: guided})); !strings.Contains(s.String(), "success says little") {
		t.Errorf("with a tiny range:\n%v", s)
	}
}

func TestOwnProblemStaysWithinItsBounds(t *testing.T) {
	p := Problem{Bounds: gmc.Box(1, 0, 1), Start: []float64{0.5}, Maximize: true, Best: 1, F: func(x []float64) float64 {
		if x[0] < 0 || x[0] > 1 {
			t.Fatalf("F was called at %v", x)
		}
		return x[0]
	}}
	if s := must(Trials(p, Options{Trials: 5, Search: gmc.Options{Method: gmc.Paper}})); s.Success.Value != 1 {
		t.Errorf("%v", s)
	}
}

func TestInvalidTrials(t *testing.T) {
	unknown := Problem{F: wells().F, Bounds: gmc.Box(2, 0, 1)}
	for want, c := range map[string]struct {
		p Problem
		o Options
	}{
		"F is nil":                  {Problem{}, Options{}},
		"Options.Trials is -1":      {wells(), Options{Trials: -1}},
		"the limit is 1000000":      {wells(), Options{Trials: math.MaxInt}},
		"Options.Workers":           {wells(), Options{Workers: -1}},
		"Options.Radius is NaN":     {wells(), Options{Radius: none}},
		"set Options.Seed":          {wells(), Options{Search: gmc.Options{Seed: 1}}},
		"Options.MaxEvals":          {wells(), Options{Search: gmc.Options{MaxEvals: -1}}},
		"Search.Start has 3":        {wells(), Options{Search: gmc.Options{Start: all(3, 0)}}},
		"Options.Gap needs":         {unknown, Options{Gap: 1}},
		"Options.Radius needs":      {unknown, Options{Radius: 1}},
		"NaN or infinite at every ": {Problem{F: func([]float64) float64 { return none }, Start: all(1, 0)}, Options{Trials: 2, Search: guided}},
	} {
		_, err := Trials(c.p, c.o)
		wantError(t, err, want)
	}
}

// experiments makes each kind of call on a problem, with a checkpoint or none.
var experiments = map[string]func(ctx context.Context, p Problem, checkpoint string) (any, error){
	"Trials": func(ctx context.Context, p Problem, checkpoint string) (any, error) {
		return TrialsContext(ctx, p, Options{Trials: 6, Search: gmc.Options{Runs: 2, MaxEvals: 300}, Checkpoint: checkpoint, ObjectiveID: "wells"})
	},
	"Compare": func(ctx context.Context, p Problem, checkpoint string) (any, error) {
		p.BestKnown = true
		return CompareContext(ctx, []Problem{p, must(Shifted(p, 1))}, CompareOptions{Trials: 2, Budget: 700, Checkpoint: checkpoint, ObjectiveID: "wells"})
	},
}

// counted returns wells with a count of its calls. The call of number fatal ends the context.
func counted(t *testing.T, fatal int) (context.Context, Problem, *atomic.Int64) {
	ctx, cancel := context.WithCancel(t.Context())
	t.Cleanup(cancel)
	p, f, calls := wells(), wells().F, new(atomic.Int64)
	p.BestKnown, p.F = true, func(x []float64) float64 {
		if calls.Add(1) == int64(fatal) {
			cancel()
			return -1
		}
		return f(x)
	}
	return ctx, p, calls
}

func TestInterruptedExperimentContinues(t *testing.T) {
	for name, run := range experiments {
		ctx, p, total := counted(t, 0)
		want := must(run(ctx, p, ""))
		path, paid := filepath.Join(t.TempDir(), "trials.ckpt"), 0
		for range 5 {
			ctx, p, calls := counted(t, int(total.Load()/6))
			partial, err := run(ctx, p, path)
			if !errors.Is(err, context.Canceled) || !strings.Contains(partial.(interface{ String() string }).String(), "cut short") {
				t.Fatalf("%s: %v\n%v", name, err, partial)
			}
			paid += int(calls.Load()) - 1
		}
		ctx, p, calls := counted(t, 0)
		wantSame(t, must(run(ctx, p, path)), want)
		if paid += int(calls.Load()); paid != int(total.Load()) {
			t.Errorf("%s: %d calls for %d evaluations", name, paid, total.Load())
		}
	}
}

func TestCheckpointOfAnotherStudyIsRefused(t *testing.T) {
	o := Options{Trials: 3, Search: guided, Checkpoint: filepath.Join(t.TempDir(), "trials.ckpt")}
	want := must(Trials(wells(), o))
	wantSame(t, must(Trials(wells(), o)), want)
	for want, change := range map[string]func(*Problem, *Options){
		"Options.Trials was 3 and is now 4": func(_ *Problem, o *Options) { o.Trials = 4 },
		"Options.Seed":                      func(_ *Problem, o *Options) { o.Seed = 4 },
		"Options.Radius":                    func(_ *Problem, o *Options) { o.Radius = 0.1 },
		"Search.Cycles":                     func(_ *Problem, o *Options) { o.Search.Cycles = 4 },
		"Problem.Optima":                    func(p *Problem, _ *Options) { p.Optima[0][0] = -3 },
		"another objective":                 func(p *Problem, _ *Options) { p.F = rosenbrock },
	} {
		p, o := wells(), o
		change(&p, &o)
		_, err := Trials(p, o)
		wantError(t, err, want)
	}
	_, err := Table3(TableOptions{Checkpoint: o.Checkpoint})
	wantError(t, err, "made by bench.Trials, not bench.Table3")
}

func TestDistributedExperimentIsTheLocalOne(t *testing.T) {
	for name, run := range experiments {
		ctx, p, calls := counted(t, 0)
		got := must(run(host.With(ctx, &host.Job{Distribute: func(ctx context.Context, plan host.Plan, deliver func(int, []byte) error) error {
			for share := range slices.Chunk(plan.Pending, 4) {
				_, p, _ := counted(t, 0)
				if _, err := run(host.With(ctx, &host.Job{Only: share, Emit: deliver, Workers: 2}), p, ""); !errors.Is(err, host.ErrEmitted) {
					return err
				}
			}
			return nil
		}}), p, ""))
		if calls.Load() > 0 {
			t.Errorf("%s: %d local calls", name, calls.Load())
		}
		wantSame(t, got, must(run(ctx, p, "")))
	}
}

func TestProgressCountsAndStops(t *testing.T) {
	var last Progress
	o := Options{Trials: 10, Search: guided, Workers: 2, Progress: func(p Progress) bool { last = p; return false }}
	s := must(Trials(wells(), o))
	if last.Done != 10 || last.Total != 10 || last.Problem != "wells" || float64(last.Evals)/10 != s.Evals {
		t.Errorf("the last report was %+v, for\n%v", last, s)
	}
	o.Workers, o.Progress = 1, func(p Progress) bool { return true }
	if s = must(Trials(wells(), o)); len(s.Trials) > 1 || s.Planned != 10 || len(s.Warnings) == 0 {
		t.Errorf("after a stop:\n%v", s)
	}
}

func TestSavedOutcomesComeBackExactly(t *testing.T) {
	path := filepath.Join(t.TempDir(), "saved.json")
	check := func(v interface{ Save(string) error }, load func() any) {
		if err := v.Save(path); err != nil {
			t.Fatal(err)
		}
		if back := load(); !bytes.Equal(must(json.Marshal(back)), must(json.Marshal(v))) || reflect.TypeOf(back) != reflect.TypeOf(v) {
			t.Errorf("saved\n%v\nloaded\n%v", v, back)
		}
	}
	study, comparison, table := version1()
	check(study, func() any { return must(LoadStudy(path)) })
	check(comparison, func() any { return must(LoadComparison(path)) })
	check(table, func() any { return must(LoadTable(path)) })
	_, err := LoadStudy(path)
	wantError(t, err, `holds a "bench.Table"`)
}

// version1 made the files in testdata.
func version1() (*Study, *Comparison, *Table) {
	paper, p := gmc.Options{Method: gmc.Paper}, Problem{Name: "slope", F: func(x []float64) float64 { return math.Abs(x[0]) }, Start: all(1, 7), BestKnown: true}
	return must(Trials(p, Options{Trials: 2, Search: paper})),
		must(Compare([]Problem{p}, CompareOptions{Methods: []gmc.Method{gmc.Paper}, Trials: 2, Budget: 10, Targets: []float64{5, 0}})),
		must(Table5(TableOptions{Trials: 2, Rows: []string{"GP"}}))
}

func TestVersion1FilesStillLoad(t *testing.T) {
	study, comparison, table := version1()
	if old := must(LoadStudy("testdata/study-v1.json")); !reflect.DeepEqual(old.Trials, study.Trials) || !math.IsNaN(old.PrecisionA) {
		t.Errorf("%v", old)
	}
	if old := must(LoadComparison("testdata/comparison-v1.json")); old.String() != comparison.String() || !math.IsInf(old.Scores[0].Problems[0].ExpectedEvals, 1) {
		t.Errorf("%v", old)
	}
	if old := must(LoadTable("testdata/table-v1.json")); old.Rows[0].Success != table.Rows[0].Success || len(old.Others) != 9 {
		t.Errorf("%v", old)
	}
	path := filepath.Join(t.TempDir(), "cut.json")
	if err := os.WriteFile(path, must(os.ReadFile("testdata/study-v1.json"))[:500], 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := LoadStudy(path)
	wantError(t, err, "truncated")
}
