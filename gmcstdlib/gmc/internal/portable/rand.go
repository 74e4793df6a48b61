package portable

import (
	"math"
	"math/rand/v2"
)

// Rand draws from PCG-DXSM, whose stream is specified. It does its own
// conversions, because those of rand.Rand are not.
type Rand struct {
	pcg      rand.PCG
	spare    float64
	hasSpare bool
}

// NewRand returns the generator of one stream of a seed. Both numbers are
// hashed, so that neighbouring seeds and streams are unrelated.
func NewRand(seed, stream uint64) *Rand {
	r := new(Rand)
	high := splitMix(seed)
	low := splitMix(high ^ splitMix(^stream))
	r.pcg.Seed(high+splitMix(low), low)
	return r
}

// splitMix is the output function of Steele, Lea and Flood's SplitMix64.
func splitMix(z uint64) uint64 {
	z += 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Float64 returns a uniform number in [0, 1).
func (r *Rand) Float64() float64 { return float64(float64(int64(r.pcg.Uint64()>>11)) * 0x1p-53) }

// Signed returns a uniform number in [-1, 1).
func (r *Rand) Signed() float64 { return float64(float64(int64(r.pcg.Uint64())>>11) * 0x1p-52) }

// IntN returns a uniform integer in [0, n).
func (r *Rand) IntN(n int) int { return int(r.Float64() * float64(n)) }

// Normal returns a standard normal number, by Marsaglia's polar method.
func (r *Rand) Normal() float64 {
	if r.hasSpare {
		r.hasSpare = false
		return r.spare
	}
	for {
		u, v := r.Signed(), r.Signed()
		if s := float64(u*u) + float64(v*v); s > 0 && s < 1 {
			scale := math.Sqrt(-2 * Log(s) / s)
			r.spare, r.hasSpare = v*scale, true
			return u * scale
		}
	}
}
