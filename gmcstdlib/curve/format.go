package curve

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/table"
)

// String returns the parameters as a table, with the quality of the fit and any
// warnings.
func (r *Result) String() string { return r.display().String() }

// HTML returns the report of String for notebooks.
func (r *Result) HTML() string { return r.display().HTML() }

// Markdown returns the report of String as Markdown.
func (r *Result) Markdown() string { return r.table().Markdown() }

// LaTeX returns the report of String as LaTeX.
func (r *Result) LaTeX() string { return r.table().LaTeX() }

// CSV returns a row for each parameter, at full precision.
func (r *Result) CSV() string { return r.table().CSV() }

// display adds to the table how the fit ran, which has no place in a write-up.
func (r *Result) display() table.Table {
	t := r.table()
	if r != nil && r.Execution != "" {
		t.Facts = append(t.Facts, table.Fact{Label: "ran", Text: r.Execution, Volatile: true})
	}
	return t
}

func (r *Result) table() table.Table {
	if r == nil || len(r.Params) == 0 {
		return table.Table{Title: "No fit"}
	}
	level := strconv.FormatFloat(100*r.Confidence, 'g', 6, 64) + "%"
	names := []string{"parameter", "value", "std. error", level + " from", level + " to"}
	if r.Bootstrap != nil {
		names = append(names, "bootstrap error", "bootstrap from", "bootstrap to")
	}
	if slices.ContainsFunc(r.Names, func(name string) bool { return r.remark(slices.Index(r.Names, name)) != "" }) {
		names = append(names, "note")
	}
	return table.Table{
		Title: r.title(), Columns: table.Columns(names...), Len: len(r.Params), Row: r.row,
		Facts: r.facts(), Warnings: r.Warnings,
	}
}

func (r *Result) title() string {
	title := "Least-squares fit"
	if r.Loss != Squares {
		title = fmt.Sprintf("Robust fit (%v loss, scale %.3g)", r.Loss, r.LossScale)
	}
	if rows := max(len(r.Residuals), len(r.X)); rows > 0 {
		title += fmt.Sprintf(" to %d points", rows)
	}
	return title
}

func (r *Result) row(i int) []table.Cell {
	value, deviation := r.Params[i], r.StdErr[i]
	// Enough digits to show the second one of the error, however small that is.
	digits := 6
	if ratio := math.Abs(value) / deviation; ratio > 1e4 {
		digits = int(min(math.Log10(ratio)+3, 12))
	}
	spread := func(deviation float64, interval Interval) []table.Cell {
		if r.isFixed(i) {
			return make([]table.Cell, 3)
		}
		return []table.Cell{table.Float(deviation, 3), table.Float(interval.Lo, digits-1), table.Float(interval.Hi, digits-1)}
	}
	cells := append([]table.Cell{table.Text(r.Names[i]), table.Float(value, digits)}, spread(deviation, r.Intervals[i])...)
	if b := r.Bootstrap; b != nil {
		cells = append(cells, spread(b.StdErr[i], b.Intervals[i])...)
	}
	return append(cells, table.Text(r.remark(i)))
}

func (r *Result) isFixed(i int) bool { return r.Bounds[i].Lo == r.Bounds[i].Hi }

func (r *Result) remark(i int) string {
	switch {
	case r.isFixed(i):
		return "fixed"
	case slices.Contains(r.Undetermined, r.Names[i]):
		return "undetermined"
	case slices.Contains(r.OnBound, r.Names[i]):
		return "on a bound"
	}
	return ""
}

func (r *Result) facts() []table.Fact {
	var facts []table.Fact
	add := func(label, format string, args ...any) {
		facts = append(facts, table.Fact{Label: label, Text: fmt.Sprintf(format, args...)})
	}
	if !math.IsNaN(r.RSS) {
		add("RSS", "%.7g", r.RSS)
	}
	if !math.IsNaN(r.ReducedChiSquare) {
		add("reduced χ²", "%.4g, with %d degrees of freedom", r.ReducedChiSquare, r.DOF)
		add("AIC", "%.2f", r.AIC)
	}
	if r.AbsoluteSigma {
		add("weights", "1/Sigma²; errors take Sigma as absolute")
	} else if r.Sigma != nil {
		add("weights", "1/Sigma²; errors are scaled to the residuals")
	}
	if pairs := r.strongestCorrelations(); pairs != "" {
		add("correlations", "%s", pairs)
	}
	search := fmt.Sprintf("%s; seed %d, %d evaluations", r.Stop, r.Seed, r.Evals)
	if r.Descents > 2 {
		search += fmt.Sprintf(", found by %d of %d descents", r.Hits, r.Descents)
	}
	add("search", "%s", search)
	return facts
}

func (r *Result) strongestCorrelations() string {
	const shown = 4
	var pairs [][2]int
	for j, column := range r.Correlation {
		for i, c := range column[:j] {
			if !math.IsNaN(c) && !r.isFixed(i) && !r.isFixed(j) {
				pairs = append(pairs, [2]int{i, j})
			}
		}
	}
	// Rounded as shown, so that the last bits cannot change the order.
	strength := func(pair [2]int) int { return int(math.Round(1000 * math.Abs(r.Correlation[pair[0]][pair[1]]))) }
	slices.SortStableFunc(pairs, func(a, b [2]int) int { return strength(b) - strength(a) })
	var items []string
	for _, pair := range pairs[:min(len(pairs), shown)] {
		items = append(items, fmt.Sprintf("(%s, %s) %.3f", r.Names[pair[0]], r.Names[pair[1]], r.Correlation[pair[0]][pair[1]]))
	}
	if len(pairs) > shown {
		items = append(items, "…")
	}
	return strings.Join(items, ", ")
}
