package dataset

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/table"
)

// String returns the first and last rows, and what was detected in the file.
func (t *Table) String() string { return t.table().String() }

// HTML returns the report of String for notebooks.
func (t *Table) HTML() string { return t.table().HTML() }

// Markdown returns the whole table as Markdown.
func (t *Table) Markdown() string { return t.table().Markdown() }

// LaTeX returns the whole table as LaTeX.
func (t *Table) LaTeX() string { return t.table().LaTeX() }

// CSV returns the whole table as clean CSV, with decimal points.
func (t *Table) CSV() string { return t.table().CSV() }

func (t *Table) table() table.Table {
	if t == nil || len(t.columns) == 0 {
		return table.Table{Title: "No table"}
	}
	shown := table.Table{
		Title: fmt.Sprintf("%s: %d rows", filepath.Base(t.name), t.Len()),
		Len:   t.Len(), Row: t.row, MaxRows: 12, Warnings: slices.Clone(t.warnings),
	}
	format := t.format
	var gaps []string
	for j := range t.columns {
		c := &t.columns[j]
		name := c.name
		if unit := strings.Trim(c.unit, "()[]-"); unit != "" {
			name += " (" + unit + ")"
		}
		shown.Columns = append(shown.Columns, table.Column{Name: name})
		if c.isText() {
			continue
		}
		if c.mark == ',' {
			format = t.format + ", decimal commas"
		}
		if c.counts[missing] > 0 {
			gaps = append(gaps, fmt.Sprintf("%d in %s", c.counts[missing], c.name))
		}
		if c.bad > 0 && len(shown.Warnings) < 8 {
			shown.Warnings = append(shown.Warnings, "At "+t.fault(c)+".")
		}
	}
	shown.Facts = []table.Fact{{Label: "format", Text: format}, {Label: "header", Text: t.header}, {Label: "data", Text: t.extent}}
	if len(gaps) > 0 {
		shown.Facts = append(shown.Facts, table.Fact{Label: "missing", Text: strings.Join(gaps, ", ")})
	}
	return shown
}

func (t *Table) row(i int) []table.Cell {
	var r record
	t.reread(i, &r)
	cells := make([]table.Cell, len(t.columns))
	for j := range cells {
		if c := &t.columns[j]; c.isText() || math.IsNaN(c.values[i]) && c.forms[i] != missing {
			cells[j] = table.Text(c.cellOf(&r))
		} else {
			cells[j] = table.Float(c.values[i], 12)
		}
	}
	return cells
}
