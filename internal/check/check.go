// Package check compares the outputs of a cell with those that were saved.
//
// Each output is reduced to lines of text, with what varies between identical runs left out: see
// text.go for plain text, markup.go for HTML and SVG, and image.go for pixels.
package check

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/gmckernel/gmckernel/internal/notebook"
)

// Options say which differences do not count. With the zero value numbers must be spelled alike.
type Options struct {
	// Numbers a and b agree if |a-b| <= Relative*max(|a|, |b|) + Absolute.
	Relative, Absolute float64
	// Durations ignores Go durations such as 1.5ms.
	Durations bool
}

func (o Options) tolerant() bool { return o.Relative > 0 || o.Absolute > 0 }

var clock = regexp.MustCompile(`\btime\.(Now|Since|Until)\b|\.Elapsed\b`)

// ReadsClock reports whether code may print timings of its own. Elsewhere "3.5s" is a result.
func ReadsClock(code string) bool { return clock.MatchString(code) }

// Outputs returns the differences between saved and fresh outputs as lines for a reader, or nothing.
func Outputs(saved, fresh []*notebook.Output, o Options) []string {
	var report []string
	// How the streams interleave depends on timing, so each is compared whole.
	for _, name := range []string{"stdout", "stderr", notebook.Error} {
		report = append(report, section(name, o.diff(streamLines(saved, name), streamLines(fresh, name)))...)
	}
	was, now := displays(saved), displays(fresh)
	if len(was) != len(now) {
		heading := fmt.Sprintf("displays (%d saved, %d now)", len(was), len(now))
		return append(report, section(heading, listing(headlines(was), headlines(now)))...)
	}
	for i := range was {
		heading := "display"
		if len(was) > 1 {
			heading = fmt.Sprintf("display %d of %d", i+1, len(was))
		}
		report = append(report, section(heading, o.diffBundles(was[i], now[i]))...)
	}
	return report
}

func section(heading string, lines []string) []string {
	if len(lines) == 0 {
		return nil
	}
	out := []string{heading + ":"}
	for _, line := range lines {
		out = append(out, "  "+line)
	}
	return out
}

var (
	logTime  = regexp.MustCompile(`(?m)^\d{4}/\d\d/\d\d \d\d:\d\d:\d\d(\.\d+)? `)
	cellName = regexp.MustCompile(`In ?\[\d+\]`)
)

// streamLines returns what was written to a stream, or the messages of errors.
func streamLines(outputs []*notebook.Output, name string) []string {
	var all bytes.Buffer
	for _, o := range outputs {
		if o.Type == notebook.Stream && o.Name == name {
			all.Write(o.Text)
		} else if o.Type == notebook.Error && name == notebook.Error {
			fmt.Fprintf(&all, "%s: %s\n", o.Name, o.Text)
		}
	}
	text := all.String()
	if name != "stdout" {
		// Cells that were run by hand have other numbers.
		text = cellName.ReplaceAllString(text, "In[…]")
		text = logTime.ReplaceAllString(text, "")
	}
	return textLines(text)
}

// displays returns the bundles that show anything which counts. Progress, for one, ends empty.
func displays(outputs []*notebook.Output) []notebook.Bundle {
	var bundles []notebook.Bundle
	for _, o := range outputs {
		for mime, content := range o.Data {
			if !isEmpty(mime, content) {
				bundles = append(bundles, o.Data)
				break
			}
		}
	}
	return bundles
}

func isEmpty(mime, content string) bool {
	if isMarkup(mime) {
		m := parseMarkup(content)
		return len(m.text) == 0 && len(m.shapes) == 0
	}
	return len(textLines(content)) == 0
}

func isMarkup(mime string) bool { return mime == "text/html" || mime == "image/svg+xml" }

func headlines(bundles []notebook.Bundle) []string {
	var lines []string
	for _, b := range bundles {
		lines = append(lines, append(textLines(b["text/plain"]), strings.Join(forms(b), ", "))[0])
	}
	return lines
}

// forms lists a bundle's MIME types, the most readable first.
func forms(b notebook.Bundle) []string {
	rank := map[string]int{"text/plain": -2, "text/html": -1}
	return slices.SortedFunc(maps.Keys(b), func(x, y string) int {
		return cmp.Or(cmp.Compare(rank[x], rank[y]), cmp.Compare(x, y))
	})
}

// diffBundles reports the first saved form that differs: the others would only repeat it.
func (o Options) diffBundles(was, now notebook.Bundle) []string {
	for _, mime := range forms(was) {
		a := was[mime]
		b, ok := now[mime]
		var diff []string
		switch {
		case !ok:
			diff = []string{"it is no longer shown as " + mime}
		case a == b:
		case isMarkup(mime):
			diff = o.diffMarkup(parseMarkup(a), parseMarkup(b))
		case strings.HasSuffix(mime, "json"):
			diff = o.diff(jsonLines(a), jsonLines(b))
		case strings.HasPrefix(mime, "text/"):
			// Where only the HTML says what is volatile, the HTML alone can be compared.
			if strings.Contains(a+b, volatileMark) || !parseMarkup(was["text/html"]).hasVolatile {
				diff = o.diff(textLines(a), textLines(b))
			}
		default:
			diff = o.diffImages(a, b)
		}
		if len(diff) > 0 {
			return diff
		}
	}
	return nil
}

// jsonLines lays JSON out with its keys sorted.
func jsonLines(text string) []string {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	var value any
	if decoder.Decode(&value) == nil {
		if laidOut, err := json.MarshalIndent(value, "", " "); err == nil {
			text = string(laidOut)
		}
	}
	return textLines(text)
}
