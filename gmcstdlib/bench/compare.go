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

const maxTargets = 1000

// CompareOptions describes a comparison. Every zero value is a sound default.
type CompareOptions struct {
	// Methods are compared with their default options, and Variants with their
	// own. With neither, the methods are Auto, Guided and Paper.
	Methods  []gmc.Method
	Variants []Variant

	// Budget is the evaluations that a trial may make for each variable; 0 means 1000.
	Budget int
	// Trials is the number for each method on each problem; 0 means 5.
	Trials int
	// Targets are distances from the optimal value. nil means the usual 51, five
	// to each power of ten from 1e2 down to 1e-8.
	Targets []float64
	// Gap is the distance from the optimal value at which a trial has succeeded;
	// 0 means the least of the Targets.
	Gap float64

	// The rest are as in [Options].
	Seed                    uint64
	Workers                 int
	Checkpoint, ObjectiveID string
	Progress                func(Progress) (stop bool)
}

// Variant is a method with options of its own. The comparison sets Search's
// Bounds, Start, MaxEvals and Target, and it makes single runs in float64.
type Variant struct {
	Name   string
	Search gmc.Options
}

// Comparison is the outcome of several methods on several problems.
type Comparison struct {
	Budget  int       // evaluations for each variable
	Trials  int       // planned for each method on each problem
	Targets []float64 // easiest first
	Gap     float64
	Scores  []Score // one for each method

	Warnings []string
	// Execution says how a host such as the kernel ran the comparison.
	Execution string
}

// Score is the record of one method over all problems.
type Score struct {
	Method  string
	Success Rate
	// Share is the part of the targets that a trial reached, as a mean over the
	// problems, and Curve is the same at smaller budgets.
	Share    float64
	Curve    []SharePoint
	Problems []ProblemScore
	Timing   Timing
	// Provenance has the method's own options, with the comparison's seed.
	Provenance gmc.Provenance
}

// SharePoint is the share of the targets reached within a budget.
type SharePoint struct {
	Budget float64 // evaluations for each variable
	Share  float64
}

// ProblemScore is the record of one method on one problem.
type ProblemScore struct {
	Problem string
	Dim     int
	Success Rate
	Share   float64
	// ExpectedEvals is the cost of a success if failed trials are repeated: the
	// evaluations of all trials, each up to its success, divided by the
	// successes. It is +Inf if there was none.
	ExpectedEvals float64
	Attempts      []Attempt
}

// Attempt is one trial of a comparison.
type Attempt struct {
	Evals int
	F     float64 // the best feasible value, or NaN
	// Succeeded is the evaluation that first came within the Gap, and Reached
	// has the same for each of the Targets. 0 means never.
	Succeeded int
	Reached   []int
}

// Compare gives each method the same budget on each problem, and measures its
// success rate, its expected evaluations to succeed, and the share of targets
// that it reaches by each budget. Each problem needs a Best or Optima.
//
// All methods start at random within the problem's Bounds, or at its Start if
// it has none. One that stops by itself is started again until the budget is
// spent or every target is reached.
func Compare(problems []Problem, o CompareOptions) (*Comparison, error) {
	return CompareContext(context.Background(), problems, o)
}

// CompareContext is like [Compare], but stops when ctx ends. It then returns both
// a comparison of the trials that had ended, and an error that wraps the cause.
func CompareContext(ctx context.Context, problems []Problem, o CompareOptions) (*Comparison, error) {
	variants, err := o.variants()
	if err != nil {
		return nil, err
	}
	c, err := o.newComparison()
	if err != nil {
		return nil, err
	}
	x := &experiment{
		call: "bench.Compare", options: "CompareOptions", trials: c.Trials, seed: o.Seed,
		workers: o.Workers, checkpoint: o.Checkpoint, objectiveID: o.ObjectiveID, progress: o.Progress,
		facts: func(facts host.Facts) {
			facts.Add("CompareOptions.Budget", c.Budget)
			facts.Add("CompareOptions.Targets", c.Targets)
			facts.Add("CompareOptions.Gap", c.Gap)
			facts.Add("CompareOptions.Methods", o.Methods)
		},
	}
	if x.entries, err = c.entries(problems, variants); err != nil {
		return nil, err
	}
	found, err := conduct(ctx, x, func(e *entry, t *trial) (*timed[Attempt], error) { return c.try(e, t, o.Seed) })
	if found == nil {
		return nil, err
	}
	c.score(variants, x.entries, found)
	return c, err
}

func (o CompareOptions) variants() ([]Variant, error) {
	methods := o.Methods
	if len(methods)+len(o.Variants) == 0 {
		methods = []gmc.Method{gmc.Auto, gmc.Guided, gmc.Paper}
	}
	var variants []Variant
	for _, method := range methods {
		variants = append(variants, Variant{Search: gmc.Options{Method: method}})
	}
	for i, v := range o.Variants {
		if err := checkVariant(v.Search, "CompareOptions.Variants["+strconv.Itoa(i)+"].Search"); err != nil {
			return nil, err
		}
		variants = append(variants, v)
	}
	for i := range variants {
		v := &variants[i]
		v.Name = cmp.Or(v.Name, v.Search.Method.String())
		if slices.ContainsFunc(variants[:i], func(earlier Variant) bool { return earlier.Name == v.Name }) {
			return nil, fmt.Errorf("bench: two of CompareOptions.Methods and Variants are named %q; give each Variant a Name of its own", v.Name)
		}
	}
	return variants, nil
}

func checkVariant(search gmc.Options, name string) error {
	switch {
	case len(search.Bounds)+len(search.Start) > 0 || search.MaxEvals != 0 || search.Target != nil:
		return fmt.Errorf("bench: %s has Bounds, Start, MaxEvals or Target, which the comparison sets", name)
	case search.Runs > 1:
		return fmt.Errorf("bench: %s.Runs is %d; the comparison restarts a method itself, until the budget is spent", name, search.Runs)
	case search.Float32:
		return fmt.Errorf("bench: %s.Float32 is set; a rounded value could reach a target that the true one misses", name)
	}
	return checkSearch(search, name, "CompareOptions")
}

func (o CompareOptions) newComparison() (*Comparison, error) {
	c := &Comparison{Budget: cmp.Or(o.Budget, 1000), Trials: cmp.Or(o.Trials, 5), Targets: slices.Clone(o.Targets)}
	if c.Budget < 0 {
		return nil, fmt.Errorf("bench: CompareOptions.Budget is %d; it must not be negative", c.Budget)
	}
	if len(c.Targets) > maxTargets {
		return nil, fmt.Errorf("bench: CompareOptions.Targets has %d values; the limit is %d", len(c.Targets), maxTargets)
	}
	for i, target := range c.Targets {
		if err := checkDistance("CompareOptions.Targets["+strconv.Itoa(i)+"]", target); err != nil {
			return nil, err
		}
	}
	if len(c.Targets) == 0 {
		c.Targets = powersOfTen(-8, 2)
	}
	slices.Sort(c.Targets)
	c.Gap = cmp.Or(o.Gap, c.Targets[0])
	slices.Reverse(c.Targets)
	return c, checkDistance("CompareOptions.Gap", o.Gap)
}

// powersOfTen returns five numbers to each power, from 1e(least) to 1e(most).
// They are written out because math.Pow differs between machines.
func powersOfTen(least, most int) []float64 {
	var numbers []float64
	for power := least; power < most; power++ {
		for _, fifth := range []float64{1, 1.5848931924611136, 2.5118864315095801, 3.9810717055349722, 6.3095734448019325} {
			numbers = append(numbers, fifth*math.Pow10(power))
		}
	}
	return append(numbers, math.Pow10(most))
}

// entries lists every method on the first problem, then on the second, and so
// on, so that a comparison that is cut short is still a fair one.
func (c *Comparison) entries(problems []Problem, variants []Variant) ([]*entry, error) {
	if len(problems) == 0 {
		return nil, errors.New("bench: Compare was given no problem")
	}
	var entries []*entry
	for _, p := range problems {
		for _, v := range variants {
			search := v.Search
			if search.Bounds = p.Bounds; len(p.Bounds) == 0 {
				search.Start = p.Start
			}
			e, err := newEntry(p, search)
			switch {
			case err != nil:
				return nil, err
			case math.IsNaN(e.best):
				return nil, p.invalid(errors.New("a comparison needs its Best or Optima; if the best value is 0, set BestKnown"))
			case c.Budget > math.MaxInt/p.Dim():
				return nil, p.invalid(fmt.Errorf("CompareOptions.Budget is %d, which is too many for each variable", c.Budget))
			}
			entries = append(entries, e)
		}
	}
	return entries, nil
}

func (c *Comparison) try(e *entry, t *trial, seed uint64) (*timed[Attempt], error) {
	a := Attempt{F: none, Reached: make([]int, len(c.Targets))}
	sense, budget := e.problem.sense(), c.Budget*e.problem.Dim()
	level := func(gap float64) float64 { return e.best + float64(sense*gap) }
	search := e.search
	search.Target = new(level(min(c.Gap, c.Targets[len(c.Targets)-1])))
	seed = seedOf(seed^nameHash(e.problem.Name), t.number)
	reached := 0
	for restart := 0; a.Evals < budget; restart++ {
		search.Seed, search.MaxEvals = seedOf(seed, restart), budget-a.Evals
		res, err := e.optimize(t, search, restart)
		if err != nil {
			return nil, err
		}
		for _, point := range res.Trace {
			for ; reached < len(c.Targets) && sense*point.F <= sense*level(c.Targets[reached]); reached++ {
				a.Reached[reached] = a.Evals + point.Evals
			}
			if a.Succeeded == 0 && sense*point.F <= sense*level(c.Gap) {
				a.Succeeded = a.Evals + point.Evals
			}
			if !(sense*point.F >= sense*a.F) {
				a.F = point.F
			}
		}
		a.Evals += res.Evals
		if slices.Contains([]gmc.Stop{gmc.TargetReached, gmc.Unbounded, gmc.AllFixed, gmc.TimedOut}, res.Stop) {
			break
		}
	}
	return &timed[Attempt]{Outcome: a, Evals: a.Evals, F: a.F}, nil
}
