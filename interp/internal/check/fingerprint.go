package check

import (
	"fmt"
	"go/types"
	"slices"
	"strings"
)

// Each check of a type's declaration makes a new types.Named. These descriptions tell when two
// of them are the same for all practical purposes.

// Fingerprint describes a type fully: types with equal fingerprints can share a run-time type.
func Fingerprint(t types.Type) string { return describe(t, true).String() }

// Layout is like [Fingerprint] but leaves out methods: a value of one type is a value of the other.
func Layout(t types.Type) string { return describe(t, false).String() }

// cellTypesIn returns the top-level types of cells that t is made of, at any depth.
func cellTypesIn(t types.Type) []*types.TypeName { return describe(t, false).seen }

func isValid(t types.Type) bool { return !describe(t, false).invalid }

type description struct {
	strings.Builder
	methods bool
	seen    []*types.TypeName
	invalid bool
}

func describe(t types.Type, methods bool) *description {
	d := &description{methods: methods}
	d.add("", t)
	return d
}

func (d *description) add(prefix string, t types.Type) {
	d.WriteString(prefix)
	switch t := types.Unalias(t).(type) {
	case *types.Basic:
		d.invalid = d.invalid || t.Kind() == types.Invalid
		d.WriteString(types.Typ[t.Kind()].Name())
	case *types.Pointer:
		d.add("*", t.Elem())
	case *types.Slice:
		d.add("[]", t.Elem())
	case *types.Array:
		d.add(fmt.Sprintf("[%d]", t.Len()), t.Elem())
	case *types.Chan:
		d.add(fmt.Sprintf("chan%d ", t.Dir()), t.Elem())
	case *types.Map:
		d.add("map[", t.Key())
		d.add("]", t.Elem())
	case *types.Tuple:
		d.WriteByte('(')
		for v := range t.Variables() {
			d.add(",", v.Type())
		}
		d.WriteByte(')')
	case *types.Signature:
		d.add(fmt.Sprint("func ", t.Variadic()), t.Params())
		d.add("", t.Results())
	case *types.Struct:
		d.WriteString("struct{")
		for i := range t.NumFields() {
			d.add(fmt.Sprintf(";%s %t %q ", t.Field(i).Id(), t.Field(i).Embedded(), t.Tag(i)), t.Field(i).Type())
		}
		d.WriteByte('}')
	case *types.Interface:
		d.WriteString("interface{")
		for m := range t.Methods() {
			d.add(";"+m.Id(), m.Type())
		}
		d.WriteByte('}')
	case *types.TypeParam:
		fmt.Fprintf(d, "$%d", t.Index())
	case *types.Named:
		d.addNamed(t)
	default:
		d.invalid = true
	}
}

func (d *description) addNamed(t *types.Named) {
	switch obj := t.Origin().Obj(); {
	case obj.Pkg() == nil:
		d.WriteString(obj.Name())
	case obj.Parent() != obj.Pkg().Scope():
		fmt.Fprintf(d, "%s@%p", obj.Name(), obj) // declared in a function, and so unlike any other
	case obj.Pkg().Path() != "main":
		d.WriteString(obj.Pkg().Path() + "." + obj.Name())
	case slices.Contains(d.seen, obj):
		fmt.Fprintf(d, "#%d", slices.Index(d.seen, obj))
	default:
		d.seen = append(d.seen, obj)
		d.add(obj.Name()+"{", t.Origin().Underlying())
		if d.methods {
			for _, m := range slices.SortedFunc(t.Origin().Methods(), func(a, b *types.Func) int { return strings.Compare(a.Name(), b.Name()) }) {
				_, onPointer := m.Signature().Recv().Type().(*types.Pointer)
				d.add(fmt.Sprint(";", m.Name(), onPointer), m.Type())
			}
		}
		d.WriteByte('}')
	}
	d.WriteByte('[')
	for argument := range t.TypeArgs().Types() {
		d.add(",", argument)
	}
	d.WriteByte(']')
}
