package dataset

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A loader reads the rows of a layout into a table.
type loader struct {
	*layout
	table *Table
	need  int // cells that a row must have

	missingValues []float64 // those of Options.Missing that are numbers
	firstLine     int
	skipped       int          // empty lines and comments among the rows
	footer        *record      // the first of the remarks since the last row
	simple        []simpleCell // scratch for a row
	spanning      int          // the first row with a line break in a cell
}

// load reads the table. format says how the file is encoded and split.
func (l *layout) load(format string) (*Table, error) {
	d := &loader{layout: l, table: &Table{dialect: l.dialect, text: l.text, format: format}}
	for _, cell := range l.options.Missing {
		if value, f := scanCell(trim(cell)); f.number() {
			d.missingValues = append(d.missingValues, value)
		}
	}
	if err := d.makeColumns(); err != nil {
		return nil, err
	}
	if err := d.readRows(); err != nil {
		return nil, err
	}
	t := d.table
	t.columns = slices.DeleteFunc(t.columns, func(c column) bool { return c.name == "" && c.counts[missing] == t.Len() })
	for j := range t.columns {
		if c := &t.columns[j]; c.name == "" {
			c.name = "#" + strconv.Itoa(j+1)
		}
	}
	t.settleDecimals(l.options.Decimal)
	d.describe()
	return t, nil
}

func (d *loader) makeColumns() error {
	width := max(d.width, d.used)
	d.need = d.used
	if h := d.header; h != nil {
		d.need = max(d.used, h.filled())
		width = max(min(width, len(h.cells)), d.need)
	}
	if d.separator == sheetCell {
		d.need = 0
	}
	if width > maxColumns {
		return fmt.Errorf("there are more columns than the limit of %d", maxColumns)
	}
	rest := d.text[d.first.offset:]
	rows := min(strings.Count(rest, "\n")+1, len(rest)/max(width, 2)+1)
	if d.options.LastLine > 0 {
		rows = min(rows, d.options.LastLine)
	}
	if rows > maxCells/width {
		return errTooManyCells
	}
	d.table.offsets = make([]uint32, 0, rows)
	cell := func(l *line, j int) string {
		if l == nil || j >= len(l.cells) {
			return ""
		}
		return strings.Join(strings.Fields(shown(l.cells[j])), " ")
	}
	units := d.units
	if units != nil && d.separator == spaces && len(units.cells) != width {
		units = nil // there is no telling which column has none
	}
	for j := range width {
		var aliases []string
		for _, l := range d.aliases {
			aliases = append(aliases, fold(cell(l, j)))
		}
		d.table.columns = append(d.table.columns, column{
			index: j, name: cell(d.header, j), unit: cell(units, j), aliases: aliases,
			values: make([]float64, 0, rows), forms: make([]form, 0, rows),
		})
	}
	return nil
}

var errTooManyCells = errors.New("there are more cells than the limit of 100 million")

func (d *loader) readRows() error {
	scan := scanner{dialect: d.dialect, text: d.text, offset: d.first.offset, line: d.first.line - 1}
	var r record
	pending := 0 // skipped lines that count only if a row follows
	for d.options.LastLine == 0 || scan.line < d.options.LastLine {
		if pending == 0 && d.addSimpleRow(&scan) {
			continue
		}
		if !scan.next(&r) {
			break
		}
		filled := r.filled()
		if r.comment || filled == 0 || isRule(r.cells) {
			pending++
			continue
		}
		if d.isRemark(&r) {
			if d.footer == nil {
				d.footer = new(r)
				d.footer.cells = slices.Clone(r.cells)
			}
			continue
		}
		if err := d.checkRow(&r, filled); err != nil {
			return err
		}
		if scan.line > r.line && d.spanning == 0 {
			d.spanning = r.line
		}
		if d.table.Len() == 0 {
			d.firstLine, pending = r.line, 0
		}
		d.skipped, pending = d.skipped+pending, 0
		d.addRow(&r)
		d.table.lastLine = scan.line
	}
	if d.table.Len() == 0 {
		return d.noNumbers()
	}
	return d.checkTotals()
}

// isRemark reports whether a line such as "End of data" can be no row.
func (d *loader) isRemark(r *record) bool {
	if len(r.cells) >= d.need || d.options.ShortRows {
		return false
	}
	_, f := scanCell(r.cells[0])
	return f == text && !strings.ContainsAny(d.text[r.offset:r.end], "0123456789")
}

func (d *loader) checkRow(r *record, filled int) error {
	if d.footer != nil {
		r, filled = d.footer, d.footer.filled()
	}
	width := len(d.table.columns)
	advice := "if the data end before it, set Options.LastLine"
	switch {
	case filled > width && d.separator == sheetCell:
		return fmt.Errorf("row %d has a value in column %s, beyond the table; %s", r.line, columnLetters(filled-1), advice)
	case filled > width:
		return fmt.Errorf("line %d has %d cells but the table has %d columns%s; %s", r.line, filled, width, d.commaHint(), advice)
	case len(r.cells) < d.need && !d.options.ShortRows:
		return fmt.Errorf("line %d, %s, has %d of %d cells; if it is the last ones that are missing, set Options.ShortRows, and %s",
			r.line, quote(d.text[r.offset:r.end]), len(r.cells), d.need, advice)
	case d.table.Len() >= maxCells/width:
		return errTooManyCells
	}
	return nil
}

func (d *loader) addRow(r *record) {
	t := d.table
	t.offsets = append(t.offsets, uint32(r.offset))
	for j := range t.columns {
		value, f := math.NaN(), missing
		if j < len(r.cells) {
			value, f = scanCell(r.cells[j])
			if slices.Contains(d.options.Missing, r.cells[j]) || slices.Contains(d.missingValues, value) {
				value, f = math.NaN(), missing
			}
		}
		t.columns[j].add(value, f)
	}
}

var summaryLabel = pattern(`^(?i:(grand )?totals?|sum|mean|average|avg|median|std\.? ?dev\.?)\s*:?$`)

// checkTotals refuses a last row that sums up the others, whose numbers would
// pass for measurements.
func (d *loader) checkTotals() error {
	t := d.table
	if d.options.LastLine > 0 {
		return nil
	}
	for row := max(t.Len()-4, 1); row < t.Len(); row++ {
		for j := range t.columns[:min(len(t.columns), 2)] {
			c := &t.columns[j]
			if c.forms[row] != text || !summaryLabel().MatchString(t.cell(row, c)) || summaryLabel().MatchString(t.cell(0, c)) {
				continue
			}
			line := t.lineOf(row)
			return fmt.Errorf("line %d, %s, seems to sum up the rows above; set Options.LastLine to %d to leave it out, or to %d to keep it",
				line, quote(t.cell(row, c)), line-1, t.lastLine)
		}
	}
	return nil
}

// rowsAbove counts the lines above a detected header that hold only numbers.
func (d *loader) rowsAbove() int {
	rows := 0
	for i := range d.lines {
		l := &d.lines[i]
		if d.header != nil && l.line < d.header.line && !l.comment && l.count(isText) == 0 && l.count(form.number) > 1 {
			rows++
		}
	}
	return rows
}

// describe records where the table was found.
func (d *loader) describe() {
	t := d.table
	t.header = "none"
	if d.header != nil {
		t.header = fmt.Sprintf("line %d", d.header.line)
	}
	if d.units != nil {
		t.header += fmt.Sprintf(", with units on line %d", d.units.line)
	}
	if d.header == nil && d.unsplit != nil {
		t.namesHint = fmt.Sprintf(". Line %d was not taken as the header, since it has %d words for %d columns; put quotes round names with spaces",
			d.unsplit.line, len(d.unsplit.cells), d.width)
	}
	t.extent = fmt.Sprintf("lines %d to %d", d.firstLine, t.lastLine)
	if d.skipped > 0 {
		t.extent += fmt.Sprintf(", less %d empty or commented", d.skipped)
	}
	if rows := d.rowsAbove(); rows >= 3 {
		t.warnings = append(t.warnings, fmt.Sprintf("%d lines of numbers above the header were left out; Options.Header and Options.LastLine choose another table.", rows))
	}
	if d.footer != nil {
		t.warnings = append(t.warnings, fmt.Sprintf("The text from line %d on, %s, was left out.", d.footer.line, quote(d.text[d.footer.offset:d.footer.end])))
	}
	if d.spanning > 0 {
		t.warnings = append(t.warnings, fmt.Sprintf("A quoted cell on line %d runs over several lines; if its quote is a stray one, it hides rows.", d.spanning))
	}
}
