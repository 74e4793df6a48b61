package bench

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

func TestComparisonAgreesWithTheCallsItMade(t *testing.T) {
	for _, method := range []gmc.Method{gmc.Auto, gmc.Guided, gmc.Paper} {
		var gaps []float64 // of each call, in order
		p := wells()
		p.Maximize, p.Best, p.F = true, 8, func(x []float64) float64 {
			f := 8 - wells().F(x)
			gaps = append(gaps, 8-f)
			return f
		}
		c := must(Compare([]Problem{p}, CompareOptions{Methods: []gmc.Method{method}, Trials: 6, Budget: 900, Gap: 1e-3}))
		score := c.Scores[0]
		var spent, successes, reached, early int
		for _, a := range score.Problems[0].Attempts {
			calls := gaps[:a.Evals]
			gaps = gaps[a.Evals:]
			first := func(target float64) int {
				return 1 + slices.IndexFunc(calls, func(gap float64) bool { return gap <= target })
			}
			for k, target := range c.Targets {
				if a.Reached[k] != first(target) {
					t.Fatalf("%v reached %v at call %d, not %d", method, target, first(target), a.Reached[k])
				}
				if first(target) > 0 {
					reached++
					if first(target) <= 200 {
						early++
					}
				}
			}
			if a.Evals > 1800 || a.Evals < 1800 && first(1e-8) == 0 {
				t.Errorf("%v made %d of 1800 calls", method, a.Evals)
			}
			if first(1e-3) > 0 {
				successes, spent = successes+1, spent+first(1e-3)
			} else {
				spent += a.Evals
			}
		}
		if len(gaps) > 0 || score.Success != newRate(successes, 6) || score.Problems[0].ExpectedEvals != float64(spent)/float64(successes) ||
			score.Share != float64(reached)/(6*51) || !slices.Contains(score.Curve, SharePoint{100, float64(early) / (6 * 51)}) {
			t.Errorf("%d successes in %d calls, and %d targets, gave\n%v", successes, spent, reached, c)
		}
	}
}

func TestUsualTargets(t *testing.T) {
	targets := must(CompareOptions{}.newComparison()).Targets
	for k, target := range targets {
		if want := math.Pow(10, 2-0.2*float64(k)); len(targets) != 51 || math.Abs(target/want-1) > 1e-13 {
			t.Fatalf("target %d of %d is %v, not %v", k, len(targets), target, want)
		}
	}
}

func TestInvalidComparisons(t *testing.T) {
	variant := func(search gmc.Options) CompareOptions { return CompareOptions{Variants: []Variant{{"v", search}}} }
	for want, o := range map[string]CompareOptions{
		"CompareOptions.Budget is -1":  {Budget: -1},
		"too many for each variable":   {Budget: math.MaxInt},
		"CompareOptions.Targets[1]":    {Targets: []float64{1, -1}},
		`are named "Auto"`:             {Methods: []gmc.Method{gmc.Auto}, Variants: []Variant{{}}},
		"Options.Method is 9":          {Methods: []gmc.Method{9}},
		"which the comparison sets":    variant(gmc.Options{MaxEvals: 5}),
		"Variants[0].Search.Runs":      variant(gmc.Options{Runs: 3}),
		"Variants[0].Search.Float32":   variant(gmc.Options{Method: gmc.Paper, Float32: true}),
		"set CompareOptions.Seed in i": variant(gmc.Options{Seed: 3}),
	} {
		_, err := Compare([]Problem{wells()}, o)
		wantError(t, err, want)
	}
	_, err := Compare(nil, CompareOptions{})
	wantError(t, err, "no problem")
	_, err = Compare([]Problem{must(LennardJones(40))}, CompareOptions{})
	wantError(t, err, "LJ40: a comparison needs its Best")
}

func TestNamesStayText(t *testing.T) {
	p := wells()
	p.Name, p.Bounds[0].Name = "=1+1 <script>x</script> a_b & c", "=1+1"
	for _, report := range []interface {
		HTML() string
		LaTeX() string
		CSV() string
	}{
		must(Trials(p, Options{Trials: 1, Search: guided})),
		must(Compare([]Problem{p}, CompareOptions{Trials: 1, Budget: 10, Variants: []Variant{{p.Name, guided}}})),
	} {
		html, latex, csv := report.HTML(), report.LaTeX(), report.CSV()
		if strings.Contains(html, "<script") || !strings.Contains(html, "&lt;script") || !strings.Contains(latex, `a\_b \& c`) || !strings.Contains(csv, "'=1+1") {
			t.Errorf("%s\n%s\n%s", html, latex, csv)
		}
	}
}
