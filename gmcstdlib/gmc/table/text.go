package table

import (
	"slices"
	"strings"
	"unicode"
)

// String returns the table as abridged plain text, with no final line end.
func (t Table) String() string {
	var lines []string
	if t.Title != "" {
		lines = append(lines, Printable(t.Title))
	}
	g := t.abridged()
	lines = append(lines, g.textLines()...)
	if g.size != "" {
		lines = append(lines, "  "+g.size)
	}
	if len(g.rows) > 0 && len(t.Facts) > 0 {
		lines = append(lines, "")
	}
	lines = append(lines, t.factLines()...)
	for _, remark := range t.remarks() {
		lines = append(lines, Printable(remark))
	}
	return strings.Join(lines, "\n")
}

// volatileMark tells `gmckernel run --check` to ignore the rest of its line.
const volatileMark = "⏱ "

func (t Table) factLines() []string {
	lines := t.factGrid().textLines()
	for i, f := range t.Facts {
		if f.Volatile {
			lines[i] = "  " + volatileMark + Printable(f.Label) + " " + Printable(f.Text)
		}
	}
	return lines
}

func (g grid) textLines() []string {
	rows := g.rows
	if header := g.header(); header != nil {
		rows = append([][]Cell{header}, rows...)
	}
	widths, marks := make([]int, len(g.columns)), make([]bool, len(g.columns))
	for _, row := range rows {
		for j, c := range row {
			widths[j] = max(widths[j], width(Printable(c.Text)))
			marks[j] = marks[j] || c.Marked
		}
	}
	firstVolatile := slices.IndexFunc(g.columns, func(c Column) bool { return c.Volatile })
	lines := make([]string, len(rows))
	for i, row := range rows {
		var b strings.Builder
		for j, c := range row {
			text := Printable(c.Text)
			padding := strings.Repeat(" ", widths[j]-width(text))
			if c.Marked {
				text += "*"
			} else if marks[j] {
				text += " " // keeps the digits in line with the marked ones
			}
			b.WriteString("  ")
			if j == firstVolatile {
				b.WriteString(volatileMark)
			}
			if g.right[j] {
				b.WriteString(padding + text)
			} else {
				b.WriteString(text + padding)
			}
		}
		lines[i] = strings.TrimRight(b.String(), " ")
	}
	return lines
}

// width is the number of terminal columns that s takes up.
func width(s string) int {
	n := 0
	for _, c := range s {
		switch {
		case unicode.Is(unicode.Mn, c):
		case unicode.In(c, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul):
			n += 2
		default:
			n++
		}
	}
	return n
}
