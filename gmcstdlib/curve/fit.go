package curve

import (
	"context"
	"errors"
	"fmt"
	"slices"
)

// Fit finds the parameters p for which model(x, p) best matches ys, and says how
// well the data determine them.
//
// It returns an error if the options or the data are invalid, or if the model
// is NaN or infinite wherever it is tried. A doubtful fit is not an error: see
// Result.Warnings. A panic in the model reaches the caller.
func Fit(model func(x float64, p []float64) float64, xs, ys []float64, o Options) (*Result, error) {
	return FitContext(context.Background(), model, xs, ys, o)
}

// FitContext is like [Fit], but begins no pass over the data after ctx has
// ended. It then returns both a result, with the best parameters so far, and an
// error that wraps the context's cause.
func FitContext(ctx context.Context, model func(x float64, p []float64) float64, xs, ys []float64, o Options) (*Result, error) {
	if model == nil {
		return nil, errors.New("curve: the model is nil")
	}
	return fit(ctx, o, func(p *problem) (_ *objective, err error) {
		p.model = model
		p.data, err = newData(xs, ys, &o)
		return p.data.objective(model), err
	})
}

// FitResiduals finds the parameters that bring the residuals nearest to zero.
// It is the form for several predictors, or for several data sets that share
// parameters. The function must return as many values on every call, and may
// return the same slice each time if Workers is at most 1.
func FitResiduals(residuals func(p []float64) []float64, o Options) (*Result, error) {
	return FitResidualsContext(context.Background(), residuals, o)
}

// FitResidualsContext is to [FitResiduals] as [FitContext] is to [Fit].
func FitResidualsContext(ctx context.Context, residuals func(p []float64) []float64, o Options) (*Result, error) {
	if residuals == nil {
		return nil, errors.New("curve: the residual function is nil")
	}
	return fit(ctx, o, func(p *problem) (*objective, error) { return p.residualObjective(residuals) })
}

func fit(ctx context.Context, o Options, prepare func(*problem) (*objective, error)) (*Result, error) {
	p, err := newProblem(ctx, o)
	if err != nil {
		return nil, fmt.Errorf("curve: %w", err)
	}
	defer p.monitor.cancel(nil)
	var res *Result
	if !p.monitor.failed() {
		var whole *objective
		if whole, err = prepare(p); err == nil {
			res, err = p.solve(whole)
		}
	}
	switch {
	case p.monitor.failure != nil:
		err = p.monitor.failure
	case p.monitor.failed():
		return p.interrupted(res), p.monitor.interruption()
	}
	if err != nil {
		return nil, fmt.Errorf("curve: %w", err)
	}
	return res, nil
}

// residualObjective calls the function once, to learn how many rows it has.
func (p *problem) residualObjective(f func([]float64) []float64) (*objective, error) {
	if p.DropMissing {
		return nil, errors.New("Options.DropMissing does not apply to FitResiduals; leave those rows out of the residuals")
	}
	if p.MaxEvals == 1 {
		return nil, errors.New("Options.MaxEvals is 1, and FitResiduals needs one call just to count the residuals")
	}
	rows := len(f(p.expand(p.first())))
	p.monitor.record(nil, 0, 0)
	switch {
	case rows == 0:
		return nil, errors.New("the residual function returned no values")
	case len(p.Sigma) > 0 && len(p.Sigma) != rows:
		return nil, fmt.Errorf("Options.Sigma has %d values but there are %d residuals", len(p.Sigma), rows)
	}
	for i, sigma := range p.Sigma {
		if !usableSigma(sigma) {
			return nil, sigmaError(i, sigma)
		}
	}
	p.data.sigma = slices.Clone(p.Sigma)
	return &objective{rows: rows, share: 1, fill: func(params, arg, residuals []float64) error {
		copy(arg, params)
		values := f(arg)
		if len(values) != rows {
			return fmt.Errorf("the residual function returned %d values at p = %v, but %d at first; return NaN where the model is undefined",
				len(values), params, rows)
		}
		copy(residuals, values)
		p.data.weigh(residuals)
		return nil
	}}, nil
}
