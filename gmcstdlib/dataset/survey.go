package dataset

import (
	"slices"
	"strings"
)

// How much of a file is looked at to find its layout: up to surveyLines and
// surveyBytes, but only surveyRows lines that begin with a digit. That is the
// same stretch for every dialect, so that their counts can be compared.
const (
	surveyLines = 10_000
	surveyRows  = 500
	surveyBytes = maxLineBytes
)

// A kind is what a line looks like, given which columns hold numbers.
type kind int

const (
	blank   kind = iota // no cells, or a rule such as "-----"
	vacant              // only missing values
	numeric             // numbers, and no text where numbers belong
	mixed               // numbers, and also text where numbers belong
	wordy               // no numbers
)

// A line is a record of a survey.
type line struct {
	record
	forms []form
	kind  kind
}

func (l *line) count(accept func(form) bool) int {
	n := 0
	for _, f := range l.forms {
		if accept(f) {
			n++
		}
	}
	return n
}

func isText(f form) bool { return f == text }

// A survey is the top of a file as one dialect reads it.
type survey struct {
	dialect
	lines []line

	width     int     // the usual number of cells in a row with numbers
	rows      int     // how many such rows have that width
	last      int     // the line of the last of them
	used      int     // the most cells that any of them fills
	share     float64 // of their cells that are numbers
	isNumeric []bool  // for each column
	// How many columns the rows fill, and how many of those with numbers.
	columns, numericColumns int
}

func newSurvey(content string, d dialect, o Options) *survey {
	s := &survey{dialect: d}
	scan := scanner{dialect: d, text: content}
	var r record
	for rows, size := 0, 0; len(s.lines) < surveyLines && rows < surveyRows && size <= surveyBytes && scan.next(&r); {
		if o.LastLine > 0 && r.line > o.LastLine {
			break
		}
		if r.line < o.Header || o.Header != 0 && r.line != o.Header && r.line < o.FirstLine || r.line < o.FirstLine-100 && o.Header == 0 {
			continue
		}
		l := line{record: r}
		l.cells = slices.Clone(r.cells)
		for _, cell := range l.cells {
			_, f := scanCell(cell)
			if slices.Contains(o.Missing, shown(cell)) {
				f = missing
			}
			l.forms = append(l.forms, f)
		}
		if rest := strings.TrimLeft(content[r.offset:r.end], " \t\"+-"+typedNumber); rest != "" && rest[0]-'0' <= 9 {
			rows++
		}
		size += r.end - r.offset
		s.lines = append(s.lines, l)
	}
	s.measure(max(o.Header+1, o.FirstLine))
	for i := range s.lines {
		s.lines[i].kind = s.classify(&s.lines[i])
	}
	return s
}

// measure finds the shape of the rows from a line on.
func (s *survey) measure(from int) {
	var rows []*line
	// A line of prose with a number in it has a small vote.
	votes := map[int]float64{}
	for i := range s.lines {
		l := &s.lines[i]
		numbers := l.count(form.number)
		if l.comment || l.line < from || numbers == 0 {
			continue
		}
		rows = append(rows, l)
		share := float64(numbers) / float64(numbers+l.count(isText))
		width := s.widthOf(l)
		if votes[width] += share * share * float64(min(numbers, 3)); votes[width] > votes[s.width] {
			s.width = width
		}
	}
	rows = slices.DeleteFunc(rows, func(l *line) bool { return s.widthOf(l) != s.width })
	s.rows = len(rows)
	var numbers, words int
	for _, l := range rows {
		s.used, s.last = max(s.used, l.filled()), l.line
		numbers, words = numbers+l.count(form.number), words+l.count(isText)
	}
	s.share = float64(numbers) / float64(max(numbers+words, 1))
	// The later rows count more, since the first may be notes above the table.
	numberVotes, textVotes := make([]int, s.used), make([]int, s.used)
	for i, l := range rows {
		for j, f := range l.forms[:l.filled()] {
			if f.number() {
				numberVotes[j] += i + 1
			} else if f == text {
				textVotes[j] += i + 1
			}
		}
	}
	for j, votes := range numberVotes {
		s.isNumeric = append(s.isNumeric, votes >= textVotes[j])
		s.columns += min(votes+textVotes[j], 1)
		if votes > 0 && s.isNumeric[j] {
			s.numericColumns++
		}
	}
}

// widthOf returns the cells in a line. The rows of a sheet have no width of their own.
func (s *survey) widthOf(l *line) int {
	if s.separator == sheetCell {
		return 1
	}
	return len(l.cells)
}

func (s *survey) classify(l *line) kind {
	if l.filled() == 0 || isRule(l.cells) {
		return blank
	}
	var numbers, misplaced, words int
	for j, f := range l.forms {
		belongs := j >= len(s.isNumeric) || s.isNumeric[j]
		switch {
		case f.number() && belongs:
			numbers++
		case f == text && belongs:
			misplaced++
		case f != missing:
			words++
		}
	}
	switch {
	case numbers > 0 && misplaced == 0:
		return numeric
	case numbers > 0:
		return mixed
	case misplaced > 0 || words > 0 && s.separator != sheetCell && len(l.cells) != s.width:
		return wordy
	}
	return vacant
}

// isRule reports whether cells only draw a line, as under a header.
func isRule(cells []string) bool {
	long := false
	for _, cell := range cells {
		if strings.Trim(cell, "-=_+:") != "" {
			return false
		}
		long = long || len(cell) > 3 || len(cell) == 3 && cell != "---"
	}
	return long
}

// headed reports whether there is a line of words as wide as the rows.
func (s *survey) headed() bool {
	for i := range s.lines {
		l := &s.lines[i]
		if l.kind == wordy && len(l.cells) >= s.used && l.filled() <= s.width && l.filled() >= s.used {
			return true
		}
	}
	return false
}
