package gmc_test

import (
	"context"
	"math"
	"testing"

	"github.com/gmckernel/gmckernel/gmcstdlib/bench"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

// BenchmarkStages measures Auto with each stage switched off in turn. Its
// figures are shares and counts, which one iteration gives exactly.
func BenchmarkStages(b *testing.B) {
	for _, without := range []string{"nothing", "descent", "rock", "restart", "hop", "lattice", "evolve"} {
		for _, suite := range []struct {
			name, unit string
			measure    func(trial) float64
		}{
			{"BBOB", "share", trial.bbob},
			{"Paper", "evals", trial.paperRows},
			{"LJ13", "evals", trial.cluster},
			{"Designs", "evals", trial.designs},
			{"Kinks", "evals", trial.kinks},
		} {
			b.Run(without+"/"+suite.name, func(b *testing.B) {
				b.ReportMetric(suite.measure(trial{b, gmc.WithoutStage(b.Context(), without)}), suite.unit)
				b.ReportMetric(0, "ns/op")
			})
		}
	}
}

type trial struct {
	testing.TB
	ctx context.Context
}

func (t trial) problem(p bench.Problem, err error) bench.Problem {
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// solve runs until it is within gap of the optimum.
func (t trial) solve(p bench.Problem, o gmc.Options, gap float64) *gmc.Result {
	optimize := gmc.MinimizeContext
	if p.Maximize {
		optimize, gap = gmc.MaximizeContext, -gap
	}
	o.Bounds, o.Target = p.Bounds, new(p.Best+gap)
	res, err := optimize(t.ctx, p.F, o)
	if err != nil {
		t.Fatal(err)
	}
	return res
}

// bbob returns the share of the 51 targets reached in 10 variables.
func (t trial) bbob() float64 {
	const functions, repeats, targets = 24, 20, 51
	reached := 0.0
	for run := range functions * repeats {
		p := t.problem(bench.BBOB(1+run/repeats, 10, 6+run%5))
		res := t.solve(p, gmc.Options{MaxEvals: 10_000, Seed: uint64(run)}, 1e-8)
		for k := range targets {
			if res.F-p.Best <= math.Pow(10, 2-float64(k)/5) {
				reached++
			}
		}
	}
	return reached / (functions * repeats * targets)
}

// expectedEvals returns the evaluations for each success. With no success it counts one.
func expectedEvals(seeds uint64, run func(seed uint64) *gmc.Result) float64 {
	evals, successes := 0.0, 0.0
	for seed := range seeds {
		res := run(seed + 1)
		evals += float64(res.Evals)
		if res.Stop == gmc.TargetReached {
			successes++
		}
	}
	return evals / max(successes, 1)
}

// paperRows returns the geometric mean of the expected evaluations, leaving out the two large rows.
func (t trial) paperRows() float64 {
	logs, count := 0.0, 0.0
	for _, row := range bench.PaperProblems() {
		if row.Dim() < 20 {
			count++
			logs += math.Log(expectedEvals(100, func(seed uint64) *gmc.Result {
				return t.solve(t.problem(bench.Shifted(row, seed)), gmc.Options{MaxEvals: 20_000, Seed: seed}, 1e-6)
			}))
		}
	}
	return math.Exp(logs / count)
}

func (t trial) cluster() float64 {
	p := t.problem(bench.LennardJones(13))
	return expectedEvals(40, func(seed uint64) *gmc.Result {
		return t.solve(p, gmc.Options{MaxEvals: 200_000, Seed: seed}, 1e-4)
	})
}

// designs returns the geometric mean of the expected evaluations.
func (t trial) designs() float64 {
	logs := 0.0
	for _, d := range designs {
		logs += math.Log(expectedEvals(20, func(seed uint64) *gmc.Result {
			o := gmc.Options{Constraints: d.g, Equalities: d.h, MaxEvals: 50_000, Seed: seed}
			return t.solve(bench.Problem{F: d.f, Bounds: d.bounds, Best: d.best}, o, 3e-6*math.Abs(d.best))
		}))
	}
	return math.Exp(logs / float64(len(designs)))
}

// kinks returns the geometric mean of the expected evaluations.
func (t trial) kinks() float64 {
	logs := 0.0
	for _, f := range kinked {
		logs += math.Log(expectedEvals(20, func(seed uint64) *gmc.Result { return t.solveKinked(f, seed) }))
	}
	return math.Exp(logs / float64(len(kinked)))
}
