package plot

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"

	"github.com/gmckernel/gmckernel/gmcstdlib/curve"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

// These tests check that what is drawn is what the data say.

func TestTickLabelsTellWhereTheyStand(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range 3000 {
		a := axis{log: i%2 == 0}
		lo := math.Pow(10, 40*rng.Float64()-20)
		data := span{lo, lo + lo*math.Pow(10, 22*rng.Float64()-10)}
		if !a.log && i%3 == 0 {
			data = span{-data.hi, data.lo * float64(i%5-1)}
		}
		s := a.fit(data)
		labels := 0
		for _, mark := range s.marks(2 + i%8) {
			if mark.IsMinor() {
				continue
			}
			labels++
			v, err := strconv.ParseFloat(strings.ReplaceAll(mark.Label, "−", "-"), 64)
			if err != nil || !(math.Abs(s.share(v)-mark.Value) < 1e-3) {
				t.Fatalf("%+v: the label %s belongs at %v, not %v", s, mark.Label, s.share(v), mark.Value)
			}
		}
		if labels < 2 || labels > 14 {
			t.Fatalf("%+v has %d labels when asked for %d", s, labels, 2+i%8)
		}
	}
}

func labelled(t *testing.T, f *Figure, label string) *series {
	t.Helper()
	for _, p := range f.panels {
		if i := slices.IndexFunc(p.series, func(s *series) bool { return s.label == label }); i >= 0 {
			return p.series[i]
		}
	}
	t.Fatalf("%v has no %q", f, label)
	return nil
}

func TestConvergenceTakesTheMedianOfAllRuns(t *testing.T) {
	res := &gmc.Result{X: []float64{0}, Runs: []gmc.Run{
		{Evals: 3, Trace: []gmc.TracePoint{{Evals: 1, F: 9}, {Evals: 3, F: 1}}}, // ends early, and keeps its value
		{Evals: 9, Trace: []gmc.TracePoint{{Evals: 1, F: 8}, {Evals: 5, F: 2}}},
		{Evals: 9, Trace: []gmc.TracePoint{{Evals: 5, F: 4}}}, // has no value at first, which is the worst
	}}
	median := labelled(t, Convergence(res), "median of 3 runs")
	if !slices.Equal(median.xs, []float64{1, 3, 3, 5, 5, 9, 9}) || !slices.Equal(median.ys, []float64{9, 9, 8, 8, 2, 2, 2}) {
		t.Errorf("the median has the corners %v, %v", median.xs, median.ys)
	}
}

func TestFitDrawsDataCurveBandAndResiduals(t *testing.T) {
	res := &curve.Result{
		Params: []float64{2}, StdErr: []float64{0.1}, Axes: [][]float64{{0.1}}, Bounds: gmc.Box(1, 0, 9), Confidence: 0.95, AbsoluteSigma: true,
		X: []float64{3, 1, 2}, Y: []float64{6.5, 2, 3}, Sigma: []float64{0.5, 1, 2}, Residuals: []float64{0.5, 0, -1},
		Model: func(x float64, p []float64) float64 { return p[0] * x },
	}
	f := Fit(res)
	band, last := labelled(t, f, "95% confidence band"), curveSamples-1
	if got := labelled(t, f, "fit").ys[last]; got != 6 || math.Abs(band.ys[last]-6.588) > 1e-3 || math.Abs(band.lows[last]-5.412) > 1e-3 {
		t.Errorf("at x = 3 the fit is %v, within %v and %v", got, band.lows[last], band.ys[last])
	}
	if got := f.panels[1].series[1].ys; !slices.Equal(got, []float64{1, 0, -0.5}) || !strings.Contains(f.SVG(), "residual / σ") {
		t.Errorf("the weighted residuals are %v", got)
	}
	res.Model = nil
	if got := labelled(t, Fit(res), "fit"); !slices.Equal(got.xs, []float64{1, 2, 3}) || !slices.Equal(got.ys, []float64{2, 4, 6}) {
		t.Errorf("without its model the fit is %v, %v", got.xs, got.ys)
	}
	res.X, res.Y, res.Sigma = nil, nil, nil
	if got := Fit(res).String(); got != "Figure: Fit (residual against row)" {
		t.Errorf("residuals alone give %s", got)
	}
}

func TestValueAxis(t *testing.T) {
	for _, c := range []struct {
		values              span
		maximized, log, gap bool
	}{
		{span{1e-9, 50}, false, true, false}, {span{0, 50}, false, true, false}, {span{3, 50}, false, false, false},
		{span{-10, -1}, false, false, false}, {span{-44, 1e9}, false, true, true}, {span{-1e6, -1e-9}, true, true, true},
	} {
		if v := valueAxis(c.values, c.maximized, "f"); v.log != c.log || (v.origin != nil) != c.gap {
			t.Errorf("%+v gives %+v", c, v)
		}
	}
}

func TestDistancesAreNeverLabelledAsValues(t *testing.T) {
	res := &gmc.Result{X: []float64{0}, Runs: []gmc.Run{{Evals: 2, Trace: []gmc.TracePoint{{Evals: 1, F: 1e6}, {Evals: 2, F: -44}}}}}
	for _, c := range []struct {
		f     *Figure
		label string
		last  float64
	}{
		{Convergence(res).YLabel("energy"), "distance of energy from −44", 0},
		{Convergence(res).LinearY(), "best f", -44},
		{Convergence(res).YRange(-50, 0), "best f", -44},
	} {
		p := c.f.fromOrigins().main()
		if ys := p.series[0].ys; p.y.label != c.label || ys[len(ys)-1] != c.last || p.y.log != (c.last == 0) {
			t.Errorf("%+v shows %v, want %q down to %v", p.y, ys, c.label, c.last)
		}
	}
}

func TestHistogramCountsEveryValueOnce(t *testing.T) {
	for _, c := range []struct {
		f           *Figure
		edges, want []float64
	}{
		{Histogram([]float64{0, 0.5, 1, 1.5, 2, math.NaN()}, 2), []float64{0, 1, 2}, []float64{2, 3}},
		{Histogram([]float64{1, 2, 2, 3, 3, 3}), []float64{0.5, 1.5, 2.5, 3.5}, []float64{1, 2, 3}},
		{Histogram([]float64{7, 7}), []float64{6.5, 7.5}, []float64{2}},
	} {
		s := c.f.main().series[0]
		if !slices.EqualFunc(s.xs, c.edges, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) || !slices.Equal(s.ys, c.want) {
			t.Errorf("got %v in %v, want %v in %v", s.ys, s.xs, c.want, c.edges)
		}
	}
}

func TestThinningKeepsSpikesAndGaps(t *testing.T) {
	points := make([]vg.Point, 100_000)
	for i := range points {
		points[i] = vg.Point{X: vg.Length(i) / 1000, Y: vg.Length(i % 3)}
		if 50_000 <= i && i < 60_000 {
			points[i].Y = vg.Length(math.NaN())
		}
	}
	points[123].Y, points[77_777].Y, points[55_555].Y = 99, -99, 5
	pieces, lone := thinLine(points)
	if len(pieces) != 2 || len(pieces[0])+len(pieces[1]) > 800 || !slices.Equal(lone, points[55_555:55_556]) ||
		!slices.Contains(pieces[0], points[123]) || !slices.Contains(pieces[1], points[77_777]) {
		t.Errorf("got %d pieces and the lone points %v", len(pieces), lone)
	}
}

func TestMapPutsEachValueInItsPlace(t *testing.T) {
	plane := func(x []float64) float64 { return x[0] + 10*math.Log10(x[1]) }
	r := Landscape(plane, []gmc.Bound{{Lo: 1, Hi: 4, Integer: true}, {Lo: 1, Hi: 1e4, Log: true}}).main().relief
	columns, rows := r.x.places(r.x.fit(emptySpan), 8), r.y.places(r.y.fit(emptySpan), 4)
	for i, x := range columns {
		for j, y := range rows {
			if got, _ := r.sample(x, y); !(math.Abs(got-float64(1+i/2+10*j+5)) < 1e-9) {
				t.Errorf("pixel %d, %d has the value %v", i, j, got)
			}
		}
	}
	if !slices.IsSorted(r.levels) || len(r.levels) < 8 {
		t.Errorf("the levels are %v", r.levels)
	}
}
