// Package bbob holds the 24 noiseless functions of the Black-Box Optimization
// Benchmarking suite, as defined by Hansen, Finck, Ros and Auger in
// "Real-Parameter Black-Box Optimization Benchmarking 2009: Noiseless Functions
// Definitions" (INRIA RR-6829).
//
// A function is a simple shape, such as an ellipsoid, seen through shifts,
// rotations and warps. An instance number fixes those, by the same random
// streams as the COCO platform, so that results can be set beside COCO's.
package bbob

import (
	"math"
	"sync"
)

// Count is the number of functions, which are numbered from 1.
const Count = 24

// Edge is the half-width of the search box, which is centred on the origin.
const Edge = 5

// Function is one instance of one function in one dimension.
type Function struct {
	Name string
	XOpt []float64
	FOpt float64
	// LevelOutside says that the optimal value continues beyond the box.
	LevelOutside bool
	// Eval allocates nothing and is safe for concurrent calls.
	Eval func(x []float64) float64
}

// A shape is a function less its optimal value. It may overwrite the scratch
// vectors u and v, which are as long as x.
type shape func(x, u, v []float64) float64

var definitions = [Count]struct {
	name  string
	build func(in instance) (xopt []float64, f shape)
}{
	{"sphere", sphere},
	{"separable ellipsoid", separableEllipsoid},
	{"separable Rastrigin", separableRastrigin},
	{"Büche-Rastrigin", buecheRastrigin},
	{"linear slope", linearSlope},
	{"attractive sector", attractiveSector},
	{"step ellipsoid", stepEllipsoid},
	{"Rosenbrock", shiftedRosenbrock},
	{"rotated Rosenbrock", rotatedRosenbrock},
	{"ellipsoid", rotatedEllipsoid},
	{"discus", discus},
	{"bent cigar", bentCigar},
	{"sharp ridge", sharpRidge},
	{"different powers", differentPowers},
	{"Rastrigin", rotatedRastrigin},
	{"Weierstrass", weierstrass},
	{"Schaffer F7", schaffer(10)},
	{"ill-conditioned Schaffer F7", schaffer(1000)},
	{"Griewank-Rosenbrock", griewankRosenbrock},
	{"Schwefel", schwefel},
	{"Gallagher 101 peaks", gallagher(101, math.Sqrt(1000), 5)},
	{"Gallagher 21 peaks", gallagher(21, 1000, 4.9)},
	{"Katsuura", katsuura},
	{"Lunacek bi-Rastrigin", lunacek},
}

// New builds a function. It needs 1 ≤ number ≤ Count, dim ≥ 2 and id ≥ 1.
func New(number, dim, id int) Function {
	in := newInstance(number, dim, id)
	definition := definitions[number-1]
	xopt, f := definition.build(in)
	fopt := in.optimalValue()
	scratch := &sync.Pool{New: func() any {
		buffer := make([]float64, 2*dim)
		return &buffer
	}}
	return Function{
		Name:         definition.name,
		XOpt:         append([]float64(nil), xopt...),
		FOpt:         fopt,
		LevelOutside: number == 5,
		Eval: func(x []float64) float64 {
			buffer := scratch.Get().(*[]float64)
			value := f(x, (*buffer)[:dim], (*buffer)[dim:])
			scratch.Put(buffer)
			return value + fopt
		},
	}
}
