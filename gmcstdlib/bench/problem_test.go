package bench

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
	"github.com/gmckernel/gmckernel/internal/testenv"
)

// must ends the test with a panic if a call has failed.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("the error is %v; want one with %q", err, part)
	}
}

func randomPoint(p Problem, rng *rand.Rand) []float64 {
	x := make([]float64, p.Dim())
	for i, b := range p.Bounds {
		x[i] = b.Lo + rng.Float64()*(b.Hi-b.Lo)
	}
	return x
}

// checkOptima tests that F has the stated value at each optimum, and no better one near it or at random.
func checkOptima(t *testing.T, p Problem) {
	t.Helper()
	rng, slack := rand.New(rand.NewPCG(1, 2)), 1e-11*max(1, math.Abs(p.Best))
	if len(p.Optima) == 0 {
		t.Errorf("%s has no optimum", p.Name)
	}
	for _, optimum := range p.Optima {
		if f := p.F(optimum); math.Abs(f-p.Best) > slack {
			t.Errorf("%s: F is %v at the optimum, and Best is %v", p.Name, f, p.Best)
		}
		for k := range 60 {
			x := randomPoint(p, rng)
			for i := range x {
				x[i] = optimum[i] + (x[i]-optimum[i])*math.Pow10(-k%6)
			}
			if f := p.F(x); !(p.sense()*(f-p.Best) >= -slack) {
				t.Fatalf("%s: F is %v at %v, which beats %v", p.Name, f, x, p.Best)
			}
		}
		for i, b := range p.Bounds {
			if optimum[i] < b.Lo || optimum[i] > b.Hi {
				t.Errorf("%s: the optimum %v is outside the bounds", p.Name, optimum)
			}
		}
	}
}

func TestStatedOptimaAreTrue(t *testing.T) {
	problems := PaperProblems()
	if len(problems) != 28 || len(Names()) != 20 {
		t.Fatalf("%d rows and %d names", len(problems), len(Names()))
	}
	for _, f := range families {
		problems = append(problems, f.problem(f.least), f.problem(min(f.most, 12)))
	}
	for _, p := range slices.Concat(problems, must(BBOBSuite(2, 1)), must(BBOBSuite(5, 7))) {
		checkOptima(t, p)
	}
}

func TestMovedProblemsKeepTheirOptimum(t *testing.T) {
	own := Problem{
		Name: "own", Bounds: []gmc.Bound{{Lo: 0, Hi: 1}, {Lo: 1e-3, Hi: 1e3, Log: true}, {Lo: 2, Hi: 2}}, Optima: [][]float64{{0.5, 1, 2}}, Best: 1,
		F: func(x []float64) float64 { return 1 + square(math.Sqrt(x[0])-math.Sqrt(0.5)) + square(math.Log(x[1])) },
	}
	for seed, p := range append(PaperProblems(), own) {
		shifted := must(Shifted(p, uint64(seed)))
		checkOptima(t, shifted)
		checkOptima(t, must(Mirrored(p, uint64(seed))))
		checkOptima(t, must(Rotated(shifted, uint64(seed))))
		b := shifted.Bounds[0]
		if place := (shifted.Optima[0][0] - b.Lo) / (b.Hi - b.Lo); math.Abs(place-0.5) < 0.0999 || shifted.Start != nil {
			t.Errorf("%s has its optimum at %v of the range", shifted.Name, place)
		}
	}
}

func TestLookup(t *testing.T) {
	for name, want := range map[string]int{"s5": 4, "cos20": 20, "BC_cos3": 3, "T1": 2, "T1_5": 5, "branin": 2, "E": 5, "Rastrigin30": 30} {
		if p := must(Lookup(name, 0)); p.Dim() != want || must(Lookup(p.Name, 0)).Dim() != want {
			t.Errorf("%s is %v", name, p)
		}
	}
	for want, c := range map[string]struct {
		name string
		dim  int
	}{"the names are S5": {"S6", 0}, "S5 has 4 variables": {"S5", 3}, "cos3 has 3": {"cos3", 4}, "E takes 1 to 12": {"E", 13}, "not -1": {"cos", -1}} {
		_, err := Lookup(c.name, c.dim)
		wantError(t, err, want)
	}
}

func TestPointOfTheWrongLengthPanics(t *testing.T) {
	defer func() {
		err, _ := recover().(error)
		wantError(t, err, "cos2 takes 2 variables, not 3")
	}()
	must(Lookup("cos", 2)).F(make([]float64, 3))
}

func TestClusters(t *testing.T) {
	edge := math.Pow(2, 1.0/6) / math.Sqrt2 // a tetrahedron with every pair at the bottom of its well
	if p := must(LennardJones(4)); math.Abs(p.F([]float64{0, 0, 0, edge, edge, 0, edge, 0, edge, 0, edge, edge})-p.Best) > 1e-12 {
		t.Errorf("the tetrahedron does not have the energy %v", p.Best)
	}
	var published map[string]float64
	if err := json.Unmarshal(must(os.ReadFile(testenv.Shared(t, "data/lennard-jones.json"))), &published); err != nil {
		t.Fatal(err)
	}
	for atoms := 2; atoms <= 38; atoms++ {
		if got, want := must(LennardJones(atoms)).Best, published[strconv.Itoa(atoms)]; got != want {
			t.Errorf("LJ%d has %v, not %v", atoms, got, want)
		}
	}
}

func TestBuiltInObjectivesTravel(t *testing.T) {
	own := Problem{F: rosenbrock, Bounds: gmc.Box(3, -2, 2)}
	edited := must(Lookup("H3", 0))
	edited.Name, edited.Everywhere, edited.Bounds = "edited", false, gmc.Box(3, 0, 2)
	rng := rand.New(rand.NewPCG(1, 2))
	for p, hasInner := range map[*Problem]bool{
		new(must(Lookup("cos", 7))): false, new(must(BBOB(21, 3, 4))): false, new(must(Mirrored(must(LennardJones(5)), 1))): false,
		new(must(Rotated(must(Shifted(edited, 2)), 3))): false, new(must(Shifted(must(Rotated(own, 4)), 5))): true,
	} {
		edited.Bounds[0].Hi = 9 // too late to matter
		recipe, inner := host.Builtin.Describe(p.F)
		f, x := must(host.Builtin.Rebuild(recipe, inner)), randomPoint(*p, rng)
		if f(x) != p.F(x) || (inner != nil) != hasInner {
			t.Errorf("%s gives %v, and %v after the journey", p.Name, p.F(x), f(x))
		}
	}
	if recipe, _ := host.Builtin.Describe(func(x []float64) float64 { return edited.F(x) }); recipe != nil {
		t.Error("a user's function has a recipe")
	}
}
