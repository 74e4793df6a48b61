package dataset

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A form is the way in which a cell is written. What "1,234" means depends on
// the rest of its column, so cells are first sorted by form.
type form uint8

const (
	text         form = iota // not a number
	missing                  // "", "NA"
	plain                    // 12, 1e3, or a number of a spreadsheet
	point                    // 0.5
	comma                    // 0,5
	pointOrGroup             // 1.234
	commaOrGroup             // 1,234
	groupedPoint             // 1,234.5 and 1,234,567
	groupedComma             // 1.234,5 and 1.234.567
	formCount
)

func (f form) number() bool { return f >= plain }

// typedNumber marks a cell that a spreadsheet holds as a number.
const typedNumber = "\x1e"

// scanCell returns the form and value of a trimmed cell. The value of "1,234" or
// "1.234" takes the mark as decimal. Without a number it is NaN.
func scanCell(cell string) (float64, form) {
	if value, f := parseAs(scanDigits(cell)); f != text {
		return value, f
	}
	if number, ok := strings.CutPrefix(cell, typedNumber); ok {
		return parseAs(number, plain)
	}
	if len(cell) > 400 { // longer than any float64 written out
		return math.NaN(), text
	}
	if len(cell) != utf8.RuneCountInString(cell) || strings.Contains(cell, "'") {
		cell = typography.Replace(cell)
		if value, f := parseAs(scanDigits(cell)); f != text {
			return value, f
		}
	}
	switch strings.ToLower(cell) {
	case "", "na", "n/a", "n.a.", "<na>", "#n/a", "nan", "-nan", "null", "none", "missing", "-", "--", "---", "—", ".", "?":
		return math.NaN(), missing
	case "inf", "+inf", "infinity", "+infinity", "∞":
		return math.Inf(1), plain
	case "-inf", "-infinity", "-∞":
		return math.Inf(-1), plain
	}
	return math.NaN(), text
}

// typography gives the ASCII of minus signs, and of the marks that can only group digits.
var typography = strings.NewReplacer(
	"\u2212", "-", "\u2013", "-", "\u2012", "-", "\u2011", "-", "\u2010", "-", "\uff0d", "-",
	"\u00a0", "'", "\u202f", "'", "\u2009", "'", "\u2019", "'")

func parseAs(number string, f form) (float64, form) {
	if f == text {
		return math.NaN(), text
	}
	value, err := strconv.ParseFloat(number, 64)
	if err != nil {
		return math.NaN(), text
	}
	return value, f
}

// scanDigits returns the form of a cell, and the cell as strconv spells it.
func scanDigits(cell string) (string, form) {
	start := 0
	if cell != "" && (cell[0] == '-' || cell[0] == '+') {
		start = 1
	}
	end, marks, last := start, 0, 0
	for ; end < len(cell); end++ {
		if c := cell[end]; c == '.' || c == ',' || c == '\'' {
			marks, last = marks+1, end
		} else if c-'0' > 9 {
			break
		}
	}
	if end-start == marks {
		return "", text
	}
	if end < len(cell) {
		switch cell[end] {
		case 'e', 'E':
		case 'd', 'D': // Fortran's double precision
			cell = cell[:end] + "e" + cell[end+1:]
		default:
			return "", text
		}
		if strings.Contains(cell[end:], "_") {
			return "", text
		}
	}
	switch {
	case marks == 0:
		return cell, plain
	case marks > 1 || cell[last] == '\'':
		digits, f := ungroup(cell[start:end], last-start)
		return cell[:start] + digits + cell[end:], f
	}
	f := formOf(cell[last], cell[start:last], end-last-1, end < len(cell))
	return cell[:last] + "." + cell[last+1:], f
}

// formOf returns the form of a number with one mark, which has the digits of
// whole before it and some decimals after it.
func formOf(mark byte, whole string, decimals int, hasExponent bool) form {
	ambiguous := decimals == 3 && !hasExponent && leadsGroups(whole)
	switch {
	case mark == '.' && ambiguous:
		return pointOrGroup
	case mark == '.':
		return point
	case decimals == 0 && !hasExponent: // "12," is a number with a separator after it
		return text
	case ambiguous:
		return commaOrGroup
	}
	return comma
}

func leadsGroups(digits string) bool { return len(digits) >= 1 && len(digits) <= 3 && digits[0] != '0' }

// ungroup removes the marks between thousands, if they are all in their places.
// last is the position of the last mark, which may be the decimal one.
func ungroup(digits string, last int) (string, form) {
	group := digits[strings.IndexAny(digits, ".,'")]
	whole, fraction := digits, ""
	f := map[byte]form{',': groupedPoint, '.': groupedComma, '\'': plain}[group]
	if decimal := digits[last]; decimal != group {
		whole, fraction = digits[:last], "."+digits[last+1:]
		if group == '\'' || decimal == '\'' {
			f = map[byte]form{'.': point, ',': comma, '\'': text}[decimal]
		}
	}
	groups := strings.Split(whole, string(group))
	for i, g := range groups {
		if i == 0 && !leadsGroups(g) || i > 0 && len(g) != 3 || strings.ContainsAny(g, ".,'") {
			return "", text
		}
	}
	return strings.Join(groups, "") + fraction, f
}
