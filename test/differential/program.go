// Package differential generates random numeric Go programs, for tests that compare cells with the
// Go compiler, and native jobs with interpreted ones.
//
// A program ends soon, and has one right output: it does nothing that the language leaves open.
// Calls inside expressions have no effects, floats are tamed before they become integers, capacity is
// clipped after append, and only statements made for the purpose can panic.
package differential

import (
	"fmt"
	"go/types"
	"math/rand/v2"
	"strings"
)

// Imports and Prelude come before any program. Programs of different seeds can share one file.
const (
	Imports = `import (
	"fmt"
	"iter"
	"maps"
	"math"
	"math/bits"
	"slices"
)
`
	Prelude = `var _, _, _, _ = fmt.Sprint, maps.Clone[map[int]int], bits.Len, slices.Clip[[]int]

type Valuer interface{ Value(float64) float64 }

type Number interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr | ~float32 | ~float64
}

// tame maps any float into (-100, 100).
func tame(v float64) float64 {
	if v != v || math.IsInf(v, 0) {
		return 7
	}
	return math.Mod(v, 100)
}

func horner[T Number](x T, coefficients ...T) (sum T) {
	for _, c := range coefficients {
		sum = sum*x + c/3
	}
	return
}

func choose[T any](first bool, a, b T) T {
	if first {
		return a
	}
	return b
}

func steps[T Number](from T, n int) iter.Seq2[int, T] {
	return func(yield func(int, T) bool) {
		for i := 0; i < n && yield(i, from); i++ {
			from += 3
		}
	}
}
`
)

// A Program is top-level declarations, each of which needs only those before it, and statements.
type Program struct {
	Declarations, Statements []string
}

// New returns the program of a seed. Its statements print its results.
func New(seed uint64) Program {
	g := newGenerator(seed, global)
	g.function = &frame{effect: global, prints: true}
	for _, declared := range g.functions {
		g.function.cost = 0
		if call := g.callStatementOf(func(f function) bool { return f.name == declared.name }); call != "" {
			g.program.Statements = append(g.program.Statements, call)
		}
		for range 1 + g.IntN(3) {
			g.program.Statements = append(g.program.Statements, g.statement(3))
		}
	}
	g.program.Statements = append(g.program.Statements, g.observeAll(g.variables))
	return g.program
}

// NewObjective returns the program of a seed whose statements set the variable objective to a
// func(x []float64) float64 without side effects, for any x that is not empty.
func NewObjective(seed uint64) Program {
	g := newGenerator(seed, onArguments)
	g.function = &frame{effect: global}
	captured := g.declaration(g.composites[g.IntN(len(g.composites))])
	x := variable{name: "x", typ: &goType{kind: sliceKind, name: "[]float64", elem: floatType}}
	body, _ := g.body(&frame{effect: pure, results: []*goType{floatType}, objective: true}, []variable{x}, 8+g.IntN(6))
	switch g.IntN(3) {
	case 0:
		g.program.Statements = []string{captured, "objective := func(x []float64) " + body}
	case 1:
		g.program.Statements = []string{fmt.Sprintf("objective := func() func([]float64) float64 {\n%s\n_ = %s\nreturn func(x []float64) %s\n}()",
			captured, g.variables[len(g.variables)-1].name, body)}
	default:
		g.program.Statements = []string{captured}
		g.program.Statements = append(g.program.Statements, "func named(x []float64) "+body, "objective := named")
	}
	return g.program
}

// Source returns the program as declarations, with its statements in a function of the given name.
func (p Program) Source(function string) string {
	return fmt.Sprintf("%s\n\nfunc %s() {\n%s\n}\n", strings.Join(p.Declarations, "\n\n"), function, strings.Join(p.Statements, "\n"))
}

// A generator holds what the code being written can refer to.
type generator struct {
	*rand.Rand
	seed    uint64
	program Program
	names   int

	constants           *types.Package
	scalars, composites []*goType
	variables           []variable
	functions           []function
	function            *frame
}

// newGenerator writes the declarations. No function among them has more than the given effect.
func newGenerator(seed uint64, most effect) *generator {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0)), seed: seed, constants: types.NewPackage("main", "main")}
	g.function = &frame{effect: pure, leaf: true}
	g.declareConstants()
	g.declareScalars()
	for _, t := range g.scalars {
		g.declareGlobal(t, g.constant(t))
	}
	g.declareComposites()
	for range 2 + g.IntN(4) {
		g.declareFunction(effect(g.IntN(int(most) + 1)))
		g.function = &frame{effect: pure}
		t := g.anyType()
		g.declareGlobal(t, g.operand(t, 2))
	}
	return g
}

func (g *generator) declare(format string, args ...any) {
	g.program.Declarations = append(g.program.Declarations, fmt.Sprintf(format, args...))
}

func (g *generator) declareGlobal(t *goType, value string) {
	name := g.globalName("g")
	g.declare("var %s %s = %s", name, t, value)
	g.variables = append(g.variables, variable{name: name, typ: t})
}

func (g *generator) name(prefix string) string {
	g.names++
	return fmt.Sprint(prefix, g.names)
}

func (g *generator) globalName(prefix string) string { return fmt.Sprint(g.name(prefix), "_", g.seed) }

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func (g *generator) oneOf(texts ...string) string { return pick(g, texts) }

func pick[T any](g *generator, from []T) T { return from[g.IntN(len(from))] }

// attempt calls random makers until one gives text. At least one must always be able to.
func (g *generator) attempt(makers ...func() string) string {
	for {
		if text := pick(g, makers)(); text != "" {
			return text
		}
	}
}

func list(n int, item func(i int) string) string {
	items := make([]string, n)
	for i := range items {
		items[i] = item(i)
	}
	return strings.Join(items, ", ")
}
