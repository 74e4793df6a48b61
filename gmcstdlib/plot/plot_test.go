package plot_test

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gmckernel/gmckernel/gmcstdlib/bench"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
	"github.com/gmckernel/gmckernel/gmcstdlib/internal/show"
	"github.com/gmckernel/gmckernel/gmcstdlib/plot"
)

func rastrigin(x []float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += v*v + 10 - 10*math.Cos(2*math.Pi*v)
	}
	return sum
}

func minimize(t *testing.T, f func([]float64) float64, o gmc.Options) *gmc.Result {
	t.Helper()
	res, err := gmc.Minimize(f, o)
	if err != nil {
		t.Fatal(err)
	}
	return res
}

// texts returns what a figure has written on it. It fails unless the SVG is
// well formed, has only finite coordinates, and neither runs nor fetches anything.
func texts(t *testing.T, f *plot.Figure) []string {
	t.Helper()
	if f.Err() != nil {
		t.Fatal(f.Err())
	}
	var all []string
	var element string
	for decoder := xml.NewDecoder(strings.NewReader(f.SVG())); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return all
		} else if err != nil {
			t.Fatalf("%v: %v", f, err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if element = token.Name.Local; !slices.Contains([]string{"svg", "title", "style", "rect", "path", "text", "image"}, element) {
				t.Fatalf("%v has the element %s", f, element)
			}
			for _, a := range token.Attr {
				if a.Name.Local == "href" && !strings.HasPrefix(a.Value, "data:image/png") ||
					a.Name.Local != "href" && (strings.Contains(a.Value, "NaN") || strings.Contains(a.Value, "Inf")) {
					t.Fatalf("%v has %s=%.80q", f, a.Name.Local, a.Value)
				}
			}
		case xml.CharData:
			if element == "text" {
				all, element = append(all, string(token)), ""
			}
		}
	}
}

func wantTexts(t *testing.T, f *plot.Figure, want ...string) {
	t.Helper()
	got := strings.Join(texts(t, f), " ")
	for _, text := range want {
		if !strings.Contains(got, text) {
			t.Errorf("%v lacks %q; it has: %s", f, text, got)
		}
	}
}

func figuresOf(f func([]float64) float64, res *gmc.Result) []*plot.Figure {
	return []*plot.Figure{plot.Convergence(res), plot.Moves(res), plot.Spread(res), plot.Slices(f, res), plot.Contour(f, res, 0, 1)}
}

func TestNamesStayText(t *testing.T) {
	names := []string{"<script>x</script>", "a_b & c", "=1+1"}
	bounds := gmc.Box(3, -5, 5)
	for i := range bounds {
		bounds[i].Name = names[i]
	}
	res := minimize(t, rastrigin, gmc.Options{Bounds: bounds, Method: gmc.Guided, Runs: 2})
	wantTexts(t, plot.Slices(rastrigin, res), names...)
	wantTexts(t, plot.Spread(res), names...)
	wantTexts(t, plot.Contour(rastrigin, res, 0, 2).Title(names[1]), names...)
	wantTexts(t, plot.Line(nil, res.X).Title(names[0]).Label(names[1]).XLabel(names[2]).YLabel("\x00\xff"), names...)
}

// The whole message counts: the SVG, its PNG fallback in base64, and the text.
func wantSmall(t *testing.T, f *plot.Figure) {
	t.Helper()
	data := show.Bundle(f)
	message, err := json.Marshal(data)
	if err != nil || data[show.SVG] == nil || data[show.PNG] == nil || len(message) >= 300_000 {
		t.Errorf("%v takes %d bytes in %d forms, %v", f, len(message), len(data), err)
	}
	t.Logf("%3d KB  %v", len(message)/1000, f)
}

func TestFiguresOfAMillionEvaluationsAreSmall(t *testing.T) {
	// Each call is better than the last, so every evaluation is a move, all over the box.
	calls := 0.0
	falling := func([]float64) float64 { calls++; return 1 / calls }
	res := minimize(t, falling, gmc.Options{Bounds: gmc.Box(2, -5, 5), Method: gmc.Guided, MaxEvals: 1_000_000})
	if res.Evals != 1_000_000 {
		t.Fatalf("the run made %d evaluations", res.Evals)
	}
	for _, f := range figuresOf(rastrigin, res) {
		wantSmall(t, f)
	}
}

func TestFiguresOfManyRunsAndPointsAreSmall(t *testing.T) {
	for _, f := range figuresOf(rastrigin, minimize(t, rastrigin, gmc.Options{Bounds: gmc.Box(30, -5, 5), Method: gmc.Guided, Runs: 100, MaxEvals: 500})) {
		wantSmall(t, f)
	}
	rng := rand.New(rand.NewPCG(1, 2))
	xs, ys := make([]float64, 100_000), make([]float64, 100_000)
	for i := range xs {
		xs[i], ys[i] = rng.Float64(), rng.Float64()
	}
	for _, f := range []*plot.Figure{plot.Scatter(xs, ys), plot.Scatter(xs[:2000], ys[:2000]), plot.Line(xs, ys), plot.Histogram(xs, 1000)} {
		wantSmall(t, f)
	}
}

func TestExtremeValuesBreakNothing(t *testing.T) {
	pool := []float64{
		math.NaN(), math.Inf(1), math.Inf(-1), 0, 1, -1, math.Nextafter(1, 2), 1 + 1e-13, 1e9, 1e9 + 1e-3,
		math.MaxFloat64, -math.MaxFloat64, math.SmallestNonzeroFloat64, 1e-300,
	}
	rng := rand.New(rand.NewPCG(3, 4))
	draw := func(n int) []float64 {
		values := make([]float64, n)
		for i := range values {
			values[i] = pool[rng.IntN(len(pool))]
		}
		return values
	}
	for i := range 300 {
		n := i % 5
		f := plot.Histogram(draw(n))
		if i%3 > 0 {
			f = plot.Line(draw(n), draw(n)).Scatter(draw(n), draw(n))
		}
		if i%2 == 0 {
			f.LogX().LogY()
		}
		if i%7 == 0 {
			f.XRange(0, 1).YRange(-1, 1e-9).Size(2, 2)
		}
		if texts(t, f); i%30 == 0 && f.PNG() == nil {
			t.Errorf("%v has no PNG", f)
		}
	}
	wantTexts(t, plot.Scatter(nil, []float64{1, math.NaN(), math.Inf(1), -1}).LogY(), "2 points with NaN or Inf", "1 point at or below 0")
	wantTexts(t, plot.Histogram([]float64{1, math.NaN()}), "1 value of NaN or Inf")
}

func TestAwkwardSearchesAreDrawn(t *testing.T) {
	box, inf := gmc.Box(2, -1, 1), math.Inf(1)
	for name, c := range map[string]struct {
		f func([]float64) float64
		o gmc.Options
	}{
		"flat":       {func([]float64) float64 { return 3 }, gmc.Options{Bounds: box}},
		"partly NaN": {func(x []float64) float64 { return math.Sqrt(x[0]) + x[1]*x[1] }, gmc.Options{Bounds: box}},
		"unbounded":  {func(x []float64) float64 { return math.Log(math.Abs(x[0] + 1)) }, gmc.Options{Bounds: box}},
		"open":       {rastrigin, gmc.Options{Bounds: []gmc.Bound{{Lo: -inf, Hi: inf}, {Lo: 1e-9, Hi: inf, Log: true}}}},
		"start only": {rastrigin, gmc.Options{Start: []float64{1, 2}, MaxEvals: 1}},
		"infeasible": {rastrigin, gmc.Options{Bounds: box, Constraints: []func([]float64) float64{func([]float64) float64 { return 1 }}}},
	} {
		t.Run(name, func(t *testing.T) {
			c.o.Method, c.o.Runs = gmc.Guided, 3
			for _, f := range figuresOf(c.f, minimize(t, c.f, c.o)) {
				if len(texts(t, f.Size(3, 3))) < 3 {
					t.Errorf("%v has no axes", f)
				}
			}
		})
	}
}

func TestObjectiveSeesOnlyValidPoints(t *testing.T) {
	bounds := []gmc.Bound{{Lo: 0.5, Hi: 7.5, Integer: true}, {Lo: 1e-7, Hi: 0.3, Log: true}, {Lo: 2, Hi: 2}}
	f := func(x []float64) float64 {
		for i, b := range bounds {
			if !(b.Lo <= x[i] && x[i] <= b.Hi) || b.Integer && x[i] != math.Round(x[i]) {
				t.Fatalf("evaluated at %v", x)
			}
		}
		defer clear(x)
		return x[0] + x[1]
	}
	g := func(x []float64) float64 { return 3 - f(x) }
	res := minimize(t, f, gmc.Options{Bounds: bounds, Method: gmc.Guided, Constraints: []func([]float64) float64{g}})
	wantTexts(t, plot.Contour(f, res, 0, 1, g), "Hatched: infeasible")
	wantTexts(t, plot.Landscape(func(x []float64) float64 { return f(append(slices.Clone(x), 2)) }, bounds[:2]), "x[1]")
	wantTexts(t, plot.Slices(f, res, g), "infeasible")
	wantTexts(t, plot.Slices(f, res), "constraints that are not shown")
}

func TestMovesNamesPhasesAndLevels(t *testing.T) {
	wantTexts(t, plot.Moves(minimize(t, rastrigin, gmc.Options{Start: []float64{4, -3}, Method: gmc.Paper})), "joint", "rocking", "guide level")
}

func TestStudies(t *testing.T) {
	problem := bench.Problem{F: func(x []float64) float64 { return 5 - rastrigin(x) }, Bounds: gmc.Box(2, -5, 5), Maximize: true, Best: 5}
	comparison, err := bench.Compare([]bench.Problem{problem}, bench.CompareOptions{
		Variants: []bench.Variant{{Name: "<mine>", Search: gmc.Options{Method: gmc.Guided}}}, Budget: 100, Trials: 2,
	})
	if err != nil {
		t.Fatal(err)
	}
	wantTexts(t, plot.Targets(comparison), fmt.Sprintf("<mine> (%.2f)", comparison.Scores[0].Share), "51 targets on each of 1 problem")
	study, err := bench.Trials(problem, bench.Options{Trials: 3, Search: gmc.Options{Method: gmc.Guided}})
	if err != nil {
		t.Fatal(err)
	}
	wantTexts(t, plot.Trials(study), "median of 3 runs", "distance of f from the optimum")
	wantTexts(t, plot.Trials(study, study), "Guided (1)", "Guided (2)")
	wantTexts(t, plot.Trials(study, study).Label("a", "b"), "a b ")
}

func TestSave(t *testing.T) {
	f := plot.Landscape(rastrigin, gmc.Box(2, -1, 1)).Line(nil, []float64{0, 1}).Label("σ / s⁻¹").Title("😀").Size(2.5, 2)
	for name, start := range map[string]string{"a.svg": "<svg", "a.PNG": "\x89PNG", "a.pdf": "%PDF"} {
		var contents [2][]byte
		for i := range contents {
			path := filepath.Join(t.TempDir(), name)
			if err := f.Save(path); err != nil {
				t.Fatal(err)
			}
			contents[i], _ = os.ReadFile(path)
		}
		if !bytes.HasPrefix(contents[0], []byte(start)) || !bytes.Equal(contents[0], contents[1]) {
			t.Errorf("%s begins %.10q, or differs between saves", name, contents[0])
		}
		if bytes.Contains(contents[0], []byte("prefers-color-scheme")) {
			t.Errorf("%s follows the theme, as only a display should", name)
		}
	}
	if !strings.Contains(f.SVG(), "prefers-color-scheme:dark") {
		t.Error("the display does not follow the theme")
	}
}

func TestErrorsNameTheirCause(t *testing.T) {
	res := minimize(t, rastrigin, gmc.Options{Bounds: []gmc.Bound{{Lo: 0, Hi: 1}, {Name: "b", Lo: 1, Hi: 1}}, MaxEvals: 10})
	one := []float64{1}
	for want, f := range map[string]*plot.Figure{
		"1 xs but 0 ys":         plot.Line(one, nil).Size(0, 0),
		"Size is in inches":     plot.Line(one, one).Size(640, 480),
		"YRange needs":          plot.Line(one, one).YRange(1, math.NaN()),
		"number of bins":        plot.Histogram(one, 0),
		"Func needs":            plot.Func(math.Sin, 1, 1),
		"the result is nil":     plot.Convergence(res, nil),
		"has no point":          plot.Spread(&gmc.Result{}),
		"from 0 to 1, not 0":    plot.Contour(rastrigin, res, 0, 2),
		"b, which is fixed":     plot.Contour(rastrigin, res, 0, 1),
		"a constraint is nil":   plot.Slices(nil, res),
		"takes 2 bounds":        plot.Landscape(rastrigin, nil),
		"or has no parameters":  plot.Fit(nil),
		".svg, .png or .pdf":    plot.Line(one, one),
		"after what it names":   new(plot.Figure).Label("a"),
		"mix minima with maxim": plot.Convergence(res, &gmc.Result{X: one, Maximized: true}),
	} {
		err := f.Save(filepath.Join(t.TempDir(), "a.bmp"))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		if !errors.Is(show.Failure(f), f.Err()) {
			t.Errorf("a cell would not fail with %v", f.Err())
		}
	}
}
