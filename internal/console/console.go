// Package console shows what cells produce as plain text, for the commands that have no Jupyter.
package console

import (
	"context"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"golang.org/x/term"
)

// A Printer is an interp.Frontend on two writers. It has no input.
type Printer struct {
	Stdout, Stderr io.Writer
	// Err is the first failure to write to Stdout.
	Err error
	// open is the last line of Stdout, while it lacks its end.
	open string
}

// maxOpen bounds the memory for a line that never ends.
const maxOpen = 1024

// Stream writes text to the writer that is named.
func (p *Printer) Stream(name, text string) {
	if name == "stderr" {
		fmt.Fprint(p.Stderr, text)
		return
	}
	if _, err := io.WriteString(p.Stdout, text); p.Err == nil {
		p.Err = err
	}
	p.open += text
	p.open = p.open[max(strings.LastIndexByte(p.open, '\n')+1, len(p.open)-maxOpen):]
}

// Display writes a bundle's plain text on lines of its own. An update is written again.
func (p *Printer) Display(data map[string]any, _ string, _ bool) {
	text, ok := data["text/plain"].(string)
	if !ok && len(data) > 0 {
		text = fmt.Sprint(slices.Sorted(maps.Keys(data)))
	}
	if text != "" {
		p.EndLine()
		p.Stream("stdout", strings.TrimSuffix(text, "\n")+"\n")
	}
}

// ClearOutput does nothing: what was written stays.
func (p *Printer) ClearOutput(bool) {}

// ReadLine reports the end of input.
func (p *Printer) ReadLine(context.Context) (string, error) { return "", io.EOF }

// EndLine ends the line that Stdout is on, unless it is empty.
func (p *Printer) EndLine() {
	if p.TakeOpenLine() != "" {
		fmt.Fprintln(p.Stdout)
	}
}

// TakeOpenLine returns the line that Stdout is on, and leaves it to the caller to end it.
func (p *Printer) TakeOpenLine() string {
	line := p.open
	p.open = ""
	return line
}

// IsTerminal reports whether a person is at the other end of f.
func IsTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// ProgressWriter returns where progress is drawn: on stderr if that is a terminal, and else nowhere.
func ProgressWriter(stderr *os.File) io.Writer {
	if IsTerminal(stderr) && os.Getenv("TERM") != "dumb" {
		return stderr
	}
	return io.Discard
}
