package plot

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

// maxBudgets is the most counts of evaluations at which a group of runs is summarised.
const maxBudgets = 300

// Convergence draws the best value against the evaluations spent. For several
// runs it draws their median, within a band that holds the middle half of them.
// The axis is logarithmic if the values span many decades; negative ones are
// then measured from the best that was found, unless LinearY or YRange is called.
func Convergence(results ...*gmc.Result) *Figure {
	if len(results) == 0 {
		return failed("Convergence needs a result")
	}
	groups := make([]runGroup, len(results))
	for i, res := range results {
		if err := check(res); err != nil {
			return failed("Convergence: %w", err)
		}
		if res.Maximized != results[0].Maximized {
			return failed("Convergence cannot mix minima with maxima")
		}
		groups[i] = runGroup{res.Method.String(), res.Runs}
	}
	return convergence(groups, results[0].Maximized)
}

// A runGroup is the runs that share a line.
type runGroup struct {
	label string
	runs  []gmc.Run
}

func convergence(groups []runGroup, maximized bool) *Figure {
	f := &Figure{kind: "Convergence"}
	p := f.main()
	values := emptySpan
	for _, g := range groups {
		for _, run := range g.runs {
			for _, point := range run.Trace {
				if finite(point.F) {
					values.include(point.F)
				}
			}
		}
	}
	p.x, p.y = axis{label: "evaluations", log: true, integer: true}, valueAxis(values, maximized, "best f")
	for i, g := range groups {
		same := func(other runGroup) bool { return other.label == g.label }
		if slices.ContainsFunc(groups[:i], same) || slices.ContainsFunc(groups[i+1:], same) {
			g.label = fmt.Sprintf("%s (%d)", g.label, i+1)
		}
		g.addTo(p, maximized, len(groups) == 1)
	}
	if values == emptySpan {
		f.note("No run reached a feasible point with a finite value.")
	} else if len(groups) > 1 && slices.ContainsFunc(groups, func(g runGroup) bool { return len(g.runs) > 1 }) {
		f.note("Each line is the median of its runs, and its band holds the middle half.")
	}
	return f
}

// valueAxis returns an axis on which the objective's values can be told apart.
func valueAxis(values span, maximized bool, label string) axis {
	best := values.lo
	if maximized {
		best = values.hi
	}
	if !values.manyDecades() && (values.hi-values.lo)/100 > math.Abs(best) {
		// On a linear axis, all but the first few values would look the same.
		return axis{label: label, log: true, origin: &best}
	}
	return axis{label: label, log: values.manyDecades()}
}

func (g runGroup) addTo(p *panel, maximized, alone bool) {
	budgets := g.budgets()
	shares := []float64{0, 0.25, 0.5, 0.75, 1}
	curves := make([][]float64, len(shares))
	for _, budget := range budgets {
		values := mapped(g.runs, func(run gmc.Run) float64 { return bestAfter(run.Trace, int(budget), maximized) })
		slices.Sort(values)
		for k, share := range shares {
			curves[k] = append(curves[k], quantile(values, share))
		}
	}
	xs := stairsAcross(budgets)
	median := &series{shape: line, xs: xs, ys: stairsUp(curves[2]), style: nthLine(p.nextColour()), label: g.label, floored: true}
	addBand := func(low, high int, opacity float64, label string) {
		s := &series{shape: band, xs: xs, lows: stairsUp(curves[low]), ys: stairsUp(curves[high]), floored: true}
		if s.color = faded(median.color, opacity); alone {
			s.label = label
		}
		p.add(s)
	}
	if n := len(g.runs); n > 1 {
		if alone {
			median.label = fmt.Sprintf("median of %d runs", n)
			addBand(0, 4, 0.13, "all runs")
		}
		addBand(1, 3, 0.25, "middle half")
	} else if alone {
		median.label = ""
	}
	p.add(median)
}

// budgets returns the counts at which some run improved or the last ended, or
// if those are many, counts spread between them.
func (g runGroup) budgets() []float64 {
	var counts []float64
	last := 0
	for _, run := range g.runs {
		counts = append(counts, mapped(run.Trace, func(t gmc.TracePoint) float64 { return float64(t.Evals) })...)
		last = max(last, run.Evals)
	}
	if len(counts) == 0 {
		return nil
	}
	counts = append(counts, float64(last))
	slices.Sort(counts)
	if counts = slices.Compact(counts); len(counts) > maxBudgets && len(g.runs) > 1 {
		counts = slices.Compact(mapped(spaced(spanOf(counts), maxBudgets, true), math.Round))
	}
	return counts
}

// bestAfter returns a run's best value within a budget, which is the worst
// there can be if it had none yet. A run that has ended keeps its last.
func bestAfter(trace []gmc.TracePoint, budget int, maximized bool) float64 {
	if i := sort.Search(len(trace), func(i int) bool { return trace[i].Evals > budget }); i > 0 {
		return trace[i-1].F
	}
	if maximized {
		return math.Inf(-1)
	}
	return math.Inf(1)
}

// stairsAcross and stairsUp give the corners of a line that keeps each y until the next x.
func stairsAcross(xs []float64) []float64 { return doubled(xs)[min(1, len(xs)):] }

func stairsUp(ys []float64) []float64 { return doubled(ys)[:max(0, 2*len(ys)-1)] }

func doubled(values []float64) []float64 {
	twice := make([]float64, 0, 2*len(values))
	for _, v := range values {
		twice = append(twice, v, v)
	}
	return twice
}
