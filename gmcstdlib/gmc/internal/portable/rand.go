package portable

import "math/rand/v2"

// Rand draws from PCG-DXSM, whose stream is specified. It does its own
// conversions, because those of rand.Rand are not.
type Rand struct{ pcg rand.PCG }

// NewRand returns the generator of one stream of a seed. Both numbers are
// hashed, so that neighbouring seeds and streams are unrelated.
func NewRand(seed, stream uint64) *Rand {
	r := new(Rand)
	high := Mix(seed)
	low := Mix(high ^ Mix(^stream))
	r.pcg.Seed(high+Mix(low), low)
	return r
}

// Mix is the output function of Steele, Lea and Flood's SplitMix64.
func Mix(z uint64) uint64 {
	z += 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Float64 returns a uniform number in [0, 1).
func (r *Rand) Float64() float64 { return float64(float64(int64(r.pcg.Uint64()>>11)) * 0x1p-53) }

// Signed returns a uniform number in [-1, 1).
func (r *Rand) Signed() float64 { return float64(float64(int64(r.pcg.Uint64())>>11) * 0x1p-52) }

// Step returns Float64()*guide times Signed(), the paper's rx*cx, in one call.
func (r *Rand) Step(guide float64) float64 {
	rx := float64(float64(int64(r.pcg.Uint64()>>11))*0x1p-53) * guide
	cx := float64(float64(int64(r.pcg.Uint64())>>11) * 0x1p-52)
	return float64(rx * cx)
}

// IntN returns a uniform integer in [0, n).
func (r *Rand) IntN(n int) int { return int(r.Float64() * float64(n)) }

// Bell returns a nearly normal number of mean 0 and variance 1, for the price
// of one draw: it is the sum of four uniform numbers.
func (r *Rand) Bell() float64 {
	const (
		top      = 1<<16 - 1
		toNormal = 1.7320508075688772 / (1 << 16) // √3: each term has a variance of 1/12
	)
	u := r.pcg.Uint64()
	return float64(float64(int64(u&top+u>>16&top+u>>32&top+u>>48)-2*top) * toNormal)
}

// LogUniform returns a number between two positive ones, with every decade as likely.
func (r *Rand) LogUniform(lo, hi float64) float64 { return float64(lo * Pow(hi/lo, r.Float64())) }
