package gmc

import (
	"cmp"
	"math"
	"slices"
)

// summarize combines the runs into a result.
func (p *problem) summarize(runs []*run, m *monitor) *Result {
	res := &Result{F: math.NaN(), Method: p.Method, Seed: p.Seed, Maximized: p.sign < 0, Provenance: p.provenance(m.job.Source)}
	for i := range p.vars {
		res.Names = append(res.Names, p.vars[i].Name)
	}
	var best *run
	var overall trace
	for _, r := range runs {
		res.Runs = append(res.Runs, r.outcome())
		for _, point := range r.trace {
			if len(overall) == 0 || p.sign*point.F < p.sign*overall[len(overall)-1].F {
				overall.add(TracePoint{res.Evals + point.Evals, point.F})
			}
		}
		res.Evals += r.evals
		if r.best != unusable && (best == nil || r.best.better(best.best)) {
			best = r
		}
	}
	cutShort := len(runs) < p.Runs || slices.ContainsFunc(runs, (*run).cutShort)
	if best != nil {
		res.Stop, res.Minima = best.stop, p.distinctMinima(runs)
		p.setBest(res, best.bestX, best.best)
		if len(runs) > 1 && !cutShort && !m.interrupted() {
			if s := p.addConsensus(res, best); s.better(best.best) {
				p.setBest(res, res.Consensus.X, s)
				if res.Feasible {
					overall.add(TracePoint{res.Evals, res.F})
				}
			}
		}
	}
	if res.Feasible && res.Stop == Infeasible {
		res.Stop = Converged // the runs' average was feasible, though none of them was
	}
	if cutShort || m.interrupted() {
		res.Stop = m.reason()
	}
	res.Trace = overall
	res.Warnings = p.warnings(res, best)
	return res
}

func (r *run) cutShort() bool {
	return r.stop == Interrupted || r.stop == TimedOut || r.stop == Stopped
}

func (p *problem) setBest(res *Result, x []float64, s score) {
	res.X, res.F = slices.Clone(x), p.sign*s.f
	res.Feasible, res.Violation = s.violation == 0, s.violation
}

// distinctMinima groups the feasible ends of the runs around the best of each group.
func (p *problem) distinctMinima(runs []*run) []Minimum {
	ranked := slices.DeleteFunc(slices.Clone(runs), func(r *run) bool { return r.best.violation > 0 })
	slices.SortStableFunc(ranked, func(a, b *run) int { return cmp.Compare(a.best.f, b.best.f) })
	var minima []Minimum
	for _, r := range ranked {
		// The search is bounded, or scattered runs would take quadratic time.
		// It looks at the latest groups, whose values are nearest.
		recent := minima[max(0, len(minima)-1000):]
		if i := slices.IndexFunc(recent, func(m Minimum) bool { return p.samePoint(m.X, r.bestX) }); i >= 0 {
			recent[i].Count++
		} else {
			minima = append(minima, Minimum{X: slices.Clone(r.bestX), F: p.sign * r.best.f, Count: 1})
		}
	}
	return minima
}

func (p *problem) samePoint(best, other []float64) bool {
	for _, i := range p.free {
		if !p.vars[i].agree(best[i], other[i], p.Tolerance) {
			return false
		}
	}
	return true
}

// addConsensus carries out section 3.2.4 of the paper, and returns the score
// of the averaged position. It compares with the best run, not with the
// majority, so that it never averages two distinct minima.
func (p *problem) addConsensus(res *Result, best *run) score {
	c := &Consensus{X: slices.Clone(best.bestX), F: res.F}
	res.Consensus = c
	offsets, counts := make([]float64, len(c.X)), make([]float64, len(c.X))
	for k, r := range res.Runs {
		before := len(c.Discarded)
		for i, x := range r.X {
			if p.vars[i].agree(c.X[i], x, p.Tolerance) {
				offsets[i] += x - c.X[i]
				counts[i]++
			} else {
				c.Discarded = append(c.Discarded, Discard{Run: k, Variable: i, Value: x})
			}
		}
		if r.X != nil && len(c.Discarded) == before {
			c.Agreeing++
		}
	}
	if p.MaxEvals == 1 {
		return best.best // no evaluation is left for an average
	}
	for _, i := range p.free {
		c.X[i] = p.vars[i].snap(c.X[i] + offsets[i]/counts[i])
	}
	if slices.Equal(c.X, best.bestX) {
		return best.best
	}
	s := p.measure(c.X, best.arg, nil)
	if !p.withdrawn {
		res.Evals++
	}
	c.F = p.sign * s.f
	if s == unusable {
		c.F = math.NaN()
	}
	return s
}
