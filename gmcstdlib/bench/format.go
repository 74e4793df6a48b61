package bench

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/table"
)

// String returns the study's figures as plain text.
func (s *Study) String() string { return s.report().String() }

// HTML returns the study's figures, for notebooks.
func (s *Study) HTML() string { return s.report().HTML() }

// Markdown returns the study's figures as a Markdown table.
func (s *Study) Markdown() string { return forExport(s.report()).Markdown() }

// LaTeX returns the study's figures as a LaTeX table.
func (s *Study) LaTeX() string { return forExport(s.report()).LaTeX() }

// CSV returns a row for each trial, at full precision.
func (s *Study) CSV() string {
	if s == nil {
		return ""
	}
	columns := table.Columns("trial", "seed", "f", "evaluations", "ended", "feasible", "success")
	for i := range s.Dim {
		name := "x[" + strconv.Itoa(i) + "]"
		if bounds := s.Provenance.Options.Bounds; i < len(bounds) && bounds[i].Name != "" {
			name = bounds[i].Name
		}
		columns = append(columns, table.Column{Name: name})
	}
	return table.Table{Columns: columns, Len: len(s.Trials), Row: func(i int) []table.Cell {
		t := s.Trials[i]
		success := ""
		if s.Success.Trials > 0 {
			success = strconv.FormatBool(t.Success)
		}
		row := []table.Cell{
			table.Int(i), table.Text(strconv.FormatUint(t.Seed, 10)), table.Float(t.F, 17), table.Int(t.Evals),
			table.Text(string(t.Stop)), table.Text(strconv.FormatBool(t.Feasible)), table.Text(success),
		}
		for _, x := range t.X {
			row = append(row, table.Float(x, 17))
		}
		return row
	}}.CSV()
}

var nilReport = table.Report{{Title: "<nil>"}}

func (s *Study) report() table.Report {
	if s == nil {
		return nilReport
	}
	t := table.Table{
		Title:    fmt.Sprintf("%s on %s (%s)", count(len(s.Trials), "trial"), s.Problem, count(s.Dim, "variable")),
		Warnings: s.Warnings,
	}
	add := func(label, text string) { t.Facts = append(t.Facts, table.Fact{Label: label, Text: text}) }
	add("method", describeSearch(s.Provenance.Options))
	if len(s.Trials) == 0 {
		return table.Report{t}
	}
	add("evaluations", fixed(s.Evals, 0).Text+" a trial")
	best := table.Float(s.F, 10).Text
	if !math.IsNaN(s.Best) {
		best += "; the optimum is " + table.Float(s.Best, 10).Text
	}
	add("best value", best)
	switch {
	case s.Gap > 0:
		add("success", fmt.Sprintf("%v: the value within %.3g of the optimum", s.Success, s.Gap))
	case s.Radius > 0:
		add("success", fmt.Sprintf("%v: every variable within %g of the optimum", s.Success, s.Radius))
	default:
		t.Notes = []string{"Success is not judged, since the problem has neither Optima nor a Best. If the best value is 0, set BestKnown."}
	}
	if s.Radius > 0 {
		add("precision A", fixed(s.PrecisionA, 0).Text+" correct variables per 1000")
		add("precision B", fixed(s.PrecisionB, 0).Text+" wholly correct trials per 1000")
	}
	t.Facts = append(t.Facts,
		table.Fact{Label: "time", Text: fmt.Sprintf("%s shekels (%.3g s) a trial", rounded(s.Timing.Shekels).Text, s.Timing.Seconds), Volatile: true},
		table.Fact{Label: "efficiency", Text: rounded(s.Timing.Efficiency).Text + " evaluations a shekel", Volatile: true},
	)
	t.Facts = append(t.Facts, ran(s.Execution)...)
	return table.Report{t}
}

// String gives the counts, the share and its interval.
func (r Rate) String() string {
	if r.Trials == 0 {
		return "not judged"
	}
	return fmt.Sprintf("%d of %d, %.1f%% (95%% interval %.1f to %.1f)", r.Successes, r.Trials, 100*r.Value, 100*r.Lo, 100*r.Hi)
}

// interval shows the confidence interval on a scale, rounded outwards.
func (r Rate) interval(scale float64) table.Cell {
	if r.Trials == 0 {
		return table.Text(absent)
	}
	return table.Text(fmt.Sprintf("%.0f–%.0f", math.Floor(scale*r.Lo), math.Ceil(scale*r.Hi)))
}

func describeSearch(o gmc.Options) string {
	text := o.Method.String()
	if o.Runs > 1 {
		text += ", " + count(o.Runs, "run")
	}
	if o.Float32 {
		text += ", float32"
	}
	return fmt.Sprintf("%s, seed %d", text, o.Seed)
}

const ranLabel = "ran"

// forExport leaves out how the work ran, which has no place in a document.
func forExport(report table.Report) table.Report {
	report = slices.Clone(report)
	for i := range report {
		report[i].Facts = slices.DeleteFunc(report[i].Facts, func(f table.Fact) bool { return f.Label == ranLabel })
	}
	return report
}

func ran(execution string) []table.Fact {
	if execution == "" {
		return nil
	}
	return []table.Fact{{Label: ranLabel, Text: execution, Volatile: true}}
}

// absent is shown for a figure that does not exist.
const absent = "–"

func fixed(x float64, decimals int) table.Cell {
	if !finite(x) {
		return table.Text(absent)
	}
	return table.Fixed(x, decimals)
}

// rounded shows three digits, or a larger number whole.
func rounded(x float64) table.Cell {
	if !(x < 100) {
		return fixed(x, 0)
	}
	return table.Float(x, 3)
}

// exported is a number for CSV, in which an absent one is blank.
func exported(x float64) table.Cell {
	if math.IsNaN(x) {
		return table.Cell{}
	}
	return table.Float(x, 17)
}

// grid returns a table that shows all of its rows.
func grid(columns []table.Column, rows [][]table.Cell) table.Table {
	return table.Table{Columns: columns, Len: len(rows), Row: func(i int) []table.Cell { return rows[i] }, MaxRows: len(rows)}
}
