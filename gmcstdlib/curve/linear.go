package curve

import "math"

// The little linear algebra that a fit needs is written out, because this
// package is compiled into native workers, which gonum would make slow to build.

// A matrix is a slice of columns.
type matrix [][]float64

func newMatrix(rows, columns int) matrix {
	cells := make([]float64, rows*columns)
	m := make(matrix, columns)
	for j := range m {
		m[j] = cells[j*rows : (j+1)*rows : (j+1)*rows]
	}
	return m
}

func dot(a, b []float64) float64 {
	b = b[:len(a)]
	sum := 0.0
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}

func norm(a []float64) float64 {
	sum := dot(a, a)
	if sum > 1e-280 && sum < 1e280 {
		return math.Sqrt(sum)
	}
	largest := 0.0
	for _, x := range a {
		largest = max(largest, math.Abs(x))
	}
	if largest == 0 || !finite(largest) {
		return largest
	}
	sum = 0
	for _, x := range a {
		sum += (x / largest) * (x / largest)
	}
	return largest * math.Sqrt(sum)
}

// addScaled adds factor times b to a.
func addScaled(a []float64, factor float64, b []float64) {
	b = b[:len(a)]
	for i := range a {
		a[i] += factor * b[i]
	}
}

func divide(a []float64, divisor float64) {
	for i := range a {
		a[i] /= divisor
	}
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// qr is a Householder factorization A = QR of a matrix with no more columns
// than rows.
type qr struct {
	mirrors matrix // column j holds, from row j on, the normal of a reflection
	r       matrix
}

// factor overwrites a, and keeps it.
func (f *qr) factor(a matrix) {
	if len(f.r) != len(a) {
		f.r = newMatrix(len(a), len(a))
	}
	f.mirrors = a
	for j, column := range a {
		copy(f.r[j], column[:j])
		normal := column[j:]
		length := math.Copysign(norm(normal), normal[0])
		f.r[j][j] = -length
		if length == 0 {
			continue
		}
		divide(normal, length)
		normal[0]++
		for _, later := range a[j+1:] {
			mirror(later[j:], normal)
		}
	}
}

// mirror reflects v in a normal whose squared length is twice its first entry.
func mirror(v, normal []float64) {
	if normal[0] != 0 {
		addScaled(v, -dot(normal, v)/normal[0], normal)
	}
}

// project overwrites b with Qᵀb, and returns the part that A's columns span.
func (f *qr) project(b []float64) []float64 {
	for j, column := range f.mirrors {
		mirror(b[j:], column[j:])
	}
	return b[:len(f.r)]
}

// solve returns, in b's memory, the x that brings Ax nearest to b.
func (f *qr) solve(b []float64) []float64 {
	x := f.project(b)
	for j := len(x) - 1; j >= 0; j-- {
		x[j] /= f.r[j][j]
		addScaled(x[:j], -x[j], f.r[j])
	}
	return x
}

// singular overwrites a, and returns its singular values and right singular
// vectors, unordered. One-sided Jacobi rotations keep the small values accurate.
func singular(a matrix) (values []float64, vectors matrix) {
	vectors = newMatrix(len(a), len(a))
	for j := range vectors {
		vectors[j][j] = 1
	}
	for sweep, turned := 0, true; turned && sweep < 60; sweep++ {
		turned = false
		for i := range a {
			for j := range i {
				ii, jj, ij := dot(a[i], a[i]), dot(a[j], a[j]), dot(a[i], a[j])
				if math.Abs(ij) <= 4*epsilon*math.Sqrt(ii*jj) || min(ii, jj) < 1e-40 {
					continue
				}
				sin, cos := math.Sincos(math.Atan(2*ij/(jj-ii)) / 2)
				rotate(a[i], a[j], sin, cos)
				rotate(vectors[i], vectors[j], sin, cos)
				turned = true
			}
		}
	}
	for _, column := range a {
		values = append(values, norm(column))
	}
	return values, vectors
}

func rotate(a, b []float64, sin, cos float64) {
	for i := range a {
		a[i], b[i] = cos*a[i]-sin*b[i], sin*a[i]+cos*b[i]
	}
}

// epsilon is the gap between 1 and the next float64.
const epsilon = 0x1p-52
