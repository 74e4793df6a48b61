package export

import (
	"fmt"
	"go/types"
	"reflect"
	"runtime"
	"strings"
	"unsafe"

	"github.com/gmckernel/gmckernel/gmcstdlib"
	"github.com/gmckernel/gmckernel/interp/internal/abi"
	"github.com/gmckernel/gmckernel/interp/internal/run"
)

// member returns a top-level object of a package that cells can import, or nil.
func member(importPath, name string) types.Object {
	pkg, err := gmcstdlib.Import(importPath)
	if err != nil {
		return nil
	}
	return pkg.Types.Scope().Lookup(name)
}

// Func implements heap.Hooks.
func (e *exporter) Func(v reflect.Value) (factory int, captured []reflect.Value) {
	callee := run.Lowered(v)
	if callee == nil {
		return e.compiledFunc(v), nil
	}
	fn, err := e.Function(callee.Func)
	if err != nil {
		e.note(err.Error())
		return 0, nil
	}
	e.addFuncValue(fn)
	for i, address := range callee.Bound {
		t := fn.FreeVars[i].Type()
		if fn.Syntax() != nil { // a literal captures variables, where a method value holds its receiver
			t, address = t.(*types.Pointer).Elem(), *(*unsafe.Pointer)(address)
		}
		e.addCaptured(fn.FreeVars[i], address)
		captured = append(captured, abi.At(e.Linker.Type(t), address))
	}
	if _, seen := e.funcs[fn]; !seen {
		e.funcs[fn] = e.program.addFactory(fn)
	}
	return e.funcs[fn], captured
}

// compiledFunc deals with a func value such as math.Sin.
func (e *exporter) compiledFunc(v reflect.Value) int {
	name := runtime.FuncForPC(v.Pointer()).Name()
	dot := strings.LastIndex(name, "/") + 1
	dot += max(strings.Index(name[dot:], "."), 0)
	f, ok := member(name[:dot], strings.TrimPrefix(name[dot:], ".")).(*types.Func)
	if !ok {
		e.hidden = append(e.hidden, v.Type())
		e.program.refuse(fmt.Sprintf("%s holds a function that compiled code made, which cannot be copied to another process", e.holder))
		return 0
	}
	if _, seen := e.funcs[f]; !seen {
		e.addCompiledValue(f)
		e.funcs[f] = e.program.addCompiled(f)
	}
	return e.funcs[f]
}

// standardErrors gives an expression for each unexported type of error that is plain data.
var standardErrors = map[string][2]string{
	"*errors.errorString": {"errors", `.New("")`},
	"*fmt.wrapError":      {"fmt", `.Errorf("%w", error(nil))`},
}

func isStandardError(rt reflect.Type) bool {
	_, ok := standardErrors[rt.String()]
	return ok
}
