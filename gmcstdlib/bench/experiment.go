package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
)

// maxTrials limits the trials of one call, over all its problems and methods.
const maxTrials = 1_000_000

// An experiment is what Trials, Compare and the tables have in common: the same
// number of independent trials of each of several entries.
type experiment struct {
	call    string // such as "bench.Trials"
	options string // the name of the call's options type
	entries []*entry
	trials  int
	seed    uint64
	// facts gives what else decides the result.
	facts func(host.Facts)

	workers                 int
	checkpoint, objectiveID string
	progress                func(Progress) bool
}

// An entry is one search on one problem.
type entry struct {
	problem    Problem
	search     gmc.Options
	provenance gmc.Provenance
	best       float64 // the value at the optimum; NaN if unknown
}

// newEntry checks a problem and a search, and finds the optimal value.
func newEntry(p Problem, search gmc.Options) (*entry, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	if n := max(len(search.Bounds), len(search.Start)); n != p.Dim() {
		return nil, p.invalid(fmt.Errorf("Search.Bounds or Search.Start has %s, and the problem has %d", count(n, "variable"), p.Dim()))
	}
	// A search that has been cancelled checks its options and evaluates nothing.
	cancelled, cancel := context.WithCancel(context.Background())
	cancel()
	res, err := gmc.MinimizeContext(cancelled, p.F, search)
	if res == nil {
		return nil, p.invalid(err)
	}
	e := &entry{problem: p.clone(), search: search, provenance: res.Provenance}
	e.best, err = p.bestValue()
	return e, err
}

// optimize makes one search, as the part of a trial that place names.
func (e *entry) optimize(t *trial, search gmc.Options, part int) (*gmc.Result, error) {
	place := t.place
	place.FirstRun = part
	optimize := gmc.MinimizeContext
	if e.problem.Maximize {
		optimize = gmc.MaximizeContext
	}
	progress, finish := t.tracker.follow(e.problem.label())
	res, err := optimize(host.WithTrial(t.ctx, place, progress), e.problem.F, search)
	finish(res)
	return res, err
}

// A trial is one unit of an experiment, under way.
type trial struct {
	ctx     context.Context
	place   host.Place
	tracker *tracker
	number  int // within its entry
}

// seedOf gives each trial a seed of its own.
func seedOf(seed uint64, trial int) uint64 { return mix(mix(seed) + uint64(trial)) }

// A timed is the outcome of a trial. Its fields are exported to be stored.
type timed[T any] struct {
	Outcome          T
	Evals            int
	F                float64
	Seconds, Shekels float64
}

// findings are the whole trials of each entry, in order.
type findings[T any] struct {
	byEntry  [][]*timed[T]
	warnings []string
}

var errStopped = errors.New("stopped on request")

// conduct carries out an experiment. attempt makes one trial, and fills in all
// but its times. If the experiment is cut short, conduct returns the findings
// so far, and an error unless the progress callback asked for it.
func conduct[T any](ctx context.Context, x *experiment, attempt func(*entry, *trial) (*timed[T], error)) (*findings[T], error) {
	if err := x.check(); err != nil {
		return nil, err
	}
	job := host.From(ctx)
	x.sign(job.Source)
	inner, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	batch, err := host.Begin(inner, x.task())
	if err != nil {
		return nil, fmt.Errorf("bench: %w", err)
	}
	defer batch.End()
	tracker := newTracker(x, job, batch, func() { stop(errStopped) })
	outcomes, err := host.Complete(batch, host.Work[timed[T]]{
		Workers: cmp.Or(job.Workers, x.workers),
		Do: func(unit int) (*timed[T], bool) {
			if inner.Err() != nil {
				return nil, false
			}
			place := host.Place{Batch: batch, Unit: unit, Objective: unit / x.trials}
			watch := startWatch()
			outcome, err := attempt(x.entries[place.Objective], &trial{inner, place, tracker, unit % x.trials})
			if err != nil {
				stop(err)
				return nil, false
			}
			outcome.Seconds, outcome.Shekels = watch.read()
			tracker.done(unit, 0, outcome.F)
			return outcome, true
		},
		Arrived: func(unit int, outcome *timed[T]) bool {
			tracker.done(unit, outcome.Evals, outcome.F)
			return false
		},
		Abort: func() { stop(errStopped) },
	})
	batch.End()
	found, whole := gather(x, outcomes, batch.Warning())
	switch cause := context.Cause(inner); {
	case job.Emit != nil || err != nil && whole == 0:
		return nil, fmt.Errorf("bench: %w", err)
	case err != nil:
		return found, fmt.Errorf("bench: %w", err)
	case ctx.Err() != nil:
		return found, fmt.Errorf("bench: interrupted after %d of %s: %w", whole, count(len(outcomes), "trial"), context.Cause(ctx))
	case cause != nil && !errors.Is(cause, errStopped):
		return nil, fmt.Errorf("bench: %w", cause)
	}
	return found, nil
}

func gather[T any](x *experiment, outcomes []*timed[T], checkpointWarning string) (found *findings[T], whole int) {
	found = new(findings[T])
	for trials := range slices.Chunk(outcomes, x.trials) {
		trials = slices.DeleteFunc(trials, func(t *timed[T]) bool { return t == nil })
		found.byEntry = append(found.byEntry, trials)
		whole += len(trials)
	}
	if whole < len(outcomes) {
		found.warnings = append(found.warnings,
			fmt.Sprintf("This was cut short: the figures are of the %d trials that ended, out of %d.", whole, len(outcomes)))
	}
	if checkpointWarning != "" {
		found.warnings = append(found.warnings, checkpointWarning)
	}
	return found, whole
}

func (x *experiment) check() error {
	switch {
	case x.trials < 0:
		return fmt.Errorf("bench: %s.Trials is %d; it must not be negative", x.options, x.trials)
	case x.trials > maxTrials/len(x.entries):
		return fmt.Errorf("bench: %s.Trials is %d; the limit is %d trials over all problems and methods", x.options, x.trials, maxTrials)
	case x.workers < 0:
		return fmt.Errorf("bench: %s.Workers is %d; it must not be negative", x.options, x.workers)
	}
	return nil
}

// sign completes the entries' provenance. Built-in objectives are known by
// their recipes, with or without a kernel to hash their source.
func (x *experiment) sign(source string) {
	recipes, builtin := host.Facts{}, true
	for i, e := range x.entries {
		recipe, inner := describe(e.problem.F)
		recipes.Add(strconv.Itoa(i), string(recipe))
		builtin = builtin && recipe != nil && inner == nil && len(e.search.Constraints)+len(e.search.Equalities) == 0
	}
	if builtin {
		source = recipes.Hash()
	}
	for _, e := range x.entries {
		e.provenance.Options.Seed, e.provenance.Objective = x.seed, cmp.Or(x.objectiveID, source)
	}
}

func (x *experiment) task() host.Task {
	return host.Task{
		Call: x.call, Units: len(x.entries) * x.trials, Checkpoint: x.checkpoint, ObjectiveID: x.objectiveID, Probe: x.probe,
		Facts: func(facts host.Facts) {
			facts.Add(x.options+".Trials", x.trials)
			facts.Add(x.options+".Seed", x.seed)
			x.facts(facts)
			if len(x.entries) == 1 {
				x.entries[0].addFacts(facts, "")
				return
			}
			all, names := host.Facts{}, []string{}
			for i, e := range x.entries {
				e.addFacts(all, strconv.Itoa(i))
				names = append(names, e.problem.Name)
			}
			facts.Add("the list of problems", slices.Compact(names))
			facts.Add("the problems' or methods' hash", all.Hash())
		},
	}
}

func (e *entry) addFacts(facts host.Facts, prefix string) {
	recipe, _ := describe(e.problem.F)
	facts.Add(prefix+"Problem", e.problem)
	facts.Add(prefix+"Search", e.provenance.Options)
	facts.Add(prefix+"the built-in objective", string(recipe))
	facts.Add(prefix+"the method's revision", e.provenance.Revision)
}

// probe evaluates an entry's objective and constraints, for a checkpoint to compare.
func (x *experiment) probe(index int, point []float64) []float64 {
	if index >= len(x.entries) || len(point) != x.entries[index].problem.Dim() {
		return nil
	}
	e := x.entries[index]
	var values []float64
	for _, f := range slices.Concat([]host.Objective{e.problem.F}, e.search.Constraints, e.search.Equalities) {
		values = append(values, f(slices.Clone(point)))
	}
	return values
}

// checkSearch refuses the fields of a search that belong to the experiment as a whole.
func checkSearch(search gmc.Options, name, options string) error {
	var field string
	switch {
	case search.Seed != 0:
		field = "Seed"
	case search.Workers != 0:
		field = "Workers"
	case search.Checkpoint != "":
		field = "Checkpoint"
	case search.ObjectiveID != "":
		field = "ObjectiveID"
	case search.Progress != nil:
		field = "Progress"
	default:
		return nil
	}
	return fmt.Errorf("bench: %s.%s is set, but it applies to all trials together; set %s.%s in its place", name, field, options, field)
}

func checkDistance(name string, value float64) error {
	if value < 0 || !finite(value) {
		return fmt.Errorf("bench: %s is %v; it must be finite and not negative", name, value)
	}
	return nil
}

// ratio is NaN, not infinite, when there is nothing to divide among.
func ratio[T int | float64](sum T, n int) float64 {
	if n == 0 {
		return math.NaN()
	}
	return float64(sum) / float64(n)
}
