package table_test

import (
	"encoding/csv"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/table"
)

func of(columns []table.Column, rows ...[]table.Cell) table.Table {
	return table.Table{Columns: columns, Len: len(rows), Row: func(i int) []table.Cell { return rows[i] }}
}

func TestFormats(t *testing.T) {
	marked := table.Int(12)
	marked.Marked = true
	tab := of(table.Columns("name", "value"), []table.Cell{table.Text("α"), table.Float(-1.23456e-8, 3)}, []table.Cell{table.Text("長さ"), marked})
	tab.Title, tab.Facts, tab.Warnings = "Title", []table.Fact{{Label: "seed", Text: "1"}}, []string{"Take care."}
	for _, c := range []struct{ format, got, want string }{
		{"text", tab.String(), `Title
  name      value
  α     -1.23e-08
  長さ         12*

  seed  1
Warning: Take care.`},
		{"CSV", tab.CSV(), "name,value\nα,-1.23456e-08\n長さ,12\n"},
		{"Markdown", tab.Markdown(), `**Title**

| name | value |
| --- | ---: |
| α | -1.23e-08 |
| 長さ | 12\* |

- seed: 1

Warning: Take care.
`},
		{"LaTeX", tab.LaTeX(), `\noindent\textbf{Title}

\smallskip
\begin{tabular}{lr}
\hline
name & value \\
\hline
$\alpha$ & $-1.23\times10^{-8}$ \\
長さ & 12$^*$ \\
\hline
\end{tabular}

\smallskip
\begin{tabular}{ll}
seed & 1 \\
\end{tabular}

\smallskip
\noindent Warning: Take care.
`},
	} {
		if diff := cmp.Diff(c.want, c.got); diff != "" {
			t.Errorf("%s (-want +got):\n%s", c.format, diff)
		}
	}
}

func TestTextStaysText(t *testing.T) {
	for _, c := range []struct{ text, html, csv, markdown, latex string }{
		{"<script>x</script>", "&lt;script&gt;x&lt;/script&gt;", "<script>x</script>", "&lt;script&gt;x&lt;/script&gt;", `\textless{}script\textgreater{}x\textless{}/script\textgreater{}`},
		{"a_b & c", "a_b &amp; c", "a_b & c", `a\_b &amp; c`, `a\_b \& c`},
		{"k₂/s⁻¹", "k₂/s⁻¹", "k₂/s⁻¹", "k₂/s⁻¹", "k$_2$/s$^-$$^1$"},
		{"=1+1", "=1+1", "'=1+1", "=1+1", "=1+1"},
		{" @SUM(A1)", " @SUM(A1)", "' @SUM(A1)", "@SUM(A1)", "@SUM(A1)"},
		{"$a$|b", "<span>$</span>a<span>$</span>|b", "$a$|b", `<span>&#36;</span>a<span>&#36;</span>\|b`, `\$a\$\textbar{}b`},
		{`\input{x}`, `<span>\</span>input{x}`, `\input{x}`, "<span>&#92;</span>input{x}", `\textbackslash{}input\{x\}`},
		{"[a](b), *c*", "[a](b), *c*", "[a](b), *c*", `\[a\](b), \*c\*`, "{[}a{]}(b), {*}c{*}"},
		{"a\n\x1b", `&#34;a<span>\</span>n<span>\</span>x1b&#34;`, "a\n\x1b", `"a<span>&#92;</span>n<span>&#92;</span>x1b"`, `"a\textbackslash{}n\textbackslash{}x1b"`},
	} {
		// The text goes in each of the seven places that can hold it.
		tab := of(table.Columns(c.text), []table.Cell{table.Text(c.text)})
		tab.Title, tab.Facts, tab.Notes, tab.Warnings = c.text, []table.Fact{{Label: "a", Text: c.text}, {Label: c.text}}, []string{c.text}, []string{c.text}
		for _, f := range [][2]string{{tab.HTML(), c.html}, {tab.Markdown(), c.markdown}, {tab.LaTeX(), c.latex}, {tab.String(), table.Printable(c.text)}} {
			if n := strings.Count(f[0], f[1]); n != 7 {
				t.Errorf("%q appears as %q %d times in\n%s", c.text, f[1], n, f[0])
			}
		}
		records, err := csv.NewReader(strings.NewReader(tab.CSV())).ReadAll()
		if want := [][]string{{c.csv}, {c.csv}}; err != nil || !cmp.Equal(records, want) {
			t.Errorf("CSV of %q reads as %q, %v", c.text, records, err)
		}
	}
}

func TestCSVKeepsNumbersAndBlankRows(t *testing.T) {
	var rows [][]table.Cell
	for _, x := range []float64{-1.0 / 3, math.Inf(1), math.NaN()} {
		rows = append(rows, []table.Cell{table.Fixed(x, 2)})
	}
	got := of(table.Columns("x"), append(rows, nil)...).CSV()
	if want := "x\n-0.3333333333333333\nInf\nNaN\n\"\"\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestDisplaysAreAbridgedAndExportsWhole(t *testing.T) {
	const rows, columns = 500, 30
	calls := 0
	tab := table.Table{Columns: make([]table.Column, columns), Len: rows, Row: func(i int) []table.Cell {
		calls++
		row := make([]table.Cell, columns)
		for j := range row {
			row[j] = table.Int(100*i + j)
		}
		return row
	}}
	for _, display := range []string{tab.String(), tab.HTML()} {
		if !strings.Contains(display, "49929") || strings.Contains(display, "25015") || !strings.Contains(display, "500 rows × 30 columns") {
			t.Errorf("want both ends and the size, without the middle:\n%s", display)
		}
	}
	if calls != 20 {
		t.Errorf("two displays asked for %d rows", calls)
	}
	for _, export := range []string{tab.CSV(), tab.Markdown(), tab.LaTeX()} {
		if !strings.Contains(export, "25015") {
			t.Errorf("an export lacks the middle: %.80s", export)
		}
	}
}

func TestVolatilePartsAreMarked(t *testing.T) {
	tab := of([]table.Column{{Name: "n"}, {Name: "time", Volatile: true}}, []table.Cell{table.Int(1), table.Text("2 s")})
	tab.Facts = []table.Fact{{Label: "ran", Text: "native", Volatile: true}}
	if got, want := tab.String(), "  n  ⏱ time\n  1  ⏱ 2 s\n\n  ⏱ ran native"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if html := tab.HTML(); strings.Count(html, `<td class="gmc-volatile"`) != 1 || strings.Count(html, `<tr class="gmc-volatile"`) != 1 {
		t.Errorf("want a volatile cell and a volatile row:\n%s", html)
	}
}
