package bench

import (
	"math"
	"slices"
)

// score fills in the comparison's figures. entries has every variant for each problem in turn.
func (c *Comparison) score(variants []Variant, entries []*entry, found *findings[Attempt]) {
	c.Warnings = found.warnings
	for v, variant := range variants {
		s := Score{Method: variant.Name, Provenance: entries[v].provenance}
		s.Provenance.Options.Bounds, s.Provenance.Options.Start = nil, nil
		var all []*timed[Attempt]
		successes := 0
		for i := v; i < len(entries); i += len(variants) {
			p := scoreProblem(entries[i], found.byEntry[i])
			p.Share = p.shareWithin(float64(c.Budget))
			s.Problems, all = append(s.Problems, p), append(all, found.byEntry[i]...)
			successes += p.Success.Successes
			c.warnIfBeaten(entries[i], p)
		}
		s.Success, s.Timing, s.Share = newRate(successes, len(all)), timingOf(all), s.ShareWithin(float64(c.Budget))
		for _, budget := range budgetsUpTo(c.Budget) {
			s.Curve = append(s.Curve, SharePoint{budget, s.ShareWithin(budget)})
		}
		c.Scores = append(c.Scores, s)
	}
}

func (c *Comparison) warnIfBeaten(e *entry, p ProblemScore) {
	if i := slices.IndexFunc(p.Attempts, func(a Attempt) bool { return e.beaten(a.F) != nil }); i >= 0 {
		c.Warnings = append(c.Warnings, e.beaten(p.Attempts[i].F)...)
	}
}

func scoreProblem(e *entry, trials []*timed[Attempt]) ProblemScore {
	p := ProblemScore{Problem: e.problem.label(), Dim: e.problem.Dim(), ExpectedEvals: none}
	successes, spent := 0, 0
	for _, t := range trials {
		p.Attempts = append(p.Attempts, t.Outcome)
		if t.Outcome.Succeeded > 0 {
			successes, spent = successes+1, spent+t.Outcome.Succeeded
		} else {
			spent += t.Evals
		}
	}
	p.Success = newRate(successes, len(trials))
	if successes > 0 {
		p.ExpectedEvals = ratio(spent, successes)
	} else if len(trials) > 0 {
		p.ExpectedEvals = math.Inf(1)
	}
	return p
}

// ShareWithin returns the share of the targets that a trial had reached after
// budget evaluations for each variable, as a mean over the problems.
func (s Score) ShareWithin(budget float64) float64 {
	sum, problems := 0.0, 0
	for _, p := range s.Problems {
		if len(p.Attempts) > 0 {
			sum, problems = sum+p.shareWithin(budget), problems+1
		}
	}
	return ratio(sum, problems)
}

func (p ProblemScore) shareWithin(budget float64) float64 {
	reached, targets := 0, 0
	for _, a := range p.Attempts {
		targets += len(a.Reached)
		for _, evals := range a.Reached {
			if evals > 0 && float64(evals) <= budget*float64(p.Dim) {
				reached++
			}
		}
	}
	return ratio(reached, targets)
}

// budgetsUpTo returns the budgets of a curve: ten to each power of ten, then the last.
func budgetsUpTo(last int) []float64 {
	var budgets []float64
	for power := 1.0; ; power *= 10 {
		for _, tenth := range []float64{1, 1.25, 1.6, 2, 2.5, 3.2, 4, 5, 6.3, 8} {
			if power*tenth >= float64(last) {
				return append(budgets, float64(last))
			}
			budgets = append(budgets, power*tenth)
		}
	}
}
