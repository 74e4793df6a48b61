package export

import (
	"fmt"
	"go/constant"
	"go/types"
	"slices"
	"strings"

	"github.com/gmckernel/gmckernel/interp/internal/check"
)

// typeText returns the source of a type, and needs what it names.
func (p *program) typeText(t types.Type) string {
	switch t := types.Unalias(p.env.Upgrade(t)).(type) {
	case *types.Basic:
		if t.Kind() == types.UnsafePointer {
			return p.qualifier("unsafe") + ".Pointer"
		}
		p.builtins[t.Name()] = true
		return t.Name()
	case *types.Pointer:
		return "*" + p.typeText(t.Elem())
	case *types.Slice:
		return "[]" + p.typeText(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), p.typeText(t.Elem()))
	case *types.Map:
		return fmt.Sprintf("map[%s]%s", p.typeText(t.Key()), p.typeText(t.Elem()))
	case *types.Chan:
		return [...]string{types.SendRecv: "chan", types.SendOnly: "chan<-", types.RecvOnly: "<-chan"}[t.Dir()] + " (" + p.typeText(t.Elem()) + ")"
	case *types.Signature:
		signature, _ := p.signatureText(t)
		return "func" + signature
	case *types.Struct:
		fields := make([]string, t.NumFields())
		for i := range fields {
			if fields[i] = fmt.Sprintf("%s %q", p.typeText(t.Field(i).Type()), t.Tag(i)); !t.Field(i).Embedded() {
				fields[i] = t.Field(i).Name() + " " + fields[i]
			}
		}
		return "struct{" + strings.Join(fields, "; ") + "}"
	case *types.Interface:
		var methods []string
		for m := range t.Methods() {
			signature, _ := p.signatureText(m.Signature())
			methods = append(methods, m.Name()+signature)
		}
		return "interface{" + strings.Join(methods, "; ") + "}"
	case *types.Named:
		return p.nameText(t) + p.typeArguments(slices.Collect(t.TypeArgs().Types()))
	case *types.TypeParam:
		if t.Index() < len(p.instance) {
			return p.typeText(p.instance[t.Index()])
		}
	}
	p.refuse("the type " + t.String() + " cannot be declared in a worker")
	return "int"
}

func (p *program) nameText(t *types.Named) string {
	obj := t.Origin().Obj()
	switch entry := p.env.EntryOf(obj); {
	case obj.Pkg() == nil:
	case obj.Pkg().Path() != "main":
		if !obj.Exported() || member(obj.Pkg().Path(), obj.Name()) == nil {
			p.refuse("the type " + t.String() + " cannot be named outside its package")
		}
		return p.qualifier(obj.Pkg().Path()) + "." + obj.Name()
	case entry == nil: // declared in a function
		key := check.Layout(t)
		if p.instance != nil { // the syntax and the instance have different objects for one type
			key = fmt.Sprint(obj.Pos(), p.instance)
		}
		if p.local[key] == "" {
			p.local[key] = fmt.Sprintf("%s%s%d", check.Mark, obj.Name(), len(p.local))
			text := fmt.Sprintf("type %s %s", p.local[key], p.typeText(t.Underlying()))
			p.texts = append(p.texts, text)
		}
		return p.local[key]
	case p.isCurrent(entry):
		p.need(obj.Name())
	default:
		p.refuse("it holds a value from before the type " + obj.Name() + " was redefined")
	}
	return obj.Name()
}

func (p *program) typeArguments(arguments []types.Type) string {
	if len(arguments) == 0 {
		return ""
	}
	texts := make([]string, len(arguments))
	for i, t := range arguments {
		texts[i] = p.typeText(t)
	}
	return "[" + strings.Join(texts, ", ") + "]"
}

// signatureText returns the parameters and results, and the arguments that pass the parameters on.
func (p *program) signatureText(s *types.Signature) (signature, arguments string) {
	var parameters, names, results []string
	for i := range s.Params().Len() {
		name, t := fmt.Sprint("p", i), p.typeText(s.Params().At(i).Type())
		if s.Variadic() && i == s.Params().Len()-1 {
			parameters, names = append(parameters, name+" ..."+strings.TrimPrefix(t, "[]")), append(names, name+"...")
		} else {
			parameters, names = append(parameters, name+" "+t), append(names, name)
		}
	}
	for v := range s.Results().Variables() {
		results = append(results, p.typeText(v.Type()))
	}
	return fmt.Sprintf("(%s) (%s)", strings.Join(parameters, ", "), strings.Join(results, ", ")), strings.Join(names, ", ")
}

// constantText returns an expression with exactly a constant's value and type.
func (p *program) constantText(c *types.Const) string {
	basic := c.Type().Underlying().(*types.Basic)
	fraction := func(v constant.Value) string {
		if constant.Num(v).Kind() == constant.Unknown { // too large for a fraction
			return v.ExactString()
		}
		return constant.Num(v).ExactString() + ".0/" + constant.Denom(v).ExactString()
	}
	text := c.Val().ExactString()
	switch {
	case basic.Kind() == types.UntypedRune:
		text = `'\x00' + ` + text
	case basic.Info()&types.IsFloat != 0:
		text = fraction(c.Val())
	case basic.Info()&types.IsComplex != 0:
		text = fraction(constant.Real(c.Val())) + " + 1i*" + fraction(constant.Imag(c.Val()))
	}
	if basic.Info()&types.IsUntyped != 0 {
		return text
	}
	return p.typeText(c.Type()) + "(" + text + ")"
}
