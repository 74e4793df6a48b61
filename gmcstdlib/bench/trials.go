package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
)

// paperRadius is the paper's limit for a correct variable.
const paperRadius = 0.2

// Options describes repeated trials. Every zero value is a sound default.
type Options struct {
	// Trials is the number of independent searches; 0 means 100.
	Trials int
	// Search has the method and its options. Its Seed, Workers, Checkpoint,
	// ObjectiveID and Progress must be zero: those below take their place.
	//
	// Unless Search has Bounds or a Start of its own, Auto and Guided start at
	// random within the problem's Bounds. Paper starts at the problem's Start,
	// and ignores the Bounds of one that is defined Everywhere, as published.
	Search gmc.Options

	// A variable is correct if it ends less than Radius from the optimum's; 0
	// means the paper's 0.2. A trial succeeds if every variable is correct.
	Radius float64
	// With Gap, a trial succeeds if its value is within Gap of the optimum's. If
	// the problem has a Best but no Optima, 0 means 1e-4·max(1, |Best|).
	Gap float64

	// Seed selects the seeds of the trials.
	Seed uint64
	// Workers is how many trials are made at once; 0 means 1. Above 1 the
	// objective must be safe for concurrent use. It changes only the times.
	Workers int
	// Checkpoint and ObjectiveID are as in [gmc.Options].
	Checkpoint, ObjectiveID string
	// Progress is called about ten times a second, and after the last trial.
	// Calls never overlap. Returning true ends the work, with the trials that
	// have ended and no error.
	Progress func(Progress) (stop bool)
}

// Study is the outcome of repeated trials of one search on one problem.
type Study struct {
	Problem  string
	Dim      int
	Maximize bool
	Best     float64 // the value at the known optimum, or NaN
	// Radius and Gap are those that the trials were judged by, or else 0.
	Radius, Gap float64

	// Trials holds the trials that ended, in order, out of Planned.
	Trials  []Trial
	Planned int
	// X is the best point of any trial and F its value; nil and NaN if there is none.
	X []float64
	F float64

	Evals   float64 // the mean of a trial
	Success Rate
	// PrecisionA counts the correct variables per 1000, and PrecisionB the
	// trials per 1000 with every variable correct. Both are NaN if the problem
	// has no Optima.
	PrecisionA, PrecisionB float64
	Timing                 Timing

	Warnings []string
	// Provenance has the options of every trial, with the study's seed.
	Provenance gmc.Provenance
	// Execution says how a host such as the kernel ran the trials.
	Execution string
}

// Trial is one search of a study. X is nil and F is NaN if it saw no usable value.
type Trial struct {
	Seed     uint64 // with the study's Provenance.Options, this repeats the trial
	X        []float64
	F        float64
	Evals    int
	Stop     gmc.Stop
	Feasible bool
	Correct  int // variables, at whichever optimum makes them most
	Success  bool
	Trace    []gmc.TracePoint
}

// Trials repeats a search on a problem, and measures its cost and how often it
// finds the optimum.
func Trials(p Problem, o Options) (*Study, error) { return TrialsContext(context.Background(), p, o) }

// TrialsContext is like [Trials], but stops when ctx ends. It then returns both
// a study of the trials that had ended, and an error that wraps the cause.
func TrialsContext(ctx context.Context, p Problem, o Options) (*Study, error) {
	err := cmp.Or(checkSearch(o.Search, "Options.Search", "Options"), checkDistance("Options.Radius", o.Radius), checkDistance("Options.Gap", o.Gap))
	if err != nil {
		return nil, err
	}
	e, err := newEntry(p, p.place(o.Search))
	if err != nil {
		return nil, err
	}
	j, err := newJudge(e, o.Radius, o.Gap)
	if err != nil {
		return nil, err
	}
	x := &experiment{
		call: "bench.Trials", options: "Options", entries: []*entry{e}, trials: cmp.Or(o.Trials, 100), seed: o.Seed,
		workers: o.Workers, checkpoint: o.Checkpoint, objectiveID: o.ObjectiveID, progress: o.Progress,
		facts: func(facts host.Facts) {
			facts.Add("Options.Radius", j.radius)
			facts.Add("Options.Gap", j.gap)
		},
	}
	found, err := conduct(ctx, x, func(e *entry, t *trial) (*timed[Trial], error) { return j.try(e, t, o.Seed) })
	if found == nil {
		return nil, err
	}
	s := j.summarize(e, found.byEntry[0])
	if err == nil && len(s.Trials) > 0 && !slices.ContainsFunc(s.Trials, func(t Trial) bool { return t.X != nil }) {
		return nil, p.invalid(errors.New("its F was NaN or infinite at every point of every trial"))
	}
	s.Planned, s.Warnings = x.trials, slices.Concat(found.warnings, j.warnings(e, s))
	return s, err
}

// place gives a search the problem's start and bounds, where it has none.
func (p Problem) place(search gmc.Options) gmc.Options {
	paper := search.Method == gmc.Paper
	if len(search.Start) == 0 && (paper || len(p.Bounds)+len(search.Bounds) == 0) {
		search.Start = p.Start
	}
	if unconstrained := paper && p.Everywhere && len(p.Start) > 0; len(search.Bounds) == 0 && !unconstrained {
		search.Bounds = p.Bounds
	}
	return search
}

// A judge decides which trials succeed: by gap if that is set, else by radius
// if that is, else not at all.
type judge struct{ radius, gap float64 }

func newJudge(e *entry, radius, gap float64) (judge, error) {
	switch hasOptima := len(e.problem.Optima) > 0; {
	case hasOptima:
		radius = cmp.Or(radius, paperRadius)
	case radius > 0:
		return judge{}, e.problem.invalid(errors.New("Options.Radius needs the problem's Optima"))
	case !math.IsNaN(e.best):
		gap = cmp.Or(gap, e.slack())
	case gap > 0:
		return judge{}, e.problem.invalid(errors.New("Options.Gap needs the problem's Best or Optima; if the best value is 0, set BestKnown"))
	}
	return judge{radius, gap}, nil
}

// slack is a difference from the optimal value that rounding cannot explain.
func (e *entry) slack() float64 { return 1e-4 * max(1, math.Abs(e.best)) }

// shortfall returns how much worse f is than the optimal value.
func (e *entry) shortfall(f float64) float64 { return e.problem.sense() * (f - e.best) }

func (j judge) try(e *entry, t *trial, seed uint64) (*timed[Trial], error) {
	search := e.search
	search.Seed = seedOf(seed, t.number)
	res, err := e.optimize(t, search, 0)
	if err != nil {
		return nil, err
	}
	out := Trial{Seed: search.Seed, X: res.X, F: res.F, Evals: res.Evals, Stop: res.Stop, Feasible: res.Feasible, Trace: thinned(res.Trace)}
	if res.Feasible {
		out.Correct = j.correct(e.problem.Optima, res.X)
		out.Success = out.Correct == len(res.X)
		if j.gap > 0 {
			out.Success = e.shortfall(res.F) <= j.gap
		}
	}
	return &timed[Trial]{Outcome: out, Evals: out.Evals, F: out.F}, nil
}

func (j judge) correct(optima [][]float64, x []float64) int {
	most := 0
	for _, optimum := range optima {
		near := 0
		for i := range x {
			if math.Abs(x[i]-optimum[i]) < j.radius {
				near++
			}
		}
		most = max(most, near)
	}
	return most
}

// thinned keeps the ends of a trace, and about 20 points for each tenfold increase in evaluations.
func thinned(trace []gmc.TracePoint) []gmc.TracePoint {
	var kept []gmc.TracePoint
	last := 0
	for i, point := range trace {
		if i == len(trace)-1 || point.Evals > last+last/8 {
			kept, last = append(kept, point), point.Evals
		}
	}
	return kept
}

func (j judge) summarize(e *entry, trials []*timed[Trial]) *Study {
	p := e.problem
	s := &Study{
		Problem: p.label(), Dim: p.Dim(), Maximize: p.Maximize, Best: e.best, Radius: j.radius, Gap: j.gap,
		F: none, Success: newRate(0, 0), PrecisionA: none, PrecisionB: none, Timing: timingOf(trials), Provenance: e.provenance,
	}
	var evals, successes, correct, allCorrect int
	for _, timed := range trials {
		t := timed.Outcome
		s.Trials = append(s.Trials, t)
		evals, correct = evals+t.Evals, correct+t.Correct
		if t.Success {
			successes++
		}
		if t.Correct == s.Dim {
			allCorrect++
		}
		if t.Feasible && (s.X == nil || p.sense()*t.F < p.sense()*s.F) {
			s.X, s.F = slices.Clone(t.X), t.F
		}
	}
	s.Evals = ratio(evals, len(trials))
	if j != (judge{}) {
		s.Success = newRate(successes, len(trials))
	}
	if j.radius > 0 {
		s.PrecisionA, s.PrecisionB = ratio(1000*float64(correct), s.Dim*len(trials)), ratio(1000*allCorrect, len(trials))
	}
	return s
}

func (j judge) warnings(e *entry, s *Study) []string {
	warnings := e.beaten(s.F)
	infeasible := 0
	for _, t := range s.Trials {
		if !t.Feasible {
			infeasible++
		}
	}
	if infeasible > 0 {
		warnings = append(warnings, fmt.Sprintf("%d of %s found no feasible point with a usable value.", infeasible, count(len(s.Trials), "trial")))
	}
	if i := slices.IndexFunc(e.problem.Bounds, func(b gmc.Bound) bool { return b.Lo < b.Hi && b.Hi-b.Lo <= 2*j.radius }); i >= 0 && j.gap == 0 {
		warnings = append(warnings, fmt.Sprintf("A Radius of %g covers much of the range of x[%d], so success says little; set a smaller one, or a Gap.", j.radius, i))
	}
	return warnings
}

// beaten warns if f is better than what was given as the optimum.
func (e *entry) beaten(f float64) []string {
	if !(e.shortfall(f) < -e.slack()) {
		return nil
	}
	return []string{fmt.Sprintf("A trial on %s found %.10g, which beats the stated optimum of %.10g; success was judged by the stated one.", e.problem.label(), f, e.best)}
}
