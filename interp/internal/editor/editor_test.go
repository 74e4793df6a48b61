package editor

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/gmckernel/gmckernel/interp/internal/check"
	"github.com/gmckernel/gmckernel/interp/internal/magic"
	"github.com/gmckernel/gmckernel/interp/internal/source"
)

var earlierCells = []string{`
import "gonum.org/v1/gonum/mat"
import str "strings"

// A Point is a place in the plane.
type Point struct {
	// X is the abscissa.
	X float64
	Y float64 // the ordinate
	hidden int
}

// Norm is the distance from the origin.
func (p *Point) Norm() float64 { return math.Hypot(p.X, p.Y) }

type Body struct {
	Point
	Mass float64
}

// Unrelated.

/* rosen is a valley. */
func rosen(x []float64) float64 { return x[0] * scale }

const scale = 1.0 / 3
`, `
// The measurements.
données := []Body{{Mass: 1}}
res, _ := gmc.Minimize(rosen, gmc.Options{})
func helper() int { return 1 }
func stale() int { return helper() }
`, `func helper() string { return "" }`,
}

func newEditor(t testing.TB) Editor {
	t.Helper()
	e := Editor{check.NewEnv(), append(magic.Builtin(), magic.Magic{Name: "native", Usage: "[on [options]|off|auto]", Summary: "compile objectives"})}
	for i, text := range earlierCells {
		unit, err := e.Env.Check(&source.Cell{Name: fmt.Sprintf("In[%d]", i+1), Text: text})
		if err != nil {
			t.Fatal(err)
		}
		e.Env.Commit(unit)
	}
	return e
}

// atCaret removes the mark ‸ from code, and returns its offset. Without one the cursor is at the end.
func atCaret(marked string) (code string, cursor int) {
	before, after, _ := strings.Cut(marked, "‸")
	return before + after, len(before)
}

// checkCompletions takes wants of the form "a b" (exactly these, in order) or "a b ... -c" (a and b, not c).
func checkCompletions(t *testing.T, e Editor, cases [][2]string) {
	t.Helper()
	for _, c := range cases {
		code, cursor := atCaret(c[0])
		matches, _ := e.Complete(code, cursor)
		var got []string
		for _, m := range matches {
			got = append(got, m.Text)
		}
		want := strings.Fields(c[1])
		ok := slices.Equal(got, want) || slices.Contains(want, "...") && !slices.ContainsFunc(want, func(w string) bool {
			name, absent := strings.CutPrefix(w, "-")
			return w != "..." && slices.Contains(got, name) == absent
		})
		if !ok {
			t.Errorf("%q: got %v, want %v", c[0], got, want)
		}
	}
}

func TestCompleteNames(t *testing.T) {
	checkCompletions(t, newEditor(t), [][2]string{
		{"ros", "rosen"},
		{"ros‸enbrock(x)", "rosen"},
		{"donn", "données"},
		{"poi", "Point"},
		{"gm", "gmc"},
		{"ma", "mat maps math make max map"},
		{"fo", "for"},
		{"format := 1\nfor", "format for"},
		{"", "rosen res gmc len func str ... -stale -_ -Point.Norm"},
		{"alpha := 1\nalp‸\nalpine := 2", "alpha"},
		{"alpha := alp", ""},
		{"func f(alpha int) {\n\tfor alps := range 3 {\n\t\tal", "alpha alps"},
		{"func f() {\n\t{ alps := 1 }\n\tal", ""},
		{"func f() {\n\tif al‸\n}\nfunc alpha() {}\nalps := 1", "alpha alps"},
		{"func f[Elem any](x El", "Elem"},
		{"var p Poi", "Point"},
		{"import \"net/url\"\nur", "url"},
		{"switch v := any(1).(type) {\ncase int:\n\tvv := 1\n\tv", "v vv var"},
		{"// ros", ""},
		{"/* a\nros", ""},
		{"x := 1.", ""},
		{"x := 1e", ""},
		{"'r", ""},
		{"%time ros", "rosen"},
		{"%env A=1\n!echo {\nros", "rosen"},
		{"%%writefile f\nros", ""},
		{"!ros", "rosen"},
		{"?ros", "rosen"},
		{"%help math.Sqrt", "Sqrt Sqrt2 SqrtE SqrtPhi SqrtPi"},
	})
}

func TestCompleteMembers(t *testing.T) {
	checkCompletions(t, newEditor(t), [][2]string{
		{"fmt.Printl", "Println"},
		{"math.hyp", "Hypot"},
		{"gmc.", "Minimize Options Box ... -rosen"},
		{"slices.SortF", "SortFunc"},
		{"slices.", "Sort ... -splice"},
		{"str.ToUpper", "ToUpper ToUpperSpecial"},
		{"mat.NewDense(1, 1, nil).Di", "Dims ..."},
		{"res.Eval", "Evals ..."},
		{"données[0].", "Mass Norm Point X Y hidden"},
		{"Point.", "Norm"},
		{"time.Now().", "Unix ... -wall"},
		{"var b strings.Builder\nb.WriteS", "WriteString"},
		{"r, err := gmc.Minimize(undefined, gmc.Options{})\nerr.", "Error"},
		{"math := Point{}\nmath.", "Norm X Y hidden"},
		{"func (b Body) f() { b.M", "Mass"},
		{"func (p Point) Scale() {}\nPoint{}.S", "Scale"},
		{"func f[T fmt.Stringer](x T) { x.", "String"},
		{"var p atomic.Pointer[Point]\np.Load().N", "Norm"},
		{"type L struct{ *L; n int }\nL{}.", "L n"},
		{"unknown.", ""},
		{"données[0].\n\tM", "Mass"},
	})
}

func TestCompleteInHalfTypedCode(t *testing.T) {
	var cases [][2]string
	for _, code := range []string{
		"x := 1 + @", "f(g(1, @", "[]float64{1, @", "a, @", "if @", "if x := @", "if x := 1; x < @", "if ok {\n} else if @",
		"for @", "for i := @", "for i := 0; i < @", "for i := 0; i < 3; i += @", "for range []float64{@", "for _, v := range []int{1} {\n@",
		"switch @", "switch {\ncase @", "switch {\ncase true:\n@", "select {\ncase c <- @", "go @", "defer f(@", "var x = @", "const (\n\ta = @",
		"func f() float64 {\n\treturn @", "func f() {\n\tx := @‸\n\ty := 2\n}", "func f() {\n\tg(@‸\n}\n\nf()", "f := func(x []float64) {\n\tif x[0] > @",
		"gmc.Minimize(func(x []float64) float64 { return @‸ }, gmc.Options{})", "gmc.Options{Tolerance: @", "x := 1 1\n@", "s := \"世界🙂\"; @",
		"func broken( {\n}\n@", "%timeit -n 3 f(@", "m := map[string]float64{\n\t\"a\": @‸\n}", "L:\n\tfor {\n\t\t@",
	} {
		cases = append(cases, [2]string{strings.Replace(code, "@", "math.Hyp", 1), "Hypot"}, [2]string{strings.Replace(code, "@", "données[0].M", 1), "Mass"})
	}
	checkCompletions(t, newEditor(t), cases)
}

func TestCompleteFieldsOfLiterals(t *testing.T) {
	checkCompletions(t, newEditor(t), [][2]string{
		{"gmc.Options{", "Bounds Seed MaxEvals ... -rosen"},
		{"gmc.Options{See", "Seed"},
		{"gmc.Options{see‸}", "Seed"},
		{"gmc.Minimize(rosen, gmc.Options{Bounds: gmc.Box(2, -1, 1), ", "Seed ... -Bounds -rosen"},
		{"res, err := gmc.Minimize(f, gmc.Options{\n\tSeed: 1,\n\tMaxE‸\n\tRuns: 2,\n})", "MaxEvals"},
		{"gmc.Options{‸, Seed: 1}", "Bounds ... -Seed"},
		{"gmc.Options{Se‸: 1}", "Seed ..."},
		{"gmc.Options{Bounds: []gmc.Bound{{Name: \"a\", L", "Lo Log"},
		{"gmc.Options{Seed: sca", "scale"},
		{"[]*Point{{h", "hidden helper"},
		{"&Point{X: 1, ", "Y hidden"},
		{"Point{1, ", "scale ... -Y"},
		{"map[string]int{sca", "scale"},
	})
}

func TestCompleteMagicsAndPaths(t *testing.T) {
	e := newEditor(t)
	t.Chdir(t.TempDir())
	t.Setenv("EDITOR_TEST_NAME", "1")
	for _, name := range []string{"data/a b.csv", "data/.hidden", "daisy.go"} {
		if err := os.MkdirAll(filepath.Dir(name), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	checkCompletions(t, e, [][2]string{
		{"%ti", "%time %%time %timeit"},
		{"x := 1\n  %wr", "%%writefile"},
		{"%%", "%%time %%writefile"},
		{"%", "%help %who ..."},
		{"x := (7\n%sca", "scale"},
		{"%native o", "on off"},
		{"%native on o", ""},
		{"%env EDITOR_TEST_", "EDITOR_TEST_NAME"},
		{"%load da", "daisy.go data/"},
		{"%cd da", "data/"},
		{"!cat dai", "daisy.go"},
		{"!ls ", "daisy.go data/"},
		{"os.ReadFile(\"dai", "daisy.go"},
		{"os.ReadFile(\"data/.‸\")", ".hidden"},
		{"fmt.Println(\"", ""},
		{"import \"math/c", "math/cmplx"},
		{"import (\n\t\"fmt\"\n\td \"distu‸\"\n)", "gonum.org/v1/gonum/stat/distuv"},
	})
}

func TestCompletionsReplaceTheRightText(t *testing.T) {
	e := newEditor(t)
	t.Chdir(t.TempDir())
	if err := os.MkdirAll("é/a b", 0o700); err != nil {
		t.Fatal(err)
	}
	for typed, want := range map[string]string{
		"π := math.hyp":   "π := math.Hypot function (p float64, q float64) float64",
		"1\n %wh":         "1\n %who magic ",
		"%cd 'é/a ":       "%cd 'é/a b/ path ",
		"f(\"é/":          "f(\"é/a b/ path ",
		"import \"cmplx":  "import \"math/cmplx module ",
		"?donn":           "?données variable []Body",
		"gmc.Options{See": "gmc.Options{Seed field uint64",
	} {
		matches, start := e.Complete(typed, len(typed))
		if len(matches) != 1 || typed[:start]+matches[0].Text+" "+matches[0].Kind+" "+matches[0].Signature != want {
			t.Errorf("%q: got %v from %d, want %q", typed, matches, start, want)
		}
	}
}

func TestInspect(t *testing.T) {
	e := newEditor(t)
	// Each case is code, then the start of the answer, then other parts of it. A part after - must be absent.
	for _, c := range [][]string{
		{"math.Sq‸rt(2)", "func Sqrt(x float64) float64", "square root", "math.Sqrt"},
		{"math.Sqrt", "func Sqrt("},
		{"math.Sqrt(2)", "func Sqrt("},
		{"math.Pow(2, ", "func Pow(x, y float64) float64\n"},
		{"math.Pow(math.Abs(1), 3‸)", "func Pow("},
		{"math.Pow(math.Abs(1)‸, 3)", "func Pow("},
		{"x := math.Pow(scale", "const scale untyped float = 0.3333333333333333", "func Pow("},
		{"math.Pow(unknown", "func Pow("},
		{"if x := fmt.Sprintf(\"a (b", "func Sprintf("},
		{"gmc.Minimize(‸)", "func Minimize(f func(x []float64) float64, o Options) (*Result, error)"},
		{"gmc.Minimize(rosen, gmc.Options{", "type Options struct {", "    Seed uint64\n", "    // "},
		{"gmc.Options{Se‸ed: 1}", "field Seed uint64", "gmc.Options.Seed"},
		{"slices.Sort[[]int](", "func Sort[S ~[]E, E cmp.Ordered](x S)", "ascending"},
		{"new(strings.Builder).WriteString(", "func (b *Builder) WriteString(s string) (int, error)", "appends"},
		{"io.Reader(nil).Read", "func (Reader) Read("},
		{"strings.Builder", "type Builder struct{ /* unexported fields */ }", "func (b *Builder) Len() int"},
		{"gmc.Method", "type Method int", "Constants: Auto, Guided, Paper."},
		{"gmc.Options.Seed", "field Seed uint64"},
		{"strings.Builder.Len", "func (b *Builder) Len() int"},
		{"math.Pi", "const Pi untyped float = 3.141592653589793"},
		{"math", "package math // import \"math\"", "mathematical", "Hypot"},
		{"gmc.", "package gmc"},
		{"str", "package strings"},
		{"distuv.Normal", "type Normal struct", "gonum.org/v1/gonum/stat/distuv"},
		{"append(", "func append(slice []Type", "end of a slice"},
		{"float64", "type float64", "64-bit"},
		{"error", "type error interface"},
		{"rosen(", "func rosen(x []float64) float64\n\nrosen is a valley.", "In[1], line 24", "-Unrelated", "-return"},
		{"Point", "type Point struct {\n    // X is the abscissa.\n    X float64\n    // the ordinate\n    Y float64\n    hidden int\n}\n\nA Point is", "func (p *Point) Norm() float64"},
		{"données[0].Norm", "func (p *Point) Norm() float64\n\nNorm is the distance"},
		{"donn‸ées", "var données []Body\n\nThe measurements."},
		{"// twice doubles.\nfunc twice(n int) int { return 2 * n }\ntwice(", "func twice(n int) int\n\ntwice doubles."},
		{"// twice doubles.\nfunc twice(n int) int { return 2 * n‸ }", "var n int", "-doubles"},
		{"x := 1 // one\ny := 2\ny", "var y int", "-one"},
		{"fs := []func(int) bool{}\nfs[0](", "func(int) bool"},
		{"stale", "func stale() int", "no longer compiles"},
		{"%time", "%time statement\n\nrun it once"},
		{"‸%%writefile f", "%%writefile"},
		{"%load x", "%load file"},
		{"%time rosen(", "func rosen("},
	} {
		code, cursor := atCaret(c[0])
		got := e.Inspect(code, cursor, false)
		if !strings.HasPrefix(got, c[1]) || slices.ContainsFunc(c[2:], func(part string) bool {
			part, absent := strings.CutPrefix(part, "-")
			return strings.Contains(got, part) == absent
		}) {
			t.Errorf("%q: want %q, got\n%s", c[0], c[1:], got)
		}
	}
	for _, code := range []string{"", "unknown", "1 + 2", "math.Unknown", "// rosen", `"rosen"`, "%unknown", "slices.splice", "unknown("} {
		if got := e.Inspect(code, len(code), false); got != "" {
			t.Errorf("%q: got %s", code, got)
		}
	}
	for code, want := range map[string]string{"rosen": "return x[0] * scale", "gmc.Box": "return", "res": "type Result struct"} {
		if got := e.Inspect(code, len(code), true); !strings.Contains(got, want) {
			t.Errorf("%q in detail: want %q in\n%s", code, want, got)
		}
	}
}

func TestIsComplete(t *testing.T) {
	for want, codes := range map[string][]string{
		"complete": {
			"", "1", "x := 1\n", "x++ // more?", "func f() {\n}\nf()", "import \"fmt\"", "package main\n\nfunc main() {}", "%who", "!ls (", "math.Sqrt?",
			"s := `{`", "#!/usr/bin/env gmckernel\n1", "%%writefile f\n{\n", "%time f()", "undefined(1)", "x := 1;",
		},
		"incomplete":     {"s := `a", "/* a", "%%writefile f", "%%writefile f\ntext", "!echo \\"},
		"incomplete\t":   {"func f() {", "x := 1 +", "x :=\n", "f(1,\n2", "f(g(1,\n", "import (", "x.", "%time f(", "type T struct {\n\tX int\n", "if x {\n} else", "f(func() {", "for { // forever"},
		"incomplete\t\t": {"func f() {\n\tfor {", "func f() {\n\tif x {\n\t\ty()\n\t} else {\n"},
		"invalid":        {"x := )", "}", "f(1 2", "s := \"a", "'a", "1 +* / 2", "func f() { ]", "if x", "import = 7q", "x := 1 1\nfunc f() {", strings.Repeat("(", 2000)},
	} {
		for _, code := range codes {
			if status, indent := IsComplete(code); status+indent != want {
				t.Errorf("%.40q: got %q, want %q", code, status+indent, want)
			}
		}
	}
}

func checkAnswers(t *testing.T, e Editor, code string, cursor int) {
	matches, start := e.Complete(code, cursor)
	answers := fmt.Sprint(matches, e.Inspect(code, cursor, true))
	if start < 0 || start > cursor || strings.ContainsAny(answers, placeholder+check.Mark) && !strings.ContainsAny(code, placeholder+check.Mark) {
		t.Errorf("%q at %d: start %d, %s", code, cursor, start, answers)
	}
	IsComplete(code)
}

// TestEveryCursor types the earlier cells a letter at a time, and also moves through the whole of each.
func TestEveryCursor(t *testing.T) {
	e := newEditor(t)
	for _, code := range earlierCells {
		for cursor := range code {
			checkAnswers(t, e, []string{code, code[:cursor]}[cursor%2], cursor)
		}
	}
}

func FuzzEditor(f *testing.F) {
	for _, code := range append(earlierCells, "%time for i := range x { f(gmc.Options{", "import (\"a", "func (p *T[E]) f(x, y int) { switch v := x.(type) { case") {
		f.Add(code, uint(len(code)))
	}
	e := newEditor(f)
	f.Fuzz(func(t *testing.T, code string, at uint) {
		if cursor := int(at % uint(len(code)+1)); cursor == len(code) || utf8.RuneStart(code[cursor]) {
			checkAnswers(t, e, code, cursor)
		}
	})
}

func BenchmarkComplete(b *testing.B) {
	e := newEditor(b)
	for _, code := range []string{"ros", "math.", "gmc.Minimize(rosen, gmc.Options{"} {
		b.Run(code, func(b *testing.B) {
			for b.Loop() {
				e.Complete(code, len(code))
			}
		})
	}
}
