package cma

import (
	"cmp"
	"slices"
	"testing"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/portable"
)

// evalsToSolve returns how many samples it takes to bring f below 1e-10, or more than limit.
func evalsToSolve(n, limit int, f func(x []float64) float64) (evals int) {
	d, size, rng := New(n), UsualSize(n), portable.NewRand(1, 0)
	d.Reset(slices.Repeat([]float64{1}, n), 1, size)
	x, values, order := make([]float64, n), make([]float64, size), make([]int, size)
	for ; evals <= limit; evals += size {
		for k := range values {
			d.Sample(k, x, rng)
			values[k], order[k] = f(x), k
		}
		slices.SortFunc(order, func(j, k int) int { return cmp.Compare(values[j], values[k]) })
		if values[order[0]] < 1e-10 {
			break
		}
		if !d.Update(order) {
			return limit + 1
		}
	}
	return evals
}

// Neither problem can be solved in these budgets without learning its shape.
func TestShapeIsLearnt(t *testing.T) {
	discus := func(across func(x []float64) float64) func([]float64) float64 {
		return func(x []float64) float64 {
			sum := 1e6 * across(x) * across(x)
			for _, v := range x {
				sum += v * v
			}
			return sum
		}
	}
	if evals := evalsToSolve(10, 5000, discus(func(x []float64) float64 { return x[0] + x[3] - x[7] })); evals > 5000 {
		t.Error("a tilted discus was not solved")
	}
	if evals := evalsToSolve(DenseLimit+1, 25_000, discus(func(x []float64) float64 { return x[0] })); evals > 25_000 {
		t.Error("a discus along an axis was not solved with variances alone")
	}
}
