package check

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// volatileMark starts the part of a line that varies between identical runs.
const volatileMark = "⏱"

// textLines returns the lines of text as a reader sees them, less blank and volatile ones.
func textLines(text string) []string {
	var lines []string
	for line := range strings.Lines(text) {
		line, _, _ = strings.Cut(overstrike(strings.TrimRight(line, "\r\n")), volatileMark)
		if line = strings.TrimRight(line, " \t"); line != "" {
			lines = append(lines, line)
		}
	}
	return lines
}

// overstrike applies carriage returns, as JupyterLab does before it saves a stream.
func overstrike(line string) string {
	if !strings.Contains(line, "\r") {
		return line
	}
	var shown []rune
	for pass := range strings.SplitSeq(line, "\r") {
		runes := []rune(pass)
		shown = append(shown, runes[copy(shown, runes):]...)
	}
	return string(shown)
}

var (
	// A word is a number, a name, or any other character but space. What follows a number without
	// a space is kept with it, to tell 1.5ms and the hash 3e41f from plain numbers.
	word     = lazy(`[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?:[\pL_](?:[\pL\pN_]|\.\d)*)?|[\pL_][\pL\pN_]*|\S`)
	number   = lazy(`^([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)(\pL*)$`)
	duration = regexp.MustCompile(`^(\d+h)?(\d+m)?\d+(\.\d+)?(ns|µs|ms|s)$`)
	// A rule's length follows the width of the columns above it.
	rule = regexp.MustCompile(`^[ |+:┼]*[-─]{3}[-─ |+:┼]*$`)
)

// lazy keeps a costly pattern out of the start of every command.
func lazy(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}

func (o Options) sameLine(a, b string) bool {
	return a == b || rule.MatchString(a) && rule.MatchString(b) ||
		slices.EqualFunc(word().FindAllString(a, -1), word().FindAllString(b, -1), o.sameWord)
}

func (o Options) sameWord(a, b string) bool {
	if a == b || o.Durations && duration.MatchString(a) && duration.MatchString(b) {
		return true
	}
	// The second group is a unit, or the i of a complex number.
	ma, mb := number().FindStringSubmatch(a), number().FindStringSubmatch(b)
	return ma != nil && mb != nil && ma[2] == mb[2] && o.sameNumber(ma[1], mb[1])
}

func (o Options) sameNumber(a, b string) bool {
	x, errX := strconv.ParseFloat(a, 64)
	y, errY := strconv.ParseFloat(b, 64)
	return o.tolerant() && errX == nil && errY == nil &&
		math.Abs(x-y) <= o.Relative*max(math.Abs(x), math.Abs(y))+o.Absolute
}

const (
	// maxShown limits the lines of one side of a difference, and maxWidth their length.
	maxShown = 8
	maxWidth = 160
)

// diff shows the lines that differ: saved ones after "-" and fresh ones after "+".
func (o Options) diff(was, now []string) []string {
	for len(was) > 0 && len(now) > 0 && o.sameLine(was[0], now[0]) {
		was, now = was[1:], now[1:]
	}
	for len(was) > 0 && len(now) > 0 && o.sameLine(was[len(was)-1], now[len(now)-1]) {
		was, now = was[:len(was)-1], now[:len(now)-1]
	}
	if len(was) != len(now) {
		return listing(was, now)
	}
	var out []string
	differing := 0
	for i := range was {
		if o.sameLine(was[i], now[i]) {
			continue
		}
		if differing++; differing <= maxShown {
			from := o.windowStart(was[i], now[i])
			out = append(out, "- "+window(was[i], from[0]), "+ "+window(now[i], from[1]))
		}
	}
	if differing > maxShown {
		out = append(out, fmt.Sprintf("… and %d more lines", differing-maxShown))
	}
	return out
}

func listing(was, now []string) []string {
	var out []string
	for i, lines := range [][]string{was, now} {
		sign := []string{"- ", "+ "}[i]
		for _, line := range lines[:min(len(lines), maxShown)] {
			out = append(out, sign+window(line, 0))
		}
		if len(lines) > maxShown {
			out = append(out, fmt.Sprintf("%s… and %d more lines", sign, len(lines)-maxShown))
		}
	}
	return out
}

// windowStart returns the offsets from which two lines are shown, so that their first difference is in view.
func (o Options) windowStart(a, b string) [2]int {
	const context = 4 // words
	wa, wb := word().FindAllStringIndex(a, -1), word().FindAllStringIndex(b, -1)
	i := 0
	for i < min(len(wa), len(wb)) && o.sameWord(a[wa[i][0]:wa[i][1]], b[wb[i][0]:wb[i][1]]) {
		i++
	}
	if i <= context || max(len(a), len(b)) <= maxWidth {
		return [2]int{}
	}
	return [2]int{wa[i-context][0], wb[i-context][0]}
}

func window(line string, from int) string {
	shown := fmt.Sprintf("%.*s", maxWidth, line[from:])
	if len(shown) < len(line)-from {
		shown += "…"
	}
	if from > 0 {
		shown = "…" + shown
	}
	return shown
}
