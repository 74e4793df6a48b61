package curve

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

// warnings returns the reasons to doubt a result.
func (f *finished) warnings(res *Result) []string {
	all := []string{f.searchWarning(res), f.errorsWarning(res)}
	all = append(all, f.undeterminedWarnings(res)...)
	all = append(all, f.escapeWarning(), boundWarning(res), alternativeWarning(res), f.patternWarning(), sigmaWarning(res),
		f.bootstrapWarning(res), droppedWarning(res))
	return slices.DeleteFunc(all, func(warning string) bool { return warning == "" })
}

func (f *finished) searchWarning(res *Result) string {
	switch {
	case res.Stop == gmc.BudgetSpent && f.MaxEvals > 0:
		return "MaxEvals ran out before the search had settled; a larger one may find a better fit."
	case res.Stop == gmc.TimedOut || res.Stop == gmc.Stopped:
		return "The search was cut short; a better fit may exist."
	case !f.converged && len(f.free) > 0:
		return "The fit did not converge: it was still improving when it ended, so the parameters are not final."
	case f.rare && !f.Local && f.cost > f.slack() && len(f.free) > 0:
		return "The search met many local minima and this fit is rarely reached, so a better one may exist; " +
			"narrow the ranges, or confirm it with another Seed or a large MaxEvals."
	}
	return ""
}

func (f *finished) errorsWarning(res *Result) string {
	switch {
	case f.uncertainty == nil:
		return "MaxEvals ran out before the standard errors could be computed."
	case !slices.ContainsFunc(res.StdErr, math.IsNaN):
		return ""
	case res.DOF == 0:
		return "There are as many parameters as rows, so nothing is left to estimate standard errors from."
	}
	return "There are no standard errors, because most residuals lie beyond LossScale; raise it, or leave it 0."
}

func (f *finished) undeterminedWarnings(res *Result) []string {
	var idle, tangled, vague []string
	for j, v := range f.free {
		switch {
		case !slices.Contains(res.Undetermined, v.Name):
		case slices.ContainsFunc(f.escapes, func(e escape) bool { return e.name == v.Name }):
		case f.lengths[j] == 0:
			idle = append(idle, v.Name)
		case f.loose[j]:
			tangled = append(tangled, v.Name)
		default:
			vague = append(vague, v.Name)
		}
	}
	say := func(names []string, reason string) string {
		if len(names) == 0 {
			return ""
		}
		return "The data cannot determine " + inWords(names) + ": " + reason
	}
	return []string{
		say(idle, "a small change has no effect on the fit, so the value shown is one of many."),
		say(tangled, "a change in one is made up for by the others. Fix one with Lo == Hi, or simplify the model."),
		say(vague, "the standard error exceeds the value, and the true interval may be far wider than shown."),
	}
}

func (f *finished) escapeWarning() string {
	var values []string
	for _, e := range f.escapes {
		values = append(values, fmt.Sprintf("%s = %.3g", e.name, e.value))
	}
	if len(values) == 0 {
		return ""
	}
	return "The data determine less than the intervals say: they do not rule out " + inWords(values) + "."
}

func boundWarning(res *Result) string {
	var places []string
	for i, name := range res.Names {
		if slices.Contains(res.OnBound, name) {
			places = append(places, fmt.Sprintf("%s = %.6g", name, res.Params[i]))
		}
	}
	if len(places) == 0 {
		return ""
	}
	return "The fit ended on a bound, at " + inWords(places) + ". A better fit may lie beyond it, and standard errors and intervals take no account of it."
}

func alternativeWarning(res *Result) string {
	if len(res.Alternatives) == 0 {
		return ""
	}
	other := res.Alternatives[0]
	var values []string
	for i, value := range other.Params {
		if math.Abs(value-res.Params[i]) > 1e-4*math.Abs(value) {
			values = append(values, fmt.Sprintf("%s = %.4g", res.Names[i], value))
		}
	}
	if most := 6; len(values) > most {
		values = append(values[:most-1], "more")
	}
	quality := fmt.Sprintf("is about as good (RSS %.5g)", other.RSS)
	if other.SameCurve {
		quality = "is just as good and gives the same curve"
	}
	more := ""
	if len(res.Alternatives) > 1 {
		more = fmt.Sprintf(" Alternatives lists %d such fits.", len(res.Alternatives))
	}
	return "A second, distinct fit " + quality + ": " + inWords(values) + "." + more + " Only other knowledge can choose; narrow the ranges to say which you mean."
}

func (f *finished) patternWarning() string {
	const onceIn30000 = 4
	if f.residuals == nil || f.cost <= f.slack() || f.model == nil ||
		serialScore(f.residuals, f.objective.x) < onceIn30000 {
		return ""
	}
	return "The residuals are not random: neighbouring points miss the curve on the same side. " +
		"The model may not suit the data, and the standard errors are then too small."
}

func sigmaWarning(res *Result) string {
	if !res.AbsoluteSigma || res.DOF == 0 {
		return ""
	}
	// The cube root of a reduced chi-square is nearly normal (Wilson and Hilferty).
	variance := 2 / (9 * float64(res.DOF))
	if score := (math.Cbrt(res.ReducedChiSquare) - 1 + variance) / math.Sqrt(variance); !(math.Abs(score) > 3.3) {
		return ""
	}
	return fmt.Sprintf("The reduced chi-square is %.3g, too far from 1 for Sigma and the model both to be right; the standard errors rest on Sigma.",
		res.ReducedChiSquare)
}

func (f *finished) bootstrapWarning(res *Result) string {
	made := 0
	if res.Bootstrap != nil {
		made = len(res.Bootstrap.Samples)
	}
	if made == f.Bootstrap {
		return ""
	}
	return fmt.Sprintf("The bootstrap made only %d of its %d fits.", made, f.Bootstrap)
}

func droppedWarning(res *Result) string {
	if len(res.Dropped) == 0 {
		return ""
	}
	return fmt.Sprintf("Rows with a missing value were dropped: %d of %d, at index %s.",
		len(res.Dropped), len(res.Dropped)+len(res.X), listRows(res.Dropped))
}

// inWords joins items as in "a, b and c".
func inWords(items []string) string {
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:len(items)-1], ", ") + " and " + items[len(items)-1]
}
