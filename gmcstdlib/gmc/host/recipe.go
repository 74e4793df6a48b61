package host

// An Objective is a function to optimize.
type Objective = func(x []float64) float64

// Builtin carries the objectives of package bench, which have no source in any
// cell, to another process. Importing bench sets its functions.
var Builtin struct {
	// Describe returns a recipe for f, or nil if bench did not make it. The same
	// problem always gives the same recipe. If f is a shifted, mirrored or
	// rotated form of some other function, that is returned as inner.
	Describe func(f Objective) (recipe []byte, inner Objective)
	// Rebuild is the inverse of Describe.
	Rebuild func(recipe []byte, inner Objective) (Objective, error)
}
