package editor

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/constant"
	"go/doc/comment"
	"go/parser"
	"go/token"
	"go/types"
	"math"
	"slices"
	"strings"

	"github.com/gmckernel/gmckernel/gmcstdlib"
)

// A describer writes help as plain text, in the manner of go doc.
type describer struct {
	*site
	detailed bool
}

func (d describer) object(obj types.Object) string {
	if pkg, ok := obj.(*types.PkgName); ok {
		return d.pkg(pkg.Imported())
	}
	doc, origin := d.document(obj)
	declaration, more := d.declaration(obj), ""
	switch obj := obj.(type) {
	case *types.Func, *types.Builtin:
		declaration = cmp.Or(header(doc.Source, obj.Name()), declaration)
	case *types.TypeName:
		more = paragraphs(constantsOf(obj), methodList(obj))
	case *types.Var:
		if name := namedType(obj.Type()); name != nil && d.detailed {
			more = d.object(name)
		}
	}
	if d.detailed && doc.Source != "" {
		declaration = doc.Source
	}
	return paragraphs(declaration, prose(doc.Comment, ""), more, origin)
}

func (d describer) declaration(obj types.Object) string {
	t := typeString(obj.Type(), obj.Pkg())
	switch obj := obj.(type) {
	case *types.Func:
		return funcDeclaration(obj)
	case *types.Const:
		return fmt.Sprintf("const %s %s = %s", obj.Name(), t, constantValue(obj))
	case *types.Var:
		if obj.IsField() {
			return "field " + obj.Name() + " " + t
		}
		return "var " + obj.Name() + " " + t
	case *types.TypeName:
		return d.typeDeclaration(obj)
	}
	return types.ObjectString(obj, relativeTo(obj.Pkg()))
}

func constantValue(c *types.Const) string {
	if basic, ok := c.Type().Underlying().(*types.Basic); ok && basic.Info()&types.IsFloat != 0 {
		// The constant's own String keeps only six digits.
		if value, _ := constant.Float64Val(c.Val()); !math.IsInf(value, 0) && value != 0 {
			return fmt.Sprint(value)
		}
	}
	return c.Val().String()
}

// header returns the declaration of a function as its author wrote it, without the body, or "".
func header(source, name string) string {
	const clause = "package p;"
	file, err := parser.ParseFile(token.NewFileSet(), "", clause+source, parser.SkipObjectResolution)
	if err != nil || len(file.Decls) == 0 {
		return ""
	}
	if f, ok := file.Decls[0].(*ast.FuncDecl); ok && f.Name.Name == name {
		return source[:int(f.Type.End()-file.FileStart)-len(clause)]
	}
	return ""
}

func funcDeclaration(f *types.Func) string {
	receiver := ""
	if r := f.Signature().Recv(); r != nil {
		receiver = "(" + strings.TrimSpace(r.Name()+" "+typeString(r.Type(), f.Pkg())) + ") "
	}
	return "func " + receiver + f.Name() + strings.TrimPrefix(typeString(f.Type(), f.Pkg()), "func")
}

// typeDeclaration gives a struct one visible field a line, each under its comment.
func (d describer) typeDeclaration(obj *types.TypeName) string {
	fields, isStruct := obj.Type().Underlying().(*types.Struct)
	switch {
	case obj.Pkg() == nil && !types.IsInterface(obj.Type()):
		return "type " + obj.Name()
	case !isStruct:
		return types.ObjectString(obj, relativeTo(obj.Pkg()))
	}
	name := typeString(obj.Type(), obj.Pkg())
	var text strings.Builder
	for field := range fields.Fields() {
		if !isVisible(field) {
			continue
		}
		doc, _ := d.document(field)
		text.WriteString(prose(doc.Comment, "    // ") + "    ")
		if !field.Embedded() {
			text.WriteString(field.Name() + " ")
		}
		text.WriteString(typeString(field.Type(), obj.Pkg()) + "\n")
	}
	if text.Len() == 0 && fields.NumFields() > 0 {
		return "type " + name + " struct{ /* unexported fields */ }"
	}
	return "type " + name + " struct {\n" + text.String() + "}"
}

// constantsOf names the values that a package declares for one of its types.
func constantsOf(obj *types.TypeName) string {
	if obj.Pkg() == nil {
		return ""
	}
	var names []string
	for _, name := range obj.Pkg().Scope().Names() {
		if c, ok := obj.Pkg().Scope().Lookup(name).(*types.Const); ok && c.Exported() && c.Type() == obj.Type() {
			names = append(names, name)
		}
	}
	if names == nil {
		return ""
	}
	return prose("Constants: "+strings.Join(names, ", ")+".", "")
}

func methodList(obj *types.TypeName) string {
	var lines []string
	for _, m := range methodsOf(obj.Type()) {
		if isVisible(m) && !types.IsInterface(obj.Type()) {
			lines = append(lines, funcDeclaration(m.(*types.Func)))
		}
	}
	return strings.Join(lines, "\n")
}

func (d describer) pkg(p *types.Package) string {
	var names, declarations []string
	for _, name := range p.Scope().Names() {
		if obj := p.Scope().Lookup(name); obj.Exported() {
			names = append(names, name)
			if f, ok := obj.(*types.Func); ok && d.detailed {
				declarations = append(declarations, funcDeclaration(f))
			}
		}
	}
	return paragraphs(fmt.Sprintf("package %s // import %q", p.Name(), p.Path()), prose(gmcstdlib.Doc(p.Path(), "").Comment, ""),
		prose("It has "+strings.Join(names, ", ")+".", ""), strings.Join(declarations, "\n"))
}

// relativeTo leaves the names of home, and the user's, without their package.
func relativeTo(home *types.Package) types.Qualifier {
	return func(p *types.Package) string {
		if p == home || p.Path() == "main" {
			return ""
		}
		return p.Name()
	}
}

func typeString(t types.Type, home *types.Package) string {
	return strings.ReplaceAll(types.TypeString(t, relativeTo(home)), placeholder, "_")
}

// prose lays a doc comment out in lines that fit a tooltip.
func prose(text, prefix string) string {
	// Every [Name] counts as a link, so that it loses its brackets.
	reader := comment.Parser{
		LookupSym:     func(_, _ string) bool { return true },
		LookupPackage: func(name string) (string, bool) { return name, gmcstdlib.Preloaded()[name] != "" },
	}
	printer := comment.Printer{TextPrefix: prefix, TextCodePrefix: prefix + "    ", TextWidth: 80 - len(prefix)}
	return string(printer.Text(reader.Parse(text)))
}

func paragraphs(texts ...string) string {
	for i, text := range texts {
		texts[i] = strings.TrimRight(text, " \t\r\n")
	}
	return strings.Join(slices.DeleteFunc(texts, func(text string) bool { return text == "" }), "\n\n")
}
