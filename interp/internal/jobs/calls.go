package jobs

import (
	"context"
	"reflect"
	"runtime"
	"strings"

	"github.com/gmckernel/gmckernel/gmcstdlib/bench"
	"github.com/gmckernel/gmckernel/gmcstdlib/curve"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/build"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/worker"
)

const libraryPrefix = build.Module + "/gmcstdlib/"

// kind is a long function. It has a twin whose name ends in Context, and a worker.Call of that twin.
type kind struct {
	pkg, name   string
	plain, twin any
}

var kinds = []kind{
	{"gmc", "Minimize", gmc.Minimize, gmc.MinimizeContext},
	{"gmc", "Maximize", gmc.Maximize, gmc.MaximizeContext},
	{"bench", "Trials", bench.Trials, bench.TrialsContext},
	{"bench", "Compare", bench.Compare, bench.CompareContext},
	{"bench", "Table3", bench.Table3, bench.Table3Context},
	{"bench", "Table4", bench.Table4, bench.Table4Context},
	{"bench", "Table5", bench.Table5, bench.Table5Context},
	{"curve", "Fit", curve.Fit, curve.FitContext},
	{"curve", "FitResiduals", curve.FitResiduals, curve.FitResidualsContext},
}

// hasUnits reports whether a call consists of independent parts that a cluster could share.
func (k kind) hasUnits(c worker.Call) bool {
	if k.pkg == "gmc" {
		return worker.Get[int](c.Option("Runs")) > 1 && worker.Get[gmc.Method](c.Option("Method")) != gmc.Paper
	}
	return k.pkg == "bench"
}

// Override returns what cells call in place of a package's function, or nil if they call the
// function itself. The two have the same type.
func (r *Runner) Override(pkgPath, name string) any {
	base, hasContext := strings.CutSuffix(name, "Context")
	for _, k := range kinds {
		if libraryPrefix+k.pkg != pkgPath || k.name != base {
			continue
		}
		signature := reflect.TypeOf(k.plain)
		if hasContext {
			signature = reflect.TypeOf(k.twin)
		}
		return reflect.MakeFunc(signature, func(args []reflect.Value) []reflect.Value {
			cell := r.host.Context()
			ctx := cell
			if hasContext {
				if own, ok := args[0].Interface().(context.Context); ok {
					ctx = own
				}
				args = args[1:]
			}
			result, err := r.call(ctx, cell, k, worker.Call{Func: reflect.ValueOf(k.twin), Args: args})
			return []reflect.Value{result, reflect.ValueOf(&err).Elem()}
		}).Interface()
	}
	return nil
}

// call runs one job. ctx is the caller's own context, or else the cell's.
func (r *Runner) call(ctx, cell context.Context, k kind, c worker.Call) (reflect.Value, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	defer context.AfterFunc(cell, func() { cancel(context.Cause(cell)) })()
	if r.active.Load() > 0 && insideObjective() {
		return c.Do(ctx) // as it would in a worker
	}
	r.active.Add(1)
	defer r.active.Add(-1)
	j := &job{Runner: r, settings: r.current(), kind: k, given: c, ctx: ctx, cell: cell, cancel: cancel}
	return j.run()
}

// insideObjective reports whether a job's function is among the callers of this one.
func insideObjective() bool {
	evaluate := runtime.FuncForPC(reflect.ValueOf((*watched).evaluate).Pointer()).Name()
	callers := make([]uintptr, 256)
	for skip := 0; ; skip += len(callers) {
		n := runtime.Callers(skip, callers)
		for _, pc := range callers[:n] {
			if runtime.FuncForPC(pc-1).Name() == evaluate {
				return true
			}
		}
		if n < len(callers) {
			return false
		}
	}
}
