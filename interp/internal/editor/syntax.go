package editor

import (
	"errors"
	"go/parser"
	"go/scanner"
	"go/token"
	"regexp"
	"slices"
	"strings"

	"github.com/gmckernel/gmckernel/interp/internal/magic"
	"github.com/gmckernel/gmckernel/interp/internal/source"
)

// The verdicts of IsComplete.
const (
	complete   = "complete"
	incomplete = "incomplete"
	invalid    = "invalid"
)

var cellMagic = regexp.MustCompile(`(?m)^[ \t]*(%%)\w`)

// IsComplete says whether a prompt should run code or wait for more, and then how to indent it.
func IsComplete(code string) (status, indent string) {
	text := magic.Blank(code)
	lastLine := code[lineStart(code, len(code)):]
	if m := cellMagic.FindStringSubmatchIndex(code); m != nil && text[m[2]] == ' ' && strings.TrimSpace(lastLine) != "" {
		return incomplete, "" // an empty line ends the body
	}
	if strings.HasSuffix(code, `\`) && strings.HasSuffix(text, " ") {
		return incomplete, "" // a shell command goes on
	}
	st := scan(text)
	switch at, found := firstSyntaxError(text); {
	case st.unmatched != nil, st.inside != token.COMMENT && st.inside != token.ILLEGAL && !st.spansLines:
		return invalid, ""
	case st.spansLines:
		return incomplete, ""
	case found && at < st.end:
		return invalid, ""
	case len(st.levels) > 1 || !st.canEnd:
		return incomplete, strings.Repeat("\t", max(1, openLines(text, st)))
	case found:
		return invalid, ""
	}
	return complete, ""
}

// openLines counts the lines that leave a bracket open, which is how deep gofmt indents.
func openLines(text string, st *state) int {
	var lines []int
	for _, l := range st.levels[1:] {
		lines = append(lines, lineStart(text, l.from))
	}
	return len(slices.Compact(lines))
}

// firstSyntaxError returns the offset of the earliest fault in a cell's Go.
func firstSyntaxError(text string) (offset int, found bool) {
	cell := &source.Cell{Text: text}
	spans, err := source.Split(cell)
	if err != nil {
		return 0, true
	}
	offset = len(text)
	if unmatched := scan(text).unmatched; unmatched != nil {
		offset, found = unmatched[0], true
	}
	try := func(start int, prefix, part, suffix string) {
		_, err := parser.ParseFile(token.NewFileSet(), "", prefix+part+suffix, parser.SkipObjectResolution)
		if list, ok := errors.AsType[scanner.ErrorList](err); ok {
			offset, found = min(offset, start+max(0, list[0].Pos.Offset-len(prefix))), true
		}
	}
	for _, span := range spans {
		prefix := "package main; "
		if span.Keyword == token.PACKAGE {
			prefix = ""
		}
		try(span.Start, prefix, text[span.Start:span.End], "\n")
	}
	try(0, "package main; func _() {", source.Statements(cell, spans), "\n}")
	return offset, found
}

// placeholder stands for the name that is being typed. It is a letter that no one types.
const placeholder = "\u01c3"

// nextTopLevel finds a line that is not indented, and so is likely to start something new.
var nextTopLevel = regexp.MustCompile(`\n[^\s[:punct:]]`)

// maxDropped is the most faulty lines that mend takes out.
const maxDropped = 4

// mend returns text if it parses. Otherwise it finishes the text at cut, and blanks earlier lines that
// the parser would stumble over. Offsets up to cut stay as they are.
func mend(text string, cut int) string {
	if _, faulty := firstSyntaxError(text); !faulty {
		return text
	}
	for dropped := 0; ; dropped++ {
		finished := finish(text, cut)
		at, faulty := firstSyntaxError(finished)
		if !faulty || at >= lineStart(text, cut) || dropped == maxDropped {
			return finished
		}
		start, end := lineStart(text, at), at+strings.IndexByte(text[at:], '\n')
		text = text[:start] + strings.Repeat(" ", end-start) + text[end:]
	}
}

// finish returns text[:cut], what that lacks, and then what is likely to be the cell's later declarations.
func finish(text string, cut int) string {
	head, rest := text[:cut], ""
	st := scan(head)
	if st.inside != token.ILLEGAL {
		head = head[:st.insideFrom] + strings.Repeat(" ", cut-st.insideFrom)
	}
	if !st.canEnd {
		head += placeholder
	}
	if next := nextTopLevel.FindStringIndex(text[cut:]); next != nil {
		rest = text[cut+next[0]:]
	}
	return head + st.tail() + rest
}
