package dataset

import (
	"fmt"
	"math"
	"slices"
)

// votes returns how many cells can only be read with a decimal point, and how
// many only with a decimal comma.
func (c *column) votes() (points, commas int) {
	return c.counts[point] + c.counts[groupedPoint], c.counts[comma] + c.counts[groupedComma]
}

// settleDecimals chooses each column's decimal mark, and finds its first cell
// that is not a number under it. given is Options.Decimal.
func (t *Table) settleDecimals(given rune) {
	var points, commas int
	for j := range t.columns {
		if c := &t.columns[j]; !c.isText() {
			p, q := c.votes()
			points, commas = points+p, commas+q
		}
	}
	for j := range t.columns {
		c := &t.columns[j]
		mark, grouping := given, given != 0
		if given == 0 {
			mark, grouping = t.decimalOf(c, points > 0, commas > 0)
		}
		c.apply(mark, grouping)
	}
}

// decimalOf returns a column's decimal mark, or 0 if it cannot be told, and
// whether the column shows that it groups thousands.
func (t *Table) decimalOf(c *column, filePoints, fileCommas bool) (mark rune, grouping bool) {
	switch points, commas := c.votes(); {
	case points == 0 && c.counts[comma] == 0 && commas > 0 && filePoints:
		return 0, false // one "1.234.567" must not make thousands of every "1.234"
	case commas > points && commas >= c.counts[pointOrGroup] || c.counts[groupedComma] > points:
		return ',', c.counts[groupedComma] > 0
	case points > 0 || commas > 0:
		return '.', c.counts[groupedPoint] > 0
	}
	// Each cell with a mark is like 1.234 or 1,234.
	switch points, commas := c.counts[pointOrGroup] > 0, c.counts[commaOrGroup] > 0; {
	case points && commas:
		return 0, false
	case points && (fileCommas && !filePoints || t.separator == ';' && !filePoints && c.hasHundreds()):
		return 0, false
	case commas && !filePoints && (fileCommas || t.separator == ';' && !c.hasHundreds()):
		return ',', false
	case commas:
		return 0, false
	}
	return '.', false
}

// hasHundreds reports whether there are whole numbers such as 950, beside which
// 1.200 may well be twelve hundred.
func (c *column) hasHundreds() bool {
	for i, value := range c.values {
		if size := math.Abs(value); c.forms[i] == plain && size >= 100 && size < 1000 {
			return true
		}
	}
	return false
}

// apply reads the column with a decimal mark.
func (c *column) apply(mark rune, grouping bool) {
	wrong := []form{text, pointOrGroup, commaOrGroup}
	thousands := formCount
	switch mark {
	case '.':
		wrong, thousands = []form{text, comma, groupedComma}, commaOrGroup
	case ',':
		wrong, thousands = []form{text, point, groupedPoint}, pointOrGroup
	}
	if !grouping {
		wrong = append(wrong, thousands)
	}
	c.mark = mark
	if !slices.ContainsFunc(append(wrong, thousands), func(f form) bool { return f < formCount && c.counts[f] > 0 }) {
		return
	}
	for i, f := range c.forms {
		switch {
		case slices.Contains(wrong, f):
			if c.bad++; c.bad == 1 {
				c.firstBad = i
			}
			c.values[i] = math.NaN()
		case f == thousands:
			c.values[i] = math.Round(1000 * c.values[i])
		}
	}
}

// fault explains the first cell of a column that is not a number.
func (t *Table) fault(c *column) string {
	cell, f := t.cell(c.firstBad, c), c.forms[c.firstBad]
	place := fmt.Sprintf("line %d, column %d", t.lineOf(c.firstBad), c.index+1)
	if t.separator == sheetCell {
		place = fmt.Sprintf("row %d, column %s", t.lineOf(c.firstBad), columnLetters(c.index))
	}
	var reason string
	switch {
	case f == pointOrGroup || f == commaOrGroup:
		reason = "may have a decimal mark or one between thousands; set Options.Decimal to '.' or ','"
	case f != text:
		reason = fmt.Sprintf("does not suit the decimal mark %q; mend it, or set Options.Decimal", c.mark)
	case c.isText():
		reason = "is not a number; Text returns a column of text"
	case cell == c.name:
		reason = "repeats the header; choose one table with Options.Header and Options.LastLine"
	default:
		reason = "is not a number; mend it, or list it in Options.Missing"
	}
	if c.bad > 1 {
		reason += fmt.Sprintf(" (%d cells of the column cannot be read)", c.bad)
	}
	return fmt.Sprintf("%s (%s): %s %s", place, quote(c.name), quote(cell), reason)
}
