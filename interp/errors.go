package interp

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"time"

	"github.com/gmckernel/gmckernel/gmcstdlib"
	"github.com/gmckernel/gmckernel/interp/internal/run"
	"github.com/gmckernel/gmckernel/interp/internal/source"
)

// maxProblems is how many compile errors of a cell are shown.
const maxProblems = 10

func plainError(err error) *Error {
	return &Error{Kind: "Error", Message: err.Error(), Traceback: strings.Split("error: "+err.Error(), "\n")}
}

func compileError(err error) *Error {
	problems := source.Problems{{Message: err.Error()}}
	if !errors.As(err, &problems) {
		errors.As(err, &problems[0])
	}
	e := &Error{Kind: "CompileError", Message: problems[0].Error()}
	for _, p := range problems[:min(len(problems), maxProblems)] {
		e.Traceback = append(append(e.Traceback, strings.Split(p.Error(), "\n")...), excerpt(p.At)...)
	}
	if len(problems) > maxProblems {
		e.Traceback = append(e.Traceback, fmt.Sprintf("… and %d more errors", len(problems)-maxProblems))
	}
	return e
}

func excerpt(at source.Location) []string {
	if at.Cell == nil {
		return nil
	}
	text, caret := at.Excerpt()
	return []string{"    " + text, "    " + caret}
}

// runError reports why a cell stopped running.
func (s *Session) runError(p *run.Panic) *Error {
	e := new(Error)
	var headline string
	switch problem, unsupported := p.Value.(source.Problem); {
	case unsupported:
		return compileError(problem)
	case p.Kind == run.Interrupted:
		e.Kind, e.Message = "KeyboardInterrupt", "interrupted"
		headline = e.Message
	case p.Kind == run.Exited:
		e.Kind, e.ExitCode = "Exit", p.Value.(int)
		e.Message = fmt.Sprint("exit status ", e.ExitCode)
		headline = e.Message
	case p.Kind == run.Failed:
		e.Kind, e.Message = "Error", s.describe(p.Value)
		headline = "error: " + e.Message
	default:
		e.Kind, e.Message = "Panic", s.describe(p.Value)
		headline = "panic: " + e.Message
	}
	if p.InGoroutine {
		headline += " (in a goroutine)"
	}
	e.Traceback = append(append(strings.Split(headline, "\n"), p.Notes...), traceback(p)...)
	if first := p.During; first != nil {
		e.Traceback = append(append(e.Traceback, "", "in a deferred call, during panic: "+s.describe(first.Value)), traceback(first)...)
	}
	return e
}

// describe returns the text of a panic's value. Its Error or String method may be the user's, and
// so may panic or never return.
func (s *Session) describe(value any) string {
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	described := make(chan string, 1)
	failure := s.linker.Load().Machine.NewTask(nil).Run(ctx, func() {
		switch value.(type) {
		case string, error, fmt.Stringer:
			described <- fmt.Sprint(value)
		default:
			text, _ := gmcstdlib.Render(value)["text/plain"].(string)
			if t := reflect.TypeOf(value); t.Name() == "" || t.PkgPath() != "" {
				text = fmt.Sprintf("%v(%s)", t, text)
			}
			described <- text
		}
	})
	if failure != nil || len(described) == 0 {
		return fmt.Sprintf("a value of type %T", value)
	}
	return <-described
}

// traceback lists the user's calls, innermost first as Go does.
func traceback(p *run.Panic) []string {
	var lines []string
	omitted := 0
	for i, call := range p.Trace {
		if i == len(p.Trace)-1 {
			omitted += p.Omitted
		}
		if i > 0 && call == p.Trace[i-1] {
			omitted++
			continue
		}
		if omitted > 0 {
			lines, omitted = append(lines, fmt.Sprintf("… %d more calls", omitted)), 0
		}
		place := call.At.String()
		if call.Function != "" {
			place += ", in " + call.Function
		}
		lines = append(append(lines, place), excerpt(call.At)...)
	}
	if omitted > 0 {
		lines = append(lines, fmt.Sprintf("… %d more calls", omitted))
	}
	if len(lines) > 0 {
		lines = append([]string{""}, lines...)
	}
	return lines
}

// reportOrphan tells of a failure in a goroutine whose cell has ended.
func (s *Session) reportOrphan(p *run.Panic) {
	fmt.Fprintln(stderr{s}, strings.Join(s.runError(p).Traceback, "\n"))
}
