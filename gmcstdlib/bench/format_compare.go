package bench

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/table"
)

// String returns the comparison as plain text: a table of the methods, and one of the problems.
func (c *Comparison) String() string { return c.report().String() }

// HTML returns the tables of String, for notebooks.
func (c *Comparison) HTML() string { return c.report().HTML() }

// Markdown returns the tables of String, with every problem.
func (c *Comparison) Markdown() string { return forExport(c.report()).Markdown() }

// LaTeX returns the tables of String, with every problem.
func (c *Comparison) LaTeX() string { return forExport(c.report()).LaTeX() }

// CSV returns a row for each method on each problem, at full precision.
func (c *Comparison) CSV() string {
	if c == nil {
		return ""
	}
	var rows [][]table.Cell
	for _, s := range c.Scores {
		for _, p := range s.Problems {
			rows = append(rows, []table.Cell{
				table.Text(s.Method), table.Text(p.Problem), table.Int(p.Dim), table.Int(len(p.Attempts)),
				table.Int(p.Success.Successes), exported(p.ExpectedEvals), exported(p.Share),
			})
		}
	}
	return grid(table.Columns("method", "problem", "variables", "trials", "successes", "expected evaluations", "share of targets"), rows).CSV()
}

func (c *Comparison) report() table.Report {
	if c == nil || len(c.Scores) == 0 || len(c.Targets) == 0 {
		return nilReport
	}
	problems := c.problemTable()
	problems.Warnings = c.Warnings
	return table.Report{c.methodTable(), problems}
}

func (c *Comparison) methodTable() table.Table {
	budgets := []int{c.Budget}
	for budget := c.Budget / 10; budget >= 10 && len(budgets) < 4; budget /= 10 {
		budgets = slices.Insert(budgets, 0, budget)
	}
	columns := table.Columns("method")
	for _, budget := range budgets {
		columns = append(columns, table.Column{Name: "share at " + strconv.Itoa(budget) + "·D"})
	}
	columns = append(columns, table.Columns("success %", "95% interval")...)
	var rows [][]table.Cell
	for _, s := range c.Scores {
		row := []table.Cell{table.Text(s.Method)}
		for _, budget := range budgets {
			row = append(row, fixed(s.ShareWithin(float64(budget)), 3))
		}
		rows = append(rows, append(row, fixed(100*s.Success.Value, 1), s.Success.interval(100)))
	}
	t := grid(columns, rows)
	t.Title = fmt.Sprintf("%s on %s", count(len(c.Scores), "method"), count(len(c.Scores[0].Problems), "problem"))
	t.Facts = append([]table.Fact{
		{Label: "trials", Text: fmt.Sprintf("%d of each method on each problem, seed %d", c.Trials, c.Scores[0].Provenance.Options.Seed)},
		{Label: "budget", Text: fmt.Sprintf("%d·D evaluations, for D variables", c.Budget)},
		{Label: "share", Text: fmt.Sprintf("of %s, from %.3g to %.3g off the optimal value", count(len(c.Targets), "target"), c.Targets[0], c.Targets[len(c.Targets)-1])},
		{Label: "success", Text: fmt.Sprintf("within %.3g of the optimal value", c.Gap)},
	}, ran(c.Execution)...)
	return t
}

func (c *Comparison) problemTable() table.Table {
	t := table.Table{
		Title: "Expected evaluations to succeed (successes/trials)", Columns: table.Columns("problem"), Len: len(c.Scores[0].Problems),
	}
	for _, s := range c.Scores {
		t.Columns = append(t.Columns, table.Column{Name: s.Method})
	}
	if len(c.Scores) > 1 {
		t.Notes = []string{"* marks the fewest of a row, and – a method that never succeeded."}
	}
	t.Row = func(i int) []table.Cell {
		fewest := math.MaxFloat64
		for _, s := range c.Scores {
			if evals := s.Problems[i].ExpectedEvals; evals < fewest {
				fewest = evals
			}
		}
		row := []table.Cell{table.Text(c.Scores[0].Problems[i].Problem)}
		for _, s := range c.Scores {
			p := s.Problems[i]
			cell := table.Fixed(p.ExpectedEvals, 0)
			cell.Text = fmt.Sprintf("%s (%d/%d)", fixed(p.ExpectedEvals, 0).Text, p.Success.Successes, p.Success.Trials)
			cell.Marked = len(c.Scores) > 1 && p.ExpectedEvals == fewest
			row = append(row, cell)
		}
		return row
	}
	return t
}
