package gmc_test

import (
	"math"
	"testing"

	"github.com/gmckernel/gmckernel/gmcstdlib/bench"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

// kinked holds functions whose slopes mislead near their minimum, which is 0 at the origin.
var kinked = map[string]function{
	"least absolute values": func(x []float64) (sum float64) {
		for i, v := range x {
			sum += float64(1+i) * math.Abs(v)
		}
		return sum
	},
	"minimax": func(x []float64) (worst float64) {
		for i, v := range x {
			worst = max(worst, float64(1+i)*math.Abs(v))
		}
		return worst
	},
	"cusps": func(x []float64) (sum float64) {
		for _, v := range x {
			sum += math.Sqrt(math.Abs(v))
		}
		return sum * sum
	},
	"three digits": func(x []float64) float64 {
		fraction, exponent := math.Frexp(sumOfSquares(x))
		return math.Ldexp(math.Round(1000*fraction)/1000, exponent)
	},
	"jitter": func(x []float64) float64 {
		sum := sumOfSquares(x)
		return sum * (1 + 0.01*math.Sin(1e12*math.Log(sum+1e-300)))
	},
}

func sumOfSquares(x []float64) (sum float64) {
	for i, v := range x {
		sum += float64(1+i) * v * v
	}
	return sum
}

// solveKinked searches f in 8 variables, shifted and turned so that no kink lies along an axis.
func (t trial) solveKinked(f function, seed uint64) *gmc.Result {
	p := bench.Problem{Name: "kinked", F: f, Bounds: gmc.Box(8, -5, 5), Optima: [][]float64{make([]float64, 8)}, BestKnown: true}
	p = t.problem(bench.Rotated(t.problem(bench.Shifted(p, seed)), seed))
	return t.solve(p, gmc.Options{MaxEvals: 50_000, Seed: seed}, 1e-7)
}

func TestAutoFinishesWhereSlopesMislead(t *testing.T) {
	for name, f := range kinked {
		if res := (trial{t, t.Context()}).solveKinked(f, 1); res.Stop != gmc.TargetReached {
			t.Errorf("%s: %v", name, res)
		}
	}
}
