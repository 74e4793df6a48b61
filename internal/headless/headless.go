// Package headless runs a script or a notebook with no Jupyter.
package headless

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/gmckernel/gmckernel/internal/atomicfile"
	"github.com/gmckernel/gmckernel/internal/check"
	"github.com/gmckernel/gmckernel/internal/console"
	"github.com/gmckernel/gmckernel/internal/notebook"
	"github.com/gmckernel/gmckernel/interp"
)

// The tags of cells that change a run. All but the last are those of papermill and nbconvert.
const (
	parametersTag = "parameters"
	injectedTag   = "injected-parameters"
	skipTag       = "skip-execution"
	mayFailTag    = "raises-exception"
	noCheckTag    = "no-check"
)

// Options say what to run, and what to do with its outputs.
type Options struct {
	// Path names a script or a notebook, and Args are what follows it in os.Args.
	Path string
	Args []string
	// Output, if set, names the notebook to write.
	Output string
	// Parameters are overrides of the form name=value.
	Parameters []string
	// Check compares the outputs with the saved ones.
	Check     bool
	Tolerance check.Options
	// Cluster holds the arguments of %cluster.
	Cluster string

	Stdin, Stdout, Stderr *os.File
}

// The exit statuses, besides those that a cell gives to os.Exit.
const (
	statusFailed      = 1
	statusInterrupted = 130
)

// Run runs the cells in order until one fails, and returns the status to exit with. It has shown the
// cause of that status on Stderr, but not its error, which is a fault outside the cells.
//
// A notebook runs in its own folder, as in Jupyter.
func Run(ctx context.Context, o Options) (status int, err error) {
	nb, err := read(o)
	if err == nil {
		err = validate(o, nb)
	}
	if err != nil {
		return 0, err
	}
	r, err := newRun(o, nb)
	if err != nil {
		return 0, err
	}
	status, err = r.cells(ctx)
	if err != nil {
		return 0, err
	}
	if o.Check && !r.compare(status == 0) && status == 0 {
		status = statusFailed
	}
	if o.Output == "" {
		return status, r.recorder.Err
	}
	if r.keepsOutputs && r.unreached() > 0 {
		fmt.Fprintf(o.Stderr, "%s: the cells that were not reached keep their earlier outputs\n", o.Path)
	}
	return status, r.recorder.save(r.write)
}

// A run is the state of one call of Run.
type run struct {
	Options
	nb       *notebook.Notebook
	recorder *recorder
	// saved holds the outputs that the file had, and numbers the places of its cells in it, from 1.
	saved   map[*notebook.Cell][]*notebook.Output
	numbers map[*notebook.Cell]int
	ran     map[*notebook.Cell]bool
	// keepsOutputs is set where clearing a cell that is never reached would lose the only copy of its outputs.
	keepsOutputs bool
}

func newRun(o Options, nb *notebook.Notebook) (r *run, err error) {
	printer := &console.Printer{Stdout: o.Stdout, Stderr: o.Stderr}
	if o.Check {
		printer.Stdout, printer.Stderr = io.Discard, io.Discard
	} else if o.Output == standard {
		printer.Stdout = io.Discard
	}
	r = &run{
		Options: o, nb: nb, keepsOutputs: o.inPlace(),
		recorder: &recorder{Printer: printer, discard: o.Output == "" && !o.Check, nb: nb, displays: map[string][]*notebook.Output{}},
		saved:    map[*notebook.Cell][]*notebook.Output{}, numbers: map[*notebook.Cell]int{}, ran: map[*notebook.Cell]bool{},
	}
	for i, cell := range nb.Cells {
		r.saved[cell], r.numbers[cell] = cell.Outputs, i+1
		switch {
		case cell.Type != notebook.Code || cell.Has(skipTag):
		case r.keepsOutputs && runs(cell):
			cell.Count = 0
		default:
			cell.Clear()
		}
	}
	// Cells may change the working folder too.
	if o.Output != "" && o.Output != standard {
		r.Output, err = filepath.Abs(o.Output)
	}
	if err == nil && IsNotebook(o.Path) {
		err = os.Chdir(filepath.Dir(o.Path))
	}
	return r, err
}

func (r *run) write(content *bytes.Reader) error {
	if r.Output == standard {
		_, err := content.WriteTo(r.Stdout)
		return err
	}
	return atomicfile.Write(r.Output, content, 0o666)
}

// savesOften reports whether the output is a file that can be written again and again.
func (r *run) savesOften() bool {
	info, err := os.Stat(r.Output)
	return r.Output != "" && r.Output != standard && (err != nil || info.Mode().IsRegular())
}

func (r *run) cells(ctx context.Context) (status int, err error) {
	session := interp.New(interp.Options{
		Args:     append([]string{r.Path}, r.Args...),
		Stdin:    r.Stdin,
		Terminal: console.ProgressWriter(r.Stderr),
		Cluster:  r.Cluster,
	})
	defer func() { err = errors.Join(err, session.Close()) }()
	var stopSaving func()
	var overridden *notebook.Cell
	if len(r.Parameters) > 0 {
		overridden = parametersCell(r.nb)
	}
	for i := 0; i < len(r.nb.Cells); i++ { //nolint:intrange // the list grows by the injected cell
		cell := r.nb.Cells[i]
		if !runs(cell) {
			continue
		}
		// A mistake in the parameters must not cost the output of an earlier run.
		if stopSaving == nil && overridden == nil && r.savesOften() {
			stopSaving = r.recorder.keepSaving(r.write)
			defer stopSaving()
		}
		if failure := r.execute(ctx, session, cell); failure != nil {
			if status, stop := r.report(cell, failure); stop {
				return status, nil
			}
		}
		if cell == overridden {
			code, warnings, err := session.Override(cell.Source, r.Parameters)
			if err != nil {
				return 0, fmt.Errorf("-p %w", err)
			}
			for _, warning := range warnings {
				fmt.Fprintln(r.Stderr, "gmckernel: warning:", warning)
			}
			r.recorder.inject(i+1, notebook.NewCell(notebook.Code, code, injectedTag))
			overridden = nil
		}
	}
	return 0, nil
}

func (r *run) execute(ctx context.Context, session *interp.Session, cell *notebook.Cell) *interp.Error {
	r.ran[cell] = true
	source := interp.Cell{Name: r.Path, Line: cell.Line, Code: cell.Source}
	switch {
	case IsNotebook(r.Path):
		source.Name = fmt.Sprintf("In[%d]", len(r.ran))
	case r.numbers[cell] == 0:
		source.Name = "-p"
	case r.Path == standard:
		source.Name = "stdin"
	}
	r.recorder.begin(cell, len(r.ran))
	result, err := session.Execute(ctx, source, r.recorder)
	failure, ok := errors.AsType[*interp.Error](err)
	if err != nil && !ok {
		failure = &interp.Error{Kind: "Error", Message: err.Error(), Traceback: []string{err.Error()}}
	}
	// A cell may end well although it was interrupted, and the next one must not start.
	if ctx.Err() != nil && (failure == nil || cell.Has(mayFailTag) && failure.Kind != interrupted) {
		failure = &interp.Error{Kind: interrupted, Message: "interrupted", Traceback: []string{"interrupted"}}
	}
	r.recorder.end(result, failure)
	return failure
}

const interrupted = "KeyboardInterrupt"

// report shows a cell's failure, and says whether the run stops there, and with which status.
func (r *run) report(cell *notebook.Cell, failure *interp.Error) (status int, stop bool) {
	status, what := statusFailed, "failed"
	switch {
	case failure.Kind == interrupted:
		status, what = statusInterrupted, "was interrupted"
	case cell.Has(mayFailTag):
		r.recorder.Printer.Stream("stderr", strings.Join(failure.Traceback, "\n")+"\n")
		return 0, false
	case failure.Kind == "Exit":
		status = failure.ExitCode
		// A program says for itself why it exits.
		if !IsNotebook(r.Path) || status == 0 {
			return status, true
		}
	}
	fmt.Fprintln(r.Stderr, strings.Join(failure.Traceback, "\n"))
	if IsNotebook(r.Path) {
		fmt.Fprintf(r.Stderr, "%s: %s %s\n", r.Path, r.describe(cell), what)
	}
	return status, true
}

// describe names a cell so that it can be found in the file.
func (r *run) describe(cell *notebook.Cell) string {
	if r.numbers[cell] == 0 {
		return "the cell of parameters"
	}
	const width = 50
	line, _, more := strings.Cut(strings.TrimSpace(cell.Source), "\n")
	shown := fmt.Sprintf("%.*s", width, strings.TrimSpace(line))
	if more || len(shown) < len(line) {
		shown += " …"
	}
	return fmt.Sprintf("cell %d (%s)", r.numbers[cell], shown)
}

func (r *run) unreached() (n int) {
	for _, cell := range r.nb.Cells {
		if runs(cell) && !r.ran[cell] {
			n++
		}
	}
	return n
}
