package interp

import (
	"context"
	"fmt"
	"reflect"

	"github.com/gmckernel/gmckernel/interp/internal/export"
	"github.com/gmckernel/gmckernel/interp/internal/jobs"
	"github.com/gmckernel/gmckernel/interp/internal/magic"
	"github.com/gmckernel/gmckernel/interp/internal/run"
)

// startJobs gives the session its runner of long calls.
func (s *Session) startJobs() error {
	s.jobs = jobs.New(jobHost{s}, s.options.Terminal)
	args, err := magic.Call{Args: s.options.Cluster}.Fields()
	if err == nil {
		_, err = s.jobs.Cluster(args)
	}
	if err != nil {
		return fmt.Errorf("--cluster: %w", err)
	}
	return nil
}

// jobMagics lists the magics that choose how long calls run.
func (s *Session) jobMagics() magic.Table {
	return magic.Table{
		{Name: "native", Usage: "[on|off|auto]", Summary: "whether objectives are compiled", Run: setting(s.jobs.Native)},
		{Name: "workers", Usage: "[auto|given]", Summary: "whether objectives with side effects get the Workers asked for", Run: setting(s.jobs.Workers)},
		{Name: "cluster", Usage: "[slurm [sbatch options]|local]", Summary: "where multi-runs and studies run", Run: setting(s.jobs.Cluster)},
	}
}

// setting makes a magic that changes a setting, or without arguments prints it.
func setting(change func(args []string) (string, error)) func(context.Context, magic.Call) error {
	return func(_ context.Context, c magic.Call) error {
		args, err := c.Fields()
		if err != nil {
			return err
		}
		value, err := change(args)
		if err == nil && len(args) == 0 {
			fmt.Fprintln(c.Stdout, value)
		}
		return err
	}
}

// jobHost is a session as a jobs.Host.
type jobHost struct{ s *Session }

// Context also keeps a cell that was interrupted from starting another job.
func (h jobHost) Context() context.Context {
	task := h.s.task()
	task.Poll()
	return task.Context()
}

func (h jobHost) Display(data map[string]any, id string, update bool) {
	h.s.output.showPassing(data, id, update)
}

func (h jobHost) Erase(id string)                     { h.s.output.erase(id) }
func (h jobHost) Note(text string)                    { fmt.Fprintln(stderr(h), text) }
func (h jobHost) IsCellFunc(fn any) bool              { return run.Lowered(reflect.ValueOf(fn)) != nil }
func (h jobHost) Annotate(recovered any, note string) { h.s.task().Annotate(recovered, note) }
func (h jobHost) Fail(err error)                      { panic(run.Failure(err)) }

func (h jobHost) IsInterrupt(recovered any) bool {
	p, ok := recovered.(*run.Panic)
	return ok && p.Kind == run.Interrupted
}

func (h jobHost) Export(funcs []any) (*jobs.Export, error) {
	return export.Funcs(h.s.linker.Load(), funcs)
}
