// Package cma is the sampling distribution of CMA-ES, with the rates and the
// negative weights of Hansen's tutorial (arXiv:1604.00772).
//
// It samples through a Cholesky factor, which costs a small part of the usual
// eigendecomposition (Krause, Arbonès and Igel, 2016). Beyond DenseLimit
// variables it learns only each variable's spread (Ros and Hansen, 2008).
package cma

import (
	"math"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/portable"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/vec"
)

// DenseLimit is the most variables for which correlations are learnt.
const DenseLimit = 100

// Distribution is a normal distribution that adapts to the ranking of its samples.
type Distribution struct {
	Mean  []float64
	sigma float64
	rates

	// Row i of the covariance and of its factor ends at the diagonal, and
	// holds nothing else unless dense is set.
	dense       bool
	cov, factor [][]float64

	z, y                 [][]float64 // each sample before and after the factor
	across               [][]float64 // y transposed, so that the update is made of dot products
	gain, weighted       []float64   // by sample
	stepPath, shapePath  []float64
	meanZ, meanY         []float64
	generation, factored int
}

// New returns a distribution over n variables. Reset makes it ready.
func New(n int) *Distribution {
	d := &Distribution{dense: n <= DenseLimit}
	vectors := vec.Matrix(5, n)
	d.Mean, d.stepPath, d.shapePath, d.meanZ, d.meanY = vectors[0], vectors[1], vectors[2], vectors[3], vectors[4]
	width := 1
	if d.dense {
		width = n
	}
	d.cov, d.factor = vec.Matrix(n, width), vec.Matrix(n, width)
	for i := range n {
		end := min(i+1, width)
		d.cov[i], d.factor[i] = d.cov[i][:end], d.factor[i][:end]
	}
	return d
}

// UsualSize is the default number of samples in a generation.
func UsualSize(n int) int { return 4 + int(3*portable.Log(float64(n))) }

// Reset starts again from a sphere of radius sigma, with size samples a generation.
func (d *Distribution) Reset(mean []float64, sigma float64, size int) {
	n := len(mean)
	copy(d.Mean, mean)
	d.sigma, d.generation, d.factored = sigma, 0, 0
	d.set(n, size, d.dense)
	if len(d.z) < size {
		d.z, d.y, d.across = vec.Matrix(size, n), vec.Matrix(size, n), vec.Matrix(n, size)
		d.gain, d.weighted = make([]float64, size), make([]float64, size)
	}
	clear(d.stepPath)
	clear(d.shapePath)
	for i, row := range d.cov {
		clear(row)
		*d.variance(i) = 1
	}
	d.refactor()
}

func (d *Distribution) variance(i int) *float64 { return &d.cov[i][len(d.cov[i])-1] }

// Spread returns the standard deviation of variable i.
func (d *Distribution) Spread(i int) float64 { return float64(d.sigma * math.Sqrt(*d.variance(i))) }

// Widen raises the standard deviation of variable i to at least spread.
func (d *Distribution) Widen(i int, spread float64) {
	*d.variance(i) = max(*d.variance(i), (spread/d.sigma)*(spread/d.sigma))
}

// Shrink multiplies every standard deviation by factor.
func (d *Distribution) Shrink(factor float64) { d.sigma *= factor }

// Sample draws the k-th point of this generation into x.
func (d *Distribution) Sample(k int, x []float64, rng *portable.Rand) {
	z, y := d.z[k], d.y[k]
	for i := range z {
		z[i] = rng.Bell()
	}
	for i, row := range d.factor {
		if d.dense {
			y[i] = vec.Dot(row, z)
		} else {
			y[i] = row[0] * z[i]
		}
		d.across[i][k] = y[i]
		x[i] = d.Mean[i] + float64(d.sigma*y[i])
	}
}

// Update learns from the samples' numbers, best first. It reports false when
// rounding has ruined the distribution.
func (d *Distribution) Update(order []int) bool {
	n := float64(len(d.Mean))
	clear(d.meanZ)
	clear(d.meanY)
	for rank, k := range order {
		w := d.weights[rank]
		if w > 0 {
			vec.AddScaled(d.meanZ, w, d.z[k])
			vec.AddScaled(d.meanY, w, d.y[k])
		} else {
			w *= n / (vec.Dot(d.z[k], d.z[k]) + 1e-9) // keeps the covariance positive
		}
		d.gain[k] = d.rankMu * w
	}
	vec.AddScaled(d.Mean, d.sigma, d.meanY)
	d.generation++

	d.follow(d.stepPath, d.stepMemory, d.meanZ)
	length := math.Sqrt(vec.Dot(d.stepPath, d.stepPath)) / d.randomLength
	d.sigma *= portable.Exp(min(1, d.stepMemory/d.damping*(length-1)))
	if length > 1.4+2/(n+1) {
		clear(d.meanY) // the step size is still catching up, and would stretch the shape
	}
	d.follow(d.shapePath, d.shapeMemory, d.meanY)
	d.learnShape(len(order))

	if d.generation-d.factored < d.factorEvery {
		return true
	}
	d.factored = d.generation
	return d.refactor()
}

// follow adds a step to a fading path.
func (d *Distribution) follow(path []float64, memory float64, step []float64) {
	vec.Scale(path, 1-memory)
	vec.AddScaled(path, math.Sqrt(memory*(2-memory)*d.parents), step)
}

func (d *Distribution) learnShape(size int) {
	weighted := d.weighted[:size]
	for i, row := range d.cov {
		for k, y := range d.across[i][:size] {
			weighted[k] = d.gain[k] * y
		}
		first, pull := i+1-len(row), d.rankOne*d.shapePath[i]
		for j := range row {
			row[j] = float64(d.keep*row[j]) + float64(pull*d.shapePath[first+j]) + vec.Dot(weighted, d.across[first+j])
		}
	}
}

func (d *Distribution) refactor() bool {
	if d.dense {
		return vec.Cholesky(d.factor, d.cov)
	}
	for i, row := range d.cov {
		if !(row[0] > 0) {
			return false
		}
		d.factor[i][0] = math.Sqrt(row[0])
	}
	return true
}
