package curve_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/gmckernel/gmckernel/gmcstdlib/curve"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

var (
	decayX, decayY = synthetic(decay, []float64{5, 0.6}, 0, 5, 12, 0.05, 1)
	decayBox       = box(0, 100, 0, 100)
	sameResult     = cmp.Options{cmpopts.EquateNaNs(), cmpopts.IgnoreFields(curve.Result{}, "Model")}
)

func TestWorkersDoNotChangeTheResult(t *testing.T) {
	xs, ys := synthetic(sine, []float64{2, 3, 1, 0}, 0, 6, 20, 0.2, 1)
	for _, o := range []curve.Options{{Bootstrap: 20}, {MaxEvals: 3000, Loss: curve.Huber}} {
		o.Bounds, o.Seed = box(0, 9, 0, 9, -4, 4, -5, 5), 7
		one := mustFit(t, sine, xs, ys, o)
		o.Workers = 8
		eight := mustFit(t, sine, xs, ys, o)
		if diff := cmp.Diff(one, eight, sameResult); diff != "" {
			t.Error(diff)
		}
	}
}

func TestMaxEvalsIsNeverExceeded(t *testing.T) {
	for _, loss := range []curve.Loss{curve.Squares, curve.Cauchy} {
		for _, limit := range []int{1, 2, 3, 5, 9, 20, 50, 100, 300, 1000, 5000} {
			calls := 0
			counted := func(x float64, p []float64) float64 { calls++; return decay(x, p) }
			res := mustFit(t, counted, decayX, decayY, curve.Options{Bounds: decayBox, MaxEvals: limit, Loss: loss})
			if calls != res.Evals*len(decayX) || res.Evals > limit {
				t.Errorf("MaxEvals %d: Evals is %d after %d calls", limit, res.Evals, calls)
			}
			if right := math.Abs(res.Params[1]-0.6) < 0.03 && res.StdErr[1] < 0.03; !right && (limit >= 1000 || len(res.Warnings) == 0) {
				t.Errorf("MaxEvals %d: got\n%v", limit, res)
			}
		}
	}
}

func TestInterruptReturnsTheBestSoFar(t *testing.T) {
	total := mustFit(t, decay, decayX, decayY, curve.Options{Bounds: decayBox, Bootstrap: 30}).Evals
	for after := 0; after < total; after += 1 + after/8 {
		ctx, cancel := context.WithCancel(t.Context())
		calls := 0
		res, err := curve.FitContext(ctx, func(x float64, p []float64) float64 {
			if calls++; calls == after*len(decayX)+1 {
				cancel()
			}
			return decay(x, p)
		}, decayX, decayY, curve.Options{Bounds: decayBox, Bootstrap: 30})
		cancel()
		if !errors.Is(err, context.Canceled) || res.Stop != gmc.Interrupted || res.Evals != after+1 || len(res.Warnings) == 0 {
			t.Fatalf("after %d evaluations: %v\n%v", after, err, res)
		}
		checkClose(t, "RSS", []float64{res.RSS}, []float64{rss(decay, res.Params, decayX, decayY)}, 1e-12)
	}
}

func TestStoppingEarlyStillFinishesTheFit(t *testing.T) {
	var last gmc.Progress
	for stop, o := range map[gmc.Stop]curve.Options{
		gmc.Stopped:  {Progress: func(p gmc.Progress) bool { last = p; return p.Evals >= 200 }},
		gmc.TimedOut: {TimeLimit: time.Nanosecond},
	} {
		o.Start = []float64{1, 1}
		res := mustFit(t, decay, decayX, decayY, o)
		if res.Stop != stop || res.Evals > 1000 || !(res.StdErr[1] < 0.03) {
			t.Errorf("want %q, got\n%v", stop, res)
		}
		checkWarning(t, res, "cut short")
	}
	checkClose(t, "Progress.F", []float64{last.F}, []float64{rss(decay, last.X, decayX, decayY)}, 1e-12)
}

func TestAPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if value := recover(); value != "broken" {
			t.Errorf("recovered %v", value)
		}
	}()
	mustFit(t, func(float64, []float64) float64 { panic("broken") }, decayX, decayY, curve.Options{Bounds: decayBox, Workers: 4})
}

func TestAModelThatOverwritesItsParametersDoesNoHarm(t *testing.T) {
	want := mustFit(t, decay, decayX, decayY, curve.Options{Bounds: decayBox})
	got := mustFit(t, func(x float64, p []float64) float64 {
		defer clear(p)
		return decay(x, p)
	}, decayX, decayY, curve.Options{Bounds: decayBox})
	got.Band(1)
	checkClose(t, "Params", got.Params, want.Params, 0)
}

func TestMissingValuesAreNeverDroppedSilently(t *testing.T) {
	xs, ys := slices.Clone(decayX), slices.Clone(decayY)
	xs[0], ys[11] = math.NaN(), math.NaN()
	o := curve.Options{Bounds: decayBox}
	if _, err := curve.Fit(decay, xs, ys, o); err == nil || !strings.Contains(err.Error(), "index 0, 11; set Options.DropMissing") {
		t.Errorf("error %v", err)
	}
	want := mustFit(t, decay, xs[1:11], ys[1:11], o)
	o.DropMissing = true
	res := mustFit(t, decay, xs, ys, o)
	checkClose(t, "Params", res.Params, want.Params, 0)
	checkWarning(t, res, "dropped: 2 of 12, at index 0, 11")
}

func TestResidualFormSharesAParameterBetweenDataSets(t *testing.T) {
	_, second := synthetic(decay, []float64{2, 0.6}, 0, 5, 12, 0.05, 2)
	res, err := curve.FitResiduals(func(p []float64) (r []float64) {
		for i, x := range decayX {
			r = append(r, decayY[i]-p[0]*math.Exp(-p[2]*x), second[i]-p[1]*math.Exp(-p[2]*x))
		}
		return r
	}, curve.Options{Bounds: gmc.Box(3, 0, 100)})
	if err != nil {
		t.Fatal(err)
	}
	checkClose(t, "Params", res.Params, []float64{5, 2, 0.6}, 0.05)
	if res.DOF != 21 || len(res.Warnings) > 0 || !math.IsNaN(res.Predict(1)) {
		t.Errorf("got\n%v", res)
	}
}

func TestResidualFormWithAnExactAnswer(t *testing.T) {
	for _, want := range [][]float64{{3, -0.002}, {0, 0}} {
		res, err := curve.FitResiduals(func(p []float64) (r []float64) {
			for _, x := range decayX {
				r = append(r, math.Exp(line(x, p)/10)-math.Exp(line(x, want)/10))
			}
			return r
		}, curve.Options{Start: []float64{1, 1}})
		if err != nil || math.Hypot(res.Params[0]-want[0], res.Params[1]-want[1]) > 1e-12 || len(res.Warnings) > 0 {
			t.Errorf("want %v, got %v\n%v", want, err, res)
		}
	}
}

func TestBadInputIsNamed(t *testing.T) {
	start, nan := []float64{1, 1}, math.NaN()
	fit := func(o curve.Options) error { _, err := curve.Fit(decay, decayX, decayY, o); return err }
	rows := func(f model, xs, ys []float64) error {
		_, err := curve.Fit(f, xs, ys, curve.Options{Start: start})
		return err
	}
	residuals := func(f func([]float64) []float64) error {
		_, err := curve.FitResiduals(f, curve.Options{Start: start})
		return err
	}
	for want, err := range map[string]error{
		"both empty":           fit(curve.Options{}),
		"Start has 1 values":   fit(curve.Options{Bounds: decayBox, Start: []float64{1}}),
		"Start[1] is -1":       fit(curve.Options{Bounds: decayBox, Start: []float64{1, -1}}),
		"Start[0] is NaN":      fit(curve.Options{Start: []float64{nan, 1}}),
		"Bounds[1]: no value":  fit(curve.Options{Bounds: box(0, 1, 2, 1)}),
		"Log parameter needs":  fit(curve.Options{Bounds: []gmc.Bound{{Hi: 1, Log: true}}}),
		"Integer":              fit(curve.Options{Bounds: []gmc.Bound{{Hi: 1, Integer: true}}}),
		"limit is 500":         fit(curve.Options{Bounds: gmc.Box(501, 0, 1)}),
		"Sigma has 1 values":   fit(curve.Options{Start: start, Sigma: []float64{1}}),
		"Sigma[0] is 0":        fit(curve.Options{Start: start, Sigma: make([]float64, 12)}),
		"Confidence is 95":     fit(curve.Options{Start: start, Confidence: 95}),
		"LossScale needs":      fit(curve.Options{Start: start, LossScale: 1}),
		"AbsoluteSigma needs":  fit(curve.Options{Start: start, AbsoluteSigma: true}),
		"Local needs":          fit(curve.Options{Bounds: decayBox, Local: true}),
		"model is nil":         rows(nil, decayX, decayY),
		"but ys has 11":        rows(decay, decayX, decayY[1:]),
		"are empty":            rows(decay, nil, nil),
		"1 rows cannot":        rows(decay, decayX[:1], decayY[:1]),
		"ys[1] is +Inf":        rows(decay, start, []float64{1, inf}),
		"change their unit":    rows(decay, start, []float64{1e-200, 2e-200}),
		"as at x = 0":          rows(func(x float64, p []float64) float64 { return p[0] / x }, decayX, decayY),
		"returned no values":   residuals(func([]float64) []float64 { return nil }),
		"as in residual 2":     residuals(func(p []float64) []float64 { return append(p, nan) }),
		"values at p = [1.000": residuals(func(p []float64) []float64 { return append(p, make([]float64, int(math.Ceil(p[0])))...) }),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
}

func TestNamesStayText(t *testing.T) {
	res := mustFit(t, decay, decayX, decayY, curve.Options{Bounds: []gmc.Bound{{Name: "<script>", Hi: 4}, {Name: "=1+1", Hi: 9}}})
	if html := res.HTML(); strings.Contains(html, "<script>") || !strings.Contains(html, "&lt;script&gt;") {
		t.Errorf("HTML:\n%s", html)
	}
	if csv := res.CSV(); strings.Contains(csv, "\n=1+1") || !strings.Contains(csv, "=1+1") {
		t.Errorf("CSV:\n%s", csv)
	}
}
