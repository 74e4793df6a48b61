// Package table lays out the reports of packages gmc, bench, curve and dataset
// as plain text, HTML, CSV, Markdown and LaTeX.
//
// Every string given to it is text, never markup: each format escapes what
// would otherwise be read as a tag, a formula or a command. Plain text and HTML
// are displays, and leave out the middle of a long or wide table. The other
// three are exports, and hold everything.
package table

import (
	"cmp"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Table is a grid with the text around it. The parts appear in the order of
// the fields, and any may be empty.
type Table struct {
	Title string
	// Columns may all be unnamed, and then there is no header.
	Columns []Column
	// Len is the number of rows. Row is called only for those that are shown,
	// and cells that it leaves out are blank.
	Len int
	Row func(i int) []Cell

	Facts    []Fact
	Notes    []string
	Warnings []string

	// MaxRows is the most rows displayed; 0 means 40. A longer table shows its
	// first and last 5.
	MaxRows int
}

// A Column heads the cells at one index of each row.
type Column struct {
	Name string
	// Volatile says that the cells differ between identical runs, as timings
	// do. In HTML they get the class "gmc-volatile". Plain text marks the rest
	// of the line with ⏱, so such columns come last.
	Volatile bool
}

// A Fact is a labelled line below the grid.
type Fact struct {
	Label, Text string
	Volatile    bool // as for a Column
}

// A Cell is one entry of the grid.
type Cell struct {
	Text string
	// Number holds the value in full, for CSV, and is empty if the cell is not
	// a number. A column with numbers is aligned on the right.
	Number string
	// Marked cells stand out, and are followed by an asterisk except in CSV.
	Marked bool
}

// Columns returns a column for each name.
func Columns(names ...string) []Column {
	columns := make([]Column, len(names))
	for i, name := range names {
		columns[i].Name = name
	}
	return columns
}

// Text returns a cell of text.
func Text(s string) Cell { return Cell{Text: s} }

// Int returns a cell that holds n.
func Int(n int) Cell {
	s := strconv.Itoa(n)
	return Cell{Text: s, Number: s}
}

// Float returns a cell that shows x to the given significant digits, or in
// full if it is a whole number.
func Float(x float64, digits int) Cell {
	c := Cell{Number: strconv.FormatFloat(x, 'g', -1, 64)}
	switch {
	case x == 0:
		c.Text = "0" // without the sign of -0
	case x == math.Trunc(x) && math.Abs(x) < 1e15:
		c.Text = strconv.FormatFloat(x, 'f', 0, 64)
	default:
		c.Text = strconv.FormatFloat(x, 'g', digits, 64)
	}
	return c
}

// Fixed returns a cell that shows x with the given number of decimals.
func Fixed(x float64, decimals int) Cell {
	c := Float(x, 6)
	if math.Abs(x) < 1e15 {
		c.Text = strconv.FormatFloat(x, 'f', decimals, 64)
	}
	return c
}

// A Report is several tables that are shown together.
type Report []Table

// String returns the tables as abridged plain text.
func (r Report) String() string { return r.join(Table.String, "\n\n") }

// HTML returns the tables as abridged HTML.
func (r Report) HTML() string { return r.join(Table.HTML, "\n") }

// Markdown returns the tables in full.
func (r Report) Markdown() string { return r.join(Table.Markdown, "\n") }

// LaTeX returns the tables in full.
func (r Report) LaTeX() string { return r.join(Table.LaTeX, "\n") }

func (r Report) join(format func(Table) string, separator string) string {
	parts := make([]string, 0, len(r))
	for _, t := range r {
		if part := format(t); part != "" {
			parts = append(parts, part)
		}
	}
	return strings.Join(parts, separator)
}

// The limits of a display.
const (
	defaultMaxRows = 40
	maxColumns     = 20
	keptAtEachEnd  = 5
	maxCellRunes   = 120
	ellipsis       = "…"
)

// grid is the part of a table that a format shows.
type grid struct {
	columns []Column
	rows    [][]Cell
	right   []bool // which columns are aligned on the right
	size    string // the whole table's, if some of it is left out
}

func (t Table) whole() grid {
	return t.pick(indices(t.Len, t.Len), indices(len(t.Columns), len(t.Columns)))
}

func (t Table) abridged() grid {
	maxRows := cmp.Or(t.MaxRows, defaultMaxRows)
	g := t.pick(indices(t.Len, maxRows), indices(len(t.Columns), maxColumns))
	if len(g.columns) < len(t.Columns) {
		g.size = strconv.Itoa(t.Len) + " rows × " + strconv.Itoa(len(t.Columns)) + " columns"
	} else if len(g.columns) > 0 && len(g.rows) < t.Len {
		g.size = strconv.Itoa(t.Len) + " rows"
	}
	for j := range g.columns {
		g.columns[j].Name = shorten(g.columns[j].Name)
		for _, row := range g.rows {
			row[j].Text = shorten(row[j].Text)
		}
	}
	return g
}

// gap stands for the rows or columns that are left out.
const gap = -1

// indices lists 0 to n-1, or above the limit both ends with a gap between.
func indices(n, limit int) []int {
	var list []int
	for i := 0; i < n; i++ {
		if i == keptAtEachEnd && n > max(limit, 2*keptAtEachEnd+1) {
			list = append(list, gap)
			i = n - keptAtEachEnd
		}
		list = append(list, i)
	}
	return list
}

func (t Table) pick(rows, columns []int) grid {
	g := grid{columns: make([]Column, len(columns)), right: make([]bool, len(columns))}
	if len(columns) == 0 {
		return g
	}
	for k, j := range columns {
		if j != gap {
			g.columns[k] = t.Columns[j]
		}
	}
	for _, i := range rows {
		var source []Cell
		if i != gap {
			source = t.Row(i)
		}
		row := make([]Cell, len(columns))
		for k, j := range columns {
			if i == gap || j == gap {
				row[k].Text = ellipsis
			} else if j < len(source) {
				row[k] = source[j]
			}
			g.right[k] = g.right[k] || row[k].Number != ""
		}
		g.rows = append(g.rows, row)
	}
	return g
}

// header returns the columns' names as a row, or nil if none has one.
func (g grid) header() []Cell {
	row, named := make([]Cell, len(g.columns)), false
	for j, c := range g.columns {
		row[j].Text = c.Name
		named = named || c.Name != ""
	}
	if !named {
		return nil
	}
	return row
}

// factGrid returns the facts as two columns.
func (t Table) factGrid() grid {
	return Table{Columns: make([]Column, 2), Len: len(t.Facts), Row: func(i int) []Cell {
		return []Cell{Text(t.Facts[i].Label), Text(t.Facts[i].Text)}
	}}.whole()
}

// remarks returns the notes and the warnings as sentences.
func (t Table) remarks() []string {
	remarks := append([]string(nil), t.Notes...)
	for _, warning := range t.Warnings {
		remarks = append(remarks, "Warning: "+Printable(warning))
	}
	return remarks
}

func shorten(s string) string {
	count := 0
	for i := range s {
		if count++; count > maxCellRunes {
			return s[:i] + ellipsis
		}
	}
	return s
}

// Printable spells out, as Go does, whatever would break a line, drive a
// terminal or reorder the text around it.
func Printable(s string) string {
	if utf8.ValidString(s) && !strings.ContainsFunc(s, func(c rune) bool { return !unicode.IsGraphic(c) }) {
		return s
	}
	return strconv.QuoteToGraphic(s)
}
