package gmc

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/table"
)

// The most that a displayed result shows of each list.
const (
	shownVariables   = 20
	shownMinima      = 12
	shownCoordinates = 6
	shownDiscards    = 4
)

// String returns a short report: the best point, how the search ended, and any
// warnings. Long lists are abridged.
func (r *Result) String() string { return r.report().String() }

// HTML returns the report of String, for notebooks.
func (r *Result) HTML() string { return r.report().HTML() }

// Markdown returns the report with every variable and minimum.
func (r *Result) Markdown() string { return r.export().Markdown() }

// LaTeX returns the report with every variable and minimum.
func (r *Result) LaTeX() string { return r.export().LaTeX() }

// CSV returns the best point, its value, how the search ended and any warnings,
// one to a row and at full precision.
func (r *Result) CSV() string {
	var rows [][]table.Cell
	add := func(kind, name string, value table.Cell) {
		rows = append(rows, []table.Cell{table.Text(kind), table.Text(name), value})
	}
	if r != nil {
		for i, x := range r.X {
			add("variable", r.name(i), table.Float(x, 17))
		}
		add("objective", "f", table.Float(r.F, 17))
		add("search", "method", table.Text(r.Method.String()))
		add("search", "seed", table.Text(strconv.FormatUint(r.Seed, 10)))
		add("search", "evaluations", table.Int(r.Evals))
		add("search", "runs", table.Int(len(r.Runs)))
		if r.Consensus != nil {
			add("search", "agreeing runs", table.Int(r.Consensus.Agreeing))
		}
		add("search", "ended", table.Text(string(r.Stop)))
		for i, warning := range r.Warnings {
			add("warning", strconv.Itoa(i+1), table.Text(warning))
		}
	}
	return table.Table{Columns: table.Columns("kind", "name", "value"), Len: len(rows), Row: func(i int) []table.Cell { return rows[i] }}.CSV()
}

// export leaves out how the search ran, so that equal results give equal files.
func (r *Result) export() table.Report {
	report := r.report()
	report[0].Facts = slices.DeleteFunc(report[0].Facts, func(f table.Fact) bool { return f.Volatile })
	return report
}

func (r *Result) report() table.Report {
	if r == nil {
		return table.Report{{Title: "<nil>"}}
	}
	report := table.Report{r.variableTable()}
	report[0].Title, report[0].Facts = r.headline(), r.facts()
	if len(r.Minima) > 1 && r.Stop != Flat {
		report = append(report, r.minimaTable())
	}
	report[len(report)-1].Warnings = r.Warnings
	return report
}

func (r *Result) headline() string {
	switch {
	case r.X == nil:
		return "No result"
	case !r.Feasible:
		return "Infeasible point, f = " + number(r.F, 10)
	case r.Maximized:
		return "Maximum f = " + number(r.F, 10)
	}
	return "Minimum f = " + number(r.F, 10)
}

func (r *Result) variableTable() table.Table {
	if len(r.X) == 0 {
		return table.Table{}
	}
	t := table.Table{Columns: table.Columns("variable", "value"), Len: len(r.X), MaxRows: shownVariables}
	var vars []variable
	remarks := make([]string, len(r.X))
	if bounds := r.Provenance.Options.Bounds; len(bounds) == len(r.X) {
		t.Columns = append(t.Columns, table.Column{Name: "range"})
		vars = newVariables(&Options{Bounds: bounds})
		for i := range vars {
			remarks[i] = vars[i].remark(r.X[i])
		}
	}
	if strings.Join(remarks, "") != "" {
		t.Columns = append(t.Columns, table.Column{Name: "note"})
	}
	t.Row = func(i int) []table.Cell {
		row := []table.Cell{table.Text(r.name(i)), table.Float(r.X[i], 8)}
		if vars != nil {
			row = append(row, table.Text(describe(r.Provenance.Options.Bounds[i])), table.Text(remarks[i]))
		}
		return row
	}
	return t
}

func describe(b Bound) string {
	text := number(b.Lo, 6) + " to " + number(b.Hi, 6)
	if b.Integer {
		text += ", integer"
	}
	if b.Log {
		text += ", log"
	}
	return text
}

func (v *variable) remark(x float64) string {
	switch {
	case v.Lo == v.Hi:
		return "fixed"
	case !v.atBound(x):
		return ""
	case x-v.Lo < v.Hi-x:
		return "on its lower bound"
	}
	return "on its upper bound"
}

func (r *Result) facts() []table.Fact {
	evaluations := strconv.Itoa(r.Evals)
	if len(r.Runs) > 1 {
		evaluations += fmt.Sprintf(" in %d runs", len(r.Runs))
	}
	facts := []table.Fact{
		{Label: "method", Text: fmt.Sprintf("%v, seed %d", r.Method, r.Seed)},
		{Label: "evaluations", Text: evaluations},
		{Label: "ended", Text: string(r.Stop)},
	}
	if r.Consensus != nil {
		facts = append(facts, r.consensusFacts()...)
	}
	if r.Execution != "" {
		facts = append(facts, table.Fact{Label: "ran", Text: r.Execution, Volatile: true})
	}
	return facts
}

func (r *Result) consensusFacts() []table.Fact {
	c := r.Consensus
	facts := []table.Fact{{Label: "agreement", Text: fmt.Sprintf("%d of %d runs agree", c.Agreeing, len(r.Runs))}}
	if r.Method == Paper {
		average := list(len(c.X), shownCoordinates, func(i int) string { return number(c.X[i], 5) })
		facts = append(facts, table.Fact{Label: "average", Text: fmt.Sprintf("(%s), f = %s", average, number(c.F, 6))})
	}
	// Where independent runs scatter widely, the table of minima says it better.
	if n := len(c.Discarded); n > 0 && (r.Method == Paper || n <= shownDiscards) {
		facts = append(facts, table.Fact{Label: "discarded", Text: list(n, shownDiscards, func(i int) string {
			d := c.Discarded[i]
			return fmt.Sprintf("%s = %s of Runs[%d]", printable(r.name(d.Variable)), number(d.Value, 5), d.Run)
		})})
	}
	return facts
}

func (r *Result) minimaTable() table.Table {
	t := table.Table{
		Title:   fmt.Sprintf("%d distinct minima", len(r.Minima)),
		Columns: table.Columns("f", "runs"), Len: len(r.Minima), MaxRows: shownMinima,
	}
	if r.Maximized {
		t.Title = fmt.Sprintf("%d distinct maxima", len(r.Minima))
	}
	if len(r.X) <= shownCoordinates {
		for i := range r.X {
			t.Columns = append(t.Columns, table.Column{Name: r.name(i)})
		}
	}
	t.Row = func(i int) []table.Cell {
		m := r.Minima[i]
		row := []table.Cell{table.Float(m.F, 8), table.Int(m.Count)}
		for _, x := range m.X {
			row = append(row, table.Float(x, 6))
		}
		return row
	}
	return t
}

func (r *Result) name(i int) string {
	if i < len(r.Names) {
		return r.Names[i]
	}
	return "x[" + strconv.Itoa(i) + "]"
}

// printable quotes a name that would break a line or drive a terminal.
func printable(name string) string { return table.Printable(name) }

func number(x float64, digits int) string { return table.Float(x, digits).Text }

func list(count, shown int, item func(int) string) string {
	var items []string
	for i := range min(count, shown) {
		items = append(items, item(i))
	}
	if count > shown {
		items = append(items, fmt.Sprintf("… %d more", count-shown))
	}
	return strings.Join(items, ", ")
}
