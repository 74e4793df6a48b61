package dataset

import (
	"fmt"
	"slices"
)

// A Table is the columns of a file. It never changes, and its methods return
// copies.
type Table struct {
	name    string
	columns []column

	// The cells are kept as the text that they came in.
	dialect
	text     string
	offsets  []uint32 // of each row
	lastLine int

	// What was detected, in words.
	format, header, extent string
	namesHint              string
	warnings               []string
}

type column struct {
	index         int // among the file's cells
	name, unit    string
	aliases       []string // folded
	values        []float64
	forms         []form
	counts        [formCount]int
	mark          rune // the decimal one
	bad, firstBad int  // how many cells are not numbers, and the row of the first
}

func (c *column) add(value float64, f form) {
	c.values, c.forms = append(c.values, value), append(c.forms, f)
	c.counts[f]++
}

// isText reports whether most cells with a value are not numbers.
func (c *column) isText() bool { return 2*c.counts[text] > len(c.forms)-c.counts[missing] }

// Len returns the number of rows.
func (t *Table) Len() int { return len(t.offsets) }

// Names returns the names of the columns. One that has none is called by its
// position: "#1", "#2" and so on.
func (t *Table) Names() []string {
	names := make([]string, len(t.columns))
	for j, c := range t.columns {
		names[j] = c.name
	}
	return names
}

// Units returns each column's entry in the row of units, or "".
func (t *Table) Units() []string {
	units := make([]string, len(t.columns))
	for j, c := range t.columns {
		units[j] = c.unit
	}
	return units
}

// Column returns the numbers of a column, with NaN for each missing value. Any
// other cell that is not a number is an error that gives its line and column.
//
// Letter case, spaces and a unit in brackets may be left out of the name, so
// "time" finds "Time (s)". "#2" is the second column, whatever its name.
func (t *Table) Column(name string) ([]float64, error) {
	c, err := t.find(name)
	if err != nil {
		return nil, err
	}
	if c.bad > 0 {
		return nil, t.errorf("%s", t.fault(c))
	}
	return slices.Clone(c.values), nil
}

// XY returns two columns, as Column does.
func (t *Table) XY(x, y string) (xs, ys []float64, err error) {
	if xs, err = t.Column(x); err != nil {
		return nil, nil, err
	}
	if ys, err = t.Column(y); err != nil {
		return nil, nil, err
	}
	return xs, ys, nil
}

// Text returns the cells of a column as they are written, for labels and dates.
func (t *Table) Text(name string) ([]string, error) {
	c, err := t.find(name)
	if err != nil {
		return nil, err
	}
	cells := make([]string, t.Len())
	var r record
	for row := range cells {
		t.reread(row, &r)
		cells[row] = c.cellOf(&r)
	}
	return cells, nil
}

func (t *Table) reread(row int, r *record) {
	scan := scanner{dialect: t.dialect, text: t.text, offset: int(t.offsets[row])}
	scan.next(r)
}

func (c *column) cellOf(r *record) string {
	if c.index >= len(r.cells) {
		return ""
	}
	return shown(r.cells[c.index])
}

func (t *Table) cell(row int, c *column) string {
	var r record
	t.reread(row, &r)
	return c.cellOf(&r)
}

func (t *Table) lineOf(row int) int { return lineAt(t.text, int(t.offsets[row])) }

func (t *Table) errorf(format string, args ...any) error {
	return fmt.Errorf("dataset: %s: %s", t.name, fmt.Sprintf(format, args...))
}
