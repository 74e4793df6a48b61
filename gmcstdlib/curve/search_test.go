package curve_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gmckernel/gmckernel/gmcstdlib/curve"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

type model = func(x float64, p []float64) float64

// synthetic returns n evenly spaced points of a model, with normal noise.
func synthetic(f model, p []float64, from, to float64, n int, noise float64, seed uint64) (xs, ys []float64) {
	rng := rand.New(rand.NewPCG(seed, 1))
	for i := range n {
		x := from + (to-from)*float64(i)/float64(n-1)
		xs, ys = append(xs, x), append(ys, f(x, p)+noise*rng.NormFloat64())
	}
	return xs, ys
}

// box makes bounds of pairs of numbers.
func box(ends ...float64) []gmc.Bound {
	var bounds []gmc.Bound
	for i := 0; i < len(ends); i += 2 {
		bounds = append(bounds, gmc.Bound{Lo: ends[i], Hi: ends[i+1]})
	}
	return bounds
}

func rss(f model, p, xs, ys []float64) float64 {
	sum := 0.0
	for i, x := range xs {
		sum += (ys[i] - f(x, p)) * (ys[i] - f(x, p))
	}
	return sum
}

func mustFit(t *testing.T, f model, xs, ys []float64, o curve.Options) *curve.Result {
	t.Helper()
	res, err := curve.Fit(f, xs, ys, o)
	if err != nil {
		t.Fatal(err)
	}
	return res
}

func line(x float64, p []float64) float64  { return p[0] + p[1]*x }
func decay(x float64, p []float64) float64 { return p[0] * math.Exp(-p[1]*x) }
func sine(x float64, p []float64) float64  { return p[0]*math.Sin(p[1]*x+p[2]) + p[3] }

func lorentzians(x float64, p []float64) float64 {
	sum := p[0]
	for p = p[1:]; len(p) > 0; p = p[3:] {
		z := (x - p[1]) / p[2]
		sum += p[0] / (1 + z*z)
	}
	return sum
}

var inf = math.Inf(1)

// Each of these defeats a local fit, a fixed step for derivatives, or uniform sampling.
var hardProblems = []struct {
	name            string
	f               model
	truth           []float64
	from, to, noise float64
	n               int
	o               curve.Options
}{
	{"unknown frequency", sine, []float64{2, 7.3, 1, 0.5}, 0, 30, 0.5, 150, curve.Options{Bounds: box(0, 10, 0.1, 15, -4, 4, -5, 5)}},
	{"frequency from a poor start", sine, []float64{2, 7.3, 1, 0.5}, 0, 10, 0.2, 80, curve.Options{Start: []float64{1, 1, 0, 0}}},
	{
		"damped oscillation", func(x float64, p []float64) float64 { return decay(x, p) * math.Cos(p[2]*x+p[3]) },
		[]float64{3, 0.3, 12, 2}, 0, 10, 0.1, 120, curve.Options{Bounds: box(0, 100, 0, 100, 0, 35, 0, 6.3)},
	},
	{
		"three peaks", lorentzians, []float64{1, 5, 20, 1, 2, 55, 3, 4, 62, 1.5}, 0, 100, 0.1, 150,
		curve.Options{Bounds: box(-10, 10, 0, 50, 0, 100, 0.1, 50, 0, 50, 0, 100, 0.1, 50, 0, 50, 0, 100, 0.1, 50)},
	},
	{"peak at a timestamp", lorentzians, []float64{0, 3, 1.7e9 + 40, 2}, 1.7e9, 1.7e9 + 100, 0.05, 80, curve.Options{Start: []float64{1, 1, 1.7e9, 1}}},
	{"tiny units", decay, []float64{3e-18, 2e9}, 0, 2e-9, 1e-20, 30, curve.Options{Start: []float64{1, 1}}},
	{"huge ranges", decay, []float64{5e-4, 0.02}, 0, 200, 1e-5, 30, curve.Options{Bounds: box(-1e9, 1e9, 0, 1e9)}},
	{"no bounds at all", decay, []float64{-700, 0.004}, 0, 900, 5, 30, curve.Options{Bounds: box(-inf, inf, 0, inf)}},
	{
		"Arrhenius", func(x float64, p []float64) float64 { return p[0] * math.Exp(-p[1]/(8.314*x)) },
		[]float64{1e13, 9e4}, 300, 360, 0.005, 20, curve.Options{Bounds: box(1, 1e20, 1e3, 1e6)},
	},
	{
		"dose and response", func(x float64, p []float64) float64 {
			return p[0] + (p[1]-p[0])/(1+math.Pow(p[2]/math.Pow(10, x), p[3]))
		},
		[]float64{5, 95, 3e-8, 1.4}, -10, -4, 2, 25, curve.Options{Start: []float64{0, 1, 1, 1}},
	},
	{
		"undefined in most of the box", func(x float64, p []float64) float64 { return p[0] * math.Sqrt(p[1]-x) },
		[]float64{2, 10.01}, 0, 10, 0.02, 30, curve.Options{Bounds: box(0, 100, -100, 12)},
	},
	{
		"step", func(x float64, p []float64) float64 {
			if x < p[2] {
				return p[0]
			}
			return p[1]
		},
		[]float64{1, 2, 61.3}, 0, 100, 0.1, 100, curve.Options{Bounds: box(-10, 10, -10, 10, 0, 100)},
	},
	{
		"single precision", func(x float64, p []float64) float64 { return float64(float32(decay(x, p) + p[2])) },
		[]float64{3, 0.7, 1}, 0, 6, 0.01, 40, curve.Options{Bounds: box(0, 100, 0, 100, -10, 10)},
	},
}

func TestHardProblemsFitAtLeastAsWellAsTheTruth(t *testing.T) {
	for _, c := range hardProblems {
		t.Run(c.name, func(t *testing.T) {
			xs, ys := synthetic(c.f, c.truth, c.from, c.to, c.n, c.noise, 1)
			res := mustFit(t, c.f, xs, ys, c.o)
			if want := rss(c.f, c.truth, xs, ys); res.RSS > want {
				t.Errorf("the true parameters %v have RSS %g, but got\n%v", c.truth, want, res)
			}
		})
	}
}

func TestManyRowsAreSampledButAllAreFitted(t *testing.T) {
	xs, ys := synthetic(line, []float64{1, 2}, 0, 1, 30_000, 0.3, 1)
	calls := 0
	counted := func(x float64, p []float64) float64 { calls++; return line(x, p) }
	res := mustFit(t, counted, xs, ys, curve.Options{Bounds: gmc.Box(2, -10, 10)})
	want := regress(xs, ys, nil)
	checkClose(t, "Params", res.Params, want.params, 1e-9)
	checkClose(t, "StdErr", res.StdErr, want.stdErr, 1e-7)
	if calls > res.Evals*len(xs)/3 {
		t.Errorf("%d calls of the model in %d evaluations: the search used every row", calls, res.Evals)
	}
}
