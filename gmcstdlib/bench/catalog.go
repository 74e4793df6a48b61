package bench

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

const maxDim = 100_000

// A family builds one kind of problem in any dimension from least to most.
type family struct {
	name, alias        string
	usual, least, most int
	build              func(n int) Problem
}

func sole(name, alias string, dim int, build func() Problem) family {
	return family{name, alias, dim, dim, dim, func(int) Problem { return build() }}
}

// cube is a problem with the same range and the same start for every variable.
func cube(f func([]float64) float64, lo, hi, start, best float64, optima ...[]float64) Problem {
	n := len(optima[0])
	return Problem{F: f, Bounds: gmc.Box(n, lo, hi), Start: all(n, start), Optima: optima, Best: best}
}

func maximized(p Problem) Problem {
	p.Maximize = true
	return p
}

func all(n int, v float64) []float64 { return slices.Repeat([]float64{v}, n) }

// Table 2 gives no range for B, C, T2 and TC; theirs hold the start and the optimum.
var families = []family{
	sole("S5", "Shekel5", 4, func() Problem {
		return cube(shekel(5), 0, 10, 5, -10.153199679058227,
			[]float64{4.000037152819676, 4.00013327659156, 4.000037152819676, 4.00013327659156})
	}),
	sole("S7", "Shekel7", 4, func() Problem {
		return cube(shekel(7), 0, 10, 5, -10.40294056681866,
			[]float64{4.000572916185823, 4.000689366185305, 3.9994897088591506, 3.9996061588586316})
	}),
	sole("S10", "Shekel10", 4, func() Problem {
		return cube(shekel(10), 0, 10, 5, -10.536409816692043,
			[]float64{4.000746531592046, 4.000592934138532, 3.9996633980403224, 3.9995098005868077})
	}),
	sole("BR", "Branin", 2, func() Problem {
		return Problem{
			F: branin, Bounds: []gmc.Bound{{Lo: -4, Hi: 10}, {Lo: 2, Hi: 13}}, Start: all(2, 0), Best: 5 / (4 * math.Pi),
			Optima: [][]float64{{math.Pi, 2.275}, {-math.Pi, 12.275}, {3 * math.Pi, 2.475}},
		}
	}),
	sole("H3", "Hartman3", 3, func() Problem {
		return cube(hartman(hartman3), 0, 1, 0, -3.862782147820755,
			[]float64{0.11461433858967196, 0.5556488499718569, 0.8525469535208658})
	}),
	sole("H6", "Hartman6", 6, func() Problem {
		return cube(hartman(hartman6), 0, 1, 0, -3.3223680114155147, []float64{
			0.20168951100670543, 0.15001069182345797, 0.476873974221897,
			0.2753324304940561, 0.31165161660011326, 0.6573005340656204,
		})
	}),
	sole("GP", "Goldstein-Price", 2, func() Problem {
		return Problem{F: goldsteinPrice, Bounds: gmc.Box(2, -2, 2), Start: []float64{1, 0}, Best: 3, Optima: [][]float64{{0, -1}}}
	}),
	{"cos", "", 2, 1, maxDim, func(n int) Problem { return cube(cosineMixture, -1, 10, 10, 0, all(n, 0)) }},
	{"BC_cos", "", 2, 1, maxDim, func(n int) Problem {
		return maximized(cube(breimanCutlerCosine, -1, 1, 10, float64(n)/10, all(n, 0)))
	}},
	sole("B", "cosX1X2", 2, func() Problem { return cube(cosineProduct, -10, 10, 10, 0, all(2, 0)) }),
	sole("C", "cosX1+X2", 2, func() Problem { return cube(cosineOfSum, -10, 10, 10, 0, all(2, 0)) }),
	// With more than 12 variables, rounding in the deepest well hides the shallowest.
	{"E", "ModifiedShekel", 5, 1, 12, func(n int) Problem {
		optimum, best := make([]float64, n), 0.0
		for i := range optimum {
			optimum[i] = float64(2 * (i + 1))
			best -= math.Pow10(i - 1)
		}
		// Table 2's range of [0, 12] would exclude the optimum beyond six variables.
		return cube(modifiedShekel, 0, max(12, float64(2*n+2)), 5, best, optimum)
	}},
	{"Ras", "", 2, 1, maxDim, func(n int) Problem { return cube(rastrigin18, -1, 10, 10, -float64(n), all(n, 0)) }},
	sole("HUMP", "Camel", 2, func() Problem {
		const a, b = 0.08984201310031806, 0.7126564030207396
		return cube(camelHump, -1, 1, 10, -1.0316284534898774, []float64{a, -b}, []float64{-a, b})
	}),
	{"T1", "", 2, 1, maxDim, func(n int) Problem {
		return cube(doubleWell, -3, 3, 10, -78.33233140754283*float64(n), all(n, -2.903534027771177))
	}},
	sole("T2", "", 2, func() Problem { return cube(rippledBowl, -10, 10, 10, 0, all(2, 0)) }),
	{"Exp", "", 4, 1, maxDim, func(n int) Problem { return maximized(cube(bell, -1, 1, 0.5, 1, all(n, 0))) }},
	sole("TC", "", 2, func() Problem { return maximized(cube(shallowDome, 0, 200, 0, 100, all(2, 100))) }),
	{"Rosenbrock", "", 2, 2, maxDim, func(n int) Problem {
		p := cube(rosenbrock, -5, 10, 1, 0, all(n, 1))
		for i := 0; i < n; i += 2 {
			p.Start[i] = -1.2
		}
		return p
	}},
	{"Rastrigin", "", 2, 1, maxDim, func(n int) Problem {
		p := cube(rastrigin, -5.12, 5.12, 0, 0, all(n, 0))
		p.Start = nil
		return p
	}},
}

func (f family) problem(n int) Problem {
	p := f.build(n)
	p.Name, p.BestKnown, p.Everywhere = f.nameIn(n), true, true
	return p.builtin(&recipe{Kind: "family", Family: f.name, Size: n}, nil)
}

// nameIn follows Table 3, whose rows E and T1 carry no dimension.
func (f family) nameIn(n int) string {
	switch {
	case f.least == f.most:
		return f.name
	case f.name != "E" && f.name != "T1":
		return f.name + strconv.Itoa(n)
	case n == f.usual:
		return f.name
	}
	return f.name + "_" + strconv.Itoa(n)
}

// Names lists the families that [Lookup] knows: the paper's, then Rosenbrock and Rastrigin.
func Names() []string {
	names := make([]string, len(families))
	for i, f := range families {
		names[i] = f.name
	}
	return names
}

// Lookup gives a problem of one of the families in [Names], in dim variables.
// With dim 0 it takes the dimension from the name, as in "cos20", or else uses
// the family's usual one. Case does not matter.
func Lookup(name string, dim int) (Problem, error) {
	for _, f := range families {
		n, ok := f.match(name)
		if !ok {
			continue
		}
		switch {
		case n != 0 && dim != 0 && n != dim:
			return Problem{}, fmt.Errorf("bench: %s has %s, not %d", name, count(n, "variable"), dim)
		case dim != 0:
			n = dim
		case n == 0:
			n = f.usual
		}
		if f.least == f.most && n != f.usual {
			return Problem{}, fmt.Errorf("bench: %s has %s, not %d", f.name, count(f.usual, "variable"), n)
		}
		if n < f.least || n > f.most {
			return Problem{}, fmt.Errorf("bench: %s takes %d to %d variables, not %d", f.name, f.least, f.most, n)
		}
		return f.problem(n), nil
	}
	return Problem{}, fmt.Errorf("bench: no problem is named %q; the names are %s", name, strings.Join(Names(), ", "))
}

// match says whether name is of this family, and which dimension it states, if any.
func (f family) match(name string) (dim int, ok bool) {
	if strings.EqualFold(name, f.name) || f.alias != "" && strings.EqualFold(name, f.alias) {
		return 0, true
	}
	stem := strings.TrimRight(name, "0123456789")
	dim, err := strconv.Atoi(name[len(stem):])
	return dim, err == nil && dim > 0 && f.least < f.most && strings.EqualFold(strings.TrimSuffix(stem, "_"), f.name)
}

// PaperProblems gives the 28 rows of the paper's Table 3, in its order.
func PaperProblems() []Problem {
	problems := make([]Problem, len(table3))
	for i, row := range table3 {
		problems[i] = paperProblem(row.name)
	}
	return problems
}

func paperProblem(name string) Problem {
	p, err := Lookup(name, 0)
	if err != nil {
		panic(err) // the names come from this package's own tables
	}
	return p
}
