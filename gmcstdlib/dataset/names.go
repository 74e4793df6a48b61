package dataset

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// find returns the column that a name means. The closest kind of match decides,
// and it must be unique.
func (t *Table) find(name string) (*column, error) {
	folded := fold(name)
	for _, matches := range []func(*column) bool{
		func(c *column) bool { return c.name == trim(name) },
		func(c *column) bool { return withoutUnit(c.name) == trim(name) },
		func(c *column) bool { return fold(c.name) == folded },
		func(c *column) bool { return fold(withoutUnit(c.name)) == folded },
		func(c *column) bool { return folded != "" && slices.Contains(c.aliases, folded) },
	} {
		var found []int
		for j := range t.columns {
			if matches(&t.columns[j]) {
				found = append(found, j+1)
			}
		}
		if len(found) == 1 {
			return &t.columns[found[0]-1], nil
		}
		if len(found) > 1 {
			a, b := found[0], found[1]
			return nil, t.errorf("%q may mean column %d, %s, or column %d, %s; ask for it exactly, or by position as \"#%d\"",
				name, a, quote(t.columns[a-1].name), b, quote(t.columns[b-1].name), a)
		}
	}
	if digits, ok := strings.CutPrefix(trim(name), "#"); ok {
		if position, err := strconv.Atoi(digits); err == nil && position >= 1 && position <= len(t.columns) {
			return &t.columns[position-1], nil
		}
	}
	return nil, t.errorf("there is no column %q; the columns are %s%s", name, t.listNames(), t.namesHint)
}

func (t *Table) listNames() string {
	const most = 60
	var names []string
	for _, c := range t.columns[:min(len(t.columns), most)] {
		names = append(names, quote(c.name))
	}
	if len(t.columns) > most {
		names = append(names, fmt.Sprintf("and %d more", len(t.columns)-most))
	}
	return strings.Join(names, ", ")
}

// fold removes what people do not see as a difference: case, spaces, and the
// spellings of µ or é. A leading mark may have been taken for a comment's.
func fold(name string) string {
	return strings.TrimLeft(strings.Join(strings.Fields(strings.ToLower(norm.NFKC.String(trim(name)))), ""), "%!")
}

// withoutUnit turns "time (s)", "time [s]" and "time / s" into "time".
func withoutUnit(name string) string {
	return trim(name[:len(name)-len(unitSuffix().FindString(name))])
}

var (
	unitSuffix = pattern(`(\([^()]*\)|\[[^\[\]]*\]| / .*)$`)
	// A unit is bracketed, or has a sign that names lack, or is a well-known symbol.
	unitPattern = pattern(`^([(\[].*[)\]]|[^(\[ ]*([/^°%‰²³¹·]|-\d).*|[kMGcmµμunpf]?(s|m|g|[lL]|M|mol|V|A|W|J|N|K|Pa|Hz|Ω|[oO]hm|eV|bar|rad|Da)|` +
		`(?i:secs?|seconds?|mins?|minutes?|h|hrs?|hours?|days?|years?|deg(rees?)?[ _]?[CF]?|kelvin|celsius|volts?|amps?|met(er|re)s?|grams?|` +
		`ppm|ppb|rpm|dB|atm|psi|torr|a\.?u\.?|arb.*|counts|cps|rfu|units?|percent|Å))$`)
)

// looksLikeUnits reports whether at least half the cells with text are units.
func looksLikeUnits(cells []string) bool {
	cells = slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { _, f := scanCell(cell); return f == missing })
	units := 0
	for _, cell := range cells {
		if unitPattern().MatchString(cell) {
			units++
		}
	}
	return units > 0 && 2*units >= len(cells)
}

// quote shows a piece of a file in a message.
func quote(s string) string {
	s = strings.NewReplacer(typedNumber, "", string(sheetCell), " ").Replace(s)
	if runes := []rune(s[:min(len(s), 400)]); len(runes) > 60 {
		s = string(runes[:60]) + "…"
	}
	return strconv.Quote(s)
}
