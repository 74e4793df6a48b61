package dataset

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Separators that are not what they seem.
const (
	spaces    = ' '    // any run of spaces and tabs
	unsplit   = '\n'   // the file has one column
	sheetCell = '\x1f' // between the cells of a sheet, which need no quotes
)

// A dialect says how the lines of a text split into cells.
type dialect struct {
	separator byte
	hashLabel bool // a line that starts like "#12" is a row, not a comment
}

func (d dialect) describe() string {
	switch d.separator {
	case unsplit:
		return "one column"
	case spaces:
		return "separated by spaces"
	case '\t':
		return "separated by tabs"
	case ',':
		return "separated by commas"
	case ';':
		return "separated by semicolons"
	}
	return "separated by " + string(d.separator)
}

// A record is one line of cells, or several lines if a quoted cell spans them.
type record struct {
	cells       []string // trimmed
	line        int
	offset, end int
	comment     bool // the cells are then what follows the mark
}

// filled returns the number of cells up to the last that is not empty.
func (r *record) filled() int {
	n := len(r.cells)
	for n > 0 && r.cells[n-1] == "" {
		n--
	}
	return n
}

// A scanner walks through the records of a text.
type scanner struct {
	dialect
	text   string
	offset int
	line   int // the number of lines before offset
}

// next reads a record into r, reusing its cells, and reports whether there was one.
func (s *scanner) next(r *record) bool {
	if s.offset >= len(s.text) {
		return false
	}
	s.line++
	*r = record{cells: r.cells[:0], line: s.line, offset: s.offset}
	at, end := s.offset, s.lineEnd(s.offset)
	if mark := s.commentMark(s.text[at:end]); mark > 0 {
		r.comment, at = true, at+mark
	}
	for len(r.cells) <= maxColumns {
		for at < end && s.pads(s.text[at]) {
			at++
		}
		if s.separator == spaces && (at == end || len(r.cells) > 0 && strings.HasPrefix(s.text[at:end], "# ")) {
			break
		}
		cell, after, ok := s.quoted(at, end, r.comment)
		if !ok {
			after = s.cellEnd(at, end)
			cell = s.text[at:after]
		} else if after > end {
			s.line += strings.Count(cell, "\n")
			end = s.lineEnd(after)
		}
		r.cells = append(r.cells, trim(cell))
		if after >= end {
			break
		}
		at = after + 1
	}
	r.end, s.offset = end, end+1
	return true
}

func (s *scanner) lineEnd(from int) int {
	if i := strings.IndexByte(s.text[from:], '\n'); i >= 0 {
		return from + i
	}
	return len(s.text)
}

func (d dialect) pads(c byte) bool { return c == ' ' || c == '\t' && d.separator != '\t' }

func (s *scanner) cellEnd(at, end int) int {
	if s.separator == spaces {
		for at < end && !s.pads(s.text[at]) {
			at++
		}
		return at
	}
	if i := strings.IndexByte(s.text[at:end], s.separator); i >= 0 {
		return at + i
	}
	return end
}

// quoted reads a quoted cell, and returns where the separator after it is. A
// quote that is not properly closed is an ordinary character, so that a stray
// one cannot swallow the rows after it.
func (s *scanner) quoted(at, lineEnd int, oneLine bool) (cell string, after int, ok bool) {
	if at == lineEnd || s.text[at] != '"' || s.separator == sheetCell {
		return "", 0, false
	}
	rest := s.text[:min(len(s.text), at+maxLineBytes)]
	if oneLine {
		rest = s.text[:lineEnd]
	}
	for after = at + 1; ; after++ {
		i := strings.IndexByte(rest[after:], '"')
		if i < 0 {
			return "", 0, false
		}
		if after += i + 1; after == len(rest) || rest[after] != '"' {
			break
		}
	}
	cell = strings.ReplaceAll(rest[at+1:after-1], `""`, `"`)
	for ; after < len(s.text); after++ {
		if c := s.text[after]; c == '\n' || c == s.separator || s.separator == spaces && c == '\t' {
			break
		} else if !s.pads(c) {
			return "", 0, false
		}
	}
	return cell, after, true
}

// commentMark returns the length of what marks a line as a comment, or 0.
func (d dialect) commentMark(line string) int {
	if line == "" || line[0] >= '0' && line[0] <= '9' {
		return 0
	}
	body := strings.TrimLeft(line, " ")
	if d.separator != '\t' {
		body = strings.TrimLeft(body, " \t")
	}
	if body == "" || body[0] == d.separator || !strings.ContainsAny(body[:1], "#%!/`") {
		return 0
	}
	rest := strings.TrimLeft(body, body[:1])
	switch body[0] {
	case '/', '`':
		if len(body)-len(rest) < 2 {
			return 0
		}
	case '#':
		if isSpreadsheetError(body) || d.hashLabel && rest != "" && rest[0]-'0' <= 9 {
			return 0
		}
		fallthrough
	default:
		if rest != "" && rest[0] == d.separator && d.separator != spaces && d.separator != '\t' {
			return 0 // the mark is a cell: a column named "#", or the unit "%"
		}
	}
	return len(line) - len(rest)
}

func isSpreadsheetError(s string) bool {
	for _, name := range []string{"#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!", "#SPILL!", "#CALC!", "#NV", "#WERT!", "#ZAHL!"} {
		if strings.HasPrefix(s, name) {
			return true
		}
	}
	return false
}

// trim removes spaces, and the invisible characters that pasting brings along.
func trim(cell string) string {
	if cell == "" || cell[0] > ' ' && cell[0] < utf8.RuneSelf && cell[len(cell)-1] > ' ' && cell[len(cell)-1] < utf8.RuneSelf {
		return cell
	}
	return strings.TrimFunc(cell, func(c rune) bool { return unicode.IsSpace(c) || unicode.Is(unicode.Cf, c) })
}

// shown returns a cell as the user wrote it.
func shown(cell string) string { return strings.TrimPrefix(cell, typedNumber) }
