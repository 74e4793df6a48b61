package worker

import (
	"context"
	"errors"
	"reflect"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/wire"
)

// Call is a long function of gmc, bench or curve, with its arguments. Each such function takes a
// context first and a struct of options last, and returns a pointer to a result and an error.
type Call struct {
	Func reflect.Value
	Args []reflect.Value // after the context
}

// EncodeArgs returns the bytes of each argument, and the functions that they refer to by index.
func EncodeArgs(args []reflect.Value) (encoded [][]byte, funcs []any, err error) {
	for _, arg := range args {
		variable := reflect.New(arg.Type())
		variable.Elem().Set(arg)
		data, err := wire.Encode(variable.Interface(), func(fn any) (int, error) {
			funcs = append(funcs, fn)
			return len(funcs) - 1, nil
		})
		if err != nil {
			return nil, nil, err
		}
		encoded = append(encoded, data)
	}
	return encoded, funcs, nil
}

// NewCall makes a call from the output of EncodeArgs, with any functions in place of the originals.
func NewCall(fn reflect.Value, encoded [][]byte, funcs []any) (Call, error) {
	c := Call{Func: fn}
	for i, data := range encoded {
		variable := reflect.New(fn.Type().In(i + 1))
		if err := wire.Decode(data, variable.Interface(), funcs); err != nil {
			return c, err
		}
		c.Args = append(c.Args, variable.Elem())
	}
	return c, nil
}

// Options returns the last argument.
func (c Call) Options() Field { return Field{c.Args[len(c.Args)-1]} }

// Option returns a field of the options.
func (c Call) Option(name string) Field { return FieldOf(c.Args[len(c.Args)-1], name) }

// Do makes the call. The result is a pointer, which may be nil.
func (c Call) Do(ctx context.Context) (reflect.Value, error) {
	out := c.Func.Call(append([]reflect.Value{reflect.ValueOf(ctx)}, c.Args...))
	err, _ := out[1].Interface().(error)
	return out[0], err
}

// Field is a field that options or results of some kinds have. An absent one is nil and ignores Set.
type Field struct{ value reflect.Value }

// FieldOf returns a field of a struct, or of the one that v points to.
func FieldOf(v reflect.Value, name string) Field {
	if v = reflect.Indirect(v); v.Kind() == reflect.Struct {
		return Field{v.FieldByName(name)}
	}
	return Field{}
}

// Get returns the field's value, or the zero T if it has none of that type.
func Get[T any](f Field) (value T) {
	if f.value.IsValid() {
		value, _ = f.value.Interface().(T)
	}
	return value
}

// Set changes the field; nil clears it.
func (f Field) Set(value any) {
	switch {
	case !f.value.IsValid():
	case value == nil:
		f.value.SetZero()
	default:
		f.value.Set(reflect.ValueOf(value))
	}
}

// Build returns the function of a slot that is not a callback.
func (s Slot) Build(cells []any) (any, error) {
	var fn any
	if s.Cell >= 0 {
		fn = cells[s.Cell]
	}
	for _, recipe := range s.Recipes {
		if host.Builtin.Rebuild == nil {
			return nil, errors.New("package bench is not linked in")
		}
		inner, _ := fn.(objective)
		outer, err := host.Builtin.Rebuild(recipe, inner)
		if err != nil {
			return nil, err
		}
		fn = outer
	}
	return fn, nil
}
