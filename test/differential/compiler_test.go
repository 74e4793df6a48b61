package differential

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/gmckernel/gmckernel/internal/testenv"
)

var keep = flag.String("keep", "", "a folder that keeps the compiled programs' output for the next run")

// compiled returns what each program prints when the Go compiler has built it.
func compiled(t *testing.T, programs []Program) []string {
	t.Helper()
	const separator = "=== next program\n"
	var declarations, calls strings.Builder
	for i, p := range programs {
		declarations.WriteString(p.Source(fmt.Sprint("program", i)))
		fmt.Fprintf(&calls, "program%d()\nfmt.Print(%q)\n", i, separator)
	}
	out := goRun(t, fmt.Sprintf("package main\n\n%s\n%s\n%s\nfunc main() {\n%s}\n", Imports, Prelude, &declarations, &calls))
	return strings.Split(out, separator)[:len(programs)]
}

// goRun returns the standard output of a main package.
func goRun(t *testing.T, source string) string {
	t.Helper()
	kept := filepath.Join(*keep, fmt.Sprintf("%x", sha256.Sum256([]byte(runtime.Version()+source))))
	if out, err := os.ReadFile(kept); *keep != "" && err == nil {
		return string(out)
	}
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "main.go"), []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	// The language lets a compiler fuse x*y+z into one rounding, as Go does on arm64. Cells never do.
	cmd := exec.CommandContext(t.Context(), testenv.Command(t, "go"), "run", "-gcflags=-d=fmahash=qn", "main.go")
	var stderr strings.Builder
	cmd.Dir, cmd.Stderr = dir, &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("go run: %v\n%s", err, &stderr)
	}
	if *keep != "" {
		if err := os.WriteFile(kept, out, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return string(out)
}
