package table

import (
	"strconv"
	"strings"
)

// CSV returns the header and every row, with numbers at full precision. Text
// that a spreadsheet would run as a formula gets an apostrophe in front.
func (t Table) CSV() string {
	var b strings.Builder
	if header := (grid{columns: t.Columns}).header(); header != nil {
		writeRecord(&b, header, len(t.Columns))
	}
	for i := range t.Len {
		writeRecord(&b, t.Row(i), len(t.Columns))
	}
	return b.String()
}

func writeRecord(b *strings.Builder, row []Cell, columns int) {
	start := b.Len()
	for j := range columns {
		if j > 0 {
			b.WriteByte(',')
		}
		if j < len(row) {
			b.WriteString(csvField(row[j]))
		}
	}
	if b.Len() == start {
		b.WriteString(`""`) // readers skip an empty line
	}
	b.WriteByte('\n')
}

func csvField(c Cell) string {
	s := c.Text
	if c.Number != "" {
		s = strings.TrimPrefix(c.Number, "+") // +Inf would be a formula
		if _, err := strconv.ParseFloat(s, 64); err == nil {
			return s
		}
	}
	if trimmed := strings.TrimLeft(s, " \t\r\n"); trimmed != "" && strings.ContainsAny(trimmed[:1], "=+-@") {
		s = "'" + s
	}
	// Semicolons and tabs separate the fields in some locales.
	if strings.ContainsAny(s, ",;\t\"\r\n") {
		s = `"` + strings.ReplaceAll(s, `"`, `""`) + `"`
	}
	return s
}
