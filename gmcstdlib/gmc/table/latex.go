package table

import (
	"slices"
	"strconv"
	"strings"
)

// LaTeX returns the whole table as a fragment that needs no package.
func (t Table) LaTeX() string {
	var blocks []string
	if t.Title != "" {
		blocks = append(blocks, `\noindent\textbf{`+escapeLaTeX(t.Title)+"}\n")
	}
	if g := t.whole(); len(g.columns) > 0 {
		blocks = append(blocks, g.latex("\\hline\n"))
	}
	if len(t.Facts) > 0 {
		blocks = append(blocks, t.factGrid().latex(""))
	}
	for _, remark := range t.remarks() {
		blocks = append(blocks, `\noindent `+escapeLaTeX(remark)+"\n")
	}
	return strings.Join(blocks, "\n\\smallskip\n")
}

func (g grid) latex(rule string) string {
	var b strings.Builder
	writeRow := func(row []Cell) {
		for j, c := range row {
			if j > 0 {
				b.WriteString(" & ")
			}
			b.WriteString(latexCell(c))
		}
		b.WriteString(" \\\\\n")
	}
	b.WriteString(`\begin{tabular}{`)
	for _, right := range g.right {
		if right {
			b.WriteByte('r')
		} else {
			b.WriteByte('l')
		}
	}
	b.WriteString("}\n" + rule)
	if header := g.header(); header != nil {
		writeRow(header)
		b.WriteString(rule)
	}
	for _, row := range g.rows {
		writeRow(row)
	}
	b.WriteString(rule + "\\end{tabular}\n")
	return b.String()
}

func latexCell(c Cell) string {
	s := escapeLaTeX(c.Text)
	if _, err := strconv.ParseFloat(c.Text, 64); err == nil && c.Number != "" {
		s = latexNumber(c.Text)
	}
	if c.Marked {
		s += "$^*$"
	}
	return s
}

func latexNumber(s string) string {
	if mantissa, exponent, ok := strings.Cut(s, "e"); ok {
		power, _ := strconv.Atoi(exponent) // s is a valid number
		return "$" + mantissa + `\times10^{` + strconv.Itoa(power) + "}$"
	}
	if sign, ok := strings.CutSuffix(s, "Inf"); ok {
		return "$" + sign + `\infty$`
	}
	if strings.HasPrefix(s, "-") {
		return "$" + s + "$"
	}
	return s
}

var latexEscaper = strings.NewReplacer(
	`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "$", `\$`, "&", `\&`, "#", `\#`, "%", `\%`, "_", `\_`,
	"^", `\textasciicircum{}`, "~", `\textasciitilde{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`,
	// After a row's \\ these would be read as its options.
	"[", "{[}", "]", "{]}", "*", "{*}",
	// These would join into dashes and inverted marks.
	"--", "-{}-{}", "`", "{`}",
)

// latexSymbols has commands for the characters, common in names and units, that pdfLaTeX refuses.
var latexSymbols = map[rune]string{
	'α': "alpha", 'β': "beta", 'γ': "gamma", 'δ': "delta", 'ε': "epsilon", 'ζ': "zeta", 'η': "eta", 'θ': "theta",
	'ι': "iota", 'κ': "kappa", 'λ': "lambda", 'μ': "mu", 'ν': "nu", 'ξ': "xi", 'π': "pi", 'ρ': "rho", 'σ': "sigma",
	'τ': "tau", 'υ': "upsilon", 'φ': "phi", 'χ': "chi", 'ψ': "psi", 'ω': "omega", 'Γ': "Gamma", 'Δ': "Delta",
	'Θ': "Theta", 'Λ': "Lambda", 'Ξ': "Xi", 'Π': "Pi", 'Σ': "Sigma", 'Φ': "Phi", 'Ψ': "Psi", 'Ω': "Omega",
	'≤': "le", '≥': "ge", '≈': "approx", '≠': "ne", '∞': "infty", '√': "surd",
}

const superscripts, subscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "₀₁₂₃₄₅₆₇₈₉₊₋"

func unscripted(scripts string, c rune) string {
	return string("0123456789+-"[slices.Index([]rune(scripts), c)])
}

func escapeLaTeX(s string) string {
	var b strings.Builder
	for _, c := range latexEscaper.Replace(Printable(s)) {
		switch {
		case latexSymbols[c] != "":
			b.WriteString(`$\` + latexSymbols[c] + "$")
		case c == '−':
			b.WriteString("$-$")
		case strings.ContainsRune(superscripts, c):
			b.WriteString("$^" + unscripted(superscripts, c) + "$")
		case strings.ContainsRune(subscripts, c):
			b.WriteString("$_" + unscripted(subscripts, c) + "$")
		default:
			b.WriteRune(c)
		}
	}
	return b.String()
}
