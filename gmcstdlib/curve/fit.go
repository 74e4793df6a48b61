package curve

import (
	"context"
	"errors"
)

// Fit finds the parameters p for which model(x, p) best matches ys.
func Fit(model func(x float64, p []float64) float64, xs, ys []float64, o Options) (*Result, error) {
	return FitContext(context.Background(), model, xs, ys, o)
}

// FitContext is like [Fit], but begins no evaluation after ctx has ended.
func FitContext(ctx context.Context, model func(x float64, p []float64) float64, xs, ys []float64, o Options) (*Result, error) {
	return nil, errors.ErrUnsupported
}

// FitResiduals finds the parameters that bring the residuals nearest to zero.
func FitResiduals(residuals func(p []float64) []float64, o Options) (*Result, error) {
	return FitResidualsContext(context.Background(), residuals, o)
}

// FitResidualsContext is to [FitResiduals] as [FitContext] is to [Fit].
func FitResidualsContext(ctx context.Context, residuals func(p []float64) []float64, o Options) (*Result, error) {
	return nil, errors.ErrUnsupported
}
