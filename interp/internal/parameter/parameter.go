// Package parameter writes the Go that overrides a notebook's parameters, with values that come from
// the command line or from the cell that papermill injects. Each value must fit its parameter's type.
package parameter

import (
	"fmt"
	"go/token"
	"go/types"
	"regexp"
	"strings"
)

// Assign returns the statement that gives a variable or constant the value of a command line's text.
func Assign(object types.Object, text string) (string, error) {
	return assign(object, value{form: quoted, text: text}, false)
}

func assign(object types.Object, v value, typed bool) (string, error) {
	w := writer{qualify: qualifier(object.Pkg()), typed: typed}
	literal, err := w.literal(v, object.Type())
	if err != nil {
		return "", err
	}
	switch object.(type) {
	case *types.Var:
		return object.Name() + " = " + literal, nil
	case *types.Const:
		if types.Default(object.Type()) != object.Type() {
			return "const " + object.Name() + " = " + literal, nil
		}
		return "const " + object.Name() + " " + w.name(object.Type()) + " = " + literal, nil
	}
	return "", fmt.Errorf("%s is neither a variable nor a constant", object.Name())
}

func qualifier(own *types.Package) types.Qualifier {
	return func(p *types.Package) string {
		if own != nil && p.Path() == own.Path() {
			return ""
		}
		return p.Name()
	}
}

var (
	injectedHead = regexp.MustCompile(`^\s*# Parameters[ \t]*(\r?\n|$)`)
	assignment   = regexp.MustCompile(`^([^\s=]+)[ \t]*=`)
)

// IsInjected reports whether a cell is the one that papermill injects. Papermill cannot write Go,
// so it is asked for Python, which starts with a line that no Go does.
func IsInjected(code string) bool { return injectedHead.MatchString(code) }

// Translate turns papermill's cell into Go. A name that lookup does not know is declared, as it would
// be in Python, and listed in unknown.
func Translate(code string, lookup func(name string) types.Object) (goCode string, unknown []string, err error) {
	out := "// Parameters\n"
	r := reader{code}
	for r.take(""); r.text != ""; r.take("") {
		m := assignment.FindStringSubmatch(r.text)
		if m == nil || !token.IsIdentifier(m[1]) {
			line, _, _ := strings.Cut(r.text, "\n")
			return "", nil, fmt.Errorf("%q does not give a value to a Go name", line)
		}
		name := m[1]
		r.text = r.text[len(m[0]):]
		v, err := r.value(0)
		var statement string
		if object := lookup(name); err == nil && object != nil {
			statement, err = assign(object, v, true)
		} else if err == nil {
			statement, err = writer{qualify: qualifier(nil)}.inferred(v)
			statement = name + " := " + statement
			unknown = append(unknown, name)
		}
		if err != nil {
			return "", nil, fmt.Errorf("parameter %s: %w", name, err)
		}
		out += statement + "\n"
	}
	return out, unknown, nil
}
