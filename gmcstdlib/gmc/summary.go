package gmc

import (
	"cmp"
	"math"
	"slices"
)

// summarize combines the runs into a result.
func (p *problem) summarize(runs []*ending, m *monitor) *Result {
	res := &Result{F: math.NaN(), Method: p.Method, Seed: p.Seed, Maximized: p.sign < 0, Provenance: p.provenance(m.job.Source)}
	for i := range p.vars {
		res.Names = append(res.Names, p.vars[i].Name)
	}
	var best *ending
	var overall trace
	for _, r := range runs {
		res.Runs = append(res.Runs, r.Run)
		for _, point := range r.Trace {
			if len(overall) == 0 || p.sign*point.F < p.sign*overall[len(overall)-1].F {
				overall.add(TracePoint{res.Evals + point.Evals, point.F}, m.trial)
			}
		}
		res.Evals += r.Evals
		if r.X != nil && (best == nil || p.scoreOf(r).better(p.scoreOf(best))) {
			best = r
		}
	}
	cutShort := len(runs) < p.Runs || slices.ContainsFunc(runs, (*ending).cutShort)
	if best != nil {
		res.Stop, res.Minima = best.Stop, p.distinctMinima(runs)
		p.setBest(res, best.X, p.scoreOf(best))
		if len(runs) > 1 && !cutShort && !m.interrupted() {
			if s := p.addConsensus(res, best, m); s.better(p.scoreOf(best)) {
				p.setBest(res, res.Consensus.X, s)
				if res.Feasible {
					overall.add(TracePoint{res.Evals, res.F}, m.trial)
				}
			}
		}
	}
	if res.Feasible && res.Stop == Infeasible {
		res.Stop = Converged // the runs' average was feasible, though none of them was
	}
	if cutShort || m.interrupted() {
		res.Stop = cmp.Or(m.reason(), TimedOut) // else the time ran out in another process
	}
	res.Trace = overall
	res.Warnings = p.warnings(res, best)
	return res
}

func (p *problem) setBest(res *Result, x []float64, s score) {
	res.X, res.F = slices.Clone(x), p.sign*s.f
	res.Feasible, res.Violation = s.violation == 0, s.violation
}

// distinctMinima groups the feasible ends of the runs around the best of each group.
func (p *problem) distinctMinima(runs []*ending) []Minimum {
	ranked := slices.DeleteFunc(slices.Clone(runs), func(r *ending) bool { return p.scoreOf(r).violation > 0 })
	slices.SortStableFunc(ranked, func(a, b *ending) int { return cmp.Compare(p.sign*a.F, p.sign*b.F) })
	var minima []Minimum
	for _, r := range ranked {
		// The search is bounded, or scattered runs would take quadratic time.
		// It looks at the latest groups, whose values are nearest.
		recent := minima[max(0, len(minima)-1000):]
		if i := slices.IndexFunc(recent, func(m Minimum) bool { return p.samePoint(m.X, r.X) }); i >= 0 {
			recent[i].Count++
		} else {
			minima = append(minima, Minimum{X: slices.Clone(r.X), F: r.F, Count: 1})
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
func (p *problem) addConsensus(res *Result, best *ending, m *monitor) score {
	c := &Consensus{X: slices.Clone(best.X), F: res.F}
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
		return p.scoreOf(best) // no evaluation is left for an average
	}
	for _, i := range p.free {
		c.X[i] = p.vars[i].snap(c.X[i] + offsets[i]/counts[i])
	}
	if slices.Equal(c.X, best.X) {
		return p.scoreOf(best)
	}
	average := newRun(p, m, p.Runs) // a run of one evaluation, so that a checkpoint holds it
	s := average.measureAhead(0, c.X, average.arg, average.gauges)
	average.journal.handOver()
	if !p.withdrawn {
		res.Evals++
	}
	c.F = p.sign * s.f
	if s == unusable {
		c.F = math.NaN()
	}
	return s
}
