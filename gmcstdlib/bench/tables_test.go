package bench

import (
	"context"
	"errors"
	"math"
	"os/exec"
	"regexp"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
	"github.com/gmckernel/gmckernel/internal/testenv"
)

// cos100Row gives the row that would take most of Table 3's time. It makes the
// same trials, but computes only the terms whose variable has moved.
func cos100Row(t *testing.T) TableRow {
	p, last, terms := paperProblem("cos100"), all(100, none), all(100, 0)
	f, calls := p.F, 0
	p.F = func(x []float64) (sum float64) {
		for j, v := range x {
			if v != last[j] {
				last[j], terms[j] = v, cosineTerm(float64(j+1), v)
			}
			sum += terms[j]
		}
		if calls++; calls%1009 == 0 && sum != f(x) {
			t.Fatalf("the sum of the terms is %v, and F is %v", sum, f(x))
		}
		return sum
	}
	published, _ := Published(p.Name)
	return newTableRow(must(Trials(p, Options{Trials: 1000, Search: gmc.Options{Method: gmc.Paper, Float32: true}})), published)
}

func TestTable3ReproducesThePaper(t *testing.T) {
	if info, _ := debug.ReadBuildInfo(); slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		// The race detector would make these 40 million evaluations take minutes.
		out, err := exec.Command(testenv.Command(t, "go"), "test", "-race=false", "-vet=off", "-run=^"+t.Name()+"$", ".").CombinedOutput()
		if err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		return
	}
	o := TableOptions{Workers: runtime.GOMAXPROCS(0)}
	for _, p := range PaperProblems() {
		if p.Name != "cos100" {
			o.Rows = append(o.Rows, p.Name)
		}
	}
	table := must(Table3(o))
	table.Rows = append(table.Rows, cos100Row(t))
	evalsAgree, successesAgree := 0, 0
	for _, row := range table.Rows {
		published, _ := Published(row.Name)
		evalsNear := math.Abs(row.Ours.Evals/published.Evals-1) <= 0.15
		successesNear := math.Abs(float64(row.Success.Successes)-published.PrecisionB) <= 30
		if row.Success.Trials != 1000 || row.EvalsDiffer == evalsNear || row.SuccessDiffers == successesNear {
			t.Errorf("%+v", row)
		}
		if evalsNear {
			evalsAgree++
		}
		if successesNear {
			successesAgree++
		}
	}
	if len(table.Rows) != 28 || !table.Provenance.Options.Float32 || evalsAgree < 23 || successesAgree < 25 {
		t.Errorf("%v", table)
	}
}

func TestRowIsTheStudyOfItsProblem(t *testing.T) {
	row := must(Table4(TableOptions{Trials: 30, Seed: 5, Rows: []string{"ras2"}})).Rows[0]
	s := must(Trials(must(Lookup("Ras2", 0)), Options{Trials: 30, Seed: 5, Search: gmc.Options{Method: gmc.Paper, Runs: 3, Float32: true}}))
	if row.Ours.Evals != s.Evals || row.Success != s.Success || row.Published.Evals != 1671 || s.Provenance.Options.Bounds != nil {
		t.Errorf("%+v\n%v", row, s)
	}
	_, err := Table4(TableOptions{Rows: []string{"GP"}})
	wantError(t, err, `Table 4 has no row "GP"`)
}

func TestTablesMarkDifferencesAndTimings(t *testing.T) {
	timings := regexp.MustCompile(`⏱.*| +`)
	o := TableOptions{Trials: 30, Rows: []string{"GP", "H3"}}
	for _, repeat := range []func(TableOptions) (*Table, error){Table3, Table5} {
		first, second := must(repeat(o)), must(repeat(o))
		text := first.String()
		if marks := regexp.MustCompile(`\d\*`).FindAllString(text, -1); len(marks) != 1 || !first.Rows[1].EvalsDiffer || !strings.Contains(text, " 830") {
			t.Errorf("only GP's evaluations should be marked:\n%s", text)
		}
		second.Rows[0].Ours.Shekels, second.Rows[0].Ours.Efficiency = 12345, 6789
		if timings.ReplaceAllString(text, "") != timings.ReplaceAllString(second.String(), "") || !strings.Contains(second.String(), "12345") {
			t.Errorf("they differ in more than marked timings:\n%v\n%v", first, second)
		}
	}
}

func TestTableThatNeverBeganShowsNoFigure(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	table, err := Table5Context(ctx, TableOptions{})
	if text := table.String(); !errors.Is(err, context.Canceled) || strings.Contains(text, "NaN") || !strings.Contains(text, "on 0 of 0 rows") {
		t.Errorf("%v\n%s", err, text)
	}
}
