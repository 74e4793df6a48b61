package differential

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"go/format"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gmckernel/gmckernel/interp"
)

var (
	programs = flag.Int("programs", 30, "how many generated programs to compare with the compiler")
	first    = flag.Uint64("first", 0, "the first seed")
)

// batchSize is the number of programs that are compiled together.
const batchSize = 50

func TestGeneratedPrograms(t *testing.T) {
	var seeds []uint64
	for i := range uint64(*programs) {
		seeds = append(seeds, *first+i)
	}
	for seeds := range slices.Chunk(seeds, batchSize) {
		var batch []Program
		for _, seed := range seeds {
			batch = append(batch, New(seed))
		}
		for i, want := range compiled(t, batch) {
			t.Run(fmt.Sprint("seed", seeds[i]), func(t *testing.T) { compare(t, tidy(cells(batch[i], seeds[i])), want) })
		}
	}
}

// cells lays a program out in one of the ways that people write, since each takes its own path
// through the interpreter.
func cells(p Program, seed uint64) []string {
	switch seed % 3 {
	case 0:
		return []string{"package main\n" + Imports + Prelude + p.Source("main")}
	case 1:
		return []string{Prelude + strings.Join(p.Declarations, "\n"), strings.Join(p.Statements, "\n")}
	}
	return slices.Concat([]string{Prelude}, p.Declarations, p.Statements)
}

// TestWrittenPrograms covers what the generator does not write, above all the generic library.
func TestWrittenPrograms(t *testing.T) {
	names, _ := filepath.Glob("testdata/*.go")
	if len(names) == 0 {
		t.Fatal("no programs in testdata")
	}
	for _, name := range names {
		t.Run(filepath.Base(name), func(t *testing.T) {
			source, err := os.ReadFile(name)
			if err != nil {
				t.Fatal(err)
			}
			compare(t, []string{string(source)}, goRun(t, string(source)))
		})
	}
}

// tidy formats cells, so that a failure can be read.
func tidy(cells []string) []string {
	for i, cell := range cells {
		if formatted, err := format.Source([]byte(cell)); err == nil {
			cells[i] = string(formatted)
		}
	}
	return cells
}

// script joins cells into a file for gmckernel run.
func script(cells []string) string { return "// %%\n" + strings.Join(cells, "\n// %%\n") }

func compare(t *testing.T, cells []string, want string) {
	t.Helper()
	want = string([]rune(want)) // a front end gets valid UTF-8
	got, err := interpreted(t.Context(), cells)
	if err == nil && got == want && want != "" {
		return
	}
	gotLines, wantLines := strings.Split(got+"(the end)", "\n"), strings.Split(want+"(the end)", "\n")
	line := 0
	for line < min(len(gotLines), len(wantLines))-1 && gotLines[line] == wantLines[line] {
		line++
	}
	t.Errorf("line %d of the output:\n   cell: %s\n     Go: %s\n  error: %v\n\n%s",
		line+1, gotLines[line], wantLines[line], err, script(cells))
}

// interpreted runs cells in a new session, and returns their standard output.
func interpreted(ctx context.Context, cells []string) (out string, err error) {
	ctx, cancel := context.WithTimeout(ctx, 5*time.Minute) // only a wrong loop takes long
	defer cancel()
	session := interp.New(interp.Options{})
	defer func() { err = errors.Join(err, session.Close()) }()
	var front stdout
	for i, code := range cells {
		_, err := session.Execute(ctx, interp.Cell{Name: fmt.Sprintf("In[%d]", i+1), Code: code}, &front)
		if failure, ok := errors.AsType[*interp.Error](err); ok {
			return front.String(), errors.New(strings.Join(failure.Traceback, "\n"))
		}
	}
	return front.String(), nil
}

// stdout is a front end that keeps standard output.
type stdout struct{ strings.Builder }

func (s *stdout) Stream(name, text string) {
	if name == "stdout" {
		s.WriteString(text)
	}
}
func (*stdout) Display(map[string]any, string, bool)     {}
func (*stdout) ClearOutput(bool)                         {}
func (*stdout) ReadLine(context.Context) (string, error) { return "", io.EOF }
