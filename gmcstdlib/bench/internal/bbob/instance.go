package bbob

import (
	"cmp"
	"math"
	"slices"
)

// An instance draws the random parts of one function. Every draw restarts the
// generator from a seed, so the order of draws does not matter.
type instance struct {
	dim  int
	seed int64
}

const secondStream = 1_000_000

func newInstance(number, dim, id int) instance {
	if number == 4 || number == 18 {
		number-- // variants of f3 and f17, with the same shifts and rotations
	}
	return instance{dim: dim, seed: int64(number) + 10_000*int64(id)}
}

// uniform gives n numbers in (0, 1) from Park and Miller's minimal standard
// generator behind a Bays-Durham shuffle.
func uniform(n int, seed int64) []float64 {
	const modulus = 1<<31 - 1
	var pool [32]int64
	next := func() int64 {
		seed = seed * 16807 % modulus
		return seed
	}
	for range 8 {
		next()
	}
	for i := range pool {
		pool[len(pool)-1-i] = next()
	}
	out := make([]float64, n)
	last := pool[0]
	for i := range out {
		slot := last / (1<<26 + 1)
		last, pool[slot] = pool[slot], next()
		out[i] = float64(last) / modulus
	}
	return out
}

// normal gives n standard normal numbers by the Box-Muller transform.
func normal(n int, seed int64) []float64 {
	u := uniform(2*n, seed)
	for i := range n {
		u[i] = math.Sqrt(-2*math.Log(u[i])) * math.Cos(2*math.Pi*u[n+i])
	}
	return u[:n]
}

// permutation gives 0..n-1 in a random order.
func permutation(n int, seed int64) []int {
	keys := uniform(n, seed)
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(keys[a], keys[b]) })
	return order
}

// optimalValue is Cauchy distributed, with two decimals, within ±1000.
func (in instance) optimalValue() float64 {
	ratio := 100 * 100 * normal(1, in.seed)[0] / normal(1, in.seed+1)[0]
	return max(-1000, min(1000, roundHalfUp(ratio)/100))
}

// optimum is uniform on a fine grid in [-4, 4], and never 0.
func (in instance) optimum() []float64 {
	x := uniform(in.dim, in.seed)
	for i := range x {
		x[i] = 8*math.Floor(1e4*x[i])/1e4 - 4
		if x[i] == 0 {
			x[i] = -1e-5
		}
	}
	return x
}

func (in instance) second() instance {
	return instance{dim: in.dim, seed: in.seed + secondStream}
}

// rotation is a random orthogonal matrix, by Gram-Schmidt on normal columns.
func (in instance) rotation() matrix {
	n := in.dim
	columns := matrix(normal(n*n, in.seed))
	for i := range n {
		column := columns[i*n : (i+1)*n]
		for j := range i {
			earlier := columns[j*n : (j+1)*n]
			overlap := dot(column, earlier)
			for k := range column {
				column[k] -= overlap * earlier[k]
			}
		}
		length := math.Sqrt(dot(column, column))
		for k := range column {
			column[k] /= length
		}
	}
	return columns.transposed(n)
}

// stretchedRotation is Λ·Q, where Λ has the given condition number.
func (in instance) stretchedRotation(condition float64) matrix {
	m := in.rotation()
	for i, factor := range in.stretch(condition) {
		for j := range in.dim {
			m[i*in.dim+j] *= factor
		}
	}
	return m
}

// skew is R·Λ·Q: a stretch between two independent rotations.
func (in instance) skew(condition float64) matrix {
	n := in.dim
	left, right := in.second().rotation(), in.stretchedRotation(condition).transposed(n)
	product := make(matrix, n*n)
	for i := range n {
		right.apply(product[i*n:(i+1)*n], left[i*n:(i+1)*n])
	}
	return product
}

// stretch is the diagonal of Λ.
func (in instance) stretch(condition float64) []float64 {
	return in.ramp(math.Sqrt(condition))
}

// ramp rises geometrically from 1 to top across the variables.
func (in instance) ramp(top float64) []float64 {
	factors := make([]float64, in.dim)
	for i := range factors {
		factors[i] = math.Pow(top, fraction(i, in.dim))
	}
	return factors
}

// signs maps each number to ±size, by its side of the threshold.
func signs(numbers []float64, threshold, size float64) []float64 {
	for i, number := range numbers {
		numbers[i] = math.Copysign(size, number-threshold)
	}
	return numbers
}
