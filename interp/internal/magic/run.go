package magic

import (
	"context"
	"errors"
	"fmt"
	"go/types"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/gmckernel/gmckernel/internal/textfile"
)

// A Runner runs cells that may hold magics.
type Runner struct {
	Host           Host
	Table          Table
	Stdout, Stderr io.Writer
}

// Run runs a cell, and returns the result of its last part. The error is the Host's own or an *Error.
func (r Runner) Run(ctx context.Context, cell Source) (map[string]any, error) {
	run := &cellRun{Runner: r}
	err := run.cell(ctx, cell)
	return run.result, err
}

// A cellRun is the state of one call of Run.
type cellRun struct {
	Runner
	result map[string]any
	// atEnd holds what %%time leaves to do after the rest of its cell.
	atEnd []func()
	// compiling is the time that the Host has spent on other things than running.
	compiling time.Duration
	// loading lists the files whose %load is under way.
	loading []string
}

// A goError is an error of the Host on its way through a magic.
type goError struct{ error }

func (r *cellRun) cell(ctx context.Context, cell Source) error {
	cell.Code = textfile.Normalize(cell.Code)
	parts := split(cell, r.isDeclared)
	if len(parts) == 0 || len(parts) == 1 && parts[0].kind == goPart {
		_, err := r.runGo(ctx, cell)
		return err
	}
	// Comments between magics neither run nor hide the result before them.
	parts = slices.DeleteFunc(parts, func(p part) bool { return p.kind == goPart && isBlank(p.Code) })
	carryReads(parts)

	outer := r.atEnd
	r.atEnd = nil
	defer func() {
		for _, f := range r.atEnd {
			f()
		}
		r.atEnd = outer
	}()
	for i, p := range parts {
		if i == 0 || r.magic(parts[i-1]).scope == extendsScope {
			if err := r.check(parts[i:]); err != nil {
				return err
			}
		}
		r.result = nil
		if err := r.runPart(ctx, p); err != nil {
			return err
		}
	}
	return nil
}

func (r *cellRun) isDeclared(name string) bool {
	return slices.ContainsFunc(r.Host.Declared(), func(o types.Object) bool { return o.Name() == name })
}

// magic returns the magic that a part calls. Its Run is nil for Go and for an unknown name.
func (r *cellRun) magic(p part) Magic {
	switch p.kind {
	case shellPart:
		return Magic{Run: shell}
	case helpPart:
		return Magic{Run: help}
	default:
		m, _ := r.Table.Find(p.name)
		return m
	}
}

func (r *cellRun) call(p part) Call {
	return Call{Args: p.args, Stdout: r.Stdout, Stderr: r.Stderr, part: p, run: r}
}

// check finds what is wrong with parts before any runs. Go that follows a %load has to wait for it.
func (r *cellRun) check(parts []part) error {
	defer r.countAsCompiling(time.Now())
	for _, p := range parts {
		if p.kind != goPart && r.magic(p).Run == nil {
			return r.fail(p, r.unknown(p.name), true)
		}
	}
	var sources []Source
	fresh := false
	for _, p := range parts {
		m := r.magic(p)
		switch {
		case p.kind == goPart:
			sources = append(sources, p.Source)
		case m.sources != nil:
			more, err := m.sources(r.call(p))
			if err != nil {
				return r.fail(p, err, true)
			}
			sources = append(sources, more...)
		case m.scope == emptiesScope:
			if err := r.Host.Check(fresh, sources...); err != nil {
				return err
			}
			sources, fresh = nil, true
		case m.scope == extendsScope:
			return r.Host.Check(fresh, sources...)
		}
	}
	return r.Host.Check(fresh, sources...)
}

func (r *cellRun) unknown(spelling string) error {
	name := strings.TrimLeft(spelling, "%")
	for _, m := range r.Table {
		if strings.EqualFold(m.Name, name) {
			return fmt.Errorf("unknown magic; did you mean %s?", m.Spelling())
		}
	}
	return errors.New("unknown magic; %help lists them")
}

func (r *cellRun) runPart(ctx context.Context, p part) error {
	if p.kind == goPart {
		_, err := r.runGo(ctx, p.Source)
		return err
	}
	err := ctx.Err()
	if err == nil {
		err = r.magic(p).Run(ctx, r.call(p))
	}
	if passed, ok := errors.AsType[goError](err); ok {
		return passed.error
	}
	if err != nil {
		return r.fail(p, err, false)
	}
	return nil
}

func (r *cellRun) runGo(ctx context.Context, src Source) (time.Duration, error) {
	start := time.Now()
	outcome, err := r.Host.Run(ctx, src)
	r.countAsCompiling(start.Add(outcome.Elapsed))
	r.result = outcome.Result
	return outcome.Elapsed, err
}

func (r *cellRun) countAsCompiling(since time.Time) { r.compiling += time.Since(since) }

func (r *cellRun) fail(p part, err error, early bool) error {
	switch {
	case errors.Is(err, ErrUsage):
		err = fmt.Errorf("usage: %s", synopsis(r.magic(p)))
	case p.kind == magicPart:
		err = fmt.Errorf("%s: %w", p.name, err)
	}
	at := p.Source
	at.Code, _, _ = strings.Cut(at.Code, "\n")
	return &Error{At: at, Err: err, Early: early}
}

// passed marks an error from running Go, which already says where it happened.
func passed(err error) error {
	if err == nil {
		return nil
	}
	return goError{err}
}
