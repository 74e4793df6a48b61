package slurm

import (
	"fmt"
	"strings"
	"testing"
)

func TestParseOptions(t *testing.T) {
	for args, want := range map[string]string{
		"":                            "{[] 100 }",
		"-p short --time=10":          "{[-p short --time=10] 100 }",
		"--array=1-500%20 --mem 1G":   "{[--mem 1G] 500 %20}",
		"-a 0-3 --account=x":          "{[--account=x] 4 }",
		"--array %5 --wait-all-nodes": "{[--wait-all-nodes] 100 %5}",
		"--array=1,5":                 "--array=1,5 is not understood",
		"--array=1-0":                 "is not understood",
		"--array":                     "is not understood",
		"-Jmine":                      "--job-name cannot be used",
		"-p a --output=log":           "--output cannot be used",
		"short":                       `"short" is not an option`,
	} {
		o, err := ParseOptions(strings.Fields(args))
		got := fmt.Sprint(o)
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", args, got, want)
		}
	}
}
