// Package export readies the functions of a job for the Go compiler.
//
// It starts from func values, and follows their code and their data in turn: code reads variables,
// and variables hold more func values and values with methods. Along the way it finds whether the
// code can change anything that the notebook could see, copies the data, and gathers the source.
package export

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"go/types"
	"reflect"
	"time"
	"unsafe"

	"golang.org/x/tools/go/ssa"

	"github.com/gmckernel/gmckernel/interp/internal/abi"
	"github.com/gmckernel/gmckernel/interp/internal/export/heap"
	"github.com/gmckernel/gmckernel/interp/internal/jobs"
	"github.com/gmckernel/gmckernel/interp/internal/lower"
)

const heapPath = "interp/internal/export/heap"

// An exporter holds what has been found of one job.
type exporter struct {
	*lower.Linker
	*effects
	program *program
	encoder heap.Encoder

	variables []reflect.Value // all that were encoded, in order
	funcs     map[any]int     // by *ssa.Function or *types.Func, the number of its factory
	dynamic   map[reflect.Type]int
	// holder names the variable being encoded, for messages.
	holder string
}

// Funcs examines func values that cells made.
func Funcs(l *lower.Linker, funcs []any) (export *jobs.Export, err error) {
	l.Lock()
	defer l.Unlock()
	defer lower.RecoverInternal(&err)
	e := &exporter{Linker: l, program: newProgram(l.Env), funcs: map[any]int{}, dynamic: map[reflect.Type]int{}}
	e.effects, e.encoder.Hooks = newEffects(e), e
	for _, fn := range funcs {
		v := reflect.ValueOf(fn)
		e.program.addResult(e.typeOf(v.Type()))
		e.encode("the function", abi.At(v.Type(), abi.Box(v)))
	}
	e.solve(funcs)

	source := e.program.text()
	export = &jobs.Export{
		Effect: e.effect, Unportable: e.program.unportable, Data: e.encoder.Data, Imports: e.program.importPaths(),
		Files: map[string][]byte{"cells.go": source, heapPath + "/decode.go": heap.DecoderSource},
	}
	hash := sha256.New()
	hash.Write(source)
	hash.Write(e.stableData())
	export.Hash = hex.EncodeToString(hash.Sum(nil))
	return export, nil
}

// stableData leaves out the variables that the functions themselves change, such as a count of
// calls. They do not make it another objective.
func (e *exporter) stableData() []byte {
	if len(e.written) == 0 {
		return e.encoder.Data
	}
	stable := heap.Encoder{Hooks: e, Skip: map[unsafe.Pointer]bool{}}
	for root := range e.written {
		for _, address := range root.addresses {
			stable.Skip[address] = true
		}
	}
	for _, v := range e.variables {
		stable.Variable(v)
	}
	return stable.Data
}

func (e *exporter) encode(name string, v reflect.Value) {
	e.holder, e.variables = name, append(e.variables, v)
	e.encoder.Variable(v)
}

// global copies a top-level variable that the code uses, and returns its address.
func (e *exporter) global(g *ssa.Global) unsafe.Pointer {
	address, t := e.Address(g.Object()), e.Linker.Type(g.Object().Type())
	if t == reflect.TypeFor[*time.Location]() && g.Pkg.Pkg.Path() == "time" {
		return address // the package knows its own zones by their addresses
	}
	// A package's variable goes too: a cell may have set it, or may hold the same pointer.
	e.program.addVariable(g.Object())
	e.encode(g.Name(), abi.At(t, address))
	return address
}

// Refuse implements heap.Hooks.
func (e *exporter) Refuse(t reflect.Type) {
	e.program.refuse(fmt.Sprintf("%s holds a %v, which cannot be copied to another process", e.holder, t))
}

// Type implements heap.Hooks.
func (e *exporter) Type(rt reflect.Type) int {
	n, seen := e.dynamic[rt]
	if !seen {
		t := e.typeOf(rt)
		if t != nil {
			e.addDynamicType(t)
		} else if rt.NumMethod() > 0 && !isStandardError(rt) {
			e.hidden = append(e.hidden, rt)
		}
		n = e.program.addType(t, rt, e.holder)
		e.dynamic[rt] = n
	}
	return n
}

// typeOf returns the current type for a run-time type, or nil if cells cannot know it.
func (e *exporter) typeOf(rt reflect.Type) types.Type {
	if t := e.Origin(rt); t != nil {
		return e.Env.Upgrade(t)
	}
	if rt.Name() != "" {
		if obj, ok := member(rt.PkgPath(), rt.Name()).(*types.TypeName); ok {
			return obj.Type()
		}
		return nil
	}
	switch rt.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Map:
	case reflect.Interface:
		if rt.NumMethod() == 0 {
			return types.Universe.Lookup("any").Type()
		}
		return nil
	default:
		return nil
	}
	switch element := e.typeOf(rt.Elem()); {
	case element == nil:
	case rt.Kind() == reflect.Pointer:
		return types.NewPointer(element)
	case rt.Kind() == reflect.Slice:
		return types.NewSlice(element)
	case e.typeOf(rt.Key()) != nil:
		return types.NewMap(e.typeOf(rt.Key()), element)
	}
	return nil
}
