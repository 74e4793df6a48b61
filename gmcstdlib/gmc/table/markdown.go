package table

import "strings"

// Markdown returns the whole table in GitHub's dialect.
func (t Table) Markdown() string {
	var blocks []string
	if t.Title != "" {
		blocks = append(blocks, "**"+escapeMarkdown(strings.TrimSpace(t.Title))+"**\n")
	}
	if g := t.whole(); len(g.columns) > 0 {
		blocks = append(blocks, g.markdown())
	}
	if len(t.Facts) > 0 {
		var b strings.Builder
		for _, f := range t.Facts {
			b.WriteString("- " + markdownLine(Printable(f.Label)+": "+Printable(f.Text)))
		}
		blocks = append(blocks, b.String())
	}
	for _, remark := range t.remarks() {
		blocks = append(blocks, markdownLine(remark))
	}
	return strings.Join(blocks, "\n")
}

func (g grid) markdown() string {
	var b strings.Builder
	writeRow := func(row []Cell) {
		for _, c := range row {
			b.WriteString("| " + escapeMarkdown(c.Text))
			if c.Marked {
				b.WriteString(`\*`)
			}
			b.WriteByte(' ')
		}
		b.WriteString("|\n")
	}
	header := g.header()
	if header == nil {
		header = make([]Cell, len(g.columns)) // the syntax needs one
	}
	writeRow(header)
	for _, right := range g.right {
		if right {
			b.WriteString("| ---: ")
		} else {
			b.WriteString("| --- ")
		}
	}
	b.WriteString("|\n")
	for _, row := range g.rows {
		writeRow(row)
	}
	return b.String()
}

// markdownLine also escapes what means a list or a rule at the start of a line.
func markdownLine(s string) string {
	s = escapeMarkdown(strings.TrimSpace(s))
	rest := strings.TrimLeft(s, "0123456789")
	if rest != "" && strings.ContainsAny(rest[:1], "-+.)") {
		s = s[:len(s)-len(rest)] + `\` + rest
	}
	return s + "\n"
}

var markdownEscaper = strings.NewReplacer(
	"&", "&amp;", "<", "&lt;", ">", "&gt;", "`", "\\`", "*", `\*`, "_", `\_`,
	"[", `\[`, "]", `\]`, "|", `\|`, "~", `\~`, "#", `\#`, "^", `\^`,
	// Jupyter looks for formulas both before and after it reads the escapes.
	"$", "<span>&#36;</span>", `\`, "<span>&#92;</span>")

func escapeMarkdown(s string) string { return markdownEscaper.Replace(Printable(s)) }
