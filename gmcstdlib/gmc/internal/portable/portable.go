// Package portable gives random numbers and elementary functions whose bits
// are the same on every machine.
//
// The standard library does not: math.Exp picks an assembly kernel by CPU, and
// on some architectures the compiler fuses x*y+z into one rounding. Here every
// product that feeds a sum is wrapped in float64(), which forbids the fusion.
// The published search's seeded results depend on this package, so its results
// must never change.
package portable

import "math"

// ln 2 in two parts; the first has so few bits that its product with an
// exponent is exact.
const (
	ln2High = 0x1.62e42feep-1
	ln2Low  = math.Ln2 - ln2High
)

// Exp returns e**x, to within a few units in the last place.
func Exp(x float64) float64 {
	switch {
	case math.IsNaN(x):
		return x
	case x > 710:
		return math.Inf(1)
	case x < -746:
		return 0
	}
	k := math.Round(x / math.Ln2)
	r := x - float64(k*ln2High) - float64(k*ln2Low)
	sum := 0.0
	for _, c := range &expSeries {
		sum = float64(sum*r) + c
	}
	return math.Ldexp(sum, int(k))
}

// expSeries is 1/13!, 1/12!, … 1/0!, which is enough for |r| <= ln(2)/2.
var expSeries = [...]float64{
	1.0 / 6227020800, 1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880,
	1.0 / 40320, 1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 1.0 / 2, 1, 1,
}

// Log returns the natural logarithm of x, to within a few units in the last place.
func Log(x float64) float64 {
	if !(x > 0) || math.IsInf(x, 1) {
		return math.Log(x) // only exact special cases
	}
	m, k := math.Frexp(x)
	if m < math.Sqrt2/2 {
		m, k = m+m, k-1
	}
	// ln m = 2(s + s³/3 + s⁵/5 + …)
	s := (m - 1) / (m + 1)
	sum := 0.0
	for odd := 21.0; odd > 0; odd -= 2 {
		sum = float64(sum*s*s) + 2/odd
	}
	return float64(float64(k)*ln2High) + (float64(sum*s) + float64(float64(k)*ln2Low))
}

// Pow returns x**y for a positive x.
func Pow(x, y float64) float64 { return Exp(float64(y * Log(x))) }
