package curve

import (
	"errors"
	"fmt"
	"math"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

// Limits of size.
const (
	maxParameters  = 500
	maxDerivatives = 1 << 28 // rows times free parameters: 2 GiB for each worker
	maxBootstrap   = 1_000_000
)

// validate returns an error that names the first field that is wrong.
func (o *Options) validate() error {
	if err := o.checkSettings(); err != nil {
		return err
	}
	return o.checkParameters()
}

func (o *Options) checkSettings() error {
	switch {
	case o.MaxEvals < 0:
		return fmt.Errorf("Options.MaxEvals is %d; it must not be negative", o.MaxEvals)
	case o.Workers < 0:
		return fmt.Errorf("Options.Workers is %d; it must not be negative", o.Workers)
	case o.TimeLimit < 0:
		return fmt.Errorf("Options.TimeLimit is %v; it must not be negative", o.TimeLimit)
	case o.Bootstrap < 0 || o.Bootstrap == 1 || o.Bootstrap > maxBootstrap:
		return fmt.Errorf("Options.Bootstrap is %d; give from 2 to %d resamples, such as 1000", o.Bootstrap, maxBootstrap)
	case !(o.Confidence >= 0 && o.Confidence < 1):
		return fmt.Errorf("Options.Confidence is %v; it must lie between 0 and 1, such as 0.95", o.Confidence)
	case o.Loss < Squares || o.Loss > Cauchy:
		return fmt.Errorf("Options.Loss is %d; use curve.Squares, Huber, SoftL1 or Cauchy", int(o.Loss))
	case o.LossScale < 0 || !finite(o.LossScale):
		return fmt.Errorf("Options.LossScale is %v; it must be finite and not negative", o.LossScale)
	case o.LossScale > 0 && o.Loss == Squares:
		return errors.New("Options.LossScale needs a robust Options.Loss, such as curve.Huber")
	case o.AbsoluteSigma && len(o.Sigma) == 0:
		return errors.New("Options.AbsoluteSigma needs Options.Sigma")
	case o.AbsoluteSigma && o.Loss != Squares:
		return errors.New("Options.AbsoluteSigma does not apply to a robust Loss, whose errors come from the residuals")
	case o.Local && len(o.Start) == 0:
		return errors.New("Options.Local needs Options.Start")
	}
	return nil
}

func (o *Options) checkParameters() error {
	switch n := max(len(o.Bounds), len(o.Start)); {
	case n == 0:
		return errors.New("Options.Bounds and Options.Start are both empty; give rough bounds or a rough start for each parameter")
	case len(o.Bounds) > 0 && len(o.Start) > 0 && len(o.Bounds) != len(o.Start):
		return fmt.Errorf("Options.Start has %d values but Options.Bounds has %d parameters", len(o.Start), len(o.Bounds))
	case n > maxParameters:
		return fmt.Errorf("Options.Bounds or Options.Start has %d parameters; the limit is %d", n, maxParameters)
	}
	for i, x := range o.Start {
		if !finite(x) {
			return fmt.Errorf("Options.Start[%d] is %v; it must be finite", i, x)
		}
	}
	named := map[string]int{}
	for i, b := range o.Bounds {
		if err := checkBound(b); err != nil {
			return fmt.Errorf("Options.Bounds[%d]: %w", i, err)
		}
		if first, taken := named[b.Name]; taken && b.Name != "" {
			return fmt.Errorf("Options.Bounds[%d]: Name %q is already that of Bounds[%d]", i, b.Name, first)
		}
		named[b.Name] = i
		if len(o.Start) > 0 && (o.Start[i] < b.Lo || o.Start[i] > b.Hi) {
			return fmt.Errorf("Options.Start[%d] is %v, outside its bounds [%v, %v]", i, o.Start[i], b.Lo, b.Hi)
		}
	}
	return nil
}

func checkBound(b gmc.Bound) error {
	switch {
	case !(b.Lo <= b.Hi) || math.IsInf(b.Lo, 1) || math.IsInf(b.Hi, -1):
		return fmt.Errorf("no value lies between Lo %v and Hi %v", b.Lo, b.Hi)
	case b.Log && b.Lo <= 0:
		return fmt.Errorf("a Log parameter needs Lo above 0, not %v", b.Lo)
	case b.Integer && (b.Lo != b.Hi || b.Lo != math.Round(b.Lo)):
		return errors.New("an Integer parameter has no derivative; fit once for each whole number, with Lo == Hi")
	}
	return nil
}
