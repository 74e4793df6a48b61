package dataset

import (
	"math"
	"math/bits"
	"strconv"
	"strings"
)

// This file is the fast way through the rows that make up nearly all of a large
// file: one line, with a cell for each column. It declines whatever else it
// meets, and FuzzParse holds it to the results of the general way.

type simpleCell struct {
	value float64
	form  form
}

// addSimpleRow adds the next line if it is such a row.
func (d *loader) addSimpleRow(s *scanner) bool {
	t := d.table
	// The first row sets up the books, and the limit lies beyond the capacity.
	if t.Len() == 0 || t.Len() == cap(t.offsets) || d.footer != nil || len(d.options.Missing) > 0 {
		return false
	}
	at, hasNumber := s.offset, false
	d.simple = d.simple[:0]
	for j := range t.columns {
		next := s.separator
		if j == len(t.columns)-1 {
			next = '\n'
		}
		cell, end := s.simpleCell(at, next)
		if end < 0 || j == 0 && !cell.form.number() && s.commentMark(s.text[at:end+1]) > 0 {
			return false
		}
		d.simple, at, hasNumber = append(d.simple, cell), end+1, hasNumber || cell.form.number()
	}
	if !hasNumber {
		return false
	}
	for j, cell := range d.simple {
		t.columns[j].add(cell.value, cell.form)
	}
	t.offsets = append(t.offsets, uint32(s.offset))
	s.offset, s.line = at, s.line+1
	t.lastLine = s.line
	return true
}

// simpleCell reads a cell that the byte next must follow, and returns the offset
// of that byte, or -1.
func (s *scanner) simpleCell(at int, next byte) (cell simpleCell, end int) {
	rest := s.text
	for at < len(rest) && s.pads(rest[at]) {
		at++
	}
	if at >= len(rest) {
		return cell, -1
	}
	quotes, otherMark := 0, byte(',')
	if rest[at] == '"' && s.separator != sheetCell {
		quotes = 1
	} else if s.separator == ',' {
		otherMark = '.'
	}
	at += quotes
	cell.value, cell.form, end = scanSimple(rest, at, otherMark)
	if after := s.closes(end, quotes, next); cell.form.number() && after >= 0 {
		return cell, after
	}
	// A label or a missing value.
	for end = at; end < len(rest) && rest[end] != '\n' && rest[end] != '"'; end++ {
		if quotes == 0 && (rest[end] == s.separator || s.separator == spaces && rest[end] == '\t') {
			break
		}
	}
	if end == at && quotes == 0 && s.separator == spaces || s.separator == spaces && rest[at-quotes] == '#' {
		return cell, -1
	}
	cell.value, cell.form = scanCell(trim(rest[at:end]))
	return cell, s.closes(end, quotes, next)
}

// closes passes a cell's closing quote and padding, and returns the offset of
// next if that follows, or -1.
func (s *scanner) closes(at, quotes int, next byte) int {
	if quotes > 0 && (at >= len(s.text) || s.text[at] != '"') {
		return -1
	}
	for at += quotes; at < len(s.text); at++ {
		if s.text[at] == next {
			return at
		} else if !s.pads(s.text[at]) {
			break
		}
	}
	return -1
}

// scanSimple reads a number such as -12.5e3 from s[at:], and returns where it
// ends. Its decimal mark is a point or otherMark.
func scanSimple(s string, at int, otherMark byte) (value float64, f form, end int) {
	start := at
	if start < len(s) && s[start] == '-' {
		start++
	}
	mantissa, mark := scanWhole(s, start, 0)
	end, decimals := mark, 0
	if end < len(s) && (s[end] == '.' || s[end] == otherMark) {
		mantissa, end = scanWhole(s, mark+1, mantissa)
		decimals = end - mark - 1
	}
	digits, hasMark := mark-start+decimals, end > mark
	hasExponent := end < len(s) && (s[end] == 'e' || s[end] == 'E')
	if digits == 0 {
		return 0, text, end
	}
	if f = plain; hasMark {
		f = formOf(s[mark], s[start:mark], decimals, hasExponent)
	}
	power := -decimals
	if hasExponent {
		sign := 1
		if end++; end < len(s) && (s[end] == '-' || s[end] == '+') {
			if s[end] == '-' {
				sign = -1
			}
			end++
		}
		exponent, after := scanWhole(s, end, 0)
		if after == end || after-end > 4 {
			return 0, text, end
		}
		power, end = power+sign*int(exponent), after
	}
	if value, ok := scaled(mantissa, power); ok && digits <= 19 {
		if start > at {
			value = -value
		}
		return value, f, end
	}
	number := s[at:end]
	if hasMark && s[mark] != '.' {
		number = strings.Replace(number, ",", ".", 1)
	}
	value, err := strconv.ParseFloat(number, 64)
	if err != nil {
		return 0, text, end
	}
	return value, f, end
}

// scanWhole appends the digits at s[at:] to n.
func scanWhole(s string, at int, n uint64) (uint64, int) {
	for ; at < len(s) && s[at]-'0' <= 9; at++ {
		n = 10*n + uint64(s[at]-'0')
	}
	return n, at
}

// scaled returns mantissa·10^power, correctly rounded, where that is quick.
func scaled(mantissa uint64, power int) (value float64, ok bool) {
	switch exact := mantissa <= 1<<53; {
	case exact && power >= 0 && power < len(powersOfTen):
		return float64(mantissa) * powersOfTen[power], true
	case exact && power < 0 && -power < len(powersOfTen):
		return float64(mantissa) / powersOfTen[-power], true
	case !exact && power < 0 && -power <= 18:
		divisor := uint64(powersOfTen[-power])
		up, down := bits.LeadingZeros64(mantissa), bits.LeadingZeros64(divisor)
		quotient, remainder := bits.Div64(mantissa<<up>>1, mantissa<<up<<63, divisor<<down)
		// Of its 63 bits or more, the last keeps an inexact quotient from passing for a tie.
		quotient |= min(remainder, 1)
		return float64(quotient) * math.Float64frombits(uint64(1023+down-up-63)<<52), true
	}
	return 0, false
}

var powersOfTen = [...]float64{
	1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
	1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
}
