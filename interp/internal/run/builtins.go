package run

import (
	"fmt"
	"reflect"
	"strconv"
	"unsafe"

	"github.com/gmckernel/gmckernel/interp/internal/abi"
)

// Builtin returns the op of a call of a built-in function, or nil if there is none by that name.
func Builtin(name string, to int, args []int) func(*Frame) {
	switch name {
	case "min", "max":
		return extreme(to, args, name == "min")
	case "recover":
		return Recover(to)
	case "panic":
		return Raise(args[0])
	case "print", "println":
		return func(fr *Frame) { fr.print(args, name == "println") }
	}
	f := builtins[name]
	if f == nil {
		return nil
	}
	return func(fr *Frame) {
		var result, y reflect.Value
		if to >= 0 {
			result = fr.values[to]
		}
		if len(args) > 1 {
			y = fr.values[args[1]]
		}
		f(result, fr.values[args[0]], y)
	}
}

var builtins = map[string]func(result, x, y reflect.Value){
	"append": appendSlice,
	"cap":    func(result, x, _ reflect.Value) { result.SetInt(int64(x.Cap())) },
	"len":    func(result, x, _ reflect.Value) { result.SetInt(int64(x.Len())) },
	"copy":   func(result, x, y reflect.Value) { result.SetInt(int64(reflect.Copy(x, y))) },
	"close":  func(_, x, _ reflect.Value) { x.Close() },
	"delete": func(_, x, y reflect.Value) { WithMap(x, func() { x.SetMapIndex(y, reflect.Value{}) }) },
	"clear":  func(_, x, _ reflect.Value) { WithMap(x, x.Clear) },

	"real":    func(result, x, _ reflect.Value) { result.SetFloat(real(x.Complex())) },
	"imag":    func(result, x, _ reflect.Value) { result.SetFloat(imag(x.Complex())) },
	"complex": func(result, x, y reflect.Value) { result.SetComplex(complex(x.Float(), y.Float())) },

	// Those of package unsafe.
	"Sizeof":  func(result, x, _ reflect.Value) { result.SetUint(uint64(x.Type().Size())) },
	"Alignof": func(result, x, _ reflect.Value) { result.SetUint(uint64(x.Type().Align())) },
	"Add":     func(result, x, y reflect.Value) { result.SetPointer(unsafe.Add(x.UnsafePointer(), toInt(y))) },
	"String": func(result, x, y reflect.Value) {
		result.SetString(unsafe.String((*byte)(x.UnsafePointer()), toInt(y)))
	},
	"Slice": func(result, x, y reflect.Value) {
		n := len(unsafe.Slice((*struct{})(x.UnsafePointer()), toInt(y)))
		*(*abi.Slice)(result.Addr().UnsafePointer()) = abi.Slice{Data: x.UnsafePointer(), Len: n, Cap: n}
	},
	"SliceData":  dataPointer,
	"StringData": dataPointer,
}

func dataPointer(result, x, _ reflect.Value) {
	*(*unsafe.Pointer)(result.Addr().UnsafePointer()) = x.UnsafePointer()
}

func toInt(v reflect.Value) int {
	if v.CanInt() {
		return int(v.Int())
	}
	return int(v.Uint())
}

func appendSlice(result, x, more reflect.Value) {
	n, extra := x.Len(), more.Len()
	if n+extra < 0 {
		panic(runtimeError("runtime error: growslice: len out of range"))
	}
	result.Set(x)
	if n+extra > x.Cap() {
		CheckSize(x.Type().Elem().Size(), n+extra)
		result.Grow(extra)
	}
	result.SetLen(n + extra)
	if extra == 1 && more.Kind() == reflect.Slice {
		result.Index(n).Set(more.Index(0))
	} else {
		reflect.Copy(result.Slice(n, n+extra), more)
	}
}

func (fr *Frame) print(args []int, line bool) {
	var text []byte
	for i, r := range args {
		if line && i > 0 {
			text = append(text, ' ')
		}
		switch v := fr.values[r]; {
		case v.CanInt():
			text = fmt.Append(text, v.Int())
		case v.CanUint():
			text = fmt.Append(text, v.Uint())
		case v.CanFloat():
			text = strconv.AppendFloat(text, v.Float(), 'g', -1, v.Type().Bits())
		case v.CanComplex():
			text = append(text, strconv.FormatComplex(v.Complex(), 'g', -1, v.Type().Bits())...)
		case v.Kind() == reflect.Bool:
			text = fmt.Append(text, v.Bool())
		case v.Kind() == reflect.String:
			text = append(text, v.String()...)
		case v.Kind() == reflect.Slice:
			text = fmt.Appendf(text, "[%d/%d]%#x", v.Len(), v.Cap(), v.Pointer())
		case v.Kind() == reflect.Interface:
			words := at[abi.Words](fr, r)
			text = fmt.Appendf(text, "(%#x,%#x)", uintptr(words.Table), uintptr(words.Data))
		default:
			text = fmt.Appendf(text, "%#x", *at[uintptr](fr, r))
		}
	}
	if line {
		text = append(text, '\n')
	}
	_, _ = fr.task.machine.Stderr.Write(text) // print has no way to fail
}
