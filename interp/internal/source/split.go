package source

import (
	"fmt"
	"go/scanner"
	"go/token"
	"slices"
	"strings"
)

// Limits of a cell, checked before any recursive stage sees it.
const (
	MaxBytes   = 16 << 20
	MaxNesting = 1000
)

// A Span is a declaration's part of a cell's text, in bytes.
type Span struct {
	Keyword    token.Token // PACKAGE, IMPORT, CONST, TYPE, VAR or FUNC
	Doc        int         // where the comments just above it start; Start if there are none
	Start, End int
	// Late says that a statement comes before it.
	Late bool
}

type lexeme struct {
	token      token.Token
	start, end int
	doc        int
}

// Split finds the top-level declarations of a cell. All other text is statements. Faults of syntax
// are left for the parser to report; the only error is a cell beyond the limits.
func Split(c *Cell) ([]Span, error) {
	if len(c.Text) > MaxBytes {
		return nil, Problems{{Message: fmt.Sprintf("%s has %d bytes; the limit is %d. Read large data from a file", c.Name, len(c.Text), MaxBytes)}}
	}
	lexemes, err := scan(c)
	if err != nil {
		return nil, err
	}
	var spans []Span
	late := false
	for len(lexemes) > 0 {
		n := untilSemicolon(lexemes)
		switch first := lexemes[0]; {
		case isDeclaration(lexemes[:n]):
			spans = append(spans, Span{first.token, first.doc, first.start, lexemes[n-1].end, late})
		case n > 0:
			late = true
		}
		lexemes = lexemes[min(n+1, len(lexemes)):]
	}
	return spans, nil
}

// Statements returns the cell's text with the spans and any #! line blanked, so that offsets stay.
func Statements(c *Cell, spans []Span) string {
	text := []byte(c.Text)
	for _, span := range append([]Span{{End: preamble(c.Text)}}, spans...) {
		for i := span.Start; i < span.End; i++ {
			if text[i] != '\n' {
				text[i] = ' '
			}
		}
	}
	return string(text)
}

// End returns where the last token of a text ends, before any comments.
func End(text string) int {
	lexemes, _ := scan(&Cell{Text: text}) // Split reports the limits
	for _, l := range slices.Backward(lexemes) {
		if l.end > l.start {
			return l.end
		}
	}
	return 0
}

// preamble returns the length of a leading byte-order mark and #! line.
func preamble(text string) int {
	rest := strings.TrimPrefix(text, "\uFEFF")
	if strings.HasPrefix(rest, "#!") {
		_, rest, _ = strings.Cut(rest, "\n")
	}
	return len(text) - len(rest)
}

func scan(c *Cell) ([]lexeme, error) {
	text := Statements(c, nil)
	file := token.NewFileSet().AddFile("", -1, len(text))
	var s scanner.Scanner
	s.Init(file, []byte(text), nil, scanner.ScanComments)
	var lexemes []lexeme
	depth, doc := 0, -1
	for {
		pos, tok, literal := s.Scan()
		start := file.Offset(pos)
		if n := len(lexemes); n > 0 && lexemes[n-1].end < 0 {
			// The scanner drops carriage returns from literals, so a token ends where the next begins.
			lexemes[n-1].end = max(start, lexemes[n-1].start)
		}
		switch {
		case tok == token.EOF:
			return lexemes, nil
		case tok == token.COMMENT:
			if doc < 0 {
				doc = start
			}
			continue
		case doc < 0:
			doc = start
		}
		if depth += nesting(tok); depth > MaxNesting {
			return nil, Problems{{Location{c, start}, fmt.Sprintf("brackets nest more than %d deep", MaxNesting)}}
		}
		lexemes = append(lexemes, lexeme{tok, start, -1, doc})
		if doc = -1; literal == "\n" {
			lexemes[len(lexemes)-1].end = start
		}
	}
}

func nesting(tok token.Token) int {
	switch tok {
	case token.LPAREN, token.LBRACK, token.LBRACE:
		return 1
	case token.RPAREN, token.RBRACK, token.RBRACE:
		return -1
	default:
		return 0
	}
}

// untilSemicolon counts the lexemes before the first semicolon outside brackets.
func untilSemicolon(lexemes []lexeme) int {
	depth := 0
	for i, l := range lexemes {
		if depth += nesting(l.token); depth <= 0 && l.token == token.SEMICOLON {
			return i
		}
	}
	return len(lexemes)
}

func isDeclaration(lexemes []lexeme) bool {
	if len(lexemes) == 0 {
		return false
	}
	switch lexemes[0].token {
	case token.PACKAGE, token.IMPORT, token.CONST, token.TYPE, token.VAR:
		return true
	case token.FUNC:
		return len(lexemes) > 1 && (lexemes[1].token == token.IDENT || isMethod(lexemes[1:]))
	default:
		return false
	}
}

// isMethod tells `(r T) name(` from the start of a function literal.
func isMethod(lexemes []lexeme) bool {
	depth := 0
	for i, l := range lexemes {
		if depth += nesting(l.token); depth == 0 {
			return i+2 < len(lexemes) && lexemes[i+1].token == token.IDENT && lexemes[i+2].token == token.LPAREN
		}
	}
	return false
}
