package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/signal"
	"runtime"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/gmckernel/gmckernel/gmcstdlib"
	"github.com/gmckernel/gmckernel/gmcstdlib/bench"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

// benchFlags are those that every form of the command takes.
type benchFlags struct {
	trials, workers    int
	seed               uint64
	checkpoint, format string
}

func newBenchCommand() *cobra.Command {
	var (
		f benchFlags
		o bench.TableOptions
	)
	cmd := &cobra.Command{
		Use:   "bench [table3|table4|table5]...",
		Short: "Repeat the paper's tables, or measure methods on test problems",
		Long: "Repeat Tables 3, 4 and 5 of the paper, or those named, and print our figures beside the\n" +
			"published ones. An asterisk marks each that differs.",
		Example: "  gmckernel bench table3 --trials 100\n" +
			"  gmckernel bench trials Rastrigin10 --method guided\n" +
			"  gmckernel bench compare bbob --dim 5",
		Args: cobra.ArbitraryArgs,
		RunE: func(cmd *cobra.Command, args []string) error { return f.printTables(cmd, args, o) },
	}
	shared := cmd.PersistentFlags()
	shared.IntVar(&f.trials, "trials", 0, "trials on each problem (default 1000 for tables, 100 for trials, 5 for compare)")
	shared.Uint64Var(&f.seed, "seed", 0, "selects the random numbers")
	shared.IntVar(&f.workers, "workers", runtime.GOMAXPROCS(0), "trials made at once; changes only the times")
	shared.StringVar(&f.checkpoint, "checkpoint", "", "save the work in this `file`, and continue from it")
	shared.StringVar(&f.format, "format", "text", "text, csv, markdown, latex or json")
	cmd.Flags().StringSliceVar(&o.Rows, "rows", nil, "only these rows, such as S5,cos20")
	cmd.Flags().BoolVar(&o.Float64, "float64", false, "search in double precision, not the paper's single")
	cmd.AddCommand(newTrialsCommand(&f), newCompareCommand(&f))
	return cmd
}

var paperTables = map[string]func(context.Context, bench.TableOptions) (*bench.Table, error){
	"3": bench.Table3Context, "4": bench.Table4Context, "5": bench.Table5Context,
}

func (f *benchFlags) printTables(cmd *cobra.Command, names []string, o bench.TableOptions) error {
	if len(names) == 0 {
		names = []string{"3", "4", "5"}
	}
	for i, name := range names {
		if names[i] = strings.TrimPrefix(strings.ToLower(name), "table"); paperTables[names[i]] == nil {
			return fmt.Errorf("bench has no %q; give table3, table4, table5, trials or compare", name)
		}
	}
	if len(names) > 1 && (f.checkpoint != "" || len(o.Rows) > 0 || f.format == "csv" || f.format == "json") {
		return errors.New("--checkpoint, --rows, --format csv and --format json need one table, as in: gmckernel bench table3")
	}
	o.Trials, o.Seed, o.Workers, o.Checkpoint = f.trials, f.seed, f.workers, f.checkpoint
	for i, name := range names {
		if i > 0 {
			fmt.Fprintln(cmd.OutOrStdout())
		}
		err := measure(cmd, f.format, func(ctx context.Context, progress func(bench.Progress) bool) (*bench.Table, error) {
			o.Progress = progress
			return paperTables[name](ctx, o)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func newTrialsCommand(f *benchFlags) *cobra.Command {
	var (
		o   bench.Options
		dim int
	)
	cmd := &cobra.Command{
		Use:   "trials PROBLEM",
		Short: "Repeat one method on one problem",
		Long:  "Repeat one method on one problem: " + strings.Join(bench.Names(), ", ") + ".",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			p, err := bench.Lookup(args[0], dim)
			if err != nil {
				return err
			}
			o.Trials, o.Seed, o.Workers, o.Checkpoint = f.trials, f.seed, f.workers, f.checkpoint
			return measure(cmd, f.format, func(ctx context.Context, progress func(bench.Progress) bool) (*bench.Study, error) {
				o.Progress = progress
				return bench.TrialsContext(ctx, p, o)
			})
		},
	}
	cmd.Flags().IntVar(&dim, "dim", 0, "variables (default from the name, as in cos20, or the family's usual number)")
	cmd.Flags().TextVar(&o.Search.Method, "method", gmc.Auto, "the `method`: auto, guided or paper")
	cmd.Flags().IntVar(&o.Search.MaxEvals, "max-evals", 0, "most evaluations of a run (default: the method stops by itself)")
	cmd.Flags().IntVar(&o.Search.Runs, "runs", 1, "runs in each trial")
	cmd.Flags().BoolVar(&o.Search.Float32, "float32", false, "use the paper's single precision")
	return cmd
}

func newCompareCommand(f *benchFlags) *cobra.Command {
	var (
		o         bench.CompareOptions
		dim       int
		instances []int
		methods   []string
	)
	cmd := &cobra.Command{
		Use:   "compare [bbob|paper|PROBLEM]...",
		Short: "Give several methods the same budget on several problems",
		Long: "Give several methods the same budget on the 24 BBOB functions (the default), on the paper's\n" +
			"28 rows, or on problems by name.",
		RunE: func(cmd *cobra.Command, args []string) error {
			problems, err := namedProblems(args, dim, instances)
			if err != nil {
				return err
			}
			o.Methods = make([]gmc.Method, len(methods))
			for i, name := range methods {
				if err := o.Methods[i].UnmarshalText([]byte(name)); err != nil {
					return err
				}
			}
			o.Trials, o.Seed, o.Workers, o.Checkpoint = f.trials, f.seed, f.workers, f.checkpoint
			return measure(cmd, f.format, func(ctx context.Context, progress func(bench.Progress) bool) (*bench.Comparison, error) {
				o.Progress = progress
				return bench.CompareContext(ctx, problems, o)
			})
		},
	}
	cmd.Flags().IntVar(&dim, "dim", 0, "variables of bbob (default 10) and of problems by name")
	cmd.Flags().IntSliceVar(&instances, "instances", []int{1}, "instances of bbob")
	cmd.Flags().StringSliceVar(&methods, "methods", []string{"auto", "guided", "paper"}, "the methods")
	cmd.Flags().IntVar(&o.Budget, "budget", 1000, "evaluations of a trial, for each variable")
	cmd.Flags().Float64Var(&o.Gap, "gap", 1e-8, "how near the optimal value a success must come")
	return cmd
}

func namedProblems(names []string, dim int, instances []int) ([]bench.Problem, error) {
	if len(names) == 0 {
		names = []string{"bbob"}
	}
	var problems []bench.Problem
	for _, name := range names {
		more, err := []bench.Problem{{}}, error(nil)
		switch strings.ToLower(name) {
		case "bbob":
			more, err = bench.BBOBSuite(cmp.Or(dim, 10), instances...)
		case "paper":
			more = bench.PaperProblems()
		default:
			more[0], err = bench.Lookup(name, dim)
		}
		if err != nil {
			return nil, err
		}
		problems = append(problems, more...)
	}
	return problems, nil
}

// A benchReport is a pointer to the outcome of a measurement.
type benchReport interface {
	comparable
	String() string
	CSV() string
	Markdown() string
	LaTeX() string
	MarshalJSON() ([]byte, error)
}

// measure does some work with a progress line, and prints its report. After an
// interrupt it prints what there is, and fails.
func measure[R benchReport](cmd *cobra.Command, format string, work func(context.Context, func(bench.Progress) bool) (R, error)) error {
	render := map[string]func(R) string{
		"text": R.String, "csv": R.CSV, "markdown": R.Markdown, "latex": R.LaTeX,
		"json": func(report R) string {
			data, _ := report.MarshalJSON() // fails only on nil
			return string(data)
		},
	}[format]
	if render == nil {
		return fmt.Errorf("--format is %q; use text, csv, markdown, latex or json", format)
	}
	ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	progress, erase := progressLine(cmd.ErrOrStderr())
	report, err := work(ctx, progress)
	erase()
	if report == *new(R) {
		return err
	}
	text := render(report)
	if !strings.HasSuffix(text, "\n") {
		text += "\n"
	}
	_, writeErr := io.WriteString(cmd.OutOrStdout(), text)
	return cmp.Or(err, writeErr)
}

// progressLine returns a callback that draws on w after the first second, or
// nil if w is not a terminal.
func progressLine(w io.Writer) (draw func(bench.Progress) bool, erase func()) {
	file, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return nil, func() {}
	}
	const clearLine = "\r\x1b[K"
	drawn := false
	draw = func(p bench.Progress) bool {
		if p.Elapsed < time.Second {
			return false
		}
		columns, _, _ := term.GetSize(int(file.Fd())) // 0 if it is unknown
		state := gmcstdlib.Progress{
			Done: float64(p.Done) / float64(p.Total), Evals: p.Evals, Best: math.NaN(), Elapsed: p.Elapsed,
			Note: fmt.Sprintf("trial %d of %d, %s", p.Done, p.Total, p.Problem),
		}
		fmt.Fprint(w, clearLine+state.Line(cmp.Or(columns, 80)))
		drawn = true
		return false
	}
	return draw, func() {
		if drawn {
			fmt.Fprint(w, clearLine)
		}
	}
}
