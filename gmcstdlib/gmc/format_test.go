package gmc_test

import (
	"encoding/csv"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

// awkwardResult has names that mean something in HTML, LaTeX and spreadsheets.
func awkwardResult() *gmc.Result {
	bounds := []gmc.Bound{{Lo: 0, Hi: 1}, {Lo: 1, Hi: 9, Integer: true}, {Lo: 2, Hi: 2}}
	return &gmc.Result{
		X: []float64{1.0 / 3, 9, 2}, F: -0.1, Evals: 1234, Stop: gmc.Converged, Feasible: true,
		Names: []string{"<script>x</script>", "a_b & c", "=1+1"}, Method: gmc.Paper, Seed: math.MaxUint64,
		Runs:       make([]gmc.Run, 3),
		Minima:     []gmc.Minimum{{X: []float64{1.0 / 3, 9, 2}, F: -0.1, Count: 2}, {X: []float64{0.9, 9, 2}, F: 4, Count: 1}},
		Consensus:  &gmc.Consensus{X: []float64{0.33, 9, 2}, F: -0.09, Agreeing: 2, Discarded: []gmc.Discard{{Run: 1, Value: 0.9}}},
		Warnings:   []string{"At a bound: a_b & c."},
		Execution:  "native",
		Provenance: gmc.Provenance{Options: gmc.Options{Bounds: bounds}},
	}
}

func TestResultReport(t *testing.T) {
	const want = `Minimum f = -0.1
  variable                 value  range            note
  <script>x</script>  0.33333333  0 to 1
  a_b & c                      9  1 to 9, integer  on its upper bound
  =1+1                         2  2 to 2           fixed

  method       Paper, seed 18446744073709551615
  evaluations  1234 in 3 runs
  ended        converged
  agreement    2 of 3 runs agree
  average      (0.33, 9, 2), f = -0.09
  discarded    <script>x</script> = 0.9 of Runs[1]
  ⏱ ran native

2 distinct minima
     f  runs  <script>x</script>  a_b & c  =1+1
  -0.1     2            0.333333        9     2
     4     1                 0.9        9     2
Warning: At a bound: a_b & c.`
	if got := awkwardResult().String(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestNamesStayTextInEveryExport(t *testing.T) {
	res := awkwardResult()
	for _, c := range []struct{ format, text, escaped string }{
		{"HTML", res.HTML(), "a_b &amp; c"},
		{"Markdown", res.Markdown(), `a\_b &amp; c`},
		{"LaTeX", res.LaTeX(), `a\_b \& c`},
	} {
		if strings.Contains(c.text, "<script") || strings.Contains(c.text, "a_b & c") || strings.Count(c.text, c.escaped) != 3 {
			t.Errorf("%s does not escape the names:\n%s", c.format, c.text)
		}
	}
	if strings.Contains(res.Markdown()+res.LaTeX()+res.CSV(), res.Execution) {
		t.Error("an export says how the search ran, which differs between equal results")
	}
	records, err := csv.NewReader(strings.NewReader(res.CSV())).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for i, name := range []string{"<script>x</script>", "a_b & c", "'=1+1"} {
		if x, _ := strconv.ParseFloat(records[i+1][2], 64); records[i+1][1] != name || x != res.X[i] {
			t.Errorf("CSV row %d is %q, want %s and %v", i+1, records[i+1], name, res.X[i])
		}
	}
}

func TestLongResultIsAbridgedButExportedWhole(t *testing.T) {
	res := &gmc.Result{X: make([]float64, 1000), Feasible: true}
	if lines := strings.Count(res.String(), "\n"); lines > 20 {
		t.Errorf("the report has %d lines", lines)
	}
	if !strings.Contains(res.CSV(), "x[500]") || !strings.Contains(res.Markdown(), `x\[500\]`) {
		t.Error("an export lacks x[500]")
	}
}
