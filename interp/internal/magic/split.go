package magic

import (
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"regexp"
	"strings"
)

type partKind int

const (
	goPart partKind = iota
	magicPart
	shellPart
	helpPart
)

// A part is a stretch of whole lines of a cell.
type part struct {
	Source
	kind partKind
	// name is a magic's spelling, or the question marks of a request for help.
	name string
	args string
	// argsAt is the offset of a magic's arguments in Code.
	argsAt int
	// body is the rest of the cell after a %%name line. Code includes it, but for %%time.
	body string
}

// timeCellName is the one cell magic whose body is more of the cell.
const timeCellName = "%%time"

// helpName takes all beyond ASCII for letters: \pL would add a millisecond to every start.
const helpName = `%{0,2}[\w[:^ascii:]][\w.[:^ascii:]]*`

var (
	magicLine = regexp.MustCompile(`^[ \t]*(%%?[A-Za-z_]\w*)[ \t]*`)
	helpAfter = regexp.MustCompile(`^(` + helpName + `)(\?\??)$`)
	helpFirst = regexp.MustCompile(`^(\?\??)[ \t]*(` + helpName + `)?$`)
)

// A splitter cuts a cell where a line that is not Go stands in place of a top-level statement.
// Go's scanner finds those places, so strings, comments and continued lines are never cut.
type splitter struct {
	// declared tells !ok from !ls.
	declared func(name string) bool
	// seen holds the identifiers of the cell so far, which the session does not know yet.
	seen map[string]bool
}

// split cuts a cell into parts that, joined, give back its text.
func split(cell Source, declared func(name string) bool) []part {
	s := splitter{declared: declared, seen: map[string]bool{"true": true, "false": true}}
	var parts []part
	for rest, line := cell.Code, cell.Line; rest != ""; {
		p, ok := s.special(rest)
		if !ok {
			p = part{Source: Source{Code: rest[:s.goLength(rest)]}}
		}
		p.Name, p.Line = cell.Name, line
		parts = append(parts, p)
		rest, line = rest[len(p.Code):], line+strings.Count(p.Code, "\n")
	}
	return parts
}

// special returns the part that text starts with, unless that is Go.
func (s *splitter) special(text string) (part, bool) {
	line := text[:lineEnd(text, 0)]
	trimmed := strings.TrimSpace(line)
	p := part{Source: Source{Code: line}, kind: helpPart}
	if m := helpAfter.FindStringSubmatch(trimmed); m != nil {
		p.name, p.args = m[2], m[1]
		return p, true
	}
	if m := helpFirst.FindStringSubmatch(trimmed); m != nil {
		p.name, p.args = m[1], m[2]
		return p, true
	}
	if m := magicLine.FindStringSubmatch(line); m != nil {
		p.kind, p.name, p.argsAt = magicPart, m[1], len(m[0])
		if p.takesGo() {
			end := p.argsAt + statementLength(text[p.argsAt:], s.seen)
			p.Code = text[:end]
		}
		p.args = strings.TrimSpace(p.Code[p.argsAt:])
		if strings.HasPrefix(p.name, "%%") && p.name != timeCellName {
			p.Code, p.body = text, text[len(line):]
		}
		return p, true
	}
	if strings.HasPrefix(trimmed, "!") && !s.isNegation(text) {
		end := len(line)
		for end < len(text) && strings.HasSuffix(text[:end], "\\\n") {
			end = lineEnd(text, end)
		}
		p.kind, p.Code = shellPart, text[:end]
		p.args = strings.TrimSpace(p.Code)[1:]
		return p, true
	}
	return part{}, false
}

// takesGo reports whether the magic's argument is a statement, which may span lines.
func (p part) takesGo() bool { return p.name == "%time" || p.name == "%timeit" }

// goLength returns the length of the Go that text starts with: at least one line.
func (s *splitter) goLength(text string) int {
	length := len(text)
	walk(text, s.seen, func(start int) bool {
		if start == 0 {
			return true
		}
		if _, ok := s.special(text[start:]); ok {
			length = start
		}
		return length != start
	}, nil)
	return length
}

// statementLength returns the length of the lines that text's first line goes on over.
func statementLength(text string, seen map[string]bool) int {
	length := len(text)
	if first := lineEnd(text, 0); isBlank(text[:first]) {
		return first
	}
	walk(text, seen, nil, func(end int) bool {
		length = end
		return false
	})
	return length
}

// walk scans Go, adding its identifiers to seen. Outside all brackets, it calls atStart with the offset
// of each line that starts with a statement, and atEnd with the offset after each line that ends
// with one, until either returns false. Each of the three may be nil.
func walk(text string, seen map[string]bool, atStart, atEnd func(offset int) bool) {
	var scan scanner.Scanner
	file := token.NewFileSet().AddFile("", -1, len(text))
	scan.Init(file, []byte(text), nil, 0)
	for depth, between := 0, true; ; {
		pos, tok, literal := scan.Scan()
		if tok == token.EOF {
			return
		}
		offset := file.Offset(pos)
		if between && atStart != nil {
			start := len(strings.TrimRight(text[:offset], " \t"))
			if (start == 0 || text[start-1] == '\n') && !atStart(start) {
				return
			}
		}
		switch tok {
		case token.LPAREN, token.LBRACK, token.LBRACE:
			depth++
		case token.RPAREN, token.RBRACK, token.RBRACE:
			depth = max(depth-1, 0)
		case token.IDENT:
			if seen != nil {
				seen[literal] = true
			}
		}
		between = tok == token.SEMICOLON && depth == 0
		if between && atEnd != nil {
			end := lineEnd(text, offset)
			if (literal == "\n" || isBlank(text[offset+1:end])) && !atEnd(end) {
				return
			}
		}
	}
}

// isNegation reports whether text, which starts with "!", is a Go expression and not a command.
// It is if it has the form of a condition, and starts with a Go name or with what no command can.
func (s *splitter) isNegation(text string) bool {
	expr, err := parser.ParseExpr(strings.TrimRight(text[:statementLength(text, nil)], "; \t\n"))
	if err != nil {
		return false
	}
	if binary, ok := expr.(*ast.BinaryExpr); ok {
		switch binary.Op {
		case token.LAND, token.LOR, token.EQL, token.NEQ:
		default:
			return false // !ls -l, !sort <file
		}
	}
	for {
		switch e := expr.(type) {
		case *ast.BinaryExpr:
			expr = e.X
		case *ast.UnaryExpr:
			expr = e.X
		case *ast.ParenExpr:
			expr = e.X
		case *ast.StarExpr:
			expr = e.X
		case *ast.SelectorExpr:
			expr = e.X
		case *ast.IndexExpr: // !ok[i], but !ls [ab]
			expr = e.X
		case *ast.Ident:
			return s.seen[e.Name] || s.declared(e.Name)
		case *ast.BasicLit: // !(1 < x), but !"my program"
			return strings.HasPrefix(strings.TrimSpace(text), "!(")
		default:
			return true
		}
	}
}

func lineEnd(text string, offset int) int {
	if i := strings.IndexByte(text[offset:], '\n'); i >= 0 {
		return offset + i + 1
	}
	return len(text)
}

// isBlank reports whether Go text holds nothing but space and whole comments.
func isBlank(text string) bool {
	var scan scanner.Scanner
	scan.Init(token.NewFileSet().AddFile("", -1, len(text)), []byte(text), nil, 0)
	_, tok, _ := scan.Scan()
	return tok == token.EOF && scan.ErrorCount == 0
}

// Blank returns a cell with everything that is not Go turned to spaces, so that offsets and lines
// stay as they were. The statements of %time and %timeit are kept.
func Blank(code string) string {
	var out strings.Builder
	for _, p := range split(Source{Code: code}, func(string) bool { return true }) {
		out.WriteString(p.goText())
	}
	return out.String()
}

// goText returns the part with all that is not Go blanked.
func (p part) goText() string {
	switch {
	case p.kind == goPart:
		return p.Code
	case p.takesGo():
		return blankBefore(p.Code, p.argsAt+len(timeitFlags.FindString(p.Code[p.argsAt:])))
	default:
		return blankBefore(p.Code, len(p.Code))
	}
}

// blankBefore turns the bytes before offset to spaces, all but line ends.
func blankBefore(text string, offset int) string {
	blanked := []byte(text)
	for i, b := range blanked[:offset] {
		if b != '\n' {
			blanked[i] = ' '
		}
	}
	return string(blanked)
}
