package run

import (
	"reflect"
	"unicode/utf8"
	"unsafe"
)

// Convert returns the op of a conversion that changes a value's representation.
func Convert(to, from int, want, have reflect.Type) func(*Frame) {
	switch {
	case want.Kind() == reflect.UnsafePointer || have.Kind() == reflect.UnsafePointer:
		return Move(to, from)
	case want.Kind() == reflect.String:
		return func(fr *Frame) { *at[string](fr, to) = toString(fr.values[from], fr.addresses[from]) }
	case want.Kind() == reflect.Slice && want.Elem().Kind() == reflect.Uint8:
		return func(fr *Frame) { *at[[]byte](fr, to) = []byte(*at[string](fr, from)) }
	case want.Kind() == reflect.Slice:
		return func(fr *Frame) { *at[[]rune](fr, to) = []rune(*at[string](fr, from)) }
	}
	kind := want.Kind()
	return func(fr *Frame) {
		switch v := fr.values[from]; {
		case v.CanInt():
			setNumber(kind, fr.addresses[to], v.Int())
		case v.CanUint():
			setNumber(kind, fr.addresses[to], v.Uint())
		case v.CanFloat():
			setNumber(kind, fr.addresses[to], v.Float())
		default:
			fr.values[to].SetComplex(v.Complex())
		}
	}
}

func toString(v reflect.Value, p unsafe.Pointer) string {
	switch {
	case v.CanInt() && v.Int() == int64(rune(v.Int())):
		return string(rune(v.Int()))
	case v.CanUint() && v.Uint() <= utf8.MaxRune:
		return string(rune(v.Uint()))
	case v.Kind() == reflect.String:
		return v.String()
	case v.Kind() != reflect.Slice:
		return string(utf8.RuneError)
	case v.Type().Elem().Kind() == reflect.Uint8:
		return string(*(*[]byte)(p))
	}
	return string(*(*[]rune)(p))
}

// setNumber uses the compiler's own conversions, so that even a value out of range comes out as in Go.
func setNumber[T int64 | uint64 | float64](kind reflect.Kind, p unsafe.Pointer, x T) {
	switch kind {
	case reflect.Int, reflect.Int64:
		*(*int64)(p) = int64(x)
	case reflect.Int8:
		*(*int8)(p) = int8(x)
	case reflect.Int16:
		*(*int16)(p) = int16(x)
	case reflect.Int32:
		*(*int32)(p) = int32(x)
	case reflect.Uint8:
		*(*uint8)(p) = uint8(x)
	case reflect.Uint16:
		*(*uint16)(p) = uint16(x)
	case reflect.Uint32:
		*(*uint32)(p) = uint32(x)
	case reflect.Float32:
		*(*float32)(p) = float32(x)
	case reflect.Float64:
		*(*float64)(p) = float64(x)
	default:
		*(*uint64)(p) = uint64(x)
	}
}

// CheckDivisor returns an op that panics if an integer register is zero.
func CheckDivisor(register int) func(*Frame) {
	return func(fr *Frame) { _ = 1 / fr.integer(register) }
}

// Shift returns the op of a shift by a signed count, which yaegi does not check.
func Shift(to, x, count int, left bool) func(*Frame) {
	return func(fr *Frame) {
		if n, v := fr.values[count].Int(), fr.values[x]; v.CanInt() {
			fr.values[to].SetInt(shift(v.Int(), n, left))
		} else {
			fr.values[to].SetUint(shift(v.Uint(), n, left))
		}
	}
}

func shift[T int64 | uint64](x T, count int64, left bool) T {
	if left {
		return x << count
	}
	return x >> count
}

// extreme returns the op of min or max.
func extreme(to int, args []int, least bool) func(*Frame) {
	return func(fr *Frame) {
		fr.set(to, fr.addresses[args[0]])
		best := fr.values[to]
		for _, r := range args[1:] {
			switch v := fr.values[r]; {
			case v.CanFloat():
				best.SetFloat(pick(best.Float(), v.Float(), least))
			case v.CanInt():
				best.SetInt(pick(best.Int(), v.Int(), least))
			case v.CanUint():
				best.SetUint(pick(best.Uint(), v.Uint(), least))
			default:
				best.SetString(pick(best.String(), v.String(), least))
			}
		}
	}
}

func pick[T int64 | uint64 | float64 | string](a, b T, least bool) T {
	if least {
		return min(a, b)
	}
	return max(a, b)
}
