package bench

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/table"
)

// String returns the table as plain text. An asterisk marks each figure that
// differs from the published one.
func (t *Table) String() string { return t.report().String() }

// HTML returns the table of String, for notebooks.
func (t *Table) HTML() string { return t.report().HTML() }

// Markdown returns the table of String as Markdown.
func (t *Table) Markdown() string { return forExport(t.report()).Markdown() }

// LaTeX returns the table of String as LaTeX.
func (t *Table) LaTeX() string { return forExport(t.report()).LaTeX() }

// CSV returns a row for each source of figures on each problem, at full precision.
func (t *Table) CSV() string {
	if t == nil {
		return ""
	}
	var rows [][]table.Cell
	add := func(problem, source string, f Figures, more ...table.Cell) {
		rows = append(rows, append([]table.Cell{
			table.Text(problem), table.Text(source), exported(f.Evals), exported(f.PrecisionA), exported(f.PrecisionB),
			exported(f.Shekels), exported(f.Efficiency),
		}, more...))
	}
	for _, row := range t.Rows {
		add(row.Name, ourName, row.Ours, table.Int(row.Success.Trials),
			table.Text(strconv.FormatBool(row.EvalsDiffer)), table.Text(strconv.FormatBool(row.SuccessDiffers)))
		add(row.Name, publishedName, row.Published)
	}
	for _, r := range t.Others {
		add(r.Problem, r.Method, Figures{0, r.Evals, r.Shekels, none, math.Round(1000 * r.Success), none})
	}
	return grid(table.Columns("problem", "source", "evaluations", "precision A", "precision B", "shekels", "efficiency",
		"trials", "evaluations differ", "successes differ"), rows).CSV()
}

const ourName, publishedName = "GMC, ours", "GMC, published"

func (t *Table) report() table.Report {
	if t == nil {
		return nilReport
	}
	report := table.Report{t.sideBySide()}
	if t.Number == 5 {
		report = table.Report{
			t.byMethod("Evaluations", func(r Reported) table.Cell { return fixed(r.Evals, 0) }, func(r TableRow) bool { return r.EvalsDiffer }),
			t.byMethod("Probability of success", func(r Reported) table.Cell { return fixed(r.Success, 2) }, func(r TableRow) bool { return r.SuccessDiffers }),
			t.times(),
		}
		report[0].Title = "Table 5: other methods. Evaluations"
	}
	last := &report[len(report)-1]
	last.Facts, last.Notes, last.Warnings = append(last.Facts, t.facts()...), t.notes(), t.Warnings
	return report
}

func (t *Table) sideBySide() table.Table {
	columns := table.Columns("f", "n", "evals", "paper", "A", "paper", "B", "paper", "95% interval", "paper's time", "paper's eff.", "time", "eff.")
	columns[len(columns)-2].Volatile, columns[len(columns)-1].Volatile = true, true
	var rows [][]table.Cell
	for _, r := range t.Rows {
		rows = append(rows, []table.Cell{
			table.Text(r.Name), table.Int(r.Dim),
			marked(fixed(r.Ours.Evals, 0), r.EvalsDiffer), fixed(r.Published.Evals, 0),
			fixed(r.Ours.PrecisionA, 0), fixed(r.Published.PrecisionA, 0),
			marked(fixed(r.Ours.PrecisionB, 0), r.SuccessDiffers), fixed(r.Published.PrecisionB, 0), r.Success.interval(1000),
			fixed(r.Published.Shekels, 2), fixed(r.Published.Efficiency, 0), fixed(r.Ours.Shekels, 2), fixed(r.Ours.Efficiency, 0),
		})
	}
	title := "Table 3: single runs"
	if t.Number == 4 { // it has no precision A
		title, columns = "Table 4: three chained runs", slices.Delete(columns, 4, 6)
		for i := range rows {
			rows[i] = slices.Delete(rows[i], 4, 6)
		}
	}
	g := grid(columns, rows)
	g.Title = title
	return g
}

func marked(cell table.Cell, differs bool) table.Cell {
	cell.Marked = differs
	return cell
}

// byMethod lays out one measure of Table 5. It leaves out the methods that have
// no such figure, and ours if differs is nil.
func (t *Table) byMethod(title string, measure func(Reported) table.Cell, differs func(TableRow) bool) table.Table {
	columns := table.Columns("method")
	published, ours := []table.Cell{table.Text(publishedName)}, []table.Cell{table.Text(ourName)}
	for _, r := range t.Rows {
		columns = append(columns, table.Column{Name: r.Name})
		published = append(published, measure(r.Published.reported()))
		ours = append(ours, marked(measure(r.Ours.reported()), differs != nil && differs(r)))
	}
	var rows [][]table.Cell
	for reports := range slices.Chunk(t.Others, max(len(t.Rows), 1)) {
		row := []table.Cell{table.Text(reports[0].Method)}
		for _, r := range reports {
			row = append(row, measure(r))
		}
		if slices.ContainsFunc(row, func(c table.Cell) bool { return c.Number != "" }) {
			rows = append(rows, row)
		}
	}
	if rows = append(rows, published); differs != nil {
		rows = append(rows, ours)
	}
	g := grid(columns, rows)
	g.Title = title
	return g
}

func (f Figures) reported() Reported {
	return Reported{Evals: f.Evals, Shekels: f.Shekels, Success: f.PrecisionB / 1000}
}

// times puts ours below the grid, where they can be marked as varying.
func (t *Table) times() table.Table {
	g := t.byMethod("Time in shekels", func(r Reported) table.Cell { return rounded(r.Shekels) }, nil)
	text := ""
	for i, r := range t.Rows {
		if i > 0 {
			text += ", "
		}
		text += r.Name + " " + fixed(r.Ours.Shekels, 2).Text
	}
	g.Facts = []table.Fact{{Label: "our time", Text: text, Volatile: true}}
	return g
}

func (t *Table) facts() []table.Fact {
	var measured, evalsAgree, successesAgree int
	for _, r := range t.Rows {
		if r.Success.Trials == 0 {
			continue
		}
		measured++
		if !r.EvalsDiffer {
			evalsAgree++
		}
		if !r.SuccessDiffers {
			successesAgree++
		}
	}
	return append([]table.Fact{
		{Label: "method", Text: fmt.Sprintf("%s; %s a row", describeSearch(t.Provenance.Options), count(t.Trials, "trial"))},
		{Label: "evaluations", Text: fmt.Sprintf("within %.0f%% of the paper's on %d of %s", 100*evalsMargin, evalsAgree, count(measured, "row"))},
		{Label: "successes", Text: fmt.Sprintf("within %d per 1000 of the paper's on %d of %s", successMargin, successesAgree, count(measured, "row"))},
	}, ran(t.Execution)...)
}

func (t *Table) notes() []string {
	notes := []string{"* differs from the paper by more than that."}
	if t.Trials < 1000 {
		notes[0] += " With fewer trials than the paper's 1000, chance alone can do so."
	}
	switch t.Number {
	case 3:
		notes = append(notes, "A: variables per 1000 that end within 0.2 of the optimum. B: trials per 1000 in which all do; the interval is B's.")
	case 4:
		notes = append(notes, "B: trials per 1000 in which every variable ends within 0.2 of the optimum; the interval is B's.")
	default:
		return append(notes, "A shekel is the time of 1000 evaluations of S5. The other methods' figures are as the paper quotes them.")
	}
	return append(notes, "Time is in shekels (1000 evaluations of S5), and efficiency in evaluations a shekel.")
}
