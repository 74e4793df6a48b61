package dataset

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// A layout says where in a text the table is.
type layout struct {
	*survey
	options Options
	text    string

	first         *line   // of the data
	header, units *line   // nil if there is none
	aliases       []*line // lines beside the header, any of which may be the real one
	unsplit       *line   // a likely header that has the wrong number of names
}

func findLayout(content string, o Options) (*layout, error) {
	if trim(content) == "" {
		return nil, errors.New("the file is empty")
	}
	if err := checkLineLengths(content); err != nil {
		return nil, err
	}
	s, err := surveyText(content, o)
	if err != nil {
		return nil, err
	}
	return s.layout(content, o)
}

func checkLineLengths(content string) error {
	for at := 0; len(content)-at > maxLineBytes; {
		i := strings.LastIndexByte(content[at:at+maxLineBytes+1], '\n')
		if i < 0 {
			return fmt.Errorf("line %d is longer than the limit of 1 MiB", lineAt(content, at))
		}
		at += i + 1
	}
	return nil
}

func (s *survey) layout(content string, o Options) (*layout, error) {
	if s.rows == 0 {
		return nil, s.noNumbers()
	}
	l := &layout{survey: s, options: o, text: content}
	lines := make([]*line, 0, len(s.lines))
	for i := range s.lines {
		lines = append(lines, &s.lines[i])
	}
	var err error
	switch {
	case o.Header > 0:
		err = l.belowGivenHeader(lines)
	case o.Header == NoHeader:
		l.first = lines[slices.IndexFunc(lines, func(c *line) bool { return l.isRow(c) || o.FirstLine > 0 })]
	default:
		err = l.detectHeader(lines)
	}
	return l, err
}

func (s *survey) noNumbers() error {
	for i := range s.lines {
		if l := &s.lines[i]; l.kind != blank && !l.comment {
			return fmt.Errorf("found no row with a number; line %d is %s. If there are numbers, set Options.Separator or Options.FirstLine",
				l.line, quote(strings.Join(l.cells, " ")))
		}
	}
	return errors.New("found no row with a number")
}

// isRow reports whether a line has a number and as many cells as the table.
func (l *layout) isRow(c *line) bool {
	return !c.comment && c.count(form.number) > 0 && l.widthOf(c) == l.width
}

func (l *layout) belowGivenHeader(lines []*line) error {
	if l.header = lines[0]; l.header.line != l.options.Header || l.header.kind == blank {
		return fmt.Errorf("Options.Header is %d, but that line has no names", l.options.Header)
	}
	l.regroup(l.header)
	for _, c := range lines[1:] {
		switch {
		case c.kind == blank || c.comment:
		case l.units == nil && l.options.FirstLine == 0 && (c.kind == wordy && looksLikeUnits(c.cells) || onlyDashes(c)):
			l.units = c
		default:
			l.first = c
			return nil
		}
	}
	return l.noNumbers()
}

// detectHeader finds the first row of data, and looks for names above it.
func (l *layout) detectHeader(lines []*line) error {
	first := l.firstSoundRow(lines)
	if first < 0 {
		return l.noNumbers()
	}
	l.first = lines[first]
	// The lines just above may be rows too, with bad or missing cells. Skipping
	// them as notes would lose data silently.
	var doubtful *line
	above := first - 1
	for ; above >= 0 && l.options.FirstLine == 0; above-- {
		c := lines[above]
		if c.kind == blank || c.comment {
			continue
		}
		if c.kind == wordy && !l.looksLikeBadRow(c) {
			break
		}
		doubtful = c
	}
	top := first
	if doubtful != nil {
		top = slices.Index(lines, doubtful)
	}
	l.pickHeader(lines[:top])
	switch {
	case l.header != nil && doubtful != nil && doubtful.line > l.header.line:
		l.first = doubtful
		if l.units == nil && doubtful.line == l.header.line+1 && onlyDashes(doubtful) {
			l.units = doubtful
			l.first = lines[top+1]
		}
	case doubtful != nil:
		if err := l.withoutHeader(lines[top:first]); err != nil {
			return err
		}
	}
	return l.checkHeader()
}

// onlyDashes reports whether a line is the units of columns that have none.
func onlyDashes(c *line) bool {
	return c.kind == vacant && c.filled() > 1 && trim(strings.ReplaceAll(strings.Join(c.cells, ""), "-", "")) == ""
}

// firstSoundRow returns the index of the first row that is surely data, or -1.
func (l *layout) firstSoundRow(lines []*line) int {
	if l.options.FirstLine > 0 {
		return slices.IndexFunc(lines, func(c *line) bool { return c.line >= l.options.FirstLine })
	}
	sound := func(c *line) bool { return l.isRow(c) && c.kind == numeric }
	first := slices.IndexFunc(lines, sound)
	if first < 0 {
		return slices.IndexFunc(lines, l.isRow)
	}
	if slices.ContainsFunc(lines[:first], func(c *line) bool { return !c.comment && l.couldBeHeader(c) }) {
		return first
	}
	// Notes such as "Temperature,25" look like the rows of a table with labels.
	for i := first; i < len(lines); i++ {
		if c := lines[i]; !c.comment && c.kind == numeric && c.forms[0] != text {
			break
		} else if !c.comment && l.couldBeHeader(c) && !l.looksLikeBadRow(c) {
			if next := slices.IndexFunc(lines[i:], sound); next >= 0 && (len(lines)-i > i || lines[i-1].kind == blank) {
				return i + next
			}
			break
		}
	}
	return first
}

// couldBeHeader reports whether a line has words for most columns. A title has
// but one cell, in the first column.
func (l *layout) couldBeHeader(c *line) bool {
	if c.kind != wordy {
		return false
	}
	if l.separator == spaces || l.separator == unsplit {
		l.regroup(c)
		return len(c.cells) == l.width
	}
	names := 0
	for _, cell := range c.cells {
		if cell != "" {
			names++
		}
	}
	return names > 1 || l.columns == 1 || len(c.cells) == l.used && l.used == 2 && c.cells[0] == ""
}

// looksLikeBadRow reports whether a line with no numbers was meant to have them.
func (l *layout) looksLikeBadRow(c *line) bool {
	for j, cell := range c.cells {
		if j < len(l.isNumeric) && l.isNumeric[j] && c.forms[j] == text && !brokenNumber().MatchString(cell) {
			return false
		}
	}
	return l.widthOf(c) == l.width
}

var brokenNumber = pattern(`^([-+<>~≈=( ]*[\d.,]+[^\pL/]*|#.*[!?])$`)

// pickHeader chooses among the lines above the data.
func (l *layout) pickHeader(above []*line) {
	for _, comments := range []bool{false, true} {
		var stack []*line // the nearest lines, upwards
		for _, c := range slices.Backward(above) {
			if c.kind != blank && c.comment == comments {
				stack = append(stack, c)
			}
		}
		if len(stack) == 0 {
			continue
		}
		near := stack[0]
		isHeader := func(i int) bool { return i < len(stack) && l.couldBeHeader(stack[i]) }
		switch {
		case isHeader(1) && near.kind == wordy && looksLikeUnits(near.cells):
			l.header, l.units = stack[1], near
			if l.couldBeHeader(near) {
				l.aliases = []*line{near}
			}
			l.addAlias(stack[1:])
		case isHeader(0):
			l.header = near
			l.addAlias(stack)
		case isHeader(1) && !comments && l.separator != spaces && stack[1].filled() == l.used && near.line == stack[1].line+1 && l.widthOf(near) == l.width:
			l.header, l.units = stack[1], near // a unit, or a remark, for one column only
		case l.separator == spaces && near.kind == wordy && l.unsplit == nil:
			l.unsplit = near
		}
		if l.header != nil && comments && (len(l.header.cells) < l.used || l.header.filled() > max(l.width, l.used)) {
			l.header, l.units, l.aliases = nil, nil, nil // only a remark
		}
		if l.header != nil {
			return
		}
	}
}

// addAlias takes the line just above the header, stack[0], for other names of the
// columns, if it names them all.
func (l *layout) addAlias(stack []*line) {
	if len(stack) < 2 {
		return
	}
	c := stack[1]
	if c.line == stack[0].line-1 && l.couldBeHeader(c) && c.filled() == l.used && !slices.Contains(c.cells[l.used-l.columns:l.used], "") {
		l.aliases = append(l.aliases, c)
	}
}

// withoutHeader decides about the lines above the first sound row of a table
// that has no header.
func (l *layout) withoutHeader(lines []*line) error {
	for _, c := range slices.Backward(lines) {
		switch {
		case c.kind == blank || c.comment:
		case l.widthOf(c) != l.width && c.kind != numeric || c.kind == vacant && c.filled() == 1 && c.forms[0] == text:
			return nil // a title
		case c.kind == vacant || c.kind == numeric && l.separator == sheetCell:
			l.first = c
		default:
			return fmt.Errorf("line %d, %s, may be a header, a note or a faulty row; set Options.Header to %d if it has the names, or else Options.FirstLine",
				c.line, quote(l.text[c.offset:c.end]), c.line)
		}
	}
	return nil
}

func (l *layout) checkHeader() error {
	h := l.header
	if h == nil {
		return nil
	}
	if l.separator != sheetCell && len(h.cells) < l.used {
		return fmt.Errorf("line %d has %d names but the rows have %d cells%s. If it is not the header, set Options.Header to the right line or to NoHeader",
			h.line, len(h.cells), l.used, l.commaHint())
	}
	// With one column of numbers, a row whose number is bad has only words.
	if len(l.aliases) > 0 && l.units == nil && l.numericColumns == 1 && !h.comment && l.options.FirstLine == 0 {
		return fmt.Errorf("line %d, %s, may be the header or a row with a bad cell; set Options.Header to %d or %d",
			h.line, quote(l.text[h.offset:h.end]), h.line, l.aliases[0].line)
	}
	return nil
}

func (l *layout) commaHint() string {
	if l.separator != ',' {
		return ""
	}
	return "; a comma within a number needs quotes or another separator"
}

// regroup mends a line of names that spaces have split too finely.
func (l *layout) regroup(c *line) {
	if l.separator != spaces || len(c.cells) <= l.width {
		return
	}
	raw := l.text[c.offset:c.end]
	if c.comment {
		raw = raw[l.commentMark(raw):]
	}
	cells := c.cells
	if strings.HasSuffix(cells[0], ":") { // "Columns: x y"
		cells = cells[1:]
	}
	for _, names := range [][]string{cells, nameWithUnit().FindAllString(raw, -1), wideGap().Split(trim(raw), -1)} {
		if len(names) == l.width {
			c.cells, c.forms = names, make([]form, len(names))
			return
		}
	}
}

var (
	nameWithUnit = pattern(`\S+(\s+(\([^)]*\)|\[[^\]]*\]|/\s*\S+))?`)
	wideGap      = pattern(`\s{2,}|\t`)
)

// pattern compiles on first use, to keep that out of the kernel's start.
func pattern(expr string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expr) })
}
