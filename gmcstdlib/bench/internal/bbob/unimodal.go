package bbob

import "math"

func sphere(in instance) ([]float64, shape) {
	xopt := in.optimum()
	return xopt, func(x, u, _ []float64) float64 {
		z := subtract(u, x, xopt)
		return dot(z, z)
	}
}

func separableEllipsoid(in instance) ([]float64, shape) {
	xopt, weights := in.optimum(), in.ramp(1e6)
	return xopt, func(x, u, _ []float64) float64 {
		return weightedSquares(rippleAll(subtract(u, x, xopt)), weights)
	}
}

func linearSlope(in instance) ([]float64, shape) {
	xopt, slopes := signs(in.optimum(), 0, Edge), in.ramp(10)
	return xopt, func(x, _, _ []float64) float64 {
		sum := 0.0
		for i, slope := range slopes {
			sum += slope * max(0, Edge-x[i]*math.Copysign(1, xopt[i]))
		}
		return sum
	}
}

func attractiveSector(in instance) ([]float64, shape) {
	xopt, m := in.optimum(), in.skew(10)
	return xopt, func(x, u, v []float64) float64 {
		z := m.apply(v, subtract(u, x, xopt))
		for i := range z {
			if z[i]*xopt[i] > 0 {
				z[i] *= 100
			}
		}
		return math.Pow(ripple(dot(z, z)), 0.9)
	}
}

func stepEllipsoid(in instance) ([]float64, shape) {
	xopt, weights := in.optimum(), in.ramp(100)
	inner, outer := in.stretchedRotation(10), in.second().rotation()
	return xopt, func(x, u, v []float64) float64 {
		z := inner.apply(v, subtract(u, x, xopt))
		tilt := math.Abs(z[0]) / 1e4
		for i, zi := range z {
			if math.Abs(zi) > 0.5 {
				z[i] = roundHalfUp(zi)
			} else {
				z[i] = roundHalfUp(10*zi) / 10
			}
		}
		return 0.1*max(tilt, weightedSquares(outer.apply(u, z), weights)) + penalty(x, Edge)
	}
}

// valley is one term of Rosenbrock's function.
func valley(a, b float64) float64 {
	return 100*(a*a-b)*(a*a-b) + (a-1)*(a-1)
}

func rosenbrock(z []float64) float64 {
	sum := 0.0
	for i := 1; i < len(z); i++ {
		sum += valley(z[i-1], z[i])
	}
	return sum
}

func (in instance) valleyZoom() float64 { return max(1, math.Sqrt(float64(in.dim))/8) }

func shiftedRosenbrock(in instance) ([]float64, shape) {
	xopt, zoom := in.optimum(), in.valleyZoom()
	for i := range xopt {
		xopt[i] *= 0.75
	}
	return xopt, func(x, z, _ []float64) float64 {
		for i := range z {
			z[i] = zoom*(x[i]-xopt[i]) + 1
		}
		return rosenbrock(z)
	}
}

// turnedValley gives f, whose optimum is at (1, …, 1), rotated about the origin.
func (in instance) turnedValley(f func(z []float64) float64) ([]float64, shape) {
	rotation, zoom := in.rotation(), in.valleyZoom()
	xopt := make([]float64, in.dim)
	for i, entry := range rotation {
		xopt[i%in.dim] += entry * 0.5 / zoom
	}
	return xopt, func(x, u, _ []float64) float64 {
		z := rotation.apply(u, x)
		for i := range z {
			z[i] = zoom*z[i] + 0.5
		}
		return f(z)
	}
}

func rotatedRosenbrock(in instance) ([]float64, shape) { return in.turnedValley(rosenbrock) }

// rippledQuadratic is the common form of the ellipsoid and the discus.
func (in instance) rippledQuadratic(weights []float64) ([]float64, shape) {
	xopt, rotation := in.optimum(), in.second().rotation()
	return xopt, func(x, u, v []float64) float64 {
		return weightedSquares(rippleAll(rotation.apply(v, subtract(u, x, xopt))), weights)
	}
}

func rotatedEllipsoid(in instance) ([]float64, shape) { return in.rippledQuadratic(in.ramp(1e6)) }

func discus(in instance) ([]float64, shape) {
	weights := in.ramp(1)
	weights[0] = 1e6
	return in.rippledQuadratic(weights)
}

func bentCigar(in instance) ([]float64, shape) {
	xopt, rotation := in.second().optimum(), in.second().rotation()
	return xopt, func(x, u, v []float64) float64 {
		z := rotation.apply(u, lean(rotation.apply(v, subtract(u, x, xopt)), 0.5))
		return z[0]*z[0] + 1e6*dot(z[1:], z[1:])
	}
}

func sharpRidge(in instance) ([]float64, shape) {
	xopt, m := in.optimum(), in.skew(10)
	return xopt, func(x, u, v []float64) float64 {
		z := m.apply(v, subtract(u, x, xopt))
		return z[0]*z[0] + 100*math.Sqrt(dot(z[1:], z[1:]))
	}
}

func differentPowers(in instance) ([]float64, shape) {
	xopt, rotation := in.optimum(), in.second().rotation()
	return xopt, func(x, u, v []float64) float64 {
		sum := 0.0
		for i, z := range rotation.apply(v, subtract(u, x, xopt)) {
			sum += math.Exp((2 + 4*fraction(i, len(x))) * math.Log(math.Abs(z)))
		}
		return math.Sqrt(sum)
	}
}
