package bbob

import "math"

// wells is the periodic part of Rastrigin's function.
func wells(z []float64) float64 {
	sum := 0.0
	for _, v := range z {
		sum += 1 - math.Cos(2*math.Pi*v)
	}
	return 10 * sum
}

func rastrigin(z []float64) float64 { return wells(z) + dot(z, z) }

func separableRastrigin(in instance) ([]float64, shape) {
	xopt, stretch := in.optimum(), in.stretch(10)
	return xopt, func(x, u, _ []float64) float64 {
		return rastrigin(scale(lean(rippleAll(subtract(u, x, xopt)), 0.2), stretch))
	}
}

func buecheRastrigin(in instance) ([]float64, shape) {
	xopt, stretch := in.optimum(), in.stretch(10)
	for i := 0; i < in.dim; i += 2 {
		xopt[i] = math.Abs(xopt[i])
	}
	return xopt, func(x, u, _ []float64) float64 {
		z := scale(rippleAll(subtract(u, x, xopt)), stretch)
		for i := 0; i < len(z); i += 2 {
			if z[i] > 0 {
				z[i] *= 10
			}
		}
		return rastrigin(z) + 100*penalty(x, Edge)
	}
}

func rotatedRastrigin(in instance) ([]float64, shape) {
	xopt, inner, outer := in.optimum(), in.second().rotation(), in.skew(10)
	return xopt, func(x, u, v []float64) float64 {
		return rastrigin(outer.apply(u, lean(rippleAll(inner.apply(v, subtract(u, x, xopt))), 0.2)))
	}
}

func weierstrass(in instance) ([]float64, shape) {
	const terms = 12
	xopt, inner, outer := in.optimum(), in.second().rotation(), in.skew(0.01)
	n := float64(in.dim)
	return xopt, func(x, u, v []float64) float64 {
		sum := 0.0
		for _, z := range outer.apply(u, rippleAll(inner.apply(v, subtract(u, x, xopt)))) {
			// Each term triples the angle, which cubing a unit complex number
			// does much faster than a new cosine.
			sin, cos := math.Sincos(2 * math.Pi * z)
			amplitude := 1.0
			for range terms {
				sum += amplitude * (1 - cos)
				amplitude /= 2
				cos, sin = cos*(cos*cos-3*sin*sin), sin*(3*cos*cos-sin*sin)
			}
		}
		mean := max(0, sum/n)
		return 10*mean*mean*mean + 10/n*penalty(x, Edge)
	}
}

func schaffer(condition float64) func(instance) ([]float64, shape) {
	return func(in instance) ([]float64, shape) {
		xopt, inner, outer := in.optimum(), in.second().rotation(), in.stretchedRotation(condition)
		return xopt, func(x, u, v []float64) float64 {
			z := outer.apply(u, lean(inner.apply(v, subtract(u, x, xopt)), 0.5))
			sum := 0.0
			for i := 1; i < len(z); i++ {
				squared := z[i-1]*z[i-1] + z[i]*z[i]
				if math.IsInf(squared, 1) {
					return squared
				}
				wave := math.Sin(50 * math.Exp(0.1*math.Log(squared)))
				sum += math.Sqrt(math.Sqrt(squared)) * (1 + wave*wave)
			}
			mean := sum / float64(len(z)-1)
			return mean*mean + 10*penalty(x, Edge)
		}
	}
}

func griewankRosenbrock(in instance) ([]float64, shape) {
	return in.turnedValley(func(z []float64) float64 {
		sum := 0.0
		for i := 1; i < len(z); i++ {
			s := valley(z[i-1], z[i])
			sum += s/4000 - math.Cos(s)
		}
		return 10 + 10*sum/float64(len(z)-1)
	})
}

func schwefel(in instance) ([]float64, shape) {
	const best, depth = 4.2096874637, 418.9828872724339
	xopt, stretch := signs(uniform(in.dim, in.seed), 0.5, best/2), in.stretch(10)
	return xopt, func(x, z, _ []float64) float64 {
		sum, previous := 0.0, 0.0
		for i := range z {
			offset := x[i]*math.Copysign(2, xopt[i]) - best
			z[i] = 100 * (stretch[i]*(offset+0.25*previous) + best)
			sum += z[i] * math.Sin(math.Sqrt(math.Abs(z[i])))
			previous = offset
		}
		return 0.01 * (penalty(z, 500) + depth - sum/float64(len(z)))
	}
}

// A peak is one Gaussian hill of Gallagher's function, in rotated coordinates.
type peak struct {
	logHeight      float64
	centre, widths []float64
}

// gallagher scatters count peaks within ±spread. The first is the highest.
func gallagher(count int, firstCondition, spread float64) func(instance) ([]float64, shape) {
	return func(in instance) ([]float64, shape) {
		n, rotation := in.dim, in.rotation()
		places, ranks := uniform(n*count, in.seed), permutation(count-1, in.seed)
		for i := range places {
			places[i] = 2*spread*places[i] - spread
			if i < n {
				places[i] *= 0.8
			}
		}
		peaks := make([]peak, count)
		for k := range peaks {
			height, condition := 10.0, firstCondition
			if k > 0 {
				height = 1.1 + 8*fraction(k-1, count-1)
				condition = math.Pow(1000, fraction(ranks[k-1], count-1))
			}
			widths := make([]float64, n)
			for i, rank := range permutation(n, in.seed+1000*int64(k)) {
				widths[i] = math.Pow(condition, fraction(rank, n)-0.5) / float64(2*n)
			}
			peaks[k] = peak{math.Log(height / 10), rotation.apply(make([]float64, n), places[k*n:(k+1)*n]), widths}
		}
		return places[:n], func(x, u, _ []float64) float64 {
			gap := ripple(-10 * math.Expm1(highest(peaks, rotation.apply(u, x))))
			return gap*gap + penalty(x, Edge)
		}
	}
}

// highest compares logarithms, so that only the winner needs an exponential.
func highest(peaks []peak, z []float64) float64 {
	top := math.Inf(-1)
	for k := range peaks {
		level, centre, widths := peaks[k].logHeight, peaks[k].centre[:len(z)], peaks[k].widths[:len(z)]
		for i, v := range z {
			level -= widths[i] * (v - centre[i]) * (v - centre[i])
		}
		if level > top {
			top = level
		}
	}
	return top
}

func katsuura(in instance) ([]float64, shape) {
	const octaves = 32
	xopt, m := in.optimum(), in.skew(100)
	n := float64(in.dim)
	exponent := 10 / math.Pow(n, 1.2)
	return xopt, func(x, u, v []float64) float64 {
		logProduct := 0.0
		for i, z := range m.apply(v, subtract(u, x, xopt)) {
			sum, weight := 0.0, 1.0
			for range octaves {
				z, weight = 2*z, weight/2
				sum += weight * math.Abs(z-math.RoundToEven(z))
			}
			logProduct += math.Log(1 + float64(i+1)*sum)
		}
		return 10/(n*n)*math.Expm1(exponent*logProduct) + penalty(x, Edge)
	}
}

func lunacek(in instance) ([]float64, shape) {
	const near = 2.5 // the centre of the funnel that holds the optimum
	xopt, m := signs(normal(in.dim, in.seed), 0, near/2), in.skew(100)
	n := float64(in.dim)
	flatness := 1 - 1/(2*math.Sqrt(n+20)-8.2)
	far := -math.Sqrt((near*near - 1) / flatness)
	return xopt, func(x, u, v []float64) float64 {
		decoy := 0.0
		for i := range u {
			mirrored := x[i] * math.Copysign(2, xopt[i])
			u[i] = mirrored - near
			decoy += (mirrored - far) * (mirrored - far)
		}
		return min(dot(u, u), n+flatness*decoy) + wells(m.apply(v, u)) + 1e4*penalty(x, Edge)
	}
}
