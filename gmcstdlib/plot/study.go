package plot

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/gmckernel/gmckernel/gmcstdlib/bench"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

// Targets draws, for each method of a comparison, the share of the targets that
// it had reached within each budget. Higher is better.
func Targets(c *bench.Comparison) *Figure {
	if c == nil || len(c.Scores) == 0 {
		return failed("Targets: the comparison is nil or has no scores")
	}
	f := &Figure{kind: "Targets reached"}
	p := f.main()
	p.x = axis{label: "evaluations per variable", log: true}
	p.y = axis{label: "share of targets reached", limits: &span{0, 1.02}}
	for _, score := range c.Scores {
		p.add(&series{
			shape: line, style: nthLine(p.nextColour()), label: fmt.Sprintf("%s (%.2f)", score.Method, score.Share),
			xs: mapped(score.Curve, func(s bench.SharePoint) float64 { return s.Budget }),
			ys: mapped(score.Curve, func(s bench.SharePoint) float64 { return s.Share }),
		})
	}
	f.note("%s on each of %s.", counted(len(c.Targets), "target"), counted(len(c.Scores[0].Problems), "problem"))
	if len(c.Warnings) > 0 {
		f.note("The comparison has warnings: see its table.")
	}
	return f
}

// Trials is like [Convergence], for the trials of each study. Where the
// problems' optima are known, it draws the distance from their values.
func Trials(studies ...*bench.Study) *Figure {
	if len(studies) == 0 || slices.Contains(studies, nil) {
		return failed("Trials needs studies that are not nil")
	}
	known := !slices.ContainsFunc(studies, func(s *bench.Study) bool { return math.IsNaN(s.Best) })
	sameProblem := !slices.ContainsFunc(studies, func(s *bench.Study) bool { return s.Problem != studies[0].Problem })
	groups := make([]runGroup, len(studies))
	for i, s := range studies {
		if !known && s.Maximize != studies[0].Maximize {
			return failed("Trials cannot mix minima with maxima, unless their values are known")
		}
		if groups[i].label = s.Provenance.Options.Method.String(); !sameProblem {
			groups[i].label += " on " + cmp.Or(s.Problem, "an unnamed problem")
		}
		for _, trial := range s.Trials {
			trace := trial.Trace
			if known {
				trace = shortfalls(trace, s)
			}
			groups[i].runs = append(groups[i].runs, gmc.Run{Evals: trial.Evals, Trace: trace})
		}
	}
	f := convergence(groups, !known && studies[0].Maximize)
	if known {
		f.YLabel("distance of f from the optimum").LogY()
	}
	return f
}

// shortfalls measures a trace from the optimal value. That may be rounded, so a
// trial can pass it.
func shortfalls(trace []gmc.TracePoint, s *bench.Study) []gmc.TracePoint {
	trace = slices.Clone(trace)
	for i, point := range trace {
		if trace[i].F = max(point.F-s.Best, 0); s.Maximize {
			trace[i].F = max(s.Best-point.F, 0)
		}
	}
	return trace
}
