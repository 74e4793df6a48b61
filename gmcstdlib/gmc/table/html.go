package table

import "strings"

// Styles are inline, since Jupyter strips style sheets from untrusted
// notebooks, and set no text colour, so that they suit every theme.
const (
	tableStyle     = "margin:0 0 0.6em 0;border-collapse:collapse;table-layout:auto"
	paragraphStyle = "margin:0 0 0.4em 0"
	noteStyle      = paragraphStyle + ";font-size:0.9em"
	warningStyle   = paragraphStyle + ";border-left:4px solid #e69f00;padding-left:0.6em"
	cellStyle      = "padding:0.25em 0.7em"
	markedStyle    = ";background-color:rgba(230,159,0,0.25)"
	volatileClass  = ` class="gmc-volatile"`
)

// HTML returns the table as abridged HTML, with no script or style sheet.
func (t Table) HTML() string {
	var b strings.Builder
	paragraph := func(style, content string) { b.WriteString(`<p style="` + style + `">` + content + "</p>\n") }
	if t.Title != "" {
		paragraph(paragraphStyle, "<strong>"+escapeHTML(t.Title)+"</strong>")
	}
	g := t.abridged()
	g.writeHTML(&b)
	if g.size != "" {
		paragraph(noteStyle, g.size)
	}
	writeFactsHTML(&b, t.Facts)
	for _, note := range t.Notes {
		paragraph(noteStyle, escapeHTML(note))
	}
	for _, warning := range t.Warnings {
		paragraph(warningStyle, "<strong>Warning:</strong> "+escapeHTML(warning))
	}
	if b.Len() == 0 {
		return ""
	}
	return `<div class="gmc-table tex2jax_ignore mathjax_ignore">` + "\n" + b.String() + "</div>"
}

func (g grid) writeHTML(b *strings.Builder) {
	header := g.header()
	if header == nil && len(g.rows) == 0 {
		return
	}
	b.WriteString(`<table style="` + tableStyle + `">` + "\n")
	if header != nil {
		b.WriteString("<thead>")
		g.writeRowHTML(b, "th", header)
		b.WriteString("</thead>\n")
	}
	b.WriteString("<tbody>\n")
	for _, row := range g.rows {
		g.writeRowHTML(b, "td", row)
		b.WriteByte('\n')
	}
	b.WriteString("</tbody></table>\n")
}

func (g grid) writeRowHTML(b *strings.Builder, tag string, row []Cell) {
	b.WriteString("<tr>")
	for j, c := range row {
		class, style, text := "", cellStyle+";text-align:left", escapeHTML(c.Text)
		if g.right[j] {
			style = cellStyle + ";text-align:right"
		}
		if strings.Contains(c.Text, "–") && !strings.Contains(c.Text, " ") {
			style += ";white-space:nowrap" // a browser would break a range of numbers at its dash
		}
		if c.Marked {
			style, text = style+markedStyle, text+`<span style="display:inline-block;width:0">*</span>` // keeps the digits in line
		}
		if g.columns[j].Volatile && tag == "td" {
			class = volatileClass
		}
		b.WriteString("<" + tag + class + ` style="` + style + `">` + text + "</" + tag + ">")
	}
	b.WriteString("</tr>")
}

func writeFactsHTML(b *strings.Builder, facts []Fact) {
	if len(facts) == 0 {
		return
	}
	const style = ` style="padding:0.1em 0.7em;text-align:left;vertical-align:top"`
	b.WriteString(`<table style="` + tableStyle + `"><tbody>` + "\n")
	for _, f := range facts {
		class := ""
		if f.Volatile {
			class = volatileClass
		}
		b.WriteString("<tr" + class + ` style="background-color:transparent">`)
		b.WriteString("<th" + style + ">" + escapeHTML(f.Label) + "</th><td" + style + ">" + escapeHTML(f.Text) + "</td></tr>\n")
	}
	b.WriteString("</tbody></table>\n")
}

// A dollar or a backslash gets an element of its own, so that Jupyter cannot
// take it for the start of a formula.
var htmlEscaper = strings.NewReplacer(
	"&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&#34;", "'", "&#39;", "$", "<span>$</span>", `\`, `<span>\</span>`)

func escapeHTML(s string) string { return htmlEscaper.Replace(Printable(s)) }
