package qp

import (
	"math"
	"testing"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/portable"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/vec"
)

func fill(x []float64, rng *portable.Rand) []float64 {
	for i := range x {
		x[i] = rng.Bell()
	}
	return x
}

func positiveDefinite(n int, rng *portable.Rand) [][]float64 {
	root, m := vec.Matrix(n, n+2), vec.Matrix(n, n)
	for _, row := range root {
		fill(row, rng)
	}
	for i := range m {
		vec.Apply(m[i], root, root[i])
	}
	return m
}

// The conditions of Karush, Kuhn and Tucker prove a point optimal.
func TestRandomProgramsAreSolved(t *testing.T) {
	const slack = 1e-8
	for seed := range uint64(500) {
		rng := portable.NewRand(seed, 0)
		n := 1 + rng.IntN(8)
		s, h := New(n, rng.IntN(12)), positiveDefinite(n, rng)
		g, inside, d := fill(make([]float64, n), rng), fill(make([]float64, n), rng), make([]float64, n)
		for i, x := range inside {
			s.Lo[i], s.Hi[i] = x-rng.Float64(), x+rng.Float64()
		}
		for j := range s.Rows {
			s.Rows[j].Value = -vec.Dot(fill(s.Rows[j].Normal, rng), inside) - rng.Float64()
		}
		if !s.Solve(d, h, g) {
			t.Fatalf("seed %d: no solution, but %v is feasible", seed, inside)
		}

		push := append([]float64(nil), s.Residual...) // what the bounds must supply
		vec.AddScaled(push, -1, g)
		for _, row := range s.Rows {
			excess := vec.Dot(row.Normal, d) + row.Value
			if excess > slack || row.Multiplier < 0 || math.Abs(excess*row.Multiplier) > slack {
				t.Fatalf("seed %d: a row has excess %g and multiplier %g", seed, excess, row.Multiplier)
			}
			vec.AddScaled(push, -row.Multiplier, row.Normal)
		}
		for i, x := range d {
			outside := x < s.Lo[i]-slack || x > s.Hi[i]+slack
			unsupported := push[i] > slack && x < s.Hi[i]-slack || push[i] < -slack && x > s.Lo[i]+slack
			if outside || unsupported || math.Abs(x+vec.Dot(h[i], s.Residual)) > slack {
				t.Fatalf("seed %d: d[%d] = %g in [%g, %g], pushed by %g", seed, i, x, s.Lo[i], s.Hi[i], push[i])
			}
		}
	}
}

func TestContradictionHasNoSolution(t *testing.T) {
	s := New(2, 2)
	s.Lo, s.Hi = []float64{-9, -9}, []float64{9, 9}
	s.Rows = []Row{{Normal: []float64{1, 1}, Value: 1}, {Normal: []float64{-2, -2}, Value: 1}}
	if d := make([]float64, 2); s.Solve(d, [][]float64{{1, 0}, {0, 1}}, []float64{1, 0}) {
		t.Errorf("solved, with %v", d)
	}
}
