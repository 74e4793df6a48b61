package editor

import (
	"go/scanner"
	"go/token"
	"slices"
	"strings"
)

// A state is what is unfinished at the end of some Go text.
type state struct {
	// levels holds the top level, then each bracket that is open.
	levels []level
	// recent holds the tokens, without comments and the semicolons that the end of the text implies.
	recent []token.Token
	// end is the offset after the last of them.
	end int
	// inside is STRING, CHAR or COMMENT if the text ends within one, which then starts at insideFrom.
	inside     token.Token
	insideFrom int
	// spansLines says that it is a raw string or a /* comment.
	spansLines bool
	// canEnd says that a statement may end here.
	canEnd bool
	// unmatched holds the offsets of brackets that close what is not open.
	unmatched []int
}

// A level is the statement, or the list, that is being written inside one bracket.
type level struct {
	bracket
	// keyword is the IF, FOR, SWITCH, CASE, GO, DEFER or IMPORT that is still to be finished, RANGE after
	// FOR, or ASSIGN for any other statement that has an assignment or needs none.
	keyword    token.Token
	semicolons int
	comma      bool
}

type bracket struct {
	closer token.Token
	from   int
}

var closers = map[token.Token]token.Token{token.LPAREN: token.RPAREN, token.LBRACK: token.RBRACK, token.LBRACE: token.RBRACE}

func scan(text string) *state {
	st := &state{levels: []level{{}}, canEnd: true}
	file := token.NewFileSet().AddFile("", -1, len(text))
	var s scanner.Scanner
	unterminated := -1
	s.Init(file, []byte(text), func(at token.Position, message string) {
		if strings.HasSuffix(message, "not terminated") {
			unterminated = at.Offset
		}
	}, scanner.ScanComments)
	for {
		pos, tok, literal := s.Scan()
		at := file.Offset(pos)
		onLastLine := func() bool { return !strings.Contains(text[at:], "\n") }
		raw := strings.HasPrefix(literal, "`") || strings.HasPrefix(literal, "/*")
		switch {
		case tok == token.EOF:
			return st
		case at == unterminated && (raw || onLastLine()), tok == token.COMMENT && !raw && onLastLine():
			st.inside, st.insideFrom, st.spansLines = tok, at, raw
		case tok == token.COMMENT:
		case tok == token.SEMICOLON && at == len(text):
			st.canEnd = true
		default:
			st.add(tok, at)
			st.canEnd = tok == token.SEMICOLON
			if literal != "\n" {
				st.end = at + max(len(literal), 1)
			}
		}
	}
}

func (st *state) add(tok token.Token, at int) {
	l := &st.levels[len(st.levels)-1]
	inHeader := slices.Contains([]token.Token{token.IF, token.FOR, token.RANGE, token.SWITCH}, l.keyword)
	switch tok {
	case token.LPAREN, token.LBRACK, token.LBRACE:
		if tok == token.LBRACE && inHeader && !st.endsInLiteralType() {
			*l = level{bracket: l.bracket}
		}
		st.levels = append(st.levels, level{bracket: bracket{closers[tok], at}})
	case token.RPAREN, token.RBRACK, token.RBRACE:
		if tok != l.closer {
			st.unmatched = append(st.unmatched, at)
		}
		st.levels = st.levels[:max(1, len(st.levels)-1)]
	case token.IF, token.FOR, token.RANGE, token.SWITCH, token.CASE, token.GO, token.DEFER, token.IMPORT:
		*l = level{bracket: l.bracket, keyword: tok}
	case token.ASSIGN, token.DEFINE, token.RETURN, token.VAR, token.CONST, token.FUNC:
		if l.keyword == token.ILLEGAL {
			l.keyword = token.ASSIGN
		}
	case token.COMMA:
		l.comma = true
	case token.COLON:
		if l.keyword == token.CASE {
			*l = level{bracket: l.bracket}
		}
	case token.SEMICOLON:
		if l.semicolons++; !inHeader {
			*l = level{bracket: l.bracket}
		}
	}
	st.recent = append(st.recent, tok)
}

// last returns the token that is n from the end, or ILLEGAL.
func (st *state) last(n int) token.Token {
	if n >= len(st.recent) {
		return token.ILLEGAL
	}
	return st.recent[len(st.recent)-1-n]
}

// endsInLiteralType tells the brace of `range []T{` from that of a block.
func (st *state) endsInLiteralType() bool {
	n := 1
	if st.last(1) == token.PERIOD && st.last(2) == token.IDENT {
		n = 3
	}
	if st.last(n) == token.MUL && st.last(n+2) == token.LBRACK {
		n++
	}
	return st.last(0) == token.STRUCT || st.last(0) == token.IDENT && st.last(n) == token.RBRACK
}

// inImport reports whether the text ends inside an import declaration.
func (st *state) inImport() bool { return len(st.levels) <= 2 && st.levels[0].keyword == token.IMPORT }

// tail returns what the text, which ends in an operand, needs for its statements to be whole.
func (st *state) tail() string {
	var tail strings.Builder
	for i, l := range slices.Backward(st.levels) {
		switch l.keyword {
		case token.IF, token.SWITCH:
			// The condition may turn out to be a statement, so it stands where one is allowed.
			tail.WriteString(strings.Repeat("; true", max(0, 1-l.semicolons)) + " {}")
		case token.FOR:
			tail.WriteString(strings.Repeat(";", max(0, 2-l.semicolons)) + " {}")
		case token.RANGE:
			tail.WriteString(" {}")
		case token.CASE:
			tail.WriteString(":")
		case token.GO, token.DEFER:
			tail.WriteString("()")
		case token.ILLEGAL:
			if i == 0 && l.comma {
				tail.WriteString(" = 0")
			}
		}
		if i > 0 {
			tail.WriteString(l.closer.String())
		}
	}
	return tail.String()
}
