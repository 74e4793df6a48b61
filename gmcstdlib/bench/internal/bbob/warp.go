package bbob

import "math"

// A matrix is square and stored by rows.
type matrix []float64

// apply sets dst to m·x and returns it. The two must not overlap.
func (m matrix) apply(dst, x []float64) []float64 {
	n := len(x)
	for i := range dst {
		dst[i] = dot(x, m[i*n:(i+1)*n])
	}
	return dst
}

func (m matrix) transposed(n int) matrix {
	t := make(matrix, len(m))
	for i := range n {
		for j := range n {
			t[j*n+i] = m[i*n+j]
		}
	}
	return t
}

func dot(a, b []float64) float64 {
	b = b[:len(a)]
	sum := 0.0
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}

// subtract sets dst to x - origin and returns it.
func subtract(dst, x, origin []float64) []float64 {
	for i := range dst {
		dst[i] = x[i] - origin[i]
	}
	return dst
}

// scale multiplies z by factors in place.
func scale(z, factors []float64) []float64 {
	for i := range z {
		z[i] *= factors[i]
	}
	return z
}

func weightedSquares(z, weights []float64) float64 {
	sum := 0.0
	for i, v := range z {
		sum += weights[i] * v * v
	}
	return sum
}

// fraction runs from 0 to 1 as i runs through n indices.
func fraction(i, n int) float64 { return float64(i) / float64(n-1) }

func roundHalfUp(v float64) float64 { return math.Floor(v + 0.5) }

// ripple is the definitions' T_osz, which adds smooth irregularities at every scale.
func ripple(v float64) float64 {
	if v == 0 {
		return 0
	}
	c1, c2 := 10.0, 7.9
	if v < 0 {
		c1, c2 = 5.5, 3.1
	}
	h := math.Log(math.Abs(v))
	return v * math.Exp(0.049*(math.Sin(c1*h)+math.Sin(c2*h)))
}

func rippleAll(z []float64) []float64 {
	for i, v := range z {
		z[i] = ripple(v)
	}
	return z
}

// lean is the definitions' T_asy, which steepens the positive side in place.
func lean(z []float64, beta float64) []float64 {
	for i, v := range z {
		if v > 0 {
			z[i] = v * math.Exp(beta*fraction(i, len(z))*math.Sqrt(v)*math.Log(v))
		}
	}
	return z
}

// penalty is the squared distance from x to the box [-edge, edge].
func penalty(x []float64, edge float64) float64 {
	sum := 0.0
	for _, v := range x {
		if excess := math.Abs(v) - edge; excess > 0 {
			sum += excess * excess
		}
	}
	return sum
}
