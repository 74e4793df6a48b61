package lower

import (
	"fmt"
	"go/constant"
	"go/types"
	"reflect"
	"unsafe"

	"golang.org/x/tools/go/ssa"

	"github.com/gmckernel/gmckernel/interp/internal/abi"
	"github.com/gmckernel/gmckernel/interp/internal/run"
)

// none stands for an operand or a result that an instruction does not have.
const none = -1

func (w *writer) newRegister(t reflect.Type) int {
	w.code.Registers = append(w.code.Registers, run.Register{Type: t})
	return len(w.code.Registers) - 1
}

// name returns what yaegi calls a register.
func (w *writer) name(register int) string {
	if r := &w.code.Registers[register]; r.Declared == "" {
		r.Declared = w.erase(r.Type)
	}
	return fmt.Sprint("r", register)
}

// register returns the register that holds a value. Constants have registers too, so that yaegi
// never folds or converts one.
func (w *writer) register(v ssa.Value) int {
	if r, ok := w.registers[v]; ok {
		return r
	}
	var r int
	switch v := v.(type) {
	case nil:
		return none
	case *ssa.Extract:
		return w.components(v.Tuple)[v.Index]
	case *ssa.Const:
		return w.constant(w.Type(v.Type()), v.Value)
	case *ssa.Global:
		r = w.fixed(w.Type(v.Type()), unsafe.Pointer(new(w.Address(v.Object()))))
	case *ssa.Function:
		t := w.Type(v.Signature)
		r = w.fixed(t, abi.Box(w.Callee(v).Value(t)))
	case *ssa.Range:
		r = w.newRegister(reflect.TypeFor[run.Iterator]())
	default:
		r = w.newRegister(w.Type(v.Type()))
	}
	w.registers[v] = r
	return r
}

func (w *writer) registersOf(values []ssa.Value) []int {
	list := make([]int, len(values))
	for i, v := range values {
		list[i] = w.register(v)
	}
	return list
}

// components returns the registers of each of a value's results. A part that a range does not ask for has none.
func (w *writer) components(v ssa.Value) []int {
	tuple, ok := v.Type().(*types.Tuple)
	if !ok {
		return []int{w.register(v)}
	}
	if w.tuples[v] == nil {
		for part := range tuple.Variables() {
			r := none
			if part.Type() != types.Typ[types.Invalid] {
				r = w.newRegister(w.Type(part.Type()))
			}
			w.tuples[v] = append(w.tuples[v], r)
		}
	}
	return w.tuples[v]
}

// valueAndOK returns the registers of an instruction that may have the comma-ok form.
func (w *writer) valueAndOK(v ssa.Value) (value, ok int) {
	parts := w.components(v)
	if len(parts) == 1 {
		return parts[0], none
	}
	return parts[0], parts[1]
}

func (w *writer) fixed(t reflect.Type, value unsafe.Pointer) int {
	r := w.newRegister(t)
	w.code.Registers[r].Constant = value
	return r
}

type constantKey struct {
	t     reflect.Type
	exact string
}

func (w *writer) zero(t reflect.Type) int { return w.constant(t, nil) }

func (w *writer) constant(t reflect.Type, value constant.Value) int {
	key := constantKey{t: t}
	if value != nil {
		key.exact = value.ExactString()
	}
	if r, ok := w.constants[key]; ok {
		return r
	}
	run.CheckSize(t.Size(), 1)
	p := abi.New(t)
	if value != nil {
		setConstant(abi.At(t, p), value)
	}
	w.constants[key] = w.fixed(t, p)
	return w.constants[key]
}

func setConstant(v reflect.Value, value constant.Value) {
	switch {
	case v.Kind() == reflect.Bool:
		v.SetBool(constant.BoolVal(value))
	case v.Kind() == reflect.String:
		v.SetString(constant.StringVal(value))
	case v.CanInt():
		v.SetInt(int64(lowBits(value)))
	case v.CanUint():
		v.SetUint(lowBits(value))
	case v.Kind() == reflect.UnsafePointer:
		*(*uintptr)(v.Addr().UnsafePointer()) = uintptr(lowBits(value))
	case v.CanFloat():
		v.SetFloat(rounded(value, v.Type().Bits()))
	default:
		v.SetComplex(complex(rounded(constant.Real(value), v.Type().Bits()/2), rounded(constant.Imag(value), v.Type().Bits()/2)))
	}
}

func lowBits(value constant.Value) uint64 {
	if i, exact := constant.Int64Val(constant.ToInt(value)); exact {
		return uint64(i)
	}
	u, _ := constant.Uint64Val(constant.ToInt(value))
	return u
}

// rounded rounds once, to the precision asked for. A constant is never a negative zero.
func rounded(value constant.Value, bits int) float64 {
	f, _ := constant.Float64Val(constant.ToFloat(value))
	if bits == 32 {
		single, _ := constant.Float32Val(constant.ToFloat(value))
		f = float64(single)
	}
	if f == 0 {
		return 0
	}
	return f
}
