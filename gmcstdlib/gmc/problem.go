package gmc

import (
	"cmp"
	"math"
	"slices"
)

// problem is a validated task, always stated as a minimization. Runs share it
// and never write to it.
type problem struct {
	Options
	given       Options // as the caller wrote them, less what cannot change the result
	objective   func([]float64) float64
	sign        float64 // -1 turns a maximization into a minimization
	target      float64 // after the sign; -Inf if there is none
	vars        []variable
	free        []int                     // indices of the variables that are not fixed
	constraints []func([]float64) float64 // Constraints, then Equalities

	told bool // the values come through a Search
	// withdrawn is set, on the only goroutine of a Search, when the point last
	// asked for will never be measured. That call is not an evaluation.
	withdrawn bool
}

func newProblem(f func([]float64) float64, o Options, sign float64) (*problem, error) {
	if err := o.validate(); err != nil {
		return nil, err
	}
	given := o.recorded()
	o.Start, o.Guides = slices.Clone(o.Start), slices.Clone(o.Guides)
	o.Runs, o.Workers, o.Cycles = max(o.Runs, 1), max(o.Workers, 1), cmp.Or(o.Cycles, 3)
	o.EqualityTolerance = cmp.Or(o.EqualityTolerance, 1e-6)
	if len(o.Guides) == 0 {
		o.Guides = PaperGuides()
	}
	p := &problem{
		Options: o, given: given, objective: f, sign: sign, target: math.Inf(-1),
		vars: newVariables(&o), constraints: slices.Concat(o.Constraints, o.Equalities),
	}
	if o.Target != nil {
		p.target = sign * *o.Target
	}
	for i := range p.vars {
		if p.vars[i].Lo < p.vars[i].Hi {
			p.free = append(p.free, i)
		}
	}
	if len(p.free) == 0 {
		p.Runs = 1
	}
	return p, nil
}

// score ranks a point: by how far it is from feasible, then by its value.
type score struct{ violation, f float64 }

// unusable is the score of NaN and +Inf. Any other is better.
var unusable = score{math.Inf(1), math.Inf(1)}

func (s score) better(t score) bool {
	if s.violation == t.violation {
		return s.f < t.f
	}
	return s.violation < t.violation
}

// measure calls the objective and the constraints at x. Each gets a fresh copy
// in arg, since it may overwrite its argument. The constraints' values go to
// values, unless that is empty.
func (p *problem) measure(x, arg, values []float64) score {
	copy(arg, x)
	f := p.sign * p.objective(arg)
	if p.Float32 {
		f = float64(float32(f))
	}
	if !(f <= math.MaxFloat64) {
		return unusable
	}
	if len(p.constraints) == 0 {
		return score{0, f}
	}
	return score{p.violation(x, arg, values), f}
}

func (p *problem) violation(x, arg, values []float64) float64 {
	total := 0.0
	for i, constraint := range p.constraints {
		copy(arg, x)
		g := constraint(arg)
		if len(values) > 0 {
			values[i] = g
		}
		if i >= len(p.Constraints) {
			g = math.Abs(g) - p.EqualityTolerance
		}
		total += max(g, 0)
	}
	if !finite(total) {
		return math.MaxFloat64
	}
	return total
}

// budget returns the most evaluations that a run may make.
func (p *problem) budget(run int) int {
	switch {
	case p.MaxEvals == 0:
		// A guard against objectives that improve for ever.
		return int(min(1e6+1e5*float64(len(p.free)), math.MaxInt32))
	case p.Runs > 1 && run == p.Runs-1:
		return max(p.MaxEvals-1, 1) // leaves one for the consensus
	}
	return p.MaxEvals
}
