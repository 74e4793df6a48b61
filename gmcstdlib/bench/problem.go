// Package bench measures optimizers on problems whose answers are known, or on
// your own.
//
// A [Problem] is an objective with its box and what is known of its optimum.
// [PaperProblems] gives those of Delgoda and Pulfer's paper on the guided Monte
// Carlo search (J. Chem. Inf. Comput. Sci. 1998), [Lookup] any of them in another
// dimension, [BBOB] the standard black-box suite and [LennardJones] atomic
// clusters. [Shifted] and [Rotated] take away the help that a central optimum
// or independent variables give to a method.
//
// [Trials] repeats one method on one problem, and [Compare] sets several methods
// side by side on several. [Table3], [Table4] and [Table5] repeat the paper's
// experiments and mark where the outcome differs from the published one.
//
// Everything is seeded: apart from times, a call gives the same figures again,
// with any number of workers.
package bench

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

// Problem is an objective and what is known about it. A problem of your own
// needs only F, and Bounds or Start.
//
// The F of a built-in problem allocates nothing, leaves x as it is, is safe for
// concurrent calls, and panics if x has the wrong length.
type Problem struct {
	Name     string
	F        func(x []float64) float64
	Bounds   []gmc.Bound
	Start    []float64 // the conventional start, if any; it may lie outside Bounds
	Maximize bool

	// Optima lists the positions of the global optimum, where they are known.
	Optima [][]float64
	// Best is the value at the global optimum. It counts as known if it is not
	// zero or if BestKnown is set; otherwise it is taken from F at Optima[0].
	Best      float64
	BestKnown bool

	// Everywhere says that F may be called outside Bounds, where it has no
	// better optimum. Shifted and Rotated then need no penalty there.
	Everywhere bool
}

// Dim is the number of variables.
func (p Problem) Dim() int {
	if len(p.Bounds) > 0 {
		return len(p.Bounds)
	}
	return len(p.Start)
}

// String gives the name, size and optimum in one line.
func (p Problem) String() string {
	goal := "minimum"
	if p.Maximize {
		goal = "maximum"
	}
	value := "not given"
	if p.statesBest() {
		value = fmt.Sprintf("%.10g", p.Best)
	}
	return fmt.Sprintf("%s: %s, %s %s", p.label(), count(p.Dim(), "variable"), goal, value)
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func (p Problem) label() string {
	if p.Name == "" {
		return "unnamed problem"
	}
	return p.Name
}

// clone returns a problem that later changes to p's slices do not reach.
func (p Problem) clone() Problem {
	p.Bounds, p.Start, p.Optima = slices.Clone(p.Bounds), slices.Clone(p.Start), slices.Clone(p.Optima)
	for i, optimum := range p.Optima {
		p.Optima[i] = slices.Clone(optimum)
	}
	return p
}

func (p Problem) statesBest() bool { return p.BestKnown || p.Best != 0 }

// bestValue gives the value at the optimum, or NaN if it is neither stated nor computable.
func (p Problem) bestValue() (float64, error) {
	switch {
	case p.statesBest():
		return p.Best, nil
	case len(p.Optima) == 0:
		return none, nil
	}
	value := p.F(slices.Clone(p.Optima[0]))
	if !finite(value) {
		return 0, p.invalid(fmt.Errorf("its F is %v at Optima[0]", value))
	}
	return value, nil
}

// sense turns a value into one to minimize.
func (p Problem) sense() float64 {
	if p.Maximize {
		return -1
	}
	return 1
}

// check leaves the details of Bounds and Start to the optimizer.
func (p Problem) check() error {
	switch {
	case p.F == nil:
		return p.invalid(errors.New("its F is nil"))
	case p.Dim() == 0:
		return p.invalid(errors.New("give Bounds, Start or both"))
	case len(p.Start) > 0 && len(p.Start) != p.Dim():
		return p.invalid(fmt.Errorf("its Start has %s for %s", count(len(p.Start), "value"), count(p.Dim(), "bound")))
	case !finite(p.Best):
		return p.invalid(fmt.Errorf("its Best is %v", p.Best))
	}
	for i, optimum := range p.Optima {
		if len(optimum) != p.Dim() {
			return p.invalid(fmt.Errorf("its Optima[%d] has %s for %s", i, count(len(optimum), "value"), count(p.Dim(), "variable")))
		}
		if slices.ContainsFunc(optimum, func(v float64) bool { return !finite(v) }) {
			return p.invalid(fmt.Errorf("its Optima[%d] is not finite", i))
		}
	}
	return nil
}

func (p Problem) invalid(cause error) error { return fmt.Errorf("bench: %s: %w", p.label(), cause) }

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
