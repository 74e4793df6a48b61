package parameter

import (
	"errors"
	"fmt"
	"go/types"
	"math"
	"math/big"
	"runtime"
	"strconv"
	"strings"
	"time"
)

// A writer turns values into Go expressions of a given type. Nothing of a value's text reaches
// the expression unparsed.
type writer struct {
	qualify types.Qualifier
	// typed says that a bare value was a number or a truth value to its sender, and so is not a string.
	typed bool
}

func (w writer) name(t types.Type) string { return types.TypeString(types.Default(t), w.qualify) }

func (w writer) literal(v value, t types.Type) (string, error) {
	if name, ok := w.namedConstant(v, t); ok {
		return name, nil
	}
	switch under := t.Underlying().(type) {
	case *types.Basic:
		if v.form == list || v.form == dictionary {
			return "", fmt.Errorf("%s takes a single value", w.name(t))
		}
		return w.basic(v, t, under)
	case *types.Interface:
		if under.Empty() {
			return w.inferred(v)
		}
	case *types.Slice, *types.Array, *types.Map, *types.Struct:
		return w.composite(v, t)
	}
	return "", fmt.Errorf("a value of type %s cannot be given as a parameter", w.name(t))
}

// namedConstant reads Guided or gmc.Guided for a gmc.Method.
func (w writer) namedConstant(v value, t types.Type) (string, bool) {
	named, ok := types.Unalias(t).(*types.Named)
	if !ok || named.Obj().Pkg() == nil {
		return "", false
	}
	pkg := named.Obj().Pkg()
	c, ok := pkg.Scope().Lookup(strings.TrimPrefix(v.text, pkg.Name()+".")).(*types.Const)
	if !ok || !types.Identical(c.Type(), t) {
		return "", false
	}
	return strings.TrimPrefix(w.qualify(pkg)+"."+c.Name(), "."), true
}

func (w writer) basic(v value, t types.Type, basic *types.Basic) (string, error) {
	info, text := basic.Info(), strings.TrimSpace(v.text)
	bits := 8 * int(types.SizesFor("gc", runtime.GOARCH).Sizeof(types.Default(basic)))
	var literal string
	var err error
	switch {
	case info&types.IsString != 0 && w.typed && v.form == bare:
		return "", fmt.Errorf("%s is not a string; papermill passes text unchanged with -r in place of -p", text)
	case info&types.IsString != 0:
		return strconv.Quote(v.text), nil
	case types.TypeString(types.Unalias(t), nil) == "time.Duration":
		d, err := time.ParseDuration(text)
		if err != nil {
			return "", fmt.Errorf("%q is not a time.Duration, such as 90s or 1h30m", text)
		}
		return fmt.Sprintf("%d /* %v */", d, d), nil
	case info&types.IsBoolean != 0:
		if literal = strings.ToLower(text); literal != "true" && literal != "false" {
			err = strconv.ErrSyntax
		}
	case info&types.IsInteger != 0:
		literal, err = integer(text, bits, info&types.IsUnsigned != 0)
	case info&types.IsFloat != 0:
		literal, err = w.float(text, bits, t)
	case info&types.IsComplex != 0:
		var c complex128
		c, err = strconv.ParseComplex(text, bits)
		literal = strconv.FormatComplex(c, 'g', -1, bits)
	default:
		err = strconv.ErrSyntax
	}
	if errors.Is(err, strconv.ErrRange) {
		return "", fmt.Errorf("%s is out of range for %s", text, w.name(t))
	} else if err != nil {
		return "", fmt.Errorf("%q is not a value of type %s", v.text, w.name(t))
	}
	return literal, nil
}

// integer reads 1e6 and 3.0 too, and 010 as ten.
func integer(text string, bits int, unsigned bool) (string, error) {
	n, ok := new(big.Rat).SetString(text)
	if !ok || !n.IsInt() || strings.Contains(text, "/") {
		return "", strconv.ErrSyntax
	}
	if n.Num().BitLen() > bits || unsigned && n.Sign() < 0 {
		return "", strconv.ErrRange
	}
	literal := n.Num().String()
	if unsigned {
		return literal, nil
	}
	_, err := strconv.ParseInt(literal, 10, bits)
	return literal, err
}

func (w writer) float(text string, bits int, t types.Type) (string, error) {
	x, err := strconv.ParseFloat(text, bits)
	var call string
	switch {
	case err != nil:
		return "", err
	case math.IsNaN(x):
		call = "math.NaN()"
	case math.IsInf(x, 0):
		call = fmt.Sprintf("math.Inf(%.0f)", math.Copysign(1, x))
	case x == 0 && math.Signbit(x):
		call = "math.Copysign(0, -1)"
	default:
		literal := strconv.FormatFloat(x, 'g', -1, bits)
		// An untyped constant that looked whole would divide as an integer.
		if !strings.ContainsAny(literal, ".e") {
			literal += ".0"
		}
		return literal, nil
	}
	if name := w.name(t); name != "float64" {
		call = name + "(" + call + ")"
	}
	return call, nil
}

func (w writer) composite(v value, t types.Type) (string, error) {
	want, example := list, "[1, 2]"
	switch t.Underlying().(type) {
	case *types.Map, *types.Struct:
		want, example = dictionary, `{"a": 1}`
	}
	if v.form == quoted {
		// The command line passes everything as text, and needs no brackets around a list.
		text := strings.TrimSpace(v.text)
		if want == list && !strings.HasPrefix(text, "[") {
			text = "[" + text + "]"
		}
		var err error
		if v, err = parseValue(text); err != nil {
			return "", err
		}
		w.typed = false
	}
	if v.form == bare && v.text == "None" {
		return "*new(" + w.name(t) + ")", nil
	}
	if v.form != want {
		return "", fmt.Errorf("%s takes a value of the form %s", w.name(t), example)
	}
	if array, ok := t.Underlying().(*types.Array); ok && array.Len() != int64(len(v.items)) {
		return "", fmt.Errorf("%s takes %d values, not %d", w.name(t), array.Len(), len(v.items))
	}
	elements := make([]string, len(v.items))
	for i := range v.items {
		var err error
		if elements[i], err = w.element(v, i, t); err != nil {
			return "", err
		}
	}
	return w.name(t) + "{" + strings.Join(elements, ", ") + "}", nil
}

func (w writer) element(v value, i int, t types.Type) (string, error) {
	switch under := t.Underlying().(type) {
	case *types.Struct:
		for field := range under.Fields() {
			if field.Name() == v.keys[i].text {
				literal, err := w.literal(v.items[i], field.Type())
				return field.Name() + ": " + literal, err
			}
		}
		return "", fmt.Errorf("%s has no field %q", w.name(t), v.keys[i].text)
	case *types.Map:
		key, err := w.literal(v.keys[i], under.Key())
		if err != nil {
			return "", err
		}
		literal, err := w.literal(v.items[i], under.Elem())
		return key + ": " + literal, err
	default:
		return w.literal(v.items[i], under.(interface{ Elem() types.Type }).Elem())
	}
}

// inferred writes a value for which no type was declared.
func (w writer) inferred(v value) (string, error) {
	if v.form == bare && v.text == "None" {
		return "any(nil)", nil
	}
	return w.literal(v, infer(v))
}

var anyType = types.Universe.Lookup("any").Type()

func infer(v value) types.Type {
	_, intErr := strconv.ParseInt(v.text, 10, 0)
	_, floatErr := strconv.ParseFloat(v.text, 64)
	switch {
	case v.form == list:
		return types.NewSlice(common(v.items))
	case v.form == dictionary:
		return types.NewMap(types.Typ[types.String], common(v.items))
	case v.form == quoted:
	case v.text == "None":
		return anyType
	case intErr == nil:
		return types.Typ[types.Int]
	case floatErr == nil:
		return types.Typ[types.Float64]
	case strings.EqualFold(v.text, "true") || strings.EqualFold(v.text, "false"):
		return types.Typ[types.Bool]
	}
	return types.Typ[types.String]
}

// common returns a type that holds all the values.
func common(values []value) types.Type {
	isNumber := func(t types.Type) bool { return t == types.Typ[types.Int] || t == types.Typ[types.Float64] }
	all := anyType
	for i, v := range values {
		switch t := infer(v); {
		case i == 0 || types.Identical(t, all):
			all = t
		case isNumber(t) && isNumber(all):
			all = types.Typ[types.Float64]
		default:
			return anyType
		}
	}
	return all
}
