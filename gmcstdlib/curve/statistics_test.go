package curve_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/gmckernel/gmckernel/gmcstdlib/curve"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

// regression is a straight line fitted by the textbook formulas.
type regression struct {
	params, stdErr   []float64
	correlation, rss float64
	variance         func(x float64) float64 // of the line
}

func regress(xs, ys, sigma []float64) regression {
	weight := func(i int) float64 {
		if sigma == nil {
			return 1
		}
		return 1 / (sigma[i] * sigma[i])
	}
	var s, sx, sy, sxx, sxy float64
	for i, x := range xs {
		w := weight(i)
		s, sx, sy, sxx, sxy = s+w, sx+w*x, sy+w*ys[i], sxx+w*x*x, sxy+w*x*ys[i]
	}
	d := s*sxx - sx*sx
	r := regression{params: []float64{(sxx*sy - sx*sxy) / d, (s*sxy - sx*sy) / d}, correlation: -sx / math.Sqrt(s*sxx)}
	for i, x := range xs {
		r.rss += weight(i) * math.Pow(ys[i]-line(x, r.params), 2)
	}
	scatter := r.rss / float64(len(xs)-2)
	r.stdErr = []float64{math.Sqrt(scatter * sxx / d), math.Sqrt(scatter * s / d)}
	r.variance = func(x float64) float64 { return scatter * (sxx - 2*x*sx + x*x*s) / d }
	return r
}

func checkClose(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return a == b || math.Abs(a-b) <= tolerance*math.Abs(b) }) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func checkWarning(t *testing.T, res *curve.Result, phrase string) {
	t.Helper()
	if !strings.Contains(strings.Join(res.Warnings, "\n"), phrase) {
		t.Errorf("no warning says %q:\n%v", phrase, res)
	}
}

func TestStatisticsOfALine(t *testing.T) {
	for _, n := range []int{3, 4, 11, 40, 600} {
		xs, ys := synthetic(line, []float64{1, 2}, 1, 9, n, 0.3, 2)
		sigma := make([]float64, n)
		for i := range sigma {
			sigma[i] = 0.2 + 0.1*float64(i%3)
		}
		res := mustFit(t, line, xs, ys, curve.Options{Start: []float64{0, 0}, Local: true, Sigma: sigma, Confidence: 0.9})
		want, rows := regress(xs, ys, sigma), float64(n)
		checkClose(t, "Params", res.Params, want.params, 1e-10)
		checkClose(t, "StdErr", res.StdErr, want.stdErr, 1e-9)
		checkClose(t, "RSS, chi-square, AIC, correlation, covariance, residual",
			[]float64{res.RSS, res.ReducedChiSquare, res.AIC, res.Correlation[0][1], res.Covariance[1][0], res.Residuals[1]},
			[]float64{
				want.rss, want.rss / (rows - 2), rows*math.Log(want.rss/rows) + 4, want.correlation,
				want.correlation * want.stdErr[0] * want.stdErr[1], ys[1] - line(xs[1], want.params),
			}, 1e-8)

		factor := distuv.StudentsT{Sigma: 1, Nu: rows - 2}.Quantile(0.95)
		checkClose(t, "half an interval", []float64{res.Intervals[1].Hi - res.Params[1]}, []float64{factor * want.stdErr[1]}, 1e-8)
		lo, hi := res.Band(12)
		checkClose(t, "middle and half-width of the band", []float64{(lo + hi) / 2, (hi - lo) / 2},
			[]float64{line(12, want.params), factor * math.Sqrt(want.variance(12))}, 1e-7)
	}
}

func TestAbsoluteSigma(t *testing.T) {
	xs, ys := synthetic(line, []float64{1, 2}, 0, 9, 30, 0.3, 2)
	o := curve.Options{Start: []float64{1, 1}, Sigma: slices.Repeat([]float64{0.05}, 30), AbsoluteSigma: true}
	res := mustFit(t, line, xs, ys, o)
	want := regress(xs, ys, o.Sigma)
	deviation := want.stdErr[1] / math.Sqrt(want.rss/28)
	checkClose(t, "StdErr, half an interval, AIC", []float64{res.StdErr[1], res.Intervals[1].Hi - res.Params[1], res.AIC},
		[]float64{deviation, 1.959963985 * deviation, want.rss + 4}, 1e-8)
	checkWarning(t, res, "reduced chi-square")
}

func TestIntervalsCoverTheTruth(t *testing.T) {
	const trials = 300
	truth := []float64{5, 0.6}
	for _, loss := range []curve.Loss{curve.Squares, curve.Huber, curve.SoftL1, curve.Cauchy} {
		covered, warned := 0, 0
		for seed := range uint64(trials) {
			xs, ys := synthetic(decay, truth, 0, 5, 20, 0.1, seed)
			res := mustFit(t, decay, xs, ys, curve.Options{Start: truth, Local: true, Loss: loss, Confidence: 0.8})
			if k := res.Intervals[1]; k.Lo < truth[1] && truth[1] < k.Hi {
				covered++
			}
			warned += len(res.Warnings)
		}
		if share := float64(covered) / trials; math.Abs(share-0.8) > 0.06 || warned > 0 {
			t.Errorf("%v: 80%% intervals covered the truth in %.3f of the trials, with %d warnings", loss, share, warned)
		}
	}
}

func TestRobustLossesIgnoreOutliers(t *testing.T) {
	truth := []float64{0, 4, 30, 5}
	for _, noise := range []float64{0.05, 0} {
		xs, ys := synthetic(lorentzians, truth, 0, 100, 50, noise, 3)
		ys[40], ys[8] = 60, -9 // least squares puts the peak on the first of these
		o := curve.Options{Bounds: box(-5, 5, 0, 100, 0, 100, 2, 50)}
		if res := mustFit(t, lorentzians, xs, ys, o); math.Abs(res.Params[2]-30) < 10 {
			t.Fatalf("the outliers do no harm:\n%v", res)
		}
		o.Loss = curve.Cauchy
		res := mustFit(t, lorentzians, xs, ys, o)
		checkClose(t, "Params", res.Params[1:], truth[1:], noise+1e-6)
	}
	xs, ys := synthetic(line, []float64{1, 2}, 0, 9, 30, 0.05, 3)
	ys[28] += 500
	for _, o := range []curve.Options{{Loss: curve.Huber}, {Loss: curve.SoftL1}, {Loss: curve.Huber, LossScale: 0.1}} {
		o.Start = []float64{1, 1}
		res := mustFit(t, line, xs, ys, o)
		checkClose(t, "Params", res.Params, []float64{1, 2}, 0.04)
		if res.StdErr[1] > 0.01 {
			t.Errorf("the outlier has inflated the errors:\n%v", res)
		}
	}
}

func TestRobustLossesOnExactData(t *testing.T) {
	truth := []float64{3, 0.5}
	xs, ys := synthetic(decay, truth, 0, 10, 16, 0, 1)
	for _, o := range []curve.Options{{Loss: curve.Cauchy}, {Loss: curve.Huber}, {Loss: curve.Cauchy, LossScale: 1e-13}} {
		o.Start = []float64{1, 1}
		res, err := curve.FitResiduals(func(p []float64) (r []float64) {
			for i, x := range xs {
				r = append(r, ys[i]-decay(x, p))
			}
			return r
		}, o)
		if err != nil {
			t.Fatal(err)
		}
		checkClose(t, o.Loss.String(), res.Params, truth, 1e-9)
	}
}

func TestBootstrapAgreesWithTheLinearErrors(t *testing.T) {
	xs, ys := synthetic(decay, []float64{5, 0.6}, 0, 5, 25, 0.1, 4)
	res := mustFit(t, decay, xs, ys, curve.Options{Start: []float64{1, 1}, Bootstrap: 600})
	b := res.Bootstrap
	checkClose(t, "bootstrap errors", b.StdErr, res.StdErr, 0.1)
	checkClose(t, "width of the interval", []float64{b.Intervals[1].Hi - b.Intervals[1].Lo}, []float64{2 * 1.96 * res.StdErr[1]}, 0.15)
	if len(b.Samples) != 600 {
		t.Errorf("%d samples", len(b.Samples))
	}
}

func TestUndeterminedParametersAreNamed(t *testing.T) {
	for _, c := range []struct {
		name string
		f    model
		want []string
	}{
		{"unused", func(x float64, p []float64) float64 { return p[0]*x + p[2] }, []string{"b"}},
		{"cancels but for rounding", func(x float64, p []float64) float64 { return p[0]*x + p[1] + p[2] - p[1] }, []string{"b"}},
		{"product", func(x float64, p []float64) float64 { return p[0]*p[1]*x + p[2] }, []string{"a", "b"}},
		{"exponent", func(x float64, p []float64) float64 { return p[0]*math.Exp(p[1])*x + p[2] }, []string{"a", "b"}},
	} {
		for _, noise := range []float64{0.1, 0} {
			xs, ys := synthetic(line, []float64{1, 2}, 0, 9, 12, noise, 5)
			bounds := []gmc.Bound{{Name: "a", Lo: -9, Hi: 9}, {Name: "b", Lo: -9, Hi: 9}, {Name: "c", Lo: -9, Hi: 9}}
			res := mustFit(t, c.f, xs, ys, curve.Options{Bounds: bounds})
			if !slices.Equal(res.Undetermined, c.want) || res.StdErr[1] != inf || res.DOF != 10 || len(res.Alternatives) > 0 {
				t.Errorf("%s, noise %v: want %v undetermined, got\n%v", c.name, noise, c.want, res)
			}
			checkWarning(t, res, "cannot determine "+strings.Join(c.want, " and "))
			if want := regress(xs, ys, nil); noise > 0 {
				lo, hi := res.Band(4)
				checkClose(t, c.name+": error of c, and the band", []float64{res.StdErr[2], (hi - lo) / 2},
					[]float64{want.stdErr[0], 2.228138852 * math.Sqrt(want.variance(4))}, 1e-4)
			}
		}
	}
}

func TestASaturationNeverReachedIsUndetermined(t *testing.T) {
	rate := func(x float64, p []float64) float64 { return p[0] * x / (p[1] + x) }
	xs, ys := synthetic(rate, []float64{100, 500}, 0, 5, 15, 0.02, 1)
	res := mustFit(t, rate, xs, ys, curve.Options{Bounds: box(0, 1e5, 0, 1e5)})
	if len(res.Undetermined) != 2 {
		t.Errorf("got\n%v", res)
	}
}

func TestARateTooFastToMeasureIsUndetermined(t *testing.T) {
	for seed := range uint64(10) {
		xs, ys := synthetic(decay, []float64{3, 50}, 0, 10, 10, 0.02, seed)
		res := mustFit(t, decay, xs, ys, curve.Options{Bounds: box(0, 10, 0, 100), Confidence: 0.99})
		if !slices.Equal(res.Undetermined, []string{"p[1]"}) {
			t.Errorf("got\n%v", res)
		}
		checkWarning(t, res, "determine")
	}
}

func TestAnOffsetNearZeroIsDetermined(t *testing.T) {
	for _, ys := range [][]float64{{-4.1, -1.9, 0, 1.9, 4.1}, {-4, -2, 0, 2, 4}} {
		res := mustFit(t, line, []float64{-2, -1, 0, 1, 2}, ys, curve.Options{Bounds: gmc.Box(2, -10, 10)})
		if math.Abs(res.Params[0]) > 1e-12 || len(res.Warnings) > 0 {
			t.Errorf("got\n%v", res)
		}
	}
}

func TestBoundsAreKeptAndReported(t *testing.T) {
	xs, ys := synthetic(line, []float64{1, 2}, 0, 9, 12, 0.1, 5)
	bounds := []gmc.Bound{{Name: "a", Lo: -50, Hi: 50}, {Name: "b", Lo: 0.1, Hi: 1.5, Log: true}}
	res := mustFit(t, func(x float64, p []float64) float64 {
		if math.Abs(p[0]) > 50 || !(p[1] >= 0.1 && p[1] <= 1.5) {
			t.Fatalf("the model saw %v", p)
		}
		return line(x, p)
	}, xs, ys, curve.Options{Bounds: bounds, Bootstrap: 10})
	res.Band(3)
	intercept := 0.0
	for i, x := range xs {
		intercept += (ys[i] - 1.5*x) / 12
	}
	checkClose(t, "Params", res.Params, []float64{intercept, 1.5}, 1e-10)
	checkWarning(t, res, "on a bound, at b = 1.5")
}

func TestASecondFitIsReported(t *testing.T) {
	// In A → B → C, exchanging the rates changes only the scale of B.
	intermediate := func(x float64, p []float64) float64 {
		return p[0] * p[1] / (p[2] - p[1]) * (math.Exp(-p[1]*x) - math.Exp(-p[2]*x))
	}
	xs, ys := synthetic(intermediate, []float64{10, 1, 0.2}, 0, 20, 25, 0.05, 6)
	o := curve.Options{Bounds: box(0, 100, 0.01, 10, 0.01, 10), Start: []float64{5, 3, 0.1}}
	res := mustFit(t, intermediate, xs, ys, o)
	if len(res.Alternatives) != 1 || !res.Alternatives[0].SameCurve {
		t.Fatalf("got\n%v", res)
	}
	p := res.Params
	checkClose(t, "the fit nearest the start", p, []float64{10, 1, 0.2}, 0.05)
	checkClose(t, "the other", res.Alternatives[0].Params, []float64{p[0] * p[1] / p[2], p[2], p[1]}, 1e-4)
	checkWarning(t, res, "second, distinct fit")

	// One peak fitted to two fits either, but only if they are about as high.
	for height, want := range map[float64]int{2.97: 1, 1.5: 0} {
		xs, ys = synthetic(lorentzians, []float64{0, 3, 25, 2, height, 75, 2}, 0, 100, 80, 0.01, 6)
		res = mustFit(t, lorentzians, xs, ys, curve.Options{Bounds: box(0, 0, 0, 10, 0, 100, 1, 5)})
		if len(res.Alternatives) != want || want == 1 && res.Alternatives[0].SameCurve {
			t.Errorf("second peak of height %v: got\n%v", height, res)
		}
		checkWarning(t, res, "not random")
	}
}

func TestFixedParameters(t *testing.T) {
	xs, ys := []float64{1, 2, 3}, []float64{3.1, 4.9, 7.1}
	res := mustFit(t, line, xs, ys, curve.Options{Bounds: box(1, 1, 0, 10)})
	checkClose(t, "Params", res.Params, []float64{1, 28.2 / 14}, 1e-12)
	if res.StdErr[0] != 0 || res.DOF != 2 || len(res.Warnings) > 0 {
		t.Errorf("got\n%v", res)
	}
	res = mustFit(t, line, xs, ys, curve.Options{Bounds: box(1, 1, 2, 2)})
	checkClose(t, "RSS with all fixed", []float64{res.RSS}, []float64{0.03}, 1e-12)
	if res.Stop != gmc.AllFixed || len(res.Warnings) > 0 {
		t.Errorf("got\n%v", res)
	}
}

func TestAsManyParametersAsRows(t *testing.T) {
	res := mustFit(t, line, []float64{1, 2}, []float64{3, 5}, curve.Options{Start: []float64{0, 0}})
	checkClose(t, "Params", res.Params, []float64{1, 2}, 1e-12)
	if !math.IsNaN(res.StdErr[0]) {
		t.Errorf("StdErr = %v", res.StdErr)
	}
	checkWarning(t, res, "as many parameters as rows")
}
