package interp

import (
	"context"
	"fmt"
	"go/parser"
	"strings"
	"sync/atomic"
	"time"

	"github.com/gmckernel/gmckernel/gmcstdlib"
	"github.com/gmckernel/gmckernel/interp/internal/abi"
	"github.com/gmckernel/gmckernel/interp/internal/check"
	"github.com/gmckernel/gmckernel/interp/internal/lower"
	"github.com/gmckernel/gmckernel/interp/internal/run"
	"github.com/gmckernel/gmckernel/interp/internal/source"
)

// Execute runs a cell, and returns once all its output has reached the frontend. The result is the
// MIME bundle of a trailing expression, or nil. The error is an [*Error]. Ending ctx interrupts the
// cell. Goroutines that it leaves running write to the frontend of the latest cell.
func (s *Session) Execute(ctx context.Context, cell Cell, front Frontend) (map[string]any, error) {
	if s.err != nil {
		return nil, plainError(s.err)
	}
	if err := s.capture.Reset(); err != nil {
		return nil, plainError(err)
	}
	s.output.direct(front)
	defer s.capture.Flush()
	return s.executeParts(ctx, cell)
}

// Evaluate returns the MIME bundle of an expression. The error is an [*Error].
func (s *Session) Evaluate(ctx context.Context, expr string) (map[string]any, error) {
	if s.err != nil {
		return nil, plainError(s.err)
	}
	if _, err := parser.ParseExpr(expr); err != nil {
		return nil, compileError(fmt.Errorf("not an expression: %w", err))
	}
	defer s.capture.Flush()
	result, _, err := s.runGo(ctx, Cell{Name: "expression", Code: expr})
	if result == nil && err == nil {
		result = map[string]any{"text/plain": ""}
	}
	return result, err
}

// An execution is the state of one cell's run. It owns the cell's task.
type execution struct {
	unit   *check.Unit
	linker *lower.Linker

	result atomic.Pointer[map[string]any] // a goroutine that was left behind may still set it
}

func (c Cell) source() *source.Cell { return &source.Cell{Name: c.Name, Text: c.Code, Line: c.Line} }

// runGo runs a cell that has no magics. The time that it returns leaves out checking.
func (s *Session) runGo(ctx context.Context, cell Cell) (map[string]any, time.Duration, error) {
	e := &execution{linker: s.linker.Load()}
	steps, err := e.compile(cell.source())
	if err != nil {
		return nil, 0, compileError(err)
	}
	began := time.Now()
	p := e.linker.Machine.NewTask(e).Run(ctx, func() {
		for _, step := range steps {
			step()
		}
	})
	elapsed := time.Since(began)
	for _, warning := range e.conclude() {
		fmt.Fprintln(stderr{s}, "warning:", warning)
	}
	if p != nil {
		return nil, elapsed, s.runError(p)
	}
	if result := e.result.Load(); result != nil {
		return *result, elapsed, nil
	}
	return nil, elapsed, nil
}

// checkGo checks cells as if they ran in order, and changes nothing. With fresh set they see none
// of the session's names.
func (s *Session) checkGo(fresh bool, cells ...Cell) error {
	env := check.NewEnv()
	if !fresh {
		s.withEnv(func(current *check.Env) { env = current.Clone() })
	}
	l := s.linker.Load()
	l.Lock()
	defer l.Unlock()
	for _, cell := range cells {
		u, err := env.Check(cell.source())
		if err != nil {
			return compileError(err)
		}
		env.Commit(u)
	}
	return nil
}

// withEnv lends the session's names. It can be called while a cell runs.
func (s *Session) withEnv(use func(*check.Env)) {
	l := s.linker.Load()
	l.Lock()
	defer l.Unlock()
	use(l.Env)
}

func (e *execution) compile(cell *source.Cell) (steps []func(), err error) {
	e.linker.Lock()
	defer e.linker.Unlock()
	defer lower.RecoverInternal(&err)
	if e.unit, err = e.linker.Env.Check(cell); err != nil {
		return nil, err
	}
	steps = e.linker.Commit(e.unit)
	for _, v := range e.unit.Variables {
		if v.Clear && v.Storage.Addr != nil {
			abi.Clear(e.linker.Type(v.Object.Type()), v.Storage.Addr)
		}
	}
	return steps, nil
}

// conclude takes back the new variables that the cell ended before setting, and says which earlier
// declarations it has left broken.
func (e *execution) conclude() (warnings []string) {
	e.linker.Lock()
	defer e.linker.Unlock()
	var unset []string
	for _, v := range e.unit.Variables {
		if v.Storage.Unset.Load() {
			unset = append(unset, v.Name)
		}
	}
	if len(unset) > 0 {
		if u, err := e.linker.Env.Withdraw(e.unit, unset); err == nil {
			e.linker.Commit(u)
		}
	}
	for _, name := range e.unit.Breaks {
		if entry := e.linker.Env.Lookup(name); entry != nil && entry.Broken != nil {
			warnings = append(warnings, check.Stale(name, entry.Broken))
		}
	}
	e.linker.Shed(e.unit)
	return warnings
}

// show deals with the values of the trailing expression.
func (e *execution) show(values ...any) {
	if last := len(values) - 1; e.unit.Show != check.ShowValues {
		if err, failed := values[last].(error); failed {
			panic(run.Failure(err))
		}
		values = values[:last]
	}
	for _, v := range values {
		if err := gmcstdlib.Failure(v); err != nil {
			panic(run.Failure(err))
		}
	}
	if len(values) == 0 || e.unit.Show == check.ShowOnlyTheError || e.unit.Silenced() {
		return
	}
	result := gmcstdlib.Render(values[0])
	if len(values) > 1 {
		texts := make([]string, len(values))
		for i, v := range values {
			texts[i], _ = gmcstdlib.Render(v)["text/plain"].(string)
		}
		result = map[string]any{"text/plain": strings.Join(texts, ", ")}
	}
	e.result.Store(&result)
}

// intrinsics returns the functions that package check adds to a cell's statements.
func (s *Session) intrinsics() map[string]any {
	current := func() *execution { return s.task().Owner.(*execution) }
	return map[string]any{
		check.ShowFunc: func(values ...any) { current().show(values...) },
		check.DefinedFunc: func(name string) {
			for _, v := range current().unit.Variables {
				if v.Name == name {
					v.Storage.Unset.Store(false)
				}
			}
		},
		check.UnreadFunc: func(name string, err error) {
			if err != nil {
				p := run.Failure(err)
				p.Notes = []string{"The cell stopped because it never reads " + name + "."}
				panic(p)
			}
		},
	}
}
