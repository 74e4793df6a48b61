// Package source is the first stage of running a cell. It holds the cell's text, and splits it
// into the declarations and the statements that Go's grammar will not take side by side.
package source

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// A Cell is a piece of the user's text.
type Cell struct {
	Name string // what messages call it: "In[3]", or a file name
	Text string
	Line int // how many lines of Name come before Text
}

// A Location is a place in a cell. Code that the user did not write has the zero Location.
type Location struct {
	Cell   *Cell
	Offset int // in bytes
}

// Position returns the line and the column, which count from 1. The column counts code points.
func (l Location) Position() (line, column int) {
	before := l.Cell.Text[:l.Offset]
	return l.Cell.Line + strings.Count(before, "\n") + 1, utf8.RuneCountInString(before[l.lineStart():]) + 1
}

func (l Location) lineStart() int { return strings.LastIndexByte(l.Cell.Text[:l.Offset], '\n') + 1 }

func (l Location) String() string {
	if l.Cell == nil {
		return "-"
	}
	line, column := l.Position()
	return fmt.Sprintf("%s:%d:%d", l.Cell.Name, line, column)
}

// excerptReach is the most code points shown on each side of a location.
const excerptReach = 100

// Excerpt returns the location's line without its indentation, and a line with a caret under the place.
func (l Location) Excerpt() (text, caret string) {
	rest, _, _ := strings.Cut(l.Cell.Text[l.Offset:], "\n")
	before := []rune(strings.TrimLeft(l.Cell.Text[l.lineStart():l.Offset], " \t"))
	after := []rune(strings.TrimRight(rest, " \t\r"))
	if len(before) > excerptReach {
		before = append([]rune("…"), before[len(before)-excerptReach:]...)
	}
	if len(after) > excerptReach {
		after = append(after[:excerptReach], '…')
	}
	return strings.ReplaceAll(string(before)+string(after), "\t", " "), strings.Repeat(" ", len(before)) + "^"
}

// A Problem is a fault in a cell's text.
type Problem struct { //nolint:errname // "error" alone would not tell it from one at run time
	At      Location
	Message string
}

func (p Problem) Error() string {
	if p.At.Cell == nil {
		return p.Message
	}
	return p.At.String() + ": " + p.Message
}

// Problems is the error of a cell that does not compile. It has at least one entry.
type Problems []Problem //nolint:errname // as for Problem

func (p Problems) Error() string { return p[0].Error() }
