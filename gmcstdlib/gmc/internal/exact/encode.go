// Package exact writes Go values as JSON and reads them back bit for bit.
//
// It differs from encoding/json where that loses something. A float that JSON
// cannot hold becomes "+Inf", "-Inf", "NaN", or "NaN:" and its bits in
// hexadecimal. A string that is not UTF-8 becomes {"hex": "…"}. A function
// becomes null. Struct tags and MarshalJSON methods are not consulted, and
// unexported fields are left out.
package exact

import (
	"encoding"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"unicode/utf8"
)

// maxDepth is how deeply values may nest. It turns a cycle into an error.
const maxDepth = 100

// Append adds the JSON of v to b.
func Append(b []byte, v any) ([]byte, error) {
	e := encoder{out: b}
	e.value(reflect.ValueOf(v), 0)
	return e.out, e.err
}

type encoder struct {
	out []byte
	err error
}

func (e *encoder) value(v reflect.Value, depth int) {
	switch {
	case e.err != nil:
	case depth > maxDepth:
		e.err = fmt.Errorf("values nest more than %d deep", maxDepth)
	case isNull(v):
		e.out = append(e.out, "null"...)
	case v.CanInt() && v.Type().Implements(reflect.TypeFor[encoding.TextMarshaler]()):
		var name []byte
		name, e.err = v.Interface().(encoding.TextMarshaler).MarshalText()
		e.text(string(name))
	case v.CanInt():
		e.out = strconv.AppendInt(e.out, v.Int(), 10)
	case v.CanUint():
		e.out = strconv.AppendUint(e.out, v.Uint(), 10)
	case v.CanFloat():
		e.float(v.Float())
	case v.Kind() == reflect.Bool:
		e.out = strconv.AppendBool(e.out, v.Bool())
	case v.Kind() == reflect.String:
		e.text(v.String())
	case v.Kind() == reflect.Pointer:
		e.value(v.Elem(), depth+1)
	case v.Kind() == reflect.Slice || v.Kind() == reflect.Array:
		e.list(v, depth)
	case v.Kind() == reflect.Struct:
		e.object(fieldsOf(v), depth)
	case v.Kind() == reflect.Map && v.Type().Key().Kind() == reflect.String:
		e.object(entriesOf(v), depth)
	default:
		e.err = fmt.Errorf("a %v cannot be stored", v.Type())
	}
}

func isNull(v reflect.Value) bool {
	switch v.Kind() {
	case reflect.Invalid, reflect.Func:
		return true
	case reflect.Pointer, reflect.Slice, reflect.Map:
		return v.IsNil()
	default:
		return false
	}
}

func (e *encoder) float(x float64) {
	switch size := math.Abs(x); {
	case math.IsNaN(x) && math.Float64bits(x) != math.Float64bits(math.NaN()):
		e.out = fmt.Appendf(e.out, `"NaN:%016x"`, math.Float64bits(x))
	case math.IsNaN(x) || math.IsInf(x, 0):
		e.out = fmt.Appendf(e.out, `"%v"`, x)
	case x == 0 && math.Signbit(x):
		e.out = append(e.out, "-0.0"...) // other readers take -0 for an integer
	case size >= 1e-4 && size < 1e15:
		e.out = strconv.AppendFloat(e.out, x, 'f', -1, 64)
	default:
		e.out = strconv.AppendFloat(e.out, x, 'g', -1, 64)
	}
}

func (e *encoder) text(s string) {
	if !utf8.ValidString(s) {
		e.out = fmt.Appendf(e.out, `{"hex":"%s"}`, hex.EncodeToString([]byte(s)))
		return
	}
	for i := range len(s) {
		if s[i] < ' ' || s[i] == '"' || s[i] == '\\' {
			quoted, _ := json.Marshal(s) // cannot fail on a string
			e.out = append(e.out, quoted...)
			return
		}
	}
	e.out = append(append(append(e.out, '"'), s...), '"')
}

func (e *encoder) list(v reflect.Value, depth int) {
	e.out = append(e.out, '[')
	for i := range v.Len() {
		if i > 0 {
			e.out = append(e.out, ',')
		}
		e.value(v.Index(i), depth+1)
	}
	e.out = append(e.out, ']')
}

type member struct {
	name  string
	value reflect.Value
}

func (e *encoder) object(members []member, depth int) {
	e.out = append(e.out, '{')
	for i, m := range members {
		if i > 0 {
			e.out = append(e.out, ',')
		}
		if !utf8.ValidString(m.name) {
			e.err = fmt.Errorf("the key %q is not UTF-8", m.name)
		}
		e.text(m.name)
		e.out = append(e.out, ':')
		e.value(m.value, depth+1)
	}
	e.out = append(e.out, '}')
}

func entriesOf(v reflect.Value) []member {
	values := map[string]reflect.Value{}
	for key, value := range v.Seq2() {
		values[key.String()] = value
	}
	var members []member
	for _, name := range slices.Sorted(maps.Keys(values)) {
		members = append(members, member{name, values[name]})
	}
	return members
}
