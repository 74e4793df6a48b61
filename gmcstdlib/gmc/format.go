package gmc

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// The most that a printed result shows of each list.
const (
	shownVariables   = 12
	shownMinima      = 6
	shownCoordinates = 6
	shownDiscards    = 4
)

// row is a labelled line of a printed result.
type row struct{ label, text string }

// String returns a short report: the best point, how the search ended, and any
// warnings. Long lists are abbreviated.
func (r *Result) String() string {
	if r == nil {
		return "<nil>"
	}
	rows := r.rows()
	width := 0
	for _, row := range rows {
		width = max(width, utf8.RuneCountInString(row.label))
	}
	var b strings.Builder
	b.WriteString(r.headline())
	for _, row := range rows {
		fmt.Fprintf(&b, "\n  %-*s  %s", width, row.label, row.text)
	}
	for _, warning := range r.Warnings {
		b.WriteString("\nWarning: " + warning)
	}
	return b.String()
}

// HTML returns the report of String as a table, for notebooks.
func (r *Result) HTML() string {
	if r == nil {
		return ""
	}
	var b strings.Builder
	fmt.Fprintf(&b, `<div class="gmc-result tex2jax_ignore mathjax_ignore"><p><strong>%s</strong></p><table>`, escapeHTML(r.headline()))
	for _, row := range r.rows() {
		fmt.Fprintf(&b, `<tr><th style="text-align:left">%s</th><td style="text-align:left">%s</td></tr>`,
			escapeHTML(row.label), escapeHTML(row.text))
	}
	b.WriteString("</table>")
	for _, warning := range r.Warnings {
		fmt.Fprintf(&b, `<p style="border-left:4px solid #e69f00;padding-left:0.5em"><strong>Warning:</strong> %s</p>`, escapeHTML(warning))
	}
	b.WriteString("</div>")
	return b.String()
}

// escapeHTML stands in for package html, whose entity tables slow a worker's
// build. A dollar gets an element of its own, so that Jupyter cannot pair two
// of them into a formula.
func escapeHTML(text string) string {
	return strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&#34;", "'", "&#39;", "$", "<span>$</span>").Replace(text)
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

func (r *Result) rows() []row {
	var rows []row
	for i, x := range r.X {
		if i == shownVariables-2 && len(r.X) > shownVariables {
			rows = append(rows, row{"…", fmt.Sprintf("%d more in X", len(r.X)-i)})
			break
		}
		rows = append(rows, row{r.name(i), number(x, 8)})
	}
	search := fmt.Sprintf("%v, seed %d, %s", r.Method, r.Seed, counted(r.Evals, "evaluation"))
	if len(r.Runs) > 1 {
		search += " in " + counted(len(r.Runs), "run")
	}
	rows = append(rows, row{"search", search}, row{"ended", string(r.Stop)})
	rows = append(rows, r.consensusRows()...)
	rows = append(rows, r.minimaRows()...)
	if r.Execution != "" {
		rows = append(rows, row{"ran", r.Execution})
	}
	return rows
}

func (r *Result) consensusRows() []row {
	c := r.Consensus
	if c == nil {
		return nil
	}
	agreement := fmt.Sprintf("%d of %d runs agree", c.Agreeing, len(r.Runs))
	if r.Method != Paper {
		return []row{{"consensus", agreement}}
	}
	rows := []row{{"consensus", fmt.Sprintf("%s; their average is %s, f = %s", agreement, point(c.X), number(c.F, 6))}}
	if len(c.Discarded) > 0 {
		rows = append(rows, row{"discarded", list(len(c.Discarded), shownDiscards, func(i int) string {
			d := c.Discarded[i]
			return fmt.Sprintf("%s = %s of Runs[%d]", r.name(d.Variable), number(d.Value, 5), d.Run)
		})})
	}
	return rows
}

func (r *Result) minimaRows() []row {
	if len(r.Minima) < 2 || r.Stop == Flat {
		return nil
	}
	label := "minimum "
	if r.Maximized {
		label = "maximum "
	}
	var rows []row
	for i, m := range r.Minima {
		if i == shownMinima {
			return append(rows, row{"…", fmt.Sprintf("%d more in Minima", len(r.Minima)-i)})
		}
		rows = append(rows, row{label + strconv.Itoa(i+1), fmt.Sprintf("f = %s at %s, %s", number(m.F, 6), point(m.X), counted(m.Count, "run"))})
	}
	return rows
}

func (r *Result) name(i int) string {
	if i < len(r.Names) {
		return printable(r.Names[i])
	}
	return "x[" + strconv.Itoa(i) + "]"
}

// printable quotes a name that would break a line or drive a terminal.
func printable(name string) string {
	if !utf8.ValidString(name) || strings.ContainsFunc(name, func(c rune) bool { return !unicode.IsGraphic(c) }) {
		return strconv.Quote(name)
	}
	return name
}

func number(x float64, digits int) string {
	if x == math.Trunc(x) && math.Abs(x) < 1e15 {
		return strconv.FormatFloat(noNegativeZero(x), 'f', 0, 64) // integers in full
	}
	return strconv.FormatFloat(x, 'g', digits, 64)
}

func point(x []float64) string {
	return "(" + list(len(x), shownCoordinates, func(i int) string { return number(x[i], 5) }) + ")"
}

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

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}
