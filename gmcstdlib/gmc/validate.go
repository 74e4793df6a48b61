package gmc

import (
	"errors"
	"fmt"
	"math"
)

// Limits of size. Auto keeps a dense matrix with a row for each variable.
const (
	maxVariables     = 100_000
	maxAutoVariables = 2_000
	maxRuns          = 1_000_000
)

// validate returns an error that names the first field that is wrong.
func (o *Options) validate() error {
	for _, check := range []func() error{o.checkNumbers, o.checkVariables, o.checkConstraints, o.checkMethod} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

func (o *Options) checkNumbers() error {
	for _, field := range []struct {
		name  string
		value float64
	}{
		{"MaxEvals", float64(o.MaxEvals)}, {"Runs", float64(o.Runs)}, {"Workers", float64(o.Workers)},
		{"Cycles", float64(o.Cycles)}, {"Tolerance", o.Tolerance}, {"EqualityTolerance", o.EqualityTolerance},
	} {
		if field.value < 0 || !finite(field.value) {
			return fmt.Errorf("gmc: Options.%s is %v; it must be finite and not negative", field.name, field.value)
		}
	}
	switch {
	case o.Runs > maxRuns:
		return fmt.Errorf("gmc: Options.Runs is %d; the limit is %d", o.Runs, maxRuns)
	case o.TimeLimit < 0:
		return fmt.Errorf("gmc: Options.TimeLimit is %v; it must not be negative", o.TimeLimit)
	case o.Target != nil && math.IsNaN(*o.Target):
		return errors.New("gmc: Options.Target is NaN")
	}
	return nil
}

func (o *Options) checkVariables() error {
	n := max(len(o.Bounds), len(o.Start))
	switch {
	case n == 0:
		return errors.New("gmc: Options.Bounds and Options.Start are both empty; give at least one, such as Bounds: gmc.Box(2, -5, 5)")
	case len(o.Bounds) > 0 && len(o.Start) > 0 && len(o.Bounds) != len(o.Start):
		return fmt.Errorf("gmc: Options.Start has %d values but Options.Bounds has %d variables", len(o.Start), len(o.Bounds))
	case n > maxVariables:
		return fmt.Errorf("gmc: Options.Bounds or Options.Start has %d variables; the limit is %d", n, maxVariables)
	case n > maxAutoVariables && o.Method == Auto:
		return fmt.Errorf("gmc: Options.Method Auto takes at most %d variables, not %d; use Guided", maxAutoVariables, n)
	}
	named := map[string]int{}
	for i, b := range o.Bounds {
		if err := b.check(); err != nil {
			return fmt.Errorf("gmc: Options.Bounds[%d]: %w", i, err)
		}
		if first, taken := named[b.Name]; taken && b.Name != "" {
			return fmt.Errorf("gmc: Options.Bounds[%d]: Name %q is already that of Bounds[%d]", i, b.Name, first)
		}
		named[b.Name] = i
	}
	for i, x := range o.Start {
		if !finite(x) {
			return fmt.Errorf("gmc: Options.Start[%d] is %v; it must be finite", i, x)
		}
		if len(o.Bounds) > 0 && o.Method != Paper && (x < o.Bounds[i].Lo || x > o.Bounds[i].Hi) {
			return fmt.Errorf("gmc: Options.Start[%d] is %v, outside its bounds [%v, %v]", i, x, o.Bounds[i].Lo, o.Bounds[i].Hi)
		}
	}
	return nil
}

func (b Bound) check() error {
	switch {
	case math.IsNaN(b.Lo) || math.IsNaN(b.Hi):
		return errors.New("its Lo or Hi is NaN; use math.Inf for an open end")
	case b.Lo > b.Hi:
		return fmt.Errorf("its Lo %v is above Hi %v", b.Lo, b.Hi)
	case math.IsInf(b.Lo, 1) || math.IsInf(b.Hi, -1):
		return fmt.Errorf("its Lo and Hi are both %v", b.Lo)
	case b.Log && b.Lo <= 0:
		return fmt.Errorf("with Log it needs Lo above 0, not %v", b.Lo)
	case b.Integer && math.Ceil(b.Lo) > b.Hi:
		return fmt.Errorf("it has Integer set, but no integer lies between %v and %v", b.Lo, b.Hi)
	}
	return nil
}

func (o *Options) checkConstraints() error {
	for i, g := range o.Constraints {
		if g == nil {
			return fmt.Errorf("gmc: Options.Constraints[%d] is nil", i)
		}
	}
	for i, h := range o.Equalities {
		if h == nil {
			return fmt.Errorf("gmc: Options.Equalities[%d] is nil", i)
		}
	}
	return nil
}

func (o *Options) checkMethod() error {
	switch o.Method {
	case Auto:
		return o.checkAuto()
	case Guided, Paper:
		if len(o.Equalities) > 0 {
			return fmt.Errorf("gmc: Options.Equalities needs Method Auto: the random steps of %v cannot follow an equality", o.Method)
		}
		for i, step := range o.Guides {
			if !(step > 0) || !finite(step) {
				return fmt.Errorf("gmc: Options.Guides[%d] is %v; it must be positive and finite", i, step)
			}
		}
		return nil
	}
	return fmt.Errorf("gmc: Options.Method is %d; use gmc.Auto, gmc.Guided or gmc.Paper", int(o.Method))
}

// checkAuto refuses the options that Auto would otherwise silently ignore.
func (o *Options) checkAuto() error {
	var field string
	switch {
	case o.Float32:
		field = "Float32"
	case len(o.Guides) > 0:
		field = "Guides"
	case o.Cycles > 0:
		field = "Cycles"
	case o.IndependentSteps:
		field = "IndependentSteps"
	default:
		return nil
	}
	return fmt.Errorf("gmc: Options.%s does not apply to Auto; set Method to gmc.Paper or gmc.Guided", field)
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
