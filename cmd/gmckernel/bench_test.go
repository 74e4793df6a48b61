package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gmckernel/gmckernel/gmcstdlib/bench"
)

func runBench(t *testing.T, line string, more ...string) (string, error) {
	t.Helper()
	var stdout, stderr bytes.Buffer
	root := newRootCommand()
	root.SetArgs(append(strings.Fields("bench "+line), more...))
	root.SetOut(&stdout)
	root.SetErr(&stderr)
	err := root.ExecuteContext(t.Context())
	if stderr.Len() > 0 {
		t.Errorf("%s wrote to a standard error that is no terminal: %s", line, &stderr)
	}
	return stdout.String(), err
}

func TestBenchPrintsItsReports(t *testing.T) {
	for line, parts := range map[string][]string{
		"--trials 1":                                     {"Table 3", "cos100", "12894", "Table 4", "1937", "Table 5", "Price"},
		"4 --trials 2 --format markdown":                 {"| Ras2"},
		"table5 --trials 2 --rows gp --format latex":     {`\begin{tabular}`},
		"trials cos --dim 3 --method guided --trials 4":  {"4 trials on cos3", "Guided, seed 0"},
		"compare --dim 2 --budget 10 --trials 1":         {"3 methods on 24 problems"},
		"compare S5 GP --methods paper --seed 7 --gap 1": {"1 method on 2 problems", "seed 7", "within 1 of"},
	} {
		out, err := runBench(t, line)
		for _, part := range parts {
			if err != nil || !strings.Contains(out, part) {
				t.Errorf("%s: no %q in\n%s\n%v", line, part, out, err)
			}
		}
	}
}

func TestBenchExportsAndResumes(t *testing.T) {
	const line = "table3 --trials 5 --rows S5,TC --checkpoint"
	path := filepath.Join(t.TempDir(), "table.ckpt")
	out, err := runBench(t, line, path, "--format", "json")
	var table bench.Table
	if err != nil || json.Unmarshal([]byte(out), &table) != nil || len(table.Rows) != 2 {
		t.Fatalf("%s\n%v", out, err)
	}
	// Even the times are equal, since every trial comes from the checkpoint.
	out, err = runBench(t, line, path, "--format", "csv")
	if rows, _ := csv.NewReader(strings.NewReader(out)).ReadAll(); err != nil || len(rows) != 5 || out != table.CSV() {
		t.Errorf("%s\n%v", out, err)
	}
}

func TestBenchRefusesBadArguments(t *testing.T) {
	for line, want := range map[string]string{
		"table6":                    `no "table6"`,
		"--format csv":              "need one table",
		"3 --format xml":            `--format is "xml"`,
		"3 --rows S6":               `no row "S6"`,
		"3 --trials -1":             "must not be negative",
		"trials nothing":            "no problem is named",
		"trials S5 --method simple": "use Auto, Guided or Paper",
		"compare --instances 0":     "instances 1 to",
	} {
		if out, err := runBench(t, line); err == nil || !strings.Contains(err.Error(), want) || out != "" {
			t.Errorf("%s: %v; want %q", line, err, want)
		}
	}
}
