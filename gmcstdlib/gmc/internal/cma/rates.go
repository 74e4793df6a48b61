package cma

import (
	"math"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/portable"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/vec"
)

// rates are the constants that follow from the numbers of variables and samples.
type rates struct {
	weights      []float64 // by rank; the better half's are positive and sum to 1
	parents      float64   // μ_eff
	stepMemory   float64   // c_σ
	damping      float64   // d_σ
	shapeMemory  float64   // c_c
	rankOne      float64   // c_1
	rankMu       float64   // c_μ
	keep         float64   // the old covariance's share in the new
	randomLength float64   // of the step path, when ranking tells nothing
	factorEvery  int       // generations
}

func (r *rates) set(variables, size int, dense bool) {
	n := float64(variables)
	r.weights = r.weights[:0]
	for rank := range size {
		r.weights = append(r.weights, portable.Log(float64(size+1)/float64(2*rank+2)))
	}
	better, worse := r.weights[:size/2], r.weights[size/2:]
	mu, muWorse := normalize(better), normalize(worse)

	r.parents = mu
	r.stepMemory = (mu + 2) / (n + mu + 3)
	r.damping = 1 + r.stepMemory + float64(2*max(0, math.Sqrt((mu-1)/(n+1))-1))
	r.shapeMemory = (4 + mu/n) / (n + 4 + 2*mu/n)
	haste := 1.3 // a little above the tutorial's rates: a run that fails is restarted
	if !dense {
		haste = (n + 2) / 3
	}
	r.rankOne = haste * 2 / (float64((n+1.3)*(n+1.3)) + mu)
	r.rankMu = min(1-r.rankOne, haste*2*(mu-1.75+1/mu)/(float64((n+2)*(n+2))+mu))
	negative := min(1+r.rankOne/r.rankMu, 1+2*muWorse/(mu+2), (1-r.rankOne-r.rankMu)/(n*r.rankMu))
	vec.Scale(worse, negative)
	r.keep = 1 - r.rankOne - float64(r.rankMu*(1-negative))
	r.randomLength = math.Sqrt(n) * (1 - 1/(4*n) + 1/(21*n*n))
	r.factorEvery = int(1 / (2 * n * (r.rankOne + r.rankMu)))
}

// normalize makes weights of one sign sum to ±1, and returns how many equal
// weights they are worth.
func normalize(weights []float64) float64 {
	sum := 0.0
	for _, w := range weights {
		sum += math.Abs(w)
	}
	vec.Scale(weights, 1/sum)
	return 1 / vec.Dot(weights, weights)
}
