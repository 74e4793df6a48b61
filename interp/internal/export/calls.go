package export

import (
	"go/constant"
	"go/types"
	"reflect"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/gmckernel/gmckernel/interp/internal/check"
	"github.com/gmckernel/gmckernel/interp/internal/lower"
	"github.com/gmckernel/gmckernel/interp/internal/run"
)

// current returns the code that a call of fn now runs, which is newer if fn has been redefined.
func (e *effects) current(fn *ssa.Function) *ssa.Function {
	if e.resolved[fn] == nil {
		e.resolved[fn] = fn
		if !lower.Compiled(fn) {
			if now, err := e.Function(e.Callee(fn).Func); err != nil {
				e.note(err.Error())
			} else {
				e.resolved[fn], e.resolved[now] = now, now
			}
		}
	}
	return e.resolved[fn]
}

func (e *effects) reach(fn *ssa.Function) {
	if _, seen := e.calledAt[fn]; !seen {
		e.calledAt[fn], e.reached, e.changed = e.at, append(e.reached, fn), true
	}
}

func (e *effects) reachRoots(funcs []any) {
	for _, f := range funcs {
		callee := run.Lowered(reflect.ValueOf(f))
		if fn, err := e.Function(callee.Func); err == nil { // Func has noted the error
			e.reach(fn)
			for _, p := range fn.Params {
				if _, isSlice := p.Type().Underlying().(*types.Slice); isSlice {
					e.define(p, 0, e.private(p)) // each call gets a copy of its own
				}
			}
		}
	}
}

func (e *effects) addFuncValue(fn *ssa.Function) {
	if lower.Compiled(fn) {
		e.addCompiledValue(fn.Object().(*types.Func))
	} else if fn = e.current(fn); !slices.Contains(e.funcValues, fn) {
		e.funcValues, e.changed = append(e.funcValues, fn), true
	}
}

func (e *effects) addCompiledValue(f *types.Func) {
	if !slices.Contains(e.compiled, f) {
		e.compiled, e.changed = append(e.compiled, f), true
	}
}

func (e *effects) addDynamicType(t types.Type) {
	if !slices.ContainsFunc(e.dynamicTypes, func(u types.Type) bool { return types.Identical(t, u) }) {
		e.dynamicTypes, e.changed = append(e.dynamicTypes, t), true
		e.addPrinted(t)
	}
}

// addPrinted lists the types inside a value, whose String methods printing the value calls.
func (e *effects) addPrinted(t types.Type) {
	if slices.ContainsFunc(e.printed, func(u types.Type) bool { return types.Identical(t, u) }) || types.IsInterface(t) {
		return
	}
	e.printed = append(e.printed, t)
	switch u := t.Underlying().(type) {
	case *types.Struct:
		for f := range u.Fields() {
			if f.Exported() {
				e.addPrinted(f.Type())
			}
		}
	case *types.Map:
		e.addPrinted(u.Key())
		e.addPrinted(u.Elem())
	case interface{ Elem() types.Type }:
		e.addPrinted(u.Elem())
	}
}

// A call is what goes into one, and a way to add to its results.
type call struct {
	site   ssa.CallInstruction
	args   []pointers
	result func(index int, more pointers)
}

func (e *effects) examineCall(site ssa.CallInstruction) {
	common := site.Common()
	c := call{site: site, result: func(index int, more pointers) {
		if site.Value() != nil {
			e.define(site.Value(), index, more)
		}
	}}
	for _, arg := range common.Args {
		c.args = append(c.args, e.of(arg))
	}
	if common.IsInvoke() {
		c.args = slices.Insert(c.args, 0, e.of(common.Value))
		e.callMethod(common.Method, c)
		return
	}
	switch target := common.Value.(type) {
	case *ssa.Builtin:
		e.callBuiltin(target.Name(), c)
	case *ssa.Function:
		e.callFunction(target, c)
	case *ssa.MakeClosure:
		e.callFunction(target.Fn.(*ssa.Function), c)
	default:
		e.callValue(common.Signature(), c)
	}
}

func (e *effects) callFunction(fn *ssa.Function, c call) {
	if lower.Compiled(fn) {
		e.callCompiled(fn.Object().(*types.Func), c)
		return
	}
	fn = e.current(fn)
	e.reach(fn)
	for i, p := range fn.Params {
		e.define(p, 0, c.args[i])
	}
	for i := range fn.Signature.Results().Len() {
		c.result(i, e.sets[node{fn, i}])
	}
}

// callValue calls every function of that signature that the job holds as a value.
func (e *effects) callValue(signature *types.Signature, c call) {
	layout := check.Layout(signature)
	for _, fn := range e.funcValues {
		if check.Layout(fn.Signature) == layout {
			e.callFunction(fn, c)
		}
	}
	for _, f := range e.compiled {
		if check.Layout(f.Type()) == layout {
			e.callCompiled(f, c)
		}
	}
	for _, t := range e.hidden {
		if t.Kind() == reflect.Func && t.NumIn() == signature.Params().Len() && t.NumOut() == signature.Results().Len() {
			e.note("calls a function that compiled code made, whose effects are unknown")
		}
	}
}

// callMethod calls the method on every type that the job holds in an interface.
func (e *effects) callMethod(m *types.Func, c call) {
	layout := check.Layout(m.Type())
	program := c.site.Parent().Prog
	for _, t := range e.dynamicTypes {
		if selection := program.MethodSets.MethodSet(t).Lookup(m.Pkg(), m.Name()); selection != nil && check.Layout(selection.Type()) == layout {
			e.callFunction(program.MethodValue(selection), c)
		}
	}
	for _, t := range e.hidden {
		if _, ok := t.MethodByName(m.Name()); ok {
			e.note("calls " + m.Name() + " of a " + t.String() + ", whose effects are unknown")
		}
	}
}

func (e *effects) callBuiltin(name string, c call) {
	switch name {
	case "append":
		grown := e.private(c.site)
		if !isFull(c.site.Common().Args[0]) {
			e.write(c.args[0], "may append in place to")
			e.store(c.args[0], contents(c.args[1]))
		}
		if hasPointers(c.site.Common().Args[0].Type().Underlying().(*types.Slice).Elem()) {
			e.store(grown, contents(c.args[0]))
			e.store(grown, contents(c.args[1]))
		}
		if c.result(0, grown); !isEmpty(c.site.Common().Args[0]) {
			c.result(0, c.args[0])
		}
	case "copy":
		e.write(c.args[0], "copies into")
		e.store(c.args[0], contents(c.args[1]))
	case "clear", "delete", "close":
		e.write(c.args[0], "changes")
	case "cap":
		e.dependsOnLayout(c.args[0], "takes the capacity of")
	case "print", "println":
		e.note("prints")
	case "recover":
		c.result(0, contents(e.private(panicking{})))
	case "panic":
		e.store(e.private(panicking{}), c.args[0])
	default:
		for _, arg := range c.args {
			c.result(0, arg)
		}
	}
}

// isFull recognizes s[:n:n], which an append cannot write to.
func isFull(v ssa.Value) bool {
	s, ok := v.(*ssa.Slice)
	return ok && s.Max != nil && (s.Max == s.High || isEmpty(v))
}

func isEmpty(v ssa.Value) bool {
	if s, ok := v.(*ssa.Slice); ok {
		limit, ok := s.Max.(*ssa.Const)
		return ok && constant.Sign(limit.Value) == 0
	}
	return false
}
