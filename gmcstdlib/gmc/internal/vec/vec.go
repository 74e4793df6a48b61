// Package vec is the little linear algebra that Auto needs. As in package
// portable, sums keep a fixed order and products are never fused into them, so
// the bits are the same on every machine.
package vec

import "math"

// Dot returns a·b. b may be the longer.
func Dot(a, b []float64) float64 {
	b = b[:len(a)]
	var s0, s1, s2, s3 float64
	i := 0
	for ; i+4 <= len(a); i += 4 {
		p, q := a[i:i+4:i+4], b[i:i+4:i+4]
		s0 += float64(p[0] * q[0])
		s1 += float64(p[1] * q[1])
		s2 += float64(p[2] * q[2])
		s3 += float64(p[3] * q[3])
	}
	for ; i < len(a); i++ {
		s0 += float64(a[i] * b[i])
	}
	return (s0 + s1) + (s2 + s3)
}

// AddScaled adds c·x to dst. x may be the longer.
func AddScaled(dst []float64, c float64, x []float64) {
	x = x[:len(dst)]
	for i := range dst {
		dst[i] += float64(c * x[i])
	}
}

// Scale multiplies x by c.
func Scale(x []float64, c float64) {
	for i := range x {
		x[i] *= c
	}
}

// Largest returns the greatest magnitude in x.
func Largest(x []float64) float64 {
	top := 0.0
	for _, v := range x {
		top = max(top, math.Abs(v))
	}
	return top
}

// Distance returns the greatest difference between a and b in any one element.
func Distance(a, b []float64) float64 {
	top := 0.0
	for i, v := range a {
		top = max(top, math.Abs(v-b[i]))
	}
	return top
}

// Norm returns the length of x, even where its squares would overflow or vanish.
func Norm(x []float64) float64 {
	top, sum := Largest(x), 0.0
	if top == 0 {
		return 0
	}
	for _, v := range x {
		sum += float64((v / top) * (v / top))
	}
	return float64(top * math.Sqrt(sum))
}

// Finite reports whether v is neither NaN nor infinite.
func Finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// Matrix returns zeroed rows that share one block of memory.
func Matrix(rows, columns int) [][]float64 {
	block, m := make([]float64, rows*columns), make([][]float64, rows)
	for i := range m {
		m[i] = block[i*columns : (i+1)*columns : (i+1)*columns]
	}
	return m
}

// Apply sets dst to m·x.
func Apply(dst []float64, m [][]float64, x []float64) {
	for i := range dst {
		dst[i] = Dot(x, m[i])
	}
}

// Cholesky sets the lower triangle of l so that l·lᵀ = m, of which it reads the
// lower triangle. It reports whether m is positive definite.
func Cholesky(l, m [][]float64) bool {
	for i, row := range l {
		copy(row[:i], m[i])
		SolveLower(l, row[:i])
		pivot := m[i][i] - Dot(row[:i], row)
		if !(pivot > 0) || !Finite(pivot) {
			return false
		}
		row[i] = math.Sqrt(pivot)
	}
	return true
}

// SolveLower replaces x by l⁻¹·x, using the first len(x) rows of l.
func SolveLower(l [][]float64, x []float64) {
	for i := range x {
		x[i] = (x[i] - Dot(x[:i], l[i])) / l[i][i]
	}
}

// SolveUpper replaces x by l⁻ᵀ·x, using the first len(x) rows of l.
func SolveUpper(l [][]float64, x []float64) {
	for i := len(x) - 1; i >= 0; i-- {
		x[i] /= l[i][i]
		AddScaled(x[:i], -x[i], l[i])
	}
}
