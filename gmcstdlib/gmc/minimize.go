package gmc

import (
	"context"
	"errors"
	"fmt"
	"slices"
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
	m := newMonitor(ctx, p)
	defer m.close()
	return p.solve(m)
}

func (p *problem) solve(m *monitor) (*Result, error) {
	res := p.summarize(p.runAll(m), m)
	if m.interrupted() {
		return res, fmt.Errorf("gmc: interrupted after %d evaluations: %w", res.Evals, context.Cause(m.ctx))
	}
	if res.Evals == 0 {
		return nil, errors.New("gmc: the search was finished before any value was told")
	}
	if res.X == nil {
		return nil, fmt.Errorf("gmc: the objective was NaN or %v at all %d points tried; check it, or give a Start or Bounds where it is defined",
			p.sign*unusable.f, res.Evals)
	}
	return res, nil
}

// runAll returns the runs that began, in order.
func (p *problem) runAll(m *monitor) []*run {
	runs := make([]*run, p.Runs)
	atOnce := min(p.Workers, p.Runs)
	if p.Method == Paper {
		atOnce = 1
	}
	do := func(_, i int) {
		if i > 0 && m.reason() != "" {
			return
		}
		var previous *run
		if p.Method == Paper && i > 0 {
			previous = runs[i-1]
		}
		runs[i] = newRun(p, m, i)
		runs[i].search(previous, p.Workers/atOnce)
	}
	if atOnce > 1 {
		inParallel(atOnce, p.Runs, func() { m.halt(Stopped) }, do)
	} else {
		for i := range runs {
			do(0, i)
		}
	}
	return slices.DeleteFunc(runs, func(r *run) bool { return r == nil || r.evals == 0 })
}
