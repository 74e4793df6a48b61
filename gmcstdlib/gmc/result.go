package gmc

// Stop says why a search ended.
type Stop string

// The reasons for which a search ends.
const (
	Converged     Stop = "converged"               // the method's own rule ended it
	BudgetSpent   Stop = "budget spent"            // MaxEvals, or the default limit, was reached
	TargetReached Stop = "target reached"          // a feasible value met Options.Target
	TimedOut      Stop = "time limit reached"      // Options.TimeLimit passed
	Stopped       Stop = "stopped on request"      // by Options.Progress or Search.Finish
	Interrupted   Stop = "interrupted"             // the context ended
	Flat          Stop = "objective is flat"       // every usable value was the same
	Infeasible    Stop = "infeasible"              // no point satisfied the constraints
	Unbounded     Stop = "objective is unbounded"  // a value or a variable ran off to infinity
	AllFixed      Stop = "every variable is fixed" // there was one point to evaluate
)

// Result is the outcome of a search.
type Result struct {
	// X is the best point evaluated and F its value. A feasible point beats any
	// infeasible one. If the context ended before there was a usable value, X
	// is nil and F is NaN.
	X []float64
	F float64
	// Evals counts every call of the objective: those of the runs, and the one
	// at the consensus.
	Evals int
	// Stop is what cut the call short, or else why the best run ended.
	Stop Stop
	// Feasible says whether X satisfies the constraints, and Violation is the
	// sum of the amounts by which it misses them.
	Feasible  bool
	Violation float64
	// Warnings gives, in sentences, each reason to doubt the result.
	Warnings []string

	// Runs holds the runs that began, in order.
	Runs []Run
	// Minima lists the distinct feasible points at which runs ended, best
	// first. After Maximize they are maxima.
	Minima []Minimum
	// Consensus is nil unless several runs finished.
	Consensus *Consensus
	// Trace is the best value so far, with the runs laid end to end.
	Trace []TracePoint

	// Names has the name of each variable; an unnamed one is "x[i]".
	Names     []string
	Method    Method
	Seed      uint64
	Maximized bool
	// Execution says how a host such as the kernel ran the search. This
	// package leaves it empty.
	Execution string
	// Provenance records what made the result.
	Provenance Provenance
}

// Run is the outcome of one run. X is nil and F is NaN if the run saw no
// usable value.
type Run struct {
	X         []float64
	F         float64
	Evals     int
	Stop      Stop
	Violation float64
	Trace     []TracePoint
	// Path holds the moves that improved the best point, from the first
	// evaluation to X. Up to 1000 are kept, and fewer where the runs and the
	// variables are many; a longer path keeps its beginning and its end, and
	// is thinned between them. With too many of both it is nil.
	Path []Move
}

// Move is an evaluation that improved the best point of a run.
type Move struct {
	Evals int // its number within the run, from 1
	X     []float64
	F     float64
	// Phase is "start" for the first evaluation. After that Paper and Guided
	// give "joint" when all variables moved and "rocking" when one did, and
	// Auto gives the name of a stage.
	Phase string
	// For Paper and Guided, Level is the index of the step's guide (the paper's
	// fcount), Variable the index of the variable that was rocked, and Cycle
	// the number of completed rocking cycles (iroc). Each is -1 where it does
	// not apply.
	Level, Variable, Cycle int
}

// TracePoint records that evaluation number Evals improved the best feasible
// value to F. A trace keeps the first and last improvements, and thins the rest
// to about 75 for each tenfold increase in evaluations.
type TracePoint struct {
	Evals int
	F     float64
}

// Minimum is a point at which one or more runs ended, within Options.Tolerance.
type Minimum struct {
	X     []float64 // from the best of those runs
	F     float64
	Count int // how many runs ended here
}

// Consensus is the averaged position of the paper's multi-run routine. Each
// variable is averaged over the runs in which it lies within Options.Tolerance
// of the best run's.
type Consensus struct {
	X         []float64
	F         float64 // the value at X
	Agreeing  int     // runs with no variable discarded, the best one included
	Discarded []Discard
}

// Discard is a variable of a run that was left out of the consensus.
type Discard struct {
	Run      int // index into Result.Runs
	Variable int // index into X
	Value    float64
}
