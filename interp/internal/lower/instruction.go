package lower

import (
	"go/constant"
	"go/token"
	"go/types"
	"os"
	"reflect"

	"golang.org/x/tools/go/ssa"

	"github.com/gmckernel/gmckernel/interp/internal/abi"
	"github.com/gmckernel/gmckernel/interp/internal/run"
)

// instruction lowers one. rest is those after it in its block.
func (w *writer) instruction(instr ssa.Instruction, rest []ssa.Instruction) {
	r := w.register
	switch v := instr.(type) {
	case *ssa.Phi, *ssa.Extract, *ssa.DebugRef:
	case *ssa.Jump:
		w.jump(v.Block(), 0)
	case *ssa.If:
		condition := w.conditions[v.Cond]
		if condition == "" {
			condition = w.operand(v.Cond)
		}
		w.branch(v.Block(), condition)
	case *ssa.Return:
		w.leave(w.registersOf(v.Results))
	case *ssa.Panic:
		w.raise(v)
		w.leave(nil)

	case *ssa.BinOp:
		w.binary(v, rest)
	case *ssa.UnOp:
		switch v.Op {
		case token.MUL:
			w.load(v)
		case token.ARROW:
			value, ok := w.valueAndOK(v)
			w.host(run.Select(none, ok, []run.Case{{Chan: r(v.X), Send: none, Receive: value}}, true))
		default:
			w.unary(v)
		}
	case *ssa.Convert:
		w.conversion(v)
	case *ssa.ChangeType:
		w.changeType(v)
	case *ssa.SliceToArrayPointer:
		w.host(run.SliceToArrayPointer(r(v), r(v.X)))

	case *ssa.Alloc:
		w.host(run.Allocate(r(v), w.Type(v.Type()).Elem()))
	case *ssa.Store:
		w.store(v)
	case *ssa.FieldAddr:
		w.address(v, w.pathTo(v.X).field(v.Field), false)
	case *ssa.IndexAddr:
		w.address(v, w.pathTo(v.X).element(r(v.Index)), true)
	case *ssa.Field:
		w.part(v, v.X, func(p *path) *path { return p.field(v.Field) })
	case *ssa.Index:
		if is(v.X.Type(), types.IsString) {
			w.host(run.IndexString(r(v), r(v.X), r(v.Index)))
		} else {
			w.part(v, v.X, func(p *path) *path { return p.element(r(v.Index)) })
		}
	case *ssa.MakeSlice:
		w.host(run.MakeSlice(r(v), r(v.Len), r(v.Cap)))
	case *ssa.Slice:
		w.host(run.Slice(r(v), r(v.X), r(v.Low), r(v.High), r(v.Max)))

	case *ssa.MakeInterface:
		w.makeInterface(v)
	case *ssa.ChangeInterface:
		w.host(run.ChangeInterface(r(v), r(v.X)))
	case *ssa.TypeAssert:
		value, ok := w.valueAndOK(v)
		w.host(run.TypeAssert(value, ok, r(v.X)))

	case *ssa.MakeMap:
		w.host(run.MakeMap(r(v), r(v.Reserve)))
	case *ssa.MapUpdate:
		w.host(run.MapUpdate(r(v.Map), r(v.Key), r(v.Value)))
	case *ssa.Lookup:
		value, ok := w.valueAndOK(v)
		w.host(run.Lookup(value, ok, r(v.X), r(v.Index)))
	case *ssa.Range:
		w.host(run.Range(r(v), r(v.X)))
	case *ssa.Next:
		next, parts := run.NextEntry, w.components(v)
		if v.IsString {
			next = run.NextRune
		}
		w.host(next(parts[0], parts[1], parts[2], r(v.Iter)))

	case *ssa.MakeChan:
		w.host(run.MakeChan(r(v), r(v.Size)))
	case *ssa.Send:
		w.host(run.Select(none, none, []run.Case{{Chan: r(v.Chan), Send: r(v.X)}}, true))
	case *ssa.Select:
		w.selection(v)

	case *ssa.MakeClosure:
		w.host(run.MakeClosure(r(v), w.Callee(v.Fn.(*ssa.Function)).Func, w.registersOf(v.Bindings)))
	case *ssa.Call:
		w.call(v)
	case *ssa.Go:
		w.host(run.Go(w.later(v.Common())))
	case *ssa.Defer:
		w.host(run.Defer(w.later(v.Common()), r(v.DeferStack)))
	case *ssa.RunDefers:
		w.host(run.CallDeferred)
	default:
		w.refuse("%v", instr)
	}
}

// raise lowers a panic. Those that go/ssa adds, for the misuse of an iterator, have no position.
func (w *writer) raise(p *ssa.Panic) {
	if boxed, ok := p.X.(*ssa.MakeInterface); ok && p.Pos() == token.NoPos {
		if message, ok := boxed.X.(*ssa.Const); ok {
			w.host(run.RaiseRuntimeError(constant.StringVal(message.Value)))
			return
		}
	}
	w.host(run.Raise(w.register(p.X)))
}

func (w *writer) changeType(c *ssa.ChangeType) {
	to, from := w.register(c), w.register(c.X)
	if t := w.Type(c.Type()); t.Kind() == reflect.Interface && abi.HasMethods(t) {
		w.host(run.ChangeInterface(to, from)) // a method table belongs to one interface type
	} else {
		w.move(to, from)
	}
}

func (w *writer) makeInterface(m *ssa.MakeInterface) {
	iface, t := w.Type(m.Type()), w.Type(m.X.Type())
	w.host(run.MakeInterface(w.register(m), w.register(m.X), iface, t))
	if t == reflect.TypeFor[*os.File]() && abi.HasMethods(iface) {
		w.host(run.Substitute(w.register(m), w.session.File))
	}
}

func (w *writer) selection(s *ssa.Select) {
	parts := w.components(s)
	received := parts[2:]
	cases := make([]run.Case, len(s.States))
	for i, state := range s.States {
		if cases[i] = (run.Case{Chan: w.register(state.Chan), Send: w.register(state.Send)}); state.Send == nil {
			cases[i].Receive, received = received[0], received[1:]
		}
	}
	w.host(run.Select(parts[0], parts[1], cases, s.Blocking))
}

func (w *writer) call(call *ssa.Call) {
	args, results := w.registersOf(call.Call.Args), w.components(call)
	if builtin, ok := call.Call.Value.(*ssa.Builtin); ok {
		if builtin.Name() == "len" && isPlain(w.code.Registers[args[0]].Type) && w.code.Registers[args[0]].Type.Kind() != reflect.Pointer && len(w.pending) == 0 {
			w.line("%s = len(%s)", w.name(results[0]), w.name(args[0]))
		} else {
			w.host(w.builtin(builtin, call.Call.Args, results))
		}
		return
	}
	if fn, ok := call.Call.Value.(*ssa.Function); ok && fn.Pkg != nil && fn.Pkg.Pkg.Path() == "math" {
		if op := run.Arithmetic(w.Callee(fn).Host, args, results); op != nil {
			w.host(op)
			return
		}
	}
	w.host(run.Invocation(w.target(call.Common()), args, results))
	w.calling = true
}

func (w *writer) target(call *ssa.CallCommon) run.Target {
	if call.IsInvoke() {
		return run.Invoke(w.register(call.Value), call.Method.Id())
	}
	if fn, ok := call.Value.(*ssa.Function); ok {
		return run.Static(w.Callee(fn))
	}
	return run.Dynamic(w.register(call.Value))
}

func (w *writer) later(call *ssa.CallCommon) run.Later {
	args := w.registersOf(call.Args)
	builtin, ok := call.Value.(*ssa.Builtin)
	if !ok {
		return run.CallLater(w.target(call), args)
	}
	var results []int
	for v := range call.Signature().Results().Variables() {
		results = append(results, w.newRegister(w.Type(v.Type())))
	}
	return run.OpLater(w.builtin(builtin, call.Args, results), args, results)
}

func (w *writer) builtin(b *ssa.Builtin, args []ssa.Value, results []int) func(*run.Frame) {
	to := none
	if len(results) > 0 {
		to = results[0]
	}
	switch b.Name() {
	case "ssa:deferstack":
		return run.CurrentFrame(to)
	case "ssa:wrapnilchk":
		text := func(v ssa.Value) string { return constant.StringVal(v.(*ssa.Const).Value) }
		return run.CheckReceiver(to, w.register(args[0]), text(args[1]), text(args[2]))
	}
	op := run.Builtin(b.Name(), to, w.registersOf(args))
	if op == nil {
		w.refuse("%s in a generic function", b.Name())
	}
	return op
}
