package show_test

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"maps"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
	"github.com/gmckernel/gmckernel/gmcstdlib/internal/show"
)

type record struct {
	Wait   time.Duration
	hidden time.Duration
	next   *record
	Any    any
}

func TestShortValuesPrintAsInGo(t *testing.T) {
	n := 1
	for _, v := range []any{
		nil, 1, -0.5, float32(0.1), 1e21, 2i, true, 'a', []byte("ab"), []string{"a", ""}, []int(nil), [2][]int{{1}, {}},
		&n, &[]int{1}, (*record)(nil), record{time.Second, time.Second, &record{}, errors.New("e")}, &record{Any: &record{}},
		map[int]string{10: "a", 9: "b", -1: "c"}, map[[2]int]bool{{2, 1}: true, {1, 10}: false, {1, 9}: true},
		map[float64]int{math.NaN(): 1, 2: 2, -3: 3}, map[bool]uint{true: 1, false: 2}, map[any]int{"b": 1, "a": 2, nil: 3},
		map[struct{ a, b string }]int{{"a", "z"}: 1, {"a", "b"}: 2}, map[string]int(nil),
		[]any{nil, 1, []error{nil}}, big.NewInt(7), []*big.Int{big.NewInt(7), nil}, time.Second, make(chan int), (func())(nil), struct{}{},
	} {
		if got, want := show.Text(v), fmt.Sprint(v); got != want {
			t.Errorf("%T: got %s, want %s", v, got, want)
		}
	}
	if got := show.Text("a\"\n"); got != `"a\"\n"` {
		t.Errorf("a string gives %s", got)
	}
}

func TestLongAndCyclicValuesAreAbridged(t *testing.T) {
	long, table := make([]int, 1_000_000), map[int]int{}
	for i := range long {
		long[i], table[i%1000] = i, 0
	}
	if got, want := show.Text(long), "[0 1 2 3 4 … 999990 more … 999995 999996 999997 999998 999999]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	loop, knot := make([]any, 50), map[string]any{}
	for i := range loop {
		loop[i] = loop
	}
	knot["self"] = knot
	for i, v := range []any{table, loop, knot, slices.Repeat([][]int{long[:100]}, 100), strings.Repeat("é", 1e5), record{Any: long}} {
		if got := show.Text(v); len(got) > 11_000 || !strings.Contains(got, "…") || !utf8.ValidString(got) {
			t.Errorf("value %d gives %d bytes: %.100s", i, len(got), got)
		}
	}
}

type everything struct{}

func (everything) String() string   { return "plain" }
func (everything) HTML() string     { return "<b>h</b>" }
func (everything) Markdown() string { return "m" }
func (everything) LaTeX() string    { return "l" }
func (everything) SVG() string      { return "<svg/>" }
func (everything) JSON() string     { return "{}" }
func (everything) PNG() []byte      { return []byte{1} }
func (everything) JPEG() []byte     { return []byte{2} }

type exportable struct{ everything }

func (exportable) CSV() string { return "" }

type broken struct{}

func (broken) String() string   { panic("in String") }
func (broken) HTML() string     { panic("in HTML") }
func (broken) JSON() string     { return "{" }
func (broken) Markdown() string { return "fine" }

func TestForms(t *testing.T) {
	figure := plot.New()
	figure.Title.Text = "Speed"
	for _, c := range []struct {
		value any
		rich  []string
		plain string
	}{
		{everything{}, []string{show.JSON, show.JPEG, show.PNG, show.SVG, show.HTML, show.LaTeX, show.Markdown}, "plain"},
		{exportable{}, []string{show.HTML}, "plain"},
		{(*everything)(nil), nil, "<nil>"},
		{broken{}, []string{show.Markdown}, "in String)\n(the HTML method panicked: in HTML)\n(the JSON method did not"},
		{figure, []string{show.PNG, show.SVG}, "Figure: Speed"},
		{image.NewUniform(color.Black), nil, "not shown"},
		{image.NewGray(image.Rectangle{}), nil, "not shown"},
		{*mat.NewDense(2, 2, []float64{1, -2.5, 30, 4}), []string{show.HTML}, "2 × 2 matrix\n   1  -2.5\n  30     4"},
		{mat.NewDense(300, 200, nil).T(), []string{show.HTML}, "200 rows × 300 columns"},
		{&mat.Dense{}, []string{show.HTML}, "0 × 0 matrix"},
		{[]record{{Wait: time.Second}}, []string{show.HTML}, "[{1s 0 <nil> <nil>}]"},
		{[]time.Time{{}}, nil, "0001-01-01"},
	} {
		data := show.Bundle(c.value)
		if got, want := slices.Sorted(maps.Keys(data)), slices.Concat(c.rich, []string{show.Plain}); !slices.Equal(got, want) {
			t.Errorf("%T has the forms %v, want %v", c.value, got, want)
		}
		if plain := data[show.Plain].(string); !strings.Contains(plain, c.plain) || len(plain) > 1000 {
			t.Errorf("%T has the text %q, want %q in it", c.value, plain, c.plain)
		}
	}
}

func TestImageKeepsItsPixels(t *testing.T) {
	img := image.NewGray(image.Rect(0, 0, 3, 2))
	img.SetGray(2, 1, color.Gray{Y: 77})
	encoded, _ := base64.StdEncoding.DecodeString(show.Bundle(img)[show.PNG].(string))
	got, err := png.Decode(bytes.NewReader(encoded))
	if err != nil || got.At(2, 1) != img.At(2, 1) {
		t.Errorf("got %v, %v", got, err)
	}
}

var halfway = show.Progress{
	Done: 0.5, Evals: 1_234_000, Best: 1e-9, Elapsed: 2 * time.Second, Note: "<run>\n",
	Curve: []gmc.TracePoint{{Evals: 1, F: 100}, {Evals: 100, F: 1}, {Evals: 10_000, F: 1e-4}, {Evals: 1_000_000, F: 1e-9}},
}

func TestProgress(t *testing.T) {
	if got, want := halfway.Line(100), "██████░░░░░░ ███▆▆▁▁▁ 50%, best 1e-09, 1.23M evals, 617k/s, 2s, <run>"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if got := utf8.RuneCountInString(halfway.Line(30)); got != 29 {
		t.Errorf("a line for 30 columns takes %d", got)
	}
	html := halfway.Bundle()[show.HTML].(string)
	for _, want := range []string{"gmc-volatile", "width:50.0%", "<polyline", "617k/s", "&lt;run&gt;"} {
		if !strings.Contains(html, want) {
			t.Errorf("no %s in %s", want, html)
		}
	}
	odd := show.Progress{Done: math.NaN(), Best: math.NaN(), Curve: []gmc.TracePoint{{F: math.NaN()}, {Evals: 5, F: math.Inf(-1)}}}
	if got := fmt.Sprint(odd.Bundle(), show.Progress{}.Bundle()); strings.Contains(got, "NaN") || strings.Contains(got, "Inf") {
		t.Errorf("unknown values show: %s", got)
	}
}

func BenchmarkProgress(b *testing.B) {
	for b.Loop() {
		halfway.Bundle()
	}
}
