package dataset

import (
	"errors"
	"slices"
	"strings"
)

// surveyText reads the top of a text with the separator that suits it best.
func surveyText(content string, o Options) (*survey, error) {
	if o.Separator == 0 {
		// Excel's own way to name the separator.
		first, _, _ := strings.Cut(content, "\n")
		if named, ok := strings.CutPrefix(strings.Trim(first, `"`), "sep="); ok && len(named) == 1 {
			o.Separator = rune(named[0])
		}
	}
	s, err := chooseSeparator(content, false, o)
	if strings.Contains(content[:min(len(content), maxLineBytes)], "\n#") && (err != nil || s.rows == 0 || !s.isNumeric[0]) {
		return chooseSeparator(content, true, o)
	}
	return s, err
}

func chooseSeparator(content string, hashLabel bool, o Options) (*survey, error) {
	with := func(separator byte) *survey { return newSurvey(content, dialect{separator, hashLabel}, o) }
	if o.Separator != 0 {
		return with(byte(o.Separator)), nil
	}
	whole, bySpaces := with(unsplit), with(spaces)
	// In order of trust: a comma may be a decimal mark, and a space part of a name.
	candidates := []*survey{with(';'), with('\t'), with('|'), with(','), bySpaces}
	candidates = slices.DeleteFunc(candidates, func(s *survey) bool { return s.width < 2 || s.followsCommas() })
	most, last := whole.rows, whole.last
	for _, s := range candidates {
		most, last = max(most, s.rows), max(last, s.last)
	}
	// A short table may have fewer rows than there are notes above it.
	candidates = slices.DeleteFunc(candidates, func(s *survey) bool { return 2*s.rows < most && (s.last < last || !s.headed()) })
	if len(candidates) == 0 {
		return whole, nil
	}
	best := candidates[0]
	for _, s := range candidates[1:] {
		if s != bySpaces && s.headed() && !best.headed() && s.share > best.share {
			best = s
		}
	}
	if (best.separator == ',' || best.separator == '\t') && slices.Contains(candidates, bySpaces) && bySpaces.betterThan(best) {
		best = bySpaces
	}
	if whole.rows < best.rows || best.headed() {
		return best, nil
	}
	// Every row is also a single number, as "1,5" is.
	if best.separator != ',' || whole.rows > best.rows || o.Decimal == ',' {
		return whole, nil
	}
	if o.Decimal == '.' {
		return best, nil
	}
	return nil, errors.New("the commas may separate columns or be decimal commas; set Options.Separator or Options.Decimal to ','")
}

// followsCommas reports whether the separator is only the padding after commas.
func (s *survey) followsCommas() bool {
	if s.separator != '\t' && s.separator != spaces {
		return false
	}
	count := 0
	for i := range s.lines {
		if l := &s.lines[i]; len(l.cells) == s.width && strings.HasSuffix(l.cells[0], ",") && l.count(form.number) > 0 {
			count++
		}
	}
	return 2*count > s.rows
}

func (s *survey) betterThan(other *survey) bool {
	switch {
	case s.headed() != other.headed():
		return s.headed() && s.share >= other.share
	case s.rows != other.rows:
		return s.rows > other.rows && s.share >= other.share
	}
	return s.share == 1 && other.share < 1
}
