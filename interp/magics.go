package interp

import (
	"context"
	"errors"
	"go/types"
	"os"
	"strings"

	"github.com/gmckernel/gmckernel/interp/internal/check"
	"github.com/gmckernel/gmckernel/interp/internal/magic"
	"github.com/gmckernel/gmckernel/interp/internal/parameter"
	"github.com/gmckernel/gmckernel/interp/internal/source"
)

// magics lists the session's magics.
func (s *Session) magics() magic.Table {
	return append(magic.Builtin(), s.jobMagics()...)
}

// executeParts runs a cell's Go and its magics in turn.
func (s *Session) executeParts(ctx context.Context, cell Cell) (map[string]any, error) {
	if parameter.IsInjected(cell.Code) {
		return s.runInjected(ctx, cell)
	}
	runner := magic.Runner{Host: magicHost{s}, Table: s.magics(), Stdout: s.capture.Writer(os.Stdout), Stderr: stderr{s}}
	result, err := runner.Run(ctx, magic.Source{Name: cell.Name, Line: cell.Line, Code: cell.Code})
	if failure, ok := errors.AsType[*magic.Error](err); ok {
		return nil, magicError(failure)
	}
	return result, err
}

func magicError(failure *magic.Error) *Error {
	indent := len(failure.At.Code) - len(strings.TrimLeft(failure.At.Code, " \t"))
	at := source.Location{Cell: cellOf(failure.At).source(), Offset: indent}
	message := failure.Error()
	interrupted := errors.Is(failure, context.Canceled) || errors.Is(failure, context.DeadlineExceeded)
	if interrupted {
		message = "interrupted"
	}
	e := compileError(source.Problem{At: at, Message: message})
	switch {
	case interrupted:
		e.Kind, e.Message = "KeyboardInterrupt", message
	case !failure.Early:
		e.Kind, e.Message = "Error", message
	}
	return e
}

func cellOf(src magic.Source) Cell { return Cell{Name: src.Name, Line: src.Line, Code: src.Code} }

// A magicHost is a session as magics see it.
type magicHost struct{ s *Session }

func (h magicHost) Check(fresh bool, sources ...magic.Source) error {
	var cells []Cell
	for _, src := range sources {
		cells = append(cells, cellOf(src))
	}
	if len(cells) == 0 {
		return nil
	}
	return h.s.checkGo(fresh, cells...)
}

func (h magicHost) Run(ctx context.Context, src magic.Source) (magic.Outcome, error) {
	result, elapsed, err := h.s.runGo(ctx, cellOf(src))
	return magic.Outcome{Result: result, Elapsed: elapsed}, err
}

func (h magicHost) Declared() (objects []types.Object) {
	h.s.withEnv(func(env *check.Env) {
		for entry := range env.Entries() {
			// That leaves out imports, methods, and what no longer compiles.
			if entry.Object != nil && (entry.Decl != nil || entry.Storage != nil) && entry.Name == entry.Object.Name() {
				objects = append(objects, entry.Object)
			}
		}
	})
	return objects
}

func (h magicHost) Reset() error {
	h.s.reset()
	return nil
}

func (h magicHost) Describe(expr string, detail int) (string, bool) {
	return h.s.Inspect(expr, len([]rune(expr)), detail)
}
