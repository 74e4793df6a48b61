package lower

import (
	"go/constant"
	"go/token"
	"go/types"
	"reflect"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/gmckernel/gmckernel/interp/internal/run"
)

func is(t types.Type, info types.BasicInfo) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&info != 0
}

// mayPanic reports whether an operation on scalars can: by a zero divisor or a negative shift.
func mayPanic(op *ssa.BinOp) bool {
	c, _ := op.Y.(*ssa.Const)
	switch op.Op {
	case token.QUO, token.REM:
		return is(op.Y.Type(), types.IsInteger) && (c == nil || constant.Sign(c.Value) == 0)
	case token.SHL, token.SHR:
		return !is(op.Y.Type(), types.IsUnsigned) && (c == nil || constant.Sign(c.Value) < 0)
	default:
		return false
	}
}

func isNil(v ssa.Value) bool {
	c, ok := v.(*ssa.Const)
	return ok && c.IsNil()
}

// binary lowers an operation. rest is the instructions after it in its block.
func (w *writer) binary(op *ssa.BinOp, rest []ssa.Instruction) {
	x, y := op.X, op.Y
	if isNil(x) {
		x, y = y, x
	}
	t := w.Type(x.Type())
	shift := op.Op == token.SHL || op.Op == token.SHR
	var text string
	switch {
	case isNil(y) && isPlain(t) && len(w.pending) == 0:
		text = w.operand(x) + " " + op.Op.String() + " nil"
	case isNil(y):
		w.host(run.IsNil(w.register(op), w.register(x), op.Op == token.EQL))
		return
	case !isScalar(t):
		w.host(run.Equal(w.register(op), w.register(x), w.register(y), op.Op == token.EQL))
		return
	case shift && mayPanic(op):
		w.host(run.Shift(w.register(op), w.register(x), w.register(y), op.Op == token.SHL))
		return
	default:
		if mayPanic(op) {
			w.addProbe(run.CheckDivisor(w.register(y))).made = true
		}
		text = w.operand(x) + " " + op.Op.String() + " " + w.operand(y)
	}
	if branch, ok := rest[0].(*ssa.If); ok && branch.Cond == op && len(*op.Referrers()) == 1 && w.nothingWaits() {
		w.conditions[op] = text
		return
	}
	if phi := overwritablePhi(op, rest); phi != nil && w.nothingWaits() {
		w.registers[op] = w.register(phi)
	}
	w.line("%s = %s", w.name(w.register(op)), text)
}

func (w *writer) nothingWaits() bool {
	return len(w.loads) == 0 && !slices.ContainsFunc(w.probes, func(p *probe) bool { return !p.made })
}

// overwritablePhi returns the phi whose register an operation may write at once, as i = i + 1 at
// the end of a loop does, or nil. Nothing may read the old value afterwards, not even a check.
func overwritablePhi(op *ssa.BinOp, rest []ssa.Instruction) *ssa.Phi {
	users, b := *op.Referrers(), op.Block()
	if len(users) != 1 || len(b.Succs) != 1 {
		return nil
	}
	phi, ok := users[0].(*ssa.Phi)
	if !ok || phi.Block() != b.Succs[0] {
		return nil
	}
	for _, later := range rest[:len(rest)-1] {
		other, ok := later.(*ssa.BinOp)
		if !ok || mayPanic(other) || !is(other.X.Type(), types.IsNumeric) || other.X == phi || other.Y == phi {
			return nil
		}
	}
	edge := slices.Index(phi.Block().Preds, b)
	for _, instr := range phi.Block().Instrs {
		if other, ok := instr.(*ssa.Phi); ok && other.Edges[edge] == phi {
			return nil
		}
	}
	if phi.Edges[edge] != op {
		return nil
	}
	return phi
}

func (w *writer) unary(op *ssa.UnOp) {
	t := w.Type(op.Type())
	to, x := w.name(w.register(op)), w.operand(op.X)
	switch {
	case op.Op == token.NOT:
		w.line("%s = %s == %s", to, x, w.name(w.zero(t)))
	case op.Op == token.XOR:
		w.line("%s = %s ^ %s", to, x, w.name(w.constant(t, constant.MakeInt64(-1))))
	case is(op.Type(), types.IsInteger):
		w.line("%s = %s - %s", to, w.name(w.zero(t)), x)
	default:
		w.line("%s = -%s", to, x)
	}
}

func (w *writer) conversion(c *ssa.Convert) {
	want, have := w.Type(c.Type()), w.Type(c.X.Type())
	// yaegi converts through float64 or int64, which is exact only in these cases.
	exact := is(c.X.Type(), types.IsInteger) && is(c.Type(), types.IsInteger) ||
		is(c.X.Type(), types.IsInteger|types.IsFloat) && want.Kind() == reflect.Float64
	if exact && len(w.pending) == 0 && want.Kind() != have.Kind() {
		w.line("%s = %s(%s)", w.name(w.register(c)), want.Kind(), w.operand(c.X))
	} else {
		w.host(run.Convert(w.register(c), w.register(c.X), want, have))
	}
}
