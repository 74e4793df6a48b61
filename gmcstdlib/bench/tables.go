package bench

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
)

// A row differs from the published one beyond these.
const (
	evalsMargin   = 0.15 // of the published mean
	successMargin = 30   // per 1000
)

// TableOptions describes how to repeat one of the paper's tables. The zero
// value repeats it as published.
type TableOptions struct {
	// Trials is the number for each row; 0 means 1000.
	Trials int
	// Rows picks rows by name, such as "S5" or "cos20"; nil means all.
	Rows []string
	// Float64 searches in double precision. The published counts are those of
	// single precision, in which the search stops finding tiny gains sooner.
	Float64 bool

	// The rest are as in [Options].
	Seed       uint64
	Workers    int
	Checkpoint string
	Progress   func(Progress) (stop bool)
}

// Table is one of the paper's tables, with our figures beside the published ones.
type Table struct {
	Number int // 3, 4 or 5
	Trials int // planned for each row
	Rows   []TableRow
	// Others holds, in Table 5, what the paper reports of other methods.
	Others []Reported

	Warnings []string
	// Provenance has the options of every trial but for the start, with the table's seed.
	Provenance gmc.Provenance
	// Execution says how a host such as the kernel ran the trials.
	Execution string
}

// TableRow is one problem of a table.
type TableRow struct {
	Name            string
	Dim             int
	Ours, Published Figures // Shekels and Efficiency of Ours differ from call to call
	Success         Rate
	// EvalsDiffer says that the mean evaluations are more than 15% from the
	// published ones, and SuccessDiffers that precision B is more than 30 away.
	EvalsDiffer, SuccessDiffers bool
}

// Reported is a published record of one method on one problem. A figure that
// was not given is NaN.
type Reported struct {
	Method, Problem         string
	Evals, Shekels, Success float64
}

// Table3 repeats the paper's Table 3: single runs of [gmc.Paper] on 28 problems.
func Table3(o TableOptions) (*Table, error) { return Table3Context(context.Background(), o) }

// Table4 repeats the paper's Table 4: three chained runs on the eight problems
// that a single run solves least often. A trial is judged by its best point.
func Table4(o TableOptions) (*Table, error) { return Table4Context(context.Background(), o) }

// Table5 repeats the paper's Table 5: single runs on seven problems, beside the
// figures that it quotes for nine other methods.
func Table5(o TableOptions) (*Table, error) { return Table5Context(context.Background(), o) }

// Table3Context is like [Table3], but stops when ctx ends. It then returns both
// a table of the trials that had ended, and an error that wraps the cause.
func Table3Context(ctx context.Context, o TableOptions) (*Table, error) {
	return repeatTable(ctx, 3, table3, 1, o)
}

// Table4Context is to [Table4] as [Table3Context] is to [Table3].
func Table4Context(ctx context.Context, o TableOptions) (*Table, error) {
	return repeatTable(ctx, 4, table4, 3, o)
}

// Table5Context is to [Table5] as [Table3Context] is to [Table3].
func Table5Context(ctx context.Context, o TableOptions) (*Table, error) {
	others, own := table5[:len(table5)-1], table5[len(table5)-1]
	var rows []publishedRow
	for i, name := range table5Problems {
		rows = append(rows, publishedRow{name, Figures{0, own.evals[i], own.shekels[i], none, math.Round(1000 * own.success[i]), none}})
	}
	t, err := repeatTable(ctx, 5, rows, 1, o)
	if t == nil {
		return nil, err
	}
	for _, other := range others {
		for _, row := range t.Rows {
			i := slices.Index(table5Problems[:], row.Name)
			t.Others = append(t.Others, Reported{other.method, row.Name, other.evals[i], other.shekels[i], other.success[i]})
		}
	}
	return t, err
}

func repeatTable(ctx context.Context, number int, rows []publishedRow, runs int, o TableOptions) (*Table, error) {
	rows, err := pickRows(number, rows, o.Rows)
	if err != nil {
		return nil, err
	}
	x := &experiment{
		call: fmt.Sprintf("bench.Table%d", number), options: "TableOptions", trials: cmp.Or(o.Trials, 1000), seed: o.Seed,
		workers: o.Workers, checkpoint: o.Checkpoint, progress: o.Progress,
		facts: func(facts host.Facts) { facts.Add("TableOptions.Float64", o.Float64) },
	}
	for _, row := range rows {
		p := paperProblem(row.name)
		e, err := newEntry(p, p.place(gmc.Options{Method: gmc.Paper, Runs: runs, Float32: !o.Float64}))
		if err != nil {
			return nil, err
		}
		x.entries = append(x.entries, e)
	}
	j := judge{radius: paperRadius}
	found, err := conduct(ctx, x, func(e *entry, t *trial) (*timed[Trial], error) {
		out, err := j.try(e, t, o.Seed)
		if err == nil {
			out.Outcome.X, out.Outcome.Trace = nil, nil // a table needs only the counts
		}
		return out, err
	})
	if found == nil {
		return nil, err
	}
	t := &Table{Number: number, Trials: x.trials, Warnings: found.warnings, Provenance: x.entries[0].provenance}
	t.Provenance.Options.Start = nil
	for i, row := range rows {
		t.Rows = append(t.Rows, newTableRow(j.summarize(x.entries[i], found.byEntry[i]), row.Figures))
	}
	return t, err
}

func newTableRow(s *Study, published Figures) TableRow {
	return TableRow{
		Name: s.Problem, Dim: s.Dim, Published: published, Success: s.Success,
		Ours:           Figures{0, s.Evals, s.Timing.Shekels, s.PrecisionA, s.PrecisionB, s.Timing.Efficiency},
		EvalsDiffer:    math.Abs(s.Evals-published.Evals) > evalsMargin*published.Evals,
		SuccessDiffers: math.Abs(s.PrecisionB-published.PrecisionB) > successMargin,
	}
}

func pickRows(number int, rows []publishedRow, names []string) ([]publishedRow, error) {
	if len(names) == 0 {
		return rows, nil
	}
	var known []string
	for _, row := range rows {
		known = append(known, row.name)
	}
	for _, name := range names {
		if !containsFold(known, name) {
			return nil, fmt.Errorf("bench: Table %d has no row %q; its rows are %s", number, name, strings.Join(known, ", "))
		}
	}
	return slices.DeleteFunc(slices.Clone(rows), func(row publishedRow) bool { return !containsFold(names, row.name) }), nil
}

func containsFold(names []string, name string) bool {
	return slices.ContainsFunc(names, func(other string) bool { return strings.EqualFold(other, name) })
}
