package gmc

import (
	"fmt"
	"math"
	"strings"
)

// warnings returns the reasons to doubt a result. best is nil if no run saw a
// usable value.
func (p *problem) warnings(res *Result, best *ending) []string {
	if best == nil {
		return []string{"The search ended before the objective gave a usable value."}
	}
	var all []string
	for _, warning := range []string{
		infeasibleWarning(res), p.stopWarning(res, best), p.targetWarning(res),
		p.disagreementWarning(res), p.boundWarning(res), p.constraintWarning(res, best),
	} {
		if warning != "" {
			all = append(all, warning)
		}
	}
	return all
}

func infeasibleWarning(res *Result) string {
	switch {
	case res.Feasible:
		return ""
	case res.Violation == math.MaxFloat64:
		return "The result is infeasible: a constraint was NaN or infinite at every point tried."
	}
	return fmt.Sprintf("The result is infeasible: no point tried satisfies the constraints, and this one misses them by %.3g.", res.Violation)
}

func (p *problem) stopWarning(res *Result, best *ending) string {
	switch res.Stop {
	case BudgetSpent:
		if !best.Settled {
			return "The budget ran out before the search had settled; a larger MaxEvals may find a better point."
		}
	case Interrupted, TimedOut, Stopped:
		return "The search was cut short; this is only the best point so far."
	case Flat:
		return "The objective is flat: it had the same value at every point tried, so this point is no better than any other."
	case Unbounded:
		return "The objective seems to have no finite optimum; check it, or add bounds."
	default:
	}
	return ""
}

func (p *problem) targetWarning(res *Result) string {
	if p.Target == nil || p.sign*res.F <= p.target {
		return ""
	}
	return fmt.Sprintf("The target %g was not reached.", p.sign*p.target)
}

func (p *problem) disagreementWarning(res *Result) string {
	if res.Consensus == nil || res.Consensus.Agreeing == len(res.Runs) || res.Stop == Flat {
		return ""
	}
	return fmt.Sprintf("The runs disagree: %d of %d ended at the best point.", res.Consensus.Agreeing, len(res.Runs))
}

func (p *problem) boundWarning(res *Result) string {
	if res.Stop == Flat {
		return ""
	}
	var names []string
	for _, i := range p.free {
		if p.vars[i].atBound(res.X[i]) {
			names = append(names, printable(p.vars[i].Name))
		}
	}
	const shown = 5
	if len(names) > shown {
		names = append(names[:shown], fmt.Sprintf("and %d more", len(names)-shown))
	}
	if len(names) == 0 {
		return ""
	}
	return "At a bound: " + strings.Join(names, ", ") + ". A better point may lie beyond it."
}

func (v *variable) atBound(x float64) bool {
	if v.Integer && v.Hi-v.Lo == 1 {
		return false // a yes-or-no variable has nowhere else to be
	}
	near := func(bound float64) bool { return math.Abs(x-bound) <= 1e-9*min(math.Abs(bound), v.Hi-v.Lo) }
	return near(v.Lo) || near(v.Hi)
}

// constraintWarning covers the way in which random steps fail under
// constraints: they jam against the boundary, short of its best point.
func (p *problem) constraintWarning(res *Result, best *ending) string {
	if p.Method == Auto || !res.Feasible || !best.Blocked || len(p.free) < 2 {
		return ""
	}
	return fmt.Sprintf("A constraint bars better values, and %v moves poorly along a constraint; Auto may find a better point.", p.Method)
}
