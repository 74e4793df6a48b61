package parameter

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

const declarations = `package main
type Method int
const (Fast Method = iota; Slow)
type Bound struct { Name string; Lo, Hi float64 }
var (
	n int; seed uint64; small int8; x float64; x32 float32; on bool; label string; z complex128
	xs []float64; grid [][]int; names []string; pair [2]int; weights map[string]float64
	method Method; bounds []Bound; anything any; f func()
)
const size, rate, typed = 3, 0.5, uint8(1)
`

func scope(t *testing.T) *types.Scope {
	t.Helper()
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "", declarations, 0)
	if err != nil {
		t.Fatal(err)
	}
	pkg, err := new(types.Config).Check("main", fset, []*ast.File{file}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return pkg.Scope()
}

func TestAssign(t *testing.T) {
	names := scope(t)
	for given, want := range map[string]string{
		"n=010":                         "n = 10",
		"n=1e6":                         "n = 1000000",
		"n=-1_000":                      "n = -1000",
		"n=2.5":                         `"2.5" is not a value of type int`,
		"n=":                            `"" is not a value of type int`,
		"n=1; os.Exit(1)":               `"1; os.Exit(1)" is not a value of type int`,
		"seed=18446744073709551615":     "seed = 18446744073709551615",
		"seed=18446744073709551616":     "18446744073709551616 is out of range for uint64",
		"seed=-1":                       "-1 is out of range for uint64",
		"small=128":                     "128 is out of range for int8",
		"x=0.1":                         "x = 0.1",
		"x=1,5":                         `"1,5" is not a value of type float64`,
		"x=-inf":                        "x = math.Inf(-1)",
		"x=-0":                          "x = math.Copysign(0, -1)",
		"x32=NaN":                       "x32 = float32(math.NaN())",
		"x32=1e39":                      "1e39 is out of range for float32",
		"on=True":                       "on = true",
		"on=1":                          `"1" is not a value of type bool`,
		`label= a="b"\`:                 `label = " a=\"b\"\\"`,
		"label=007":                     `label = "007"`,
		"z=1+2i":                        "z = (1+2i)",
		"xs=1,2.5":                      "xs = []float64{1.0, 2.5}",
		"xs=":                           "xs = []float64{}",
		"xs=[1 2]":                      `"1 2" is not a value of type float64`,
		"xs=[1,2":                       "the value ends too soon",
		"xs=" + strings.Repeat("[", 99): "the value is nested more than 32 deep",
		"grid=[[1],[2,3]]":              "grid = [][]int{[]int{1}, []int{2, 3}}",
		`names=a b,"c,d",1`:             `names = []string{"a b", "c,d", "1"}`,
		"pair=1":                        "[2]int takes 2 values, not 1",
		`weights={"a": 1}`:              `weights = map[string]float64{"a": 1.0}`,
		"method=Slow":                   "method = Slow",
		"method=Medium":                 `"Medium" is not a value of type Method`,
		"bounds=[{Lo: -1, Hi: 2}]":      "bounds = []Bound{Bound{Lo: -1.0, Hi: 2.0}}",
		"bounds=[{Low: -1}]":            `Bound has no field "Low"`,
		"anything=3":                    `anything = "3"`,
		"f=nil":                         "a value of type func() cannot be given as a parameter",
		"size=4":                        "const size = 4",
		"size=4.5":                      `"4.5" is not a value of type int`,
		"rate=2":                        "const rate = 2.0",
		"typed=2":                       "const typed uint8 = 2",
	} {
		name, text, _ := strings.Cut(given, "=")
		got, err := Assign(names.Lookup(name), text)
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", given, got, want)
		}
	}
}

func TestTranslate(t *testing.T) {
	const python = `# Parameters
seed = 2
on = "true"
label = (
    'caf\xe9 "#1"'
)
xs = [
    1,
    float('inf'),
]
names = None
extra = {"a": [1, 2.5]}
`
	const want = `// Parameters
seed = 2
on = true
label = "café \"#1\""
xs = []float64{1.0, math.Inf(1)}
names = *new([]string)
extra := map[string][]float64{"a": []float64{1.0, 2.5}}
`
	if !IsInjected(python) || IsInjected(want) {
		t.Error("IsInjected cannot tell Python from Go")
	}
	got, unknown, err := Translate(python, scope(t).Lookup)
	if diff := cmp.Diff(want, got) + cmp.Diff([]string{"extra"}, unknown); diff != "" || err != nil {
		t.Error(diff, err)
	}
	for line, want := range map[string]string{
		"label = 7":  "parameter label: 7 is not a string",
		"n = 2.5":    "parameter n: ",
		"n = None":   "parameter n: ",
		"a-b = 1":    "does not give a value to a Go name",
		`label = "a`: "ends too soon",
	} {
		if _, _, err := Translate("# Parameters\n"+line, scope(t).Lookup); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", line, err, want)
		}
	}
}

func TestDescribe(t *testing.T) {
	got := Describe("import \"math\"\nconst a, b = 1, a\nvar c = b\nd, _ := 1, 2\nfunc f() { e := d }\ng := c + o.d\nh := func() int { return g }\nif true { i := 1 }")
	if diff := cmp.Diff([]string{"a", "b", "c", "d", "g", "h"}, got.Names); diff != "" {
		t.Error(diff)
	}
	for _, name := range got.Names {
		if want := name == "b" || name == "c"; got.Read[name] != want {
			t.Errorf("Read[%s] = %v", name, !want)
		}
	}
}
