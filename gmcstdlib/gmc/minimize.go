package gmc

import (
	"cmp"
	"context"
	"errors"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
)

// Minimize searches for the point at which f is lowest.
//
// It returns an error if the options are invalid, or if f is NaN or +Inf at
// every point tried. A doubtful result, an infeasible one included, is not an
// error: see Result.Warnings and Result.Feasible. A panic in f reaches the
// caller, whichever goroutine it began on.
func Minimize(f func(x []float64) float64, o Options) (*Result, error) {
	return optimize(context.Background(), f, o, 1)
}

// Maximize is like [Minimize], but searches for the highest value.
func Maximize(f func(x []float64) float64, o Options) (*Result, error) {
	return optimize(context.Background(), f, o, -1)
}

// MinimizeContext is like [Minimize], but begins no evaluation after ctx has
// ended. It then returns both a result, with the best point so far, and an
// error that wraps the context's cause.
func MinimizeContext(ctx context.Context, f func(x []float64) float64, o Options) (*Result, error) {
	return optimize(ctx, f, o, 1)
}

// MaximizeContext is like [MinimizeContext], but searches for the highest value.
func MaximizeContext(ctx context.Context, f func(x []float64) float64, o Options) (*Result, error) {
	return optimize(ctx, f, o, -1)
}

func optimize(ctx context.Context, f func([]float64) float64, o Options, sign float64) (*Result, error) {
	if f == nil {
		return nil, errors.New("gmc: the objective is nil")
	}
	p, err := newProblem(f, o, sign)
	if err != nil {
		return nil, err
	}
	p.Workers = cmp.Or(host.From(ctx).Workers, p.Workers)
	m, err := newMonitor(ctx, p)
	if err != nil {
		return nil, err
	}
	return p.solve(m)
}
