package interp_test

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/gmckernel/gmckernel/interp"
)

// A notebook runs cells in a fresh session and keeps what they write.
type notebook struct {
	*interp.Session
	cells int
	lines []string // for os.Stdin

	mu             sync.Mutex
	stdout, stderr strings.Builder
	onOutput       func()
}

func newNotebook(t testing.TB) *notebook {
	t.Helper()
	n := &notebook{Session: interp.New(interp.Options{Terminal: io.Discard})}
	t.Cleanup(func() {
		if err := n.Close(); err != nil {
			t.Error(err)
		}
	})
	return n
}

func (n *notebook) Stream(name, text string) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if name == "stdout" {
		n.stdout.WriteString(text)
	} else {
		n.stderr.WriteString(text)
	}
	if n.onOutput != nil {
		n.onOutput()
	}
}

func (n *notebook) Display(data map[string]any, _ string, _ bool) {
	text, _ := data["text/plain"].(string)
	n.Stream("stdout", text+"\n")
}

func (n *notebook) ClearOutput(bool) {}

func (n *notebook) ReadLine(context.Context) (string, error) {
	if len(n.lines) == 0 {
		return "", io.EOF
	}
	line := n.lines[0]
	n.lines = n.lines[1:]
	return line, nil
}

// An outcome is all that one cell gave.
type outcome struct {
	stdout, stderr, result string
	err                    *interp.Error
}

func (n *notebook) run(ctx context.Context, code string) outcome {
	n.cells++
	var o outcome
	bundle, err := n.Execute(ctx, interp.Cell{Name: "In[" + strconv.Itoa(n.cells) + "]", Code: code}, n)
	errors.As(err, &o.err)
	o.result, _ = bundle["text/plain"].(string)
	n.mu.Lock()
	defer n.mu.Unlock()
	o.stdout, o.stderr = n.stdout.String(), n.stderr.String()
	n.stdout.Reset()
	n.stderr.Reset()
	return o
}

// mustRun runs a cell that has to succeed.
func (n *notebook) mustRun(t testing.TB, code string) outcome {
	t.Helper()
	o := n.run(t.Context(), code)
	if o.err != nil {
		t.Fatalf("%s\n%s", code, strings.Join(o.err.Traceback, "\n"))
	}
	return o
}

// TestCellCases runs cells that plain yaegi gets wrong. The expected values of the language cases
// come from the Go compiler; those for running again and for failing cells are model-labelled.
func TestCellCases(t *testing.T) {
	data, err := os.ReadFile("testdata/cell-cases.json")
	if err != nil {
		t.Fatal(err)
	}
	var cases []struct {
		Name, Transcript string
		Cells            []string
		Interrupt        []int
	}
	if err := json.Unmarshal(data, &cases); err != nil || len(cases) == 0 {
		t.Fatalf("%d cases: %v", len(cases), err)
	}
	for _, c := range cases {
		t.Run(c.Name, func(t *testing.T) {
			n := newNotebook(t)
			var transcript, failures string
			for i, code := range c.Cells {
				ctx, cancel := context.WithCancel(t.Context())
				if slices.Contains(c.Interrupt, i) {
					time.AfterFunc(100*time.Millisecond, cancel)
				}
				o := n.run(ctx, code)
				cancel()
				if transcript += o.stdout; o.err != nil {
					transcript += "[error]\n"
					failures += strings.Join(o.err.Traceback, "\n") + "\n"
				}
			}
			if transcript != c.Transcript {
				t.Errorf("got\n%swant\n%s%s", transcript, c.Transcript, failures)
			}
		})
	}
}
