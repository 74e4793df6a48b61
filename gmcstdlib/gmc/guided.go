package gmc

import "slices"

// searchGuided makes one run of the published search, freed of its two ties to
// the paper's test problems: steps of absolute size, and a joint move that
// follows the diagonal.
func (r *run) searchGuided() {
	largest := slices.Max(r.Guides)
	units := make([]float64, len(r.vars))
	for i := range units {
		v := &r.vars[i]
		span := v.width
		if v.open {
			span *= openReach
		}
		units[i] = span / largest
	}
	r.guidedMonteCarlo(r.startingPoint(), units, true)
}

// openReach is how many home ranges the largest step spans where the home
// range is only a guess.
const openReach = 10
