package bench

import (
	"fmt"
	"math"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

const maxAtoms = 1000

// clusterEnergies are the putative minima by number of atoms, from the
// Cambridge Cluster Database.
var clusterEnergies = [...]float64{
	2: -1.0, 3: -3.0, 4: -6.0, 5: -9.103852, 6: -12.712062, 7: -16.505384,
	8: -19.821489, 9: -24.11336, 10: -28.422532, 11: -32.76597, 12: -37.9676, 13: -44.326801,
	14: -47.845157, 15: -52.322627, 16: -56.815742, 17: -61.317995, 18: -66.530949, 19: -72.659782,
	20: -77.177043, 21: -81.684571, 22: -86.809782, 23: -92.844472, 24: -97.348815, 25: -102.372663,
	26: -108.315616, 27: -112.873584, 28: -117.822402, 29: -123.587371, 30: -128.286571, 31: -133.586422,
	32: -139.635524, 33: -144.842719, 34: -150.044528, 35: -155.756643, 36: -161.825363, 37: -167.033672,
	38: -173.928427,
}

// LennardJones gives the energy of a cluster of 2 to 1000 atoms, the sum of
// 4(r⁻¹² - r⁻⁶) over their pairs. The variables are x, y and z of each atom in
// turn, within ±0.75·∛atoms.
//
// Up to 38 atoms Best is the lowest energy known, to six decimals, from the
// Cambridge Cluster Database. Optima is empty, since any turn or renumbering
// of a cluster is as good.
func LennardJones(atoms int) (Problem, error) {
	if atoms < 2 || atoms > maxAtoms {
		return Problem{}, fmt.Errorf("bench: a Lennard-Jones cluster takes 2 to %d atoms, not %d", maxAtoms, atoms)
	}
	edge := 0.75 * math.Cbrt(float64(atoms))
	p := Problem{Name: fmt.Sprintf("LJ%d", atoms), F: clusterEnergy, Bounds: gmc.Box(3*atoms, -edge, edge), Everywhere: true}
	if atoms < len(clusterEnergies) {
		p.Best, p.BestKnown = clusterEnergies[atoms], true
	}
	return p.builtin(&recipe{Kind: "Lennard-Jones", Size: atoms}, nil), nil
}

func clusterEnergy(x []float64) float64 {
	sum := 0.0
	for ; len(x) >= 3; x = x[3:] {
		a, b, c := x[0], x[1], x[2]
		for other := x[3:]; len(other) >= 3; other = other[3:] {
			squared := square(a-other[0]) + square(b-other[1]) + square(c-other[2])
			sixth := 1 / (squared * squared * squared)
			sum += sixth * (sixth - 1) // +Inf, not NaN, where two atoms coincide
		}
	}
	return 4 * sum
}
