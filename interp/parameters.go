package interp

import (
	"context"
	"fmt"
	"go/types"
	"slices"
	"strings"

	"github.com/gmckernel/gmckernel/interp/internal/check"
	"github.com/gmckernel/gmckernel/interp/internal/magic"
	"github.com/gmckernel/gmckernel/interp/internal/parameter"
)

// Override returns the code of a cell that gives new values to the parameters of a notebook.
// The cell that declares them, whose code is given, must have run. Each assignment is name=value,
// with a value that fits the parameter's type: text needs no quotes, and a list no brackets.
//
// The warnings name parameters that their own cell has already used.
func (s *Session) Override(parameters string, assignments []string) (code string, warnings []string, err error) {
	cell := parameter.Describe(magic.Blank(parameters))
	lines := []string{"// Parameters"}
	for _, assignment := range assignments {
		name, value, _ := strings.Cut(assignment, "=")
		name = strings.TrimSpace(name)
		object := s.parameter(name)
		if object == nil || !slices.Contains(cell.Names, name) {
			return "", nil, fmt.Errorf("%s: there is no such parameter; the parameters cell has: %s", name, strings.Join(slices.Sorted(slices.Values(cell.Names)), ", "))
		}
		line, err := parameter.Assign(object, value)
		if err != nil {
			return "", nil, fmt.Errorf("%s: %w", name, err)
		}
		lines = append(lines, line)
		if cell.Read[name] {
			warnings = append(warnings, fmt.Sprintf("the parameters cell has used %s before it is overridden; move what depends on it to a later cell", name))
		}
	}
	return strings.Join(lines, "\n"), warnings, nil
}

func (s *Session) parameter(name string) (object types.Object) {
	s.withEnv(func(env *check.Env) {
		if entry := env.Lookup(name); entry != nil {
			object = entry.Object
		}
	})
	return object
}

// runInjected runs the cell of parameters that papermill has written in Python.
func (s *Session) runInjected(ctx context.Context, cell Cell) (map[string]any, error) {
	code, unknown, err := parameter.Translate(cell.Code, s.parameter)
	if err != nil {
		return nil, compileError(err)
	}
	for _, name := range unknown {
		fmt.Fprintf(stderr{s}, "warning: no earlier cell declares the parameter %s, so it is a new variable\n", name)
	}
	cell.Code = code
	result, _, err := s.runGo(ctx, cell)
	return result, err
}
