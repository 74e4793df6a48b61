package gmc

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// Method selects the search algorithm.
type Method int

const (
	// Auto combines quasi-Newton descent, a global search along each variable,
	// CMA-ES and basin hopping, and gives the budget to whichever does best.
	Auto Method = iota
	// Guided is the paper's search with steps scaled to each variable's range
	// and a direction drawn for each variable.
	Guided
	// Paper is the search as published. Its seeded results are the same in
	// every version and on every machine.
	Paper
)

// String returns the name of the method's constant.
func (m Method) String() string {
	switch m {
	case Auto:
		return "Auto"
	case Guided:
		return "Guided"
	case Paper:
		return "Paper"
	}
	return "Method(" + strconv.Itoa(int(m)) + ")"
}

// MarshalText returns the name of the method's constant.
func (m Method) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText accepts the name of a method's constant, in any case.
func (m *Method) UnmarshalText(name []byte) error {
	for method := range Method(len(revisions)) {
		if strings.EqualFold(string(name), method.String()) {
			*m = method
			return nil
		}
	}
	return fmt.Errorf("gmc: no method is named %q; use Auto, Guided or Paper", name)
}

// Bound describes one variable. Either end may be infinite, and Lo == Hi fixes
// the variable.
type Bound struct {
	Name    string // shown in results; optional
	Lo, Hi  float64
	Log     bool // search the logarithm, so every decade counts alike; needs Lo > 0
	Integer bool // evaluate whole numbers only
}

// Box returns n variables that each range from lo to hi.
func Box(n int, lo, hi float64) []Bound {
	bounds := make([]Bound, max(n, 0))
	for i := range bounds {
		bounds[i] = Bound{Lo: lo, Hi: hi}
	}
	return bounds
}

// Options describes a search. Bounds or Start is required; every other zero
// value is a sound default.
type Options struct {
	// Bounds has an entry for each variable. Without it they are unbounded.
	Bounds []Bound
	// Start is the first point evaluated. Paper moves it inside the bounds;
	// for the other methods a start outside them is an error.
	Start []float64

	Method Method
	// Seed selects the random numbers. 0 is a seed like any other, and all
	// seeds, neighbouring ones too, give independent searches.
	Seed uint64

	// MaxEvals limits the calls of the objective in each run. Auto uses all of
	// them, unless it reaches Target or the objective is flat. With 0 every
	// method stops by itself.
	MaxEvals int
	// Target ends a run once a feasible value is at least this good, as in
	// Target: new(1e-8).
	Target *float64
	// TimeLimit ends the whole call, with the best point so far and no error.
	TimeLimit time.Duration
	// Progress is called each time the count of evaluations has doubled, and
	// ten times a second besides. Calls never overlap. Returning true ends the
	// search, with the best point so far and no error.
	Progress func(Progress) (stop bool)

	// Runs is the number of searches; 0 means 1. Paper starts each near the end
	// of the one before. The other methods run them independently, the first
	// from Start and the rest from random points.
	Runs int
	// Tolerance is how far a variable may differ between runs that agree, in
	// the variable's own units. 0 means a thousandth of each variable's range.
	Tolerance float64
	// Workers is the most goroutines that call the objective at once; 0 means 1.
	// Above 1 the objective and constraints must be safe for concurrent use.
	Workers int

	// Constraints are satisfied where g(x) <= 0.
	Constraints []func(x []float64) float64
	// Equalities are satisfied where |h(x)| <= EqualityTolerance. They need Auto.
	Equalities []func(x []float64) float64
	// EqualityTolerance is 1e-6 if left 0.
	EqualityTolerance float64

	// Checkpoint names a file in which the search saves its work as it goes.
	// If the file exists the search continues from it, and ends with the result
	// of an unbroken search. One from another objective or other options is
	// refused; only Workers, TimeLimit and Progress may differ.
	Checkpoint string
	// ObjectiveID is any text that identifies the objective, the constraints and
	// their data, in place of the hash that a kernel makes of them. Where there
	// is neither, a search that continues from a checkpoint repeats up to two
	// saved evaluations, to see that it has the same objective.
	ObjectiveID string

	// The remaining options are for Paper and Guided.

	// Float32 rounds x and f(x) to single precision, as the paper did.
	Float32 bool
	// Guides are the largest steps after 0, 1, 2… failures in a row; nil means
	// PaperGuides(). Guided scales them so that the largest spans each range.
	Guides []float64
	// Cycles is how often every variable is rocked in turn; 0 means 3.
	Cycles int
	// IndependentSteps makes Paper draw a step for each variable when all move
	// at once, in place of one step for all. Guided always does.
	IndependentSteps bool
}

// Progress is the state of a search, over all its runs.
type Progress struct {
	X        []float64 // the best point so far; nil until there is a usable value
	F        float64   // the value at X; NaN while X is nil
	Feasible bool      // whether X satisfies the constraints
	Evals    int
	RunsDone int
	Runs     int
	Elapsed  time.Duration
}

// PaperGuides returns the step guides of the paper's Table 1.
func PaperGuides() []float64 {
	return []float64{
		90, 90, 90, 90, 45, 22.5, 11.25, 5.625, 2.8125, 1.40625, 1.40625, 1.40625,
		0.703125, 0.3515625, 0.1757812, 0.0878906, 0.0439453, 0.0219726,
		0.0021972, 0.0002197, 0.0000219,
	}
}

// FibonacciGuides returns 21 step guides built on the Fibonacci numbers from 89
// down and their reciprocals. The paper mentions such a table without printing
// it; this one keeps Table 1's repeated head and its tail of tenths.
func FibonacciGuides() []float64 {
	return []float64{
		89, 89, 89, 55, 34, 21, 13, 8, 5, 3, 2, 1, 1,
		1.0 / 2, 1.0 / 5, 1.0 / 13, 1.0 / 34, 1.0 / 89, 1.0 / 890, 1.0 / 8900, 1.0 / 89000,
	}
}
