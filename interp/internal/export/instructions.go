package export

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"
)

// examine adds what one instruction shows.
func (e *effects) examine(instr ssa.Instruction) {
	for _, operand := range instr.Operands(nil) {
		switch v := (*operand).(type) {
		case *ssa.Global:
			e.of(v)
		case *ssa.Function:
			if call, ok := instr.(ssa.CallInstruction); !ok || operand != &call.Common().Value {
				e.addFuncValue(v)
			}
		}
	}
	switch v := instr.(type) {
	case *ssa.Alloc, *ssa.MakeSlice, *ssa.MakeMap, *ssa.MakeChan:
		e.define(v.(ssa.Value), 0, e.private(v))
	case *ssa.Store:
		e.examineStore(v)
	case *ssa.MapUpdate:
		e.write(e.of(v.Map), "writes to")
		e.store(e.of(v.Map), e.of(v.Key))
		e.store(e.of(v.Map), e.of(v.Value))
	case *ssa.UnOp:
		if v.Op == token.ARROW {
			e.write(e.of(v.X), "receives from")
		}
		e.define(v, 0, selected(contents(e.of(v.X)), fieldAt(v.X), v.Type()))
	case *ssa.Field:
		e.define(v, 0, selected(e.of(v.X), fieldName(v.X.Type(), v.Field), v.Type()))
	case *ssa.Lookup:
		e.define(v, 0, contents(e.of(v.X)))
	case *ssa.Next:
		e.define(v, 1, contents(e.of(v.Iter)))
		e.define(v, 2, contents(e.of(v.Iter)))
	case *ssa.Send:
		e.write(e.of(v.Chan), "sends on")
		e.store(e.of(v.Chan), e.of(v.X))
	case *ssa.Select:
		for _, state := range v.States {
			e.write(e.of(state.Chan), "communicates on")
			e.store(e.of(state.Chan), e.of(state.Send))
			for i := range v.Type().(*types.Tuple).Len() {
				e.define(v, i, contents(e.of(state.Chan)))
			}
		}
	case *ssa.MakeClosure:
		for i, binding := range v.Bindings {
			e.add(node{e.current(v.Fn.(*ssa.Function)).FreeVars[i], 0}, e.of(binding))
		}
	case *ssa.MakeInterface:
		e.addDynamicType(v.X.Type())
		e.define(v, 0, e.of(v.X))
	case *ssa.Convert:
		if basic, ok := v.X.Type().Underlying().(*types.Basic); ok && basic.Kind() == types.UnsafePointer {
			e.note("uses package unsafe")
		}
		e.define(v, 0, e.private(v))
	case *ssa.Return:
		for i, result := range v.Results {
			e.add(node{v.Parent(), i}, e.of(result))
		}
	case *ssa.Panic:
		e.store(e.private(panicking{}), e.of(v.X))
	case ssa.CallInstruction:
		e.examineCall(v)
	case *ssa.BinOp:
		if isInterior(v.X) || isInterior(v.Y) {
			e.dependsOnLayout(e.of(v.X), "compares addresses inside")
		}
	case *ssa.Extract:
	case ssa.Value: // it points where its operands do
		for _, operand := range instr.Operands(nil) {
			e.define(v, 0, e.of(*operand))
		}
	}
}

func isInterior(address ssa.Value) bool {
	switch address.(type) {
	case *ssa.FieldAddr, *ssa.IndexAddr, *ssa.Global:
		return true
	}
	return false
}

// dependsOnLayout refuses code that could tell a copy of the data from the original: a copy has no
// spare capacity, and parts of one variable that are held separately are copied separately.
func (e *effects) dependsOnLayout(targets pointers, how string) {
	if name := sharedName(targets); name != "" {
		e.program.refuse(e.located(how + " " + name + ", which a copy would not preserve"))
	}
}

// panicking is the key of the region that holds the values of panics.
type panicking struct{}

// examineStore labels a pointer with its field. A whole struct moves with its labels.
func (e *effects) examineStore(s *ssa.Store) {
	values := e.of(s.Val)
	if !isAggregate(s.Val.Type()) {
		values = pointers{}
		for p := range e.of(s.Val) {
			values[pointer{p.to, fieldAt(s.Addr)}] = true
		}
	}
	e.write(e.of(s.Addr), "writes to")
	e.store(e.of(s.Addr), values)
}
