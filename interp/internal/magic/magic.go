// Package magic runs the lines of a cell that are not Go: %magics, !commands and name? requests.
//
// A cell is cut into parts, each a stretch of Go or one magic. A Runner checks all the Go first, so
// that a cell which does not compile changes nothing, and then runs the parts in order. It knows the
// session only as a Host, and the magics only as a Table, to which the session may add its own.
package magic

import (
	"context"
	"errors"
	"fmt"
	"go/types"
	"io"
	"strings"
	"time"
	"unicode"
)

// A Source is a stretch of a cell or file.
type Source struct {
	// Name is what errors call the cell or file.
	Name string
	// Line is the number of its lines that come before Code.
	Line int
	Code string
}

// A Host is the session that magics act on.
type Host interface {
	// Check type-checks Go sources as if they ran in order, and changes nothing.
	// With fresh set they see none of the session's declarations.
	Check(fresh bool, sources ...Source) error
	// Run runs Go. The outcome's Elapsed is set even if it fails.
	Run(ctx context.Context, src Source) (Outcome, error)
	// Declared lists the user's variables, constants, functions and types.
	Declared() []types.Object
	// Reset forgets everything declared and imported.
	Reset() error
	// Describe returns the help for an expression; detail is 0 or 1.
	Describe(expr string, detail int) (text string, found bool)
}

// An Outcome is what running Go gave.
type Outcome struct {
	// Result is the MIME bundle of a trailing expression, or nil.
	Result map[string]any
	// Elapsed leaves out the time to type-check.
	Elapsed time.Duration
}

// A Magic is one %name or %%name command.
type Magic struct {
	Name string
	// Usage shows the arguments, and Summary says in a few words what the magic does.
	Usage, Summary string
	// Cell marks a %%name magic, which takes the rest of the cell as its body.
	Cell bool
	// Run does the work. A Runner adds the magic's name and line to its error.
	Run func(ctx context.Context, c Call) error

	// sources lists the Go that Run will run, for the check that precedes a cell.
	sources func(c Call) ([]Source, error)
	scope   scopeEffect
}

// A scopeEffect is what a magic does to the names that the rest of its cell sees.
type scopeEffect int

const (
	keepsScope scopeEffect = iota
	emptiesScope
	extendsScope // by names that are unknown until it has run
)

// Spelling returns the name as it is typed: "%time" or "%%writefile".
func (m Magic) Spelling() string {
	if m.Cell {
		return "%%" + m.Name
	}
	return "%" + m.Name
}

// A Table lists magics in the order that %help shows them.
type Table []Magic

// Find returns the magic with that Spelling.
func (t Table) Find(spelling string) (Magic, bool) {
	for _, m := range t {
		if m.Spelling() == spelling {
			return m, true
		}
	}
	return Magic{}, false
}

// Builtin returns the magics that need nothing but a Host.
func Builtin() Table {
	return Table{
		{Name: "help", Usage: "[name]", Summary: "list the magics, or describe a name", Run: help},
		{Name: "who", Summary: "list what you have declared", Run: who},
		{Name: "reset", Summary: "forget all declarations and imports", Run: reset, scope: emptiesScope},
		{Name: "time", Usage: "statement", Summary: "run it once and print how long it took", Run: timeLine, sources: argumentSource},
		{Name: "time", Cell: true, Summary: "the same for the rest of the cell", Run: timeCell},
		{Name: "timeit", Usage: "[-n loops] [-r rounds] statement", Summary: "run it many times and print the time per loop", Run: timeit, sources: timeitSource},
		{Name: "load", Usage: "file", Summary: "run a file as part of this cell", Run: load, scope: extendsScope},
		{Name: "cd", Usage: "[folder]", Summary: "change the working folder", Run: changeFolder},
		{Name: "env", Usage: "[NAME[=value]]", Summary: "list, show or set environment variables", Run: env},
		{Name: "writefile", Cell: true, Usage: "[-a] file", Summary: "write or append the rest of the cell to a file", Run: writeFile},
	}
}

// A Call is one use of a magic.
type Call struct {
	// Args is the rest of the magic's line, without surrounding space.
	Args           string
	Stdout, Stderr io.Writer

	part part
	run  *cellRun
}

// Fields splits Args at spaces outside single or double quotes, and drops the quotes.
// A backslash is an ordinary character, as Windows paths need.
func (c Call) Fields() ([]string, error) {
	var (
		fields []string
		field  strings.Builder
		quote  rune
		open   bool
	)
	for _, r := range c.Args + " " {
		switch {
		case r == quote:
			quote = 0
		case quote == 0 && (r == '"' || r == '\''):
			quote, open = r, true
		case quote == 0 && unicode.IsSpace(r):
			if open {
				fields = append(fields, field.String())
			}
			field.Reset()
			open = false
		default:
			field.WriteRune(r)
			open = true
		}
	}
	if quote != 0 {
		return nil, fmt.Errorf("the quote %c is not closed", quote)
	}
	return fields, nil
}

// ErrUsage is what a magic returns to show the user how to call it.
var ErrUsage = errors.New("wrong arguments")

// An Error is the failure of a magic, as opposed to that of Go which it ran.
type Error struct {
	// At holds the magic's line.
	At  Source
	Err error
	// Early says that it was found before the cell ran.
	Early bool
}

func (e *Error) Error() string { return e.Err.Error() }

func (e *Error) Unwrap() error { return e.Err }
