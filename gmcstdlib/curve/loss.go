package curve

import (
	"math"
	"slices"
	"strconv"
)

// Loss is the function of the residuals that a fit minimizes. In the formulas,
// z is a residual divided by Options.LossScale.
type Loss int

const (
	// Squares is least squares: z².
	Squares Loss = iota
	// Huber is z² up to |z| = 1, and 2|z| - 1 beyond.
	Huber
	// SoftL1 is a smooth form of Huber: 2(√(1+z²) - 1).
	SoftL1
	// Cauchy is ln(1+z²), under which a far outlier has almost no pull.
	Cauchy
)

// String returns the name of the loss's constant.
func (l Loss) String() string {
	if l < Squares || l > Cauchy {
		return "Loss(" + strconv.Itoa(int(l)) + ")"
	}
	return [...]string{"Squares", "Huber", "SoftL1", "Cauchy"}[l]
}

// at returns the loss of z, and half its first and second derivatives.
func (l Loss) at(z float64) (value, pull, stiffness float64) {
	switch {
	case l == Huber && math.Abs(z) > 1:
		return 2*math.Abs(z) - 1, math.Copysign(1, z), 0
	case l == SoftL1:
		root := math.Hypot(1, z)
		return 2 * z * (z / (root + 1)), z / root, 1 / (root * root * root)
	case l == Cauchy:
		s := 1 + z*z
		return math.Log1p(z * z), z / s, (2 - s) / s / s
	}
	return z * z, z, 1
}

// scaleFor estimates the loss's scale from the residuals of a fit of some
// parameters, such that 95% of the efficiency of least squares is kept on
// normal noise.
func (l Loss) scaleFor(residuals []float64, parameters int) float64 {
	sizes := make([]float64, len(residuals))
	for i, r := range residuals {
		sizes[i] = math.Abs(r)
	}
	slices.Sort(sizes)
	// A fit can bring one residual to zero for each parameter, whatever the noise.
	sizes = sizes[min(max(parameters-1, 0), len(sizes)-1):]
	const medianOfNormal = 0.6744897501960817
	deviation := quantile(sizes, 0.5) / medianOfNormal
	return deviation * [...]float64{Huber: 1.345, SoftL1: 1.287, Cauchy: 2.385}[l]
}

// criterion is a loss with its scale.
type criterion struct {
	loss  Loss
	scale float64
}

// cost sums the loss over the residuals. It is +Inf if any is not finite.
func (c criterion) cost(residuals []float64) float64 {
	sum := 0.0
	if c.loss == Squares {
		sum = dot(residuals, residuals)
	} else {
		for _, r := range residuals {
			value, _, _ := c.loss.at(r / c.scale)
			sum += value
		}
		sum *= c.scale * c.scale
	}
	if math.IsNaN(sum) {
		return math.Inf(1)
	}
	return sum
}

// root returns the signed square root of a residual's loss, and its derivative.
// Least squares on these roots minimizes the loss.
func (c criterion) root(r float64) (root, slope float64) {
	z := r / c.scale
	if math.Abs(z) < 1e-8 {
		return r, 1
	}
	value, pull, _ := c.loss.at(z)
	root = math.Copysign(math.Sqrt(value), z)
	return c.scale * root, pull / root
}

// quantile interpolates in a sorted sample.
func quantile(sorted []float64, q float64) float64 {
	position := q * float64(len(sorted)-1)
	i := int(position)
	if i+1 >= len(sorted) {
		return sorted[len(sorted)-1]
	}
	return sorted[i] + (position-float64(i))*(sorted[i+1]-sorted[i])
}
