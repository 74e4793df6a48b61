package interp_test

import (
	"context"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite the expected output of testdata/*.cells")

// TestScripts runs testdata/*.cells. A line "=== name" starts a session, and ">>>" a cell. What the
// cell gives follows a line "---": its standard output, its standard error, its result, then its
// traceback. A cell that starts with ">>> interrupt" is interrupted once it has written something.
func TestScripts(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.cells") // the pattern is valid
	if len(paths) == 0 {
		t.Fatal("no scripts")
	}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		sessions := strings.Split("\n"+string(data), "\n=== ")[1:]
		for i, script := range sessions {
			name, _, _ := strings.Cut(script, "\n")
			t.Run(filepath.Base(path)+"/"+name, func(t *testing.T) { sessions[i] = runScript(t, script) })
		}
		if *update {
			if err := os.WriteFile(path, []byte("=== "+strings.Join(sessions, "\n=== ")), 0o644); err != nil {
				t.Fatal(err)
			}
		}
	}
}

// runScript returns the script with the output that it really gave.
func runScript(t *testing.T, script string) string {
	n := newNotebook(t)
	n.lines = []string{"12 ab", "last"}
	cells := strings.Split(strings.TrimRight(script, "\n"), "\n>>>")
	for i := 1; i < len(cells); i++ {
		input, want, _ := strings.Cut(cells[i], "\n---\n")
		option, code, _ := strings.Cut(input, "\n")
		ctx, cancel := context.WithCancel(t.Context())
		if option == " interrupt" {
			n.whenOutput(cancel)
		}
		o := n.run(ctx, code)
		n.whenOutput(nil)
		cancel()
		got := o.stdout + o.stderr
		if o.result != "" {
			got += o.result + "\n"
		}
		switch {
		case o.err == nil:
		case option == " interrupt": // where it was stopped varies
			got += o.err.Kind
		default:
			got += o.err.Kind + ": " + strings.Join(o.err.Traceback, "\n")
		}
		if got = strings.TrimRight(got, "\n"); got != want && !*update {
			t.Errorf("cell %d:\n%s\ngot:\n%s\nwant:\n%s", i, code, got, want)
		}
		if cells[i] = input; got != "" {
			cells[i] += "\n---\n" + got
		}
	}
	return strings.Join(cells, "\n>>>") + "\n"
}

func (n *notebook) whenOutput(f func()) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.onOutput = f
}
