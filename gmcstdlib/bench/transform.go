package bench

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

const maxRotatedDim = 1000 // a rotation takes dim³ steps to build

// Shifted gives p with each variable shifted, and mirrored or not, at random.
// The box stays, and Optima[0] moves to between 10% and 40% of each range from
// one of its ends, off the box's diagonal. If the optimum's position is unknown,
// the box moves with the function. Start is dropped.
//
// The optimum stays the global one. Unless p.Everywhere is set, p.F is never
// called outside p.Bounds: a point that maps there takes the value of the
// nearest point inside, made worse by the distance. Bounds must be finite.
// Log-scaled variables shift by a factor and integers by an integer.
func Shifted(p Problem, seed uint64) (Problem, error) {
	m, rng, err := newMotion(p, seed, "shifted")
	if err != nil {
		return Problem{}, err
	}
	m.mirror(rng)
	places := offDiagonalPlaces(len(m.axes), rng)
	for i, a := range m.axes {
		m.to[i] = a.move(a.Lo, places[i]*a.width())
	}
	return m.problem(), nil
}

// Mirrored gives p with each variable reversed within its range, or not, at
// random. Start is dropped. Bounds must be finite.
func Mirrored(p Problem, seed uint64) (Problem, error) {
	m, rng, err := newMotion(p, seed, "mirrored")
	if err != nil {
		return Problem{}, err
	}
	m.mirror(rng)
	for i, a := range m.axes {
		if m.signs[i] < 0 {
			m.to[i] = a.clamp(a.move(a.Hi, -a.offset(m.from[i], a.Lo)))
		}
	}
	return m.problem(), nil
}

// Rotated gives p turned at random about Optima[0], with each range as its
// variable's unit, so that the variables can no longer be optimized one by one.
// If the optimum's position is unknown, p turns about the centre of the box,
// which grows to hold all of the old one. Integer and fixed variables do not
// turn. The rest is as for [Shifted]. The limit is 1000 variables.
func Rotated(p Problem, seed uint64) (Problem, error) {
	if p.Dim() > maxRotatedDim {
		return Problem{}, p.invalid(fmt.Errorf("at most %d variables can be rotated, not %d", maxRotatedDim, p.Dim()))
	}
	m, rng, err := newMotion(p, seed, "rotated")
	if err != nil {
		return Problem{}, err
	}
	for i, a := range m.axes {
		if !a.Integer && a.width() > 0 {
			m.turning = append(m.turning, i)
		}
	}
	m.rotation = randomRotation(len(m.turning), rng)
	return m.problem(), nil
}

func newMotion(p Problem, seed uint64, kind string) (*motion, *rand.Rand, error) {
	if err := p.check(); err != nil {
		return nil, nil, err
	}
	if len(p.Bounds) == 0 {
		return nil, nil, p.invalid(fmt.Errorf("it needs Bounds to be %s", kind))
	}
	m := &motion{source: p.clone(), kind: kind, seed: seed, name: p.label() + " " + kind, signs: all(p.Dim(), 1)}
	for i, bound := range p.Bounds {
		a := axis(bound)
		if a.Integer {
			// Steps of a log scale would skip some integers.
			a.Lo, a.Hi, a.Log = math.Ceil(a.Lo), math.Floor(a.Hi), false
		}
		if !finite(a.width()) || a.Lo > a.Hi || a.Log && a.Lo <= 0 {
			return nil, nil, p.invalid(fmt.Errorf("its Bounds[%d] must be a finite range, positive if Log, to be %s", i, kind))
		}
		anchor := a.move(a.Lo, a.width()/2)
		if len(p.Optima) > 0 {
			anchor = p.Optima[0][i]
		}
		if a.clamp(anchor) != anchor {
			return nil, nil, p.invalid(fmt.Errorf("Optima[0] lies outside Bounds[%d]", i))
		}
		m.axes, m.widths, m.from = append(m.axes, a), append(m.widths, a.width()), append(m.from, anchor)
	}
	m.to = slices.Clone(m.from)
	// The name is part of the seed, so one seed moves each problem of a list differently.
	return m, rand.New(rand.NewPCG(mix(seed), nameHash(m.name))), nil
}

func nameHash(name string) uint64 {
	hash := uint64(0)
	for _, b := range []byte(name) {
		hash = mix(hash + uint64(b))
	}
	return hash
}

// mix is the output function of Steele, Lea and Flood's SplitMix64.
func mix(z uint64) uint64 {
	z += 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

func (m *motion) mirror(rng *rand.Rand) {
	for i := range m.signs {
		m.signs[i] = float64(2*rng.IntN(2) - 1)
	}
}

// offDiagonalPlaces draws fractions of a range that are neither central nor all alike.
func offDiagonalPlaces(n int, rng *rand.Rand) []float64 {
	places := make([]float64, n)
	for {
		for i := range places {
			places[i] = 0.1 + 0.3*rng.Float64()
			if rng.IntN(2) == 0 {
				places[i] = 1 - places[i]
			}
		}
		if n == 1 || slices.Max(places)-slices.Min(places) >= 0.1 {
			return places
		}
	}
}

// randomRotation makes normal vectors orthonormal, by Gram-Schmidt.
func randomRotation(n int, rng *rand.Rand) [][]float64 {
	rows := make([][]float64, n)
	for i := range rows {
		row := make([]float64, n)
		for k := range row {
			row[k] = rng.NormFloat64()
		}
		for _, earlier := range rows[:i] {
			overlap := dot(row, earlier)
			for k := range row {
				row[k] -= overlap * earlier[k]
			}
		}
		length := math.Sqrt(dot(row, row))
		for k := range row {
			row[k] /= length
		}
		rows[i] = row
	}
	return rows
}

func dot(a, b []float64) float64 {
	sum := 0.0
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}
