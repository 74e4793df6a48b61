package interp_test

import (
	"strings"
	"testing"

	"github.com/gmckernel/gmckernel/internal/testenv"
)

const minimize = "gmc.Minimize(f, gmc.Options{Bounds: gmc.Box(2, -2, 2), Method: gmc.Guided, MaxEvals: 40})"

// TestPortableObjectives sums objectives of every kind, so that one build checks them all.
func TestPortableObjectives(t *testing.T) {
	testenv.Command(t, "go")
	n := newNotebook(t)
	for _, code := range []string{`
import (
	. "math"
	"container/heap"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)
const (
	scale = 1.0 / 3
	replaced = 1
)
type objective = func([]float64) float64
type Point struct{ x, y float64 }
type Model struct {
	points []Point
	weight map[string]float64
	next   *Model
}
func (m *Model) Cost(x []float64) (sum float64) {
	for _, p := range m.next.points { sum += m.weight["w"] * Pow(x[0]*p.x+x[1]-p.y, 2) }
	return sum
}
func (m *Model) Mutate() { m.points = nil }
type Term interface{ Cost([]float64) float64 }
func norm[T ~float64](x []T) (s T) { for _, v := range x { s += v * v }; return s * scale * replaced }
func shifted[T ~float64](by T) objective {
	const tenth = 0.1
	type pair struct{ a, b T }
	p := pair{by, tenth}
	return func(x []float64) float64 { var q pair = p; return float64(T(x[0])-q.a) * tenth }
}
type work struct{ data, scratch []float64 }
type byData struct{ order []int; data []float64 }
func (b byData) Len() int { return len(b.order) }
func (b byData) Less(i, j int) bool { return b.data[b.order[i]] < b.data[b.order[j]] }
func (b byData) Swap(i, j int) { b.order[i], b.order[j] = b.order[j], b.order[i] }
type queue []float64
func (q queue) Len() int { return len(q) }
func (q queue) Less(i, j int) bool { return q[i] < q[j] }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(x any) { *q = append(*q, x.(float64)) }
func (q *queue) Pop() any { return nil }
var errNegative = errors.New("negative")
func root(x float64) (float64, error) { if x < 0 { return 0, errNegative }; return Sqrt(x), nil }
`, `
const replaced = 2
data := []float64{3, 1, 2}
model := &Model{points: []Point{{1, 2}, {2, 5}}, weight: map[string]float64{"w": 2, "v": 1}}
model.next = model
var term Term = model
a := mat.NewDense(2, 2, []float64{2, 1, 1, 3})
shape, prob := Sin, distuv.Normal{Mu: 1, Sigma: 2}.Prob
var factorial func(int) float64
factorial = func(n int) float64 { if n == 0 { return 1 }; return float64(n) * factorial(n-1) }
time := 0.5
held := []error{io.EOF}
distuv.UnitUniform.Max = 4
parts := []objective{
	model.Cost, term.Cost, norm[float64], shifted(0.25), shifted(0.5),
	func(x []float64) float64 { return term.Cost(x) + shape(x[0]) + prob(x[1]) + factorial(3) + time },
	func(x []float64) float64 {
		w := work{data, make([]float64, 3)}
		copy(w.scratch, w.data)
		w.scratch[0] = x[0]
		sorted := slices.Clone(w.scratch)
		slices.Sort(sorted)
		order := []int{0, 1, 2}
		sort.Sort(byData{order, data})
		q := &queue{}
		heap.Push(q, x[1])
		return sorted[1] + floats.Dot(floats.AddTo(make([]float64, 3), data, sorted), data) + float64(order[0]) + (*q)[0]
	},
	func(x []float64) float64 {
		var y mat.VecDense
		y.MulVec(a.T(), mat.NewVecDense(2, x))
		y.ScaleVec(a.At(0, 1), &y)
		return mat.Dot(&y, &y) + rand.New(rand.NewPCG(1, 2)).Float64() + float64(len(fmt.Sprint(data)))
	},
	func(x []float64) float64 {
		r, err := root(x[0])
		if errors.Is(err, errNegative) && held[0] == io.EOF { return distuv.UnitUniform.Max }
		x[0] = 0
		return r
	},
}
func f(x []float64) (sum float64) {
	for _, part := range parts { sum += part(x) }
	return sum
}`} {
		n.mustRun(t, code)
	}
	report := "res, _ := " + minimize + "\nfmt.Printf(\"%x %x\\n\", res.F, res.X)\nres.Execution"
	defer n.mustRun(t, "distuv.UnitUniform.Max = 1")
	interpreted := n.mustRun(t, "%native off\n"+report)
	native := n.mustRun(t, "%native on\n"+report)
	if native.stdout != interpreted.stdout || !strings.Contains(native.result, "native") || !strings.Contains(interpreted.result, "interpreted") {
		t.Errorf("native: %+v\ninterpreted: %+v", native, interpreted)
	}
}

func TestWhatKeepsAnObjectiveInterpreted(t *testing.T) {
	const setUp = `
import ("gonum.org/v1/gonum/floats"; "gonum.org/v1/gonum/mat"; "gonum.org/v1/gonum/stat/distuv")
type Counter struct{ n int; log []float64 }
func (c *Counter) Add() { c.n++ }
type Noisy float64
func (Noisy) String() string { calls++; return "" }
func bump(p *int) { *p++ }
func first(rows [][]float64) []float64 { return rows[0] }
func counting() func() { n := 0; return func() { n++ } }
var calls int
data, rows, cache := []float64{2, 1}, [][]float64{{1}}, map[float64]float64{}
counter, tick, results := &Counter{}, counting(), make(chan float64, 100)
source, m := rand.New(rand.NewPCG(1, 2)), mat.NewDense(1, 1, nil)
var adder interface{ Add() } = counter
problem, _ := bench.Lookup("BR", 0)
`
	for _, c := range [][2]string{
		{"calls++", ":2: writes to calls"},
		{"bump(&calls)", "In[1]:7: writes to calls"},
		{"data[0] = x[0]", "writes to data"},
		{"first(rows)[0] = 1", "writes to rows"},
		{"w := struct{ a, b []float64 }{x, data}; w.b[0] = 1", "writes to data"},
		{"w := &Counter{log: data}; p := &w.log; (*p)[0] = 1", "writes to data"},
		{"var box any = Counter{log: data}; box.(Counter).log[0] = 1", "writes to data"},
		{"local := map[int][]float64{1: data}; for _, d := range local { d[0] = 1 }", "writes to data"},
		{"held := append([][]float64{}, data); held[0][0] = 1", "writes to data"},
		{"_ = append(data[:1], 5)", "append in place to data"},
		{"copy(data, x)", "copies into data"},
		{"cache[x[0]] = 1", "writes to cache"},
		{"delete(cache, 1)", "changes cache"},
		{"counter.Add()", "In[1]:4: writes to counter"},
		{"adder.Add()", "writes to adder"},
		{"tick()", "writes to n"},
		{"defer func() { calls++ }()", "writes to calls"},
		{"for range slices.Values(x) { calls++ }", "writes to calls"},
		{"results <- x[0]", "sends on results"},
		{"_ = fmt.Sprint(Noisy(1))", "In[1]:6: writes to calls"},
		{"_ = fmt.Sprint(map[int][]Noisy{})", "In[1]:6: writes to calls"},
		{"fmt.Print()", ":2: calls fmt.Print"},
		{"println()", "prints"},
		{"_ = time.Now()", "calls time.Now"},
		{"_ = rand.Float64()", "calls rand.Float64"},
		{"_ = source.Float64()", "changes source"},
		{"_ = distuv.UnitNormal.Rand()", "calls distuv.Normal.Rand"},
		{"sort.Float64s(data)", "changes data"},
		{"sort.Sort(sort.Float64Slice(data))", "changes data"},
		{"slices.Reverse(data)", ":2: writes to data"},
		{"floats.Scale(2, data)", "changes data"},
		{"m.Set(0, 0, 1)", "changes m"},
		{"m.RawMatrix().Data[0] = 1", "writes to m"},
		{"mat.NewVecDense(2, data).SetVec(0, 1)", "changes data"},
		{"_ = problem.F(x)", "compiled code made"},
		{"_ = cap(data)", "capacity of data"},
		{"if &data[0] == &rows[0][0] { return 1 }", "compares addresses inside data"},
		{"_ = len(results)", "results holds a chan float64"},
	} {
		t.Run(c[0], func(t *testing.T) {
			n := newNotebook(t)
			n.mustRun(t, setUp)
			n.mustRun(t, "func f(x []float64) float64 {\n"+c[0]+"\nreturn 0 }")
			if o := n.run(t.Context(), "%native on\n"+minimize); o.err == nil || !strings.Contains(o.err.Message, c[1]) {
				t.Errorf("got %+v, %v; want an error with %q", o, o.err, c[1])
			}
		})
	}
}

func TestObjectiveHashFollowsSourceAndData(t *testing.T) {
	hash := func(cells ...string) string {
		var result string
		t.Run("session", func(t *testing.T) {
			n := newNotebook(t)
			for _, code := range cells {
				n.mustRun(t, code)
			}
			result = n.mustRun(t, "res, _ := "+minimize+"\nres.Provenance.Objective").result
		})
		return result
	}
	const f = "func f(x []float64) float64 { calls++; return w[\"a\"] * x[0] }"
	base := hash(`calls, w := 0, map[string]float64{"a": 1, "b": 2, "c": 3}`, f)
	if base != `"6b939e5085beebbe391aa9754f429ddcfd99466ac82a46be121769d3009015b6"` {
		t.Errorf("the hash is now %s, so the checkpoints that users hold would be refused", base)
	}
	if again := hash("1", `calls, w := 9, map[string]float64{"c": 3, "b": 2, "a": 1}`, f); again != base {
		t.Errorf("another session, order of a map or count of calls changed the hash from %s to %s", base, again)
	}
	if hash(`calls, w := 0, map[string]float64{"a": 2, "b": 2, "c": 3}`, f) == base {
		t.Error("other data gave the same hash")
	}
	if hash(`calls, w := 0, map[string]float64{"a": 1, "b": 2, "c": 3}`, strings.Replace(f, "x[0]", "x[1]", 1)) == base {
		t.Error("other source gave the same hash")
	}
}
