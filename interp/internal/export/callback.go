package export

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// A callback makes the calls that compiled code could make through one of its arguments.
type callback struct {
	*effects
	outer call
	// args is what it could pass to them.
	args pointers
	// candidates are the types that the argument could hold, and held is where it points.
	candidates []types.Type
	held       pointers
}

// formatters are the methods that compiled code looks for in any value.
var formatters = []string{"String", "Error", "Format", "GoString", "Unwrap", "Is", "As"}

// narrow uses the type of an argument that is put in an interface at the call.
func (b *callback) narrow(arg ssa.Value) {
	if boxed, ok := arg.(*ssa.MakeInterface); ok {
		b.candidates = []types.Type{boxed.X.Type()}
	}
}

func (b *callback) call(count int) call {
	return call{b.outer.site, slices.Repeat([]pointers{b.args}, count), func(_ int, more pointers) {
		b.store(b.private(b.outer.site), unlabelled(more))
	}}
}

// through follows a value of type t, which lies that deep in the argument.
func (b *callback) through(t types.Type, depth int) {
	const deepest = 4 // as in the constraints of an options struct
	if depth > deepest || b.callingBack[t] {
		return
	}
	b.callingBack[t] = true
	defer delete(b.callingBack, t)
	switch u := t.Underlying().(type) {
	case *types.Signature:
		b.callValue(u, b.call(u.Params().Len()))
	case *types.Interface:
		b.methods(u, depth)
	case *types.Struct:
		for f := range u.Fields() {
			b.through(f.Type(), depth+1)
		}
	case *types.Slice:
		b.through(u.Elem(), depth+1)
	}
}

func (b *callback) methods(iface *types.Interface, depth int) {
	program := b.outer.site.Parent().Prog
	callEach := func(t types.Type, receiver pointers, wanted func(*types.Func) bool) {
		for selection := range program.MethodSets.MethodSet(t).Methods() {
			if m := selection.Obj().(*types.Func); wanted(m) {
				c := b.call(1 + m.Signature().Params().Len())
				c.args[0] = receiver
				b.callFunction(program.MethodValue(selection), c)
			}
		}
	}
	receiver := b.held
	if depth > 0 {
		receiver = b.args
	}
	for _, t := range b.candidates {
		if types.Implements(t, iface) {
			callEach(t, receiver, func(m *types.Func) bool {
				found, _, _ := types.LookupFieldOrMethod(iface, false, m.Pkg(), m.Name())
				return found != nil
			})
		}
	}
	for _, t := range b.printed {
		callEach(t, b.args, func(m *types.Func) bool { return m.Pkg().Path() == "main" && slices.Contains(formatters, m.Name()) })
	}
}
