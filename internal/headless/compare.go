package headless

import (
	"fmt"
	"io"
	"slices"

	"github.com/gmckernel/gmckernel/internal/check"
	"github.com/gmckernel/gmckernel/internal/notebook"
)

// compare prints how the cells that ran differ from their saved outputs, and reports whether none does.
// It comes after the whole run, since a cell may update what an earlier one showed.
func (r *run) compare(finished bool) bool {
	var out io.Writer = r.Stdout
	if r.Output == standard {
		out = r.Stderr
	}
	lenient := r.Tolerance
	lenient.Durations = slices.ContainsFunc(r.nb.Cells, func(c *notebook.Cell) bool { return runs(c) && check.ReadsClock(c.Source) })

	compared, differing, exempt := 0, 0, 0
	for _, cell := range r.nb.Cells {
		switch {
		case cell.Type != notebook.Code || cell.Has(skipTag) || r.numbers[cell] == 0:
			continue
		case !r.ran[cell] && (!finished || len(r.saved[cell]) == 0):
			continue
		case cell.Has(noCheckTag):
			exempt++
			continue
		}
		compared++
		if len(check.Outputs(r.saved[cell], cell.Outputs, r.Tolerance)) == 0 {
			continue
		}
		differences := check.Outputs(r.saved[cell], cell.Outputs, lenient)
		if len(differences) == 0 {
			fmt.Fprintf(out, "%s: %s differs only in durations, which are taken for timings\n", r.Path, r.describe(cell))
			continue
		}
		differing++
		fmt.Fprintf(out, "%s: %s differs (- saved, + now)\n", r.Path, r.describe(cell))
		for _, line := range differences {
			fmt.Fprintln(out, " ", line)
		}
	}

	summary := fmt.Sprintf("%d of %d code cells match their saved outputs", compared-differing, compared)
	if exempt > 0 {
		summary += fmt.Sprintf("; %d tagged %s", exempt, noCheckTag)
	}
	if n := r.unreached(); n > 0 {
		summary += fmt.Sprintf("; %d not reached", n)
	}
	verdict := "ok"
	if differing > 0 || !finished {
		verdict = "FAILED"
	}
	fmt.Fprintf(out, "%s: %s: %s\n", r.Path, verdict, summary)
	return differing == 0
}
