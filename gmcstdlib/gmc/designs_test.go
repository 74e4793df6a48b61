package gmc_test

import (
	"math"
	"testing"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

// A design is a problem from the literature of constrained optimization, with
// the best value known. G1 to G13 are numbered as in the CEC 2006 suite.
type design struct {
	name   string
	best   float64
	bounds []gmc.Bound
	f      function
	g, h   []function
}

func ranges(ends ...float64) []gmc.Bound {
	var bounds []gmc.Bound
	for ; len(ends) > 0; ends = ends[2:] {
		bounds = append(bounds, gmc.Bound{Lo: ends[0], Hi: ends[1]})
	}
	return bounds
}

func withIntegers(bounds []gmc.Bound, which ...int) []gmc.Bound {
	for _, i := range which {
		bounds[i].Integer = true
	}
	return bounds
}

func cube(v float64) float64 { return v * v * v }

var designs = []design{
	{
		name: "spring", best: 0.012665232788, bounds: ranges(0.05, 2, 0.25, 1.3, 2, 15),
		f: func(x []float64) float64 { return (x[2] + 2) * x[1] * sq(x[0]) },
		g: []function{
			func(x []float64) float64 { return 1 - cube(x[1])*x[2]/(71785*sq(sq(x[0]))) },
			func(x []float64) float64 {
				return (4*sq(x[1])-x[0]*x[1])/(12566*cube(x[0])*(x[1]-x[0])) + 1/(5108*sq(x[0])) - 1
			},
			func(x []float64) float64 { return 1 - 140.45*x[0]/(sq(x[1])*x[2]) },
			func(x []float64) float64 { return (x[0]+x[1])/1.5 - 1 },
		},
	},
	{
		name: "pressure vessel", best: 6059.714335, bounds: withIntegers(ranges(1, 99, 1, 99, 10, 200, 10, 200), 0, 1),
		f: func(x []float64) float64 {
			shell, head := x[0]/16, x[1]/16
			return 0.6224*shell*x[2]*x[3] + 1.7781*head*sq(x[2]) + 3.1661*sq(shell)*x[3] + 19.84*sq(shell)*x[2]
		},
		g: []function{
			func(x []float64) float64 { return 0.0193*x[2] - x[0]/16 },
			func(x []float64) float64 { return 0.00954*x[2] - x[1]/16 },
			func(x []float64) float64 { return 1296000 - math.Pi*sq(x[2])*x[3] - 4.0/3*math.Pi*cube(x[2]) },
		},
	},
	{
		name: "welded beam", best: 1.724852309, bounds: ranges(0.1, 2, 0.1, 10, 0.1, 10, 0.1, 2),
		f: func(x []float64) float64 { return 1.10471*sq(x[0])*x[1] + 0.04811*x[2]*x[3]*(14+x[1]) },
		g: []function{
			func(x []float64) float64 {
				direct, r := 6000/(math.Sqrt2*x[0]*x[1]), math.Hypot(x[1], x[0]+x[2])/2
				twist := 6000 * (14 + x[1]/2) * r / (2 * math.Sqrt2 * x[0] * x[1] * (sq(x[1])/12 + sq(x[0]+x[2])/4))
				return math.Sqrt(sq(direct)+direct*twist*x[1]/r+sq(twist)) - 13600
			},
			func(x []float64) float64 { return 504000/(x[3]*sq(x[2])) - 30000 },
			func(x []float64) float64 { return x[0] - x[3] },
			func(x []float64) float64 { return 2.1952/(cube(x[2])*x[3]) - 0.25 },
			func(x []float64) float64 {
				return 6000 - 4.013*30e6*x[2]*cube(x[3])/6/196*(1-x[2]/28*math.Sqrt(30.0/48))
			},
		},
	},
	{
		name: "speed reducer", best: 2994.471066,
		bounds: withIntegers(ranges(2.6, 3.6, 0.7, 0.8, 17, 28, 7.3, 8.3, 7.3, 8.3, 2.9, 3.9, 5, 5.5), 2),
		f: func(x []float64) float64 {
			return 0.7854*x[0]*sq(x[1])*(3.3333*sq(x[2])+14.9334*x[2]-43.0934) - 1.508*x[0]*(sq(x[5])+sq(x[6])) +
				7.4777*(cube(x[5])+cube(x[6])) + 0.7854*(x[3]*sq(x[5])+x[4]*sq(x[6]))
		},
		g: []function{
			func(x []float64) float64 { return 27/(x[0]*sq(x[1])*x[2]) - 1 },
			func(x []float64) float64 { return 397.5/(x[0]*sq(x[1]*x[2])) - 1 },
			func(x []float64) float64 { return 1.93*cube(x[3])/(x[1]*x[2]*sq(sq(x[5]))) - 1 },
			func(x []float64) float64 { return 1.93*cube(x[4])/(x[1]*x[2]*sq(sq(x[6]))) - 1 },
			func(x []float64) float64 { return math.Sqrt(sq(745*x[3]/(x[1]*x[2]))+16.9e6)/(110*cube(x[5])) - 1 },
			func(x []float64) float64 { return math.Sqrt(sq(745*x[4]/(x[1]*x[2]))+157.5e6)/(85*cube(x[6])) - 1 },
			func(x []float64) float64 { return 5*x[1]/x[0] - 1 },
			func(x []float64) float64 { return (1.5*x[5]+1.9)/x[3] - 1 },
			func(x []float64) float64 { return (1.1*x[6]+1.9)/x[4] - 1 },
		},
	},
	{
		name: "G1", best: -15, bounds: append(gmc.Box(9, 0, 1), ranges(0, 100, 0, 100, 0, 100, 0, 1)...),
		f: func(x []float64) float64 {
			sum := 0.0
			for i, v := range x {
				if i < 4 {
					sum += 5 * (v - v*v)
				} else {
					sum -= v
				}
			}
			return sum
		},
		g: []function{
			func(x []float64) float64 { return 2*x[0] + 2*x[1] + x[9] + x[10] - 10 },
			func(x []float64) float64 { return 2*x[0] + 2*x[2] + x[9] + x[11] - 10 },
			func(x []float64) float64 { return 2*x[1] + 2*x[2] + x[10] + x[11] - 10 },
			func(x []float64) float64 { return x[9] - 8*x[0] },
			func(x []float64) float64 { return x[10] - 8*x[1] },
			func(x []float64) float64 { return x[11] - 8*x[2] },
			func(x []float64) float64 { return x[9] - 2*x[3] - x[4] },
			func(x []float64) float64 { return x[10] - 2*x[5] - x[6] },
			func(x []float64) float64 { return x[11] - 2*x[7] - x[8] },
		},
	},
	{
		name: "G5", best: 5126.4981, bounds: ranges(0, 1200, 0, 1200, -0.55, 0.55, -0.55, 0.55),
		f: func(x []float64) float64 { return 3*x[0] + 1e-6*cube(x[0]) + 2*x[1] + 2e-6/3*cube(x[1]) },
		g: []function{func(x []float64) float64 { return math.Abs(x[2]-x[3]) - 0.55 }},
		h: []function{
			func(x []float64) float64 { return 1000*(math.Sin(-x[2]-0.25)+math.Sin(-x[3]-0.25)) + 894.8 - x[0] },
			func(x []float64) float64 { return 1000*(math.Sin(x[2]-0.25)+math.Sin(x[2]-x[3]-0.25)) + 894.8 - x[1] },
			func(x []float64) float64 { return 1000*(math.Sin(x[3]-0.25)+math.Sin(x[3]-x[2]-0.25)) + 1294.8 },
		},
	},
	{
		name: "G6", best: -6961.81387558, bounds: ranges(13, 100, 0, 100),
		f: func(x []float64) float64 { return cube(x[0]-10) + cube(x[1]-20) },
		g: []function{
			func(x []float64) float64 { return 100 - sq(x[0]-5) - sq(x[1]-5) },
			func(x []float64) float64 { return sq(x[0]-6) + sq(x[1]-5) - 82.81 },
		},
	},
	{
		name: "G8", best: -0.0958250414, bounds: gmc.Box(2, 0, 10),
		f: func(x []float64) float64 {
			return -cube(math.Sin(2*math.Pi*x[0])) * math.Sin(2*math.Pi*x[1]) / (cube(x[0]) * (x[0] + x[1]))
		},
		g: []function{
			func(x []float64) float64 { return sq(x[0]) - x[1] + 1 },
			func(x []float64) float64 { return 1 - x[0] + sq(x[1]-4) },
		},
	},
	{
		name: "G9", best: 680.630057374, bounds: gmc.Box(7, -10, 10),
		f: func(x []float64) float64 {
			return sq(x[0]-10) + 5*sq(x[1]-12) + sq(sq(x[2])) + 3*sq(x[3]-11) + 10*sq(cube(x[4])) +
				7*sq(x[5]) + sq(sq(x[6])) - 4*x[5]*x[6] - 10*x[5] - 8*x[6]
		},
		g: []function{
			func(x []float64) float64 { return 2*sq(x[0]) + 3*sq(sq(x[1])) + x[2] + 4*sq(x[3]) + 5*x[4] - 127 },
			func(x []float64) float64 { return 7*x[0] + 3*x[1] + 10*sq(x[2]) + x[3] - x[4] - 282 },
			func(x []float64) float64 { return 23*x[0] + sq(x[1]) + 6*sq(x[5]) - 8*x[6] - 196 },
			func(x []float64) float64 { return 4*sq(x[0]) + sq(x[1]) - 3*x[0]*x[1] + 2*sq(x[2]) + 5*x[5] - 11*x[6] },
		},
	},
	{
		name: "G10", best: 7049.24802053, bounds: append(ranges(100, 1e4, 1e3, 1e4, 1e3, 1e4), gmc.Box(5, 10, 1000)...),
		f: func(x []float64) float64 { return x[0] + x[1] + x[2] },
		g: []function{
			func(x []float64) float64 { return 0.0025*(x[3]+x[5]) - 1 },
			func(x []float64) float64 { return 0.0025*(x[4]+x[6]-x[3]) - 1 },
			func(x []float64) float64 { return 0.01*(x[7]-x[4]) - 1 },
			func(x []float64) float64 { return 833.33252*x[3] + 100*x[0] - x[0]*x[5] - 83333.333 },
			func(x []float64) float64 { return 1250*(x[4]-x[3]) + x[1]*(x[3]-x[6]) },
			func(x []float64) float64 { return 1250000 + x[2]*(x[4]-x[7]) - 2500*x[4] },
		},
	},
	{
		name: "G13", best: 0.0539498, bounds: append(gmc.Box(2, -2.3, 2.3), gmc.Box(3, -3.2, 3.2)...),
		f: func(x []float64) float64 { return math.Exp(x[0] * x[1] * x[2] * x[3] * x[4]) },
		h: []function{
			func(x []float64) float64 { return sq(x[0]) + sq(x[1]) + sq(x[2]) + sq(x[3]) + sq(x[4]) - 10 },
			func(x []float64) float64 { return x[1]*x[2] - 5*x[3]*x[4] },
			func(x []float64) float64 { return cube(x[0]) + cube(x[1]) + 1 },
		},
	},
	{
		name: "Hock-Schittkowski 71", best: 17.0140173, bounds: gmc.Box(4, 1, 5),
		f: func(x []float64) float64 { return x[0]*x[3]*(x[0]+x[1]+x[2]) + x[2] },
		g: []function{func(x []float64) float64 { return 25 - x[0]*x[1]*x[2]*x[3] }},
		h: []function{func(x []float64) float64 { return sq(x[0]) + sq(x[1]) + sq(x[2]) + sq(x[3]) - 40 }},
	},
}

func TestAutoSolvesClassicDesigns(t *testing.T) {
	for _, d := range designs {
		t.Run(d.name, func(t *testing.T) {
			for seed := range uint64(3) {
				res := minimized(t, d.f, gmc.Options{Bounds: d.bounds, Constraints: d.g, Equalities: d.h, Seed: seed})
				if !res.Feasible || math.Abs(res.F/d.best-1) > 3e-6 {
					t.Errorf("seed %d: F = %.10g at %v, feasible %v; want %.10g", seed, res.F, res.X, res.Feasible, d.best)
				}
			}
		})
	}
}
