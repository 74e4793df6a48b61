package main

import (
	"bytes"
	"fmt"
	"go/constant"
	"go/types"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/gmckernel/gmckernel/gmcstdlib/internal/symbols"
)

// An importSet gives each imported package a name that is unique in one file.
type importSet map[string]string

func (s importSet) name(path, preferred string) string {
	if s[path] == "" {
		name := preferred
		for n := 2; slices.Contains(slices.Collect(maps.Values(s)), name); n++ {
			name = preferred + strconv.Itoa(n)
		}
		s[path] = name
	}
	return s[path]
}

func (s importSet) String() string {
	var b strings.Builder
	for _, path := range slices.Sorted(maps.Keys(s)) {
		name := s[path] + " "
		if strings.HasSuffix("/"+path, "/"+s[path]) {
			name = ""
		}
		fmt.Fprintf(&b, "\t%s%q\n", name, path)
	}
	if b.Len() == 0 {
		return ""
	}
	return "import (\n" + b.String() + ")\n\n"
}

// A stubWriter prints the declarations of one package.
type stubWriter struct {
	*catalog
	pkg     *types.Package
	imports importSet
	body    bytes.Buffer
}

func (c *catalog) stub(e *entry) []byte {
	w := &stubWriter{catalog: c, pkg: e.pkg, imports: importSet{}}
	for _, obj := range e.objects {
		switch obj := obj.(type) {
		case *types.Const:
			w.constant(obj)
		case *types.Var:
			w.printf("var %s %s\n", obj.Name(), w.typ(obj.Type()))
		case *types.Func:
			w.printf("func %s\n", w.function(obj))
		case *types.TypeName:
			w.typeDeclaration(obj)
		}
	}
	return fmt.Appendf(nil, "%spackage %s\n\n%s%s", header, e.pkg.Name(), w.imports, &w.body)
}

func (w *stubWriter) printf(format string, args ...any) { fmt.Fprintf(&w.body, format, args...) }

func (w *stubWriter) qualify(pkg *types.Package) string {
	if pkg == w.pkg {
		return ""
	}
	return w.imports.name(pkg.Path(), pkg.Name())
}

func (w *stubWriter) typ(t types.Type) string { return types.TypeString(t, w.qualify) }

// function prints a name and a signature. Only the name of an unexported method matters to cells.
func (w *stubWriter) function(f *types.Func) string {
	if !f.Exported() {
		return f.Name() + "()"
	}
	return f.Name() + strings.TrimPrefix(w.typ(f.Signature()), "func")
}

func (w *stubWriter) constant(obj *types.Const) {
	basic := obj.Type().Underlying().(*types.Basic)
	typ := ""
	if basic.Info()&types.IsUntyped == 0 {
		typ = " " + w.typ(obj.Type())
	}
	value := literal(obj.Val(), basic)
	if w.variesByPlatform(obj) {
		value = symbols.PlatformValue
	}
	w.printf("const %s%s = %s\n", obj.Name(), typ, value)
}

// literal returns a constant expression with exactly the value v and the kind of t.
func literal(v constant.Value, t *types.Basic) string {
	switch {
	case t.Kind() == types.UntypedRune:
		r, _ := constant.Int64Val(v)
		return strconv.QuoteRuneToASCII(rune(r))
	case t.Info()&types.IsComplex != 0:
		float := types.Typ[types.UntypedFloat]
		return fmt.Sprintf("complex(%s, %s)", literal(constant.Real(v), float), literal(constant.Imag(v), float))
	case t.Info()&types.IsFloat != 0:
		return fmt.Sprintf("%s.0 / %s.0", constant.Num(v).ExactString(), constant.Denom(v).ExactString())
	}
	return v.ExactString()
}

func (w *stubWriter) typeDeclaration(obj *types.TypeName) {
	if alias, ok := obj.Type().(*types.Alias); ok {
		w.printf("type %s = %s\n", obj.Name(), w.typ(alias.Rhs()))
		return
	}
	named := obj.Type().(*types.Named)
	w.printf("type %s %s\n", obj.Name(), w.definition(named))
	needed := func(m *types.Func) bool { return m.Exported() || w.sealing[m.Id()] }
	for _, m := range w.portableMethods(named, needed) {
		receiver := m.Signature().Recv()
		w.printf("func (%s) %s\n", strings.TrimSpace(receiver.Name()+" "+w.typ(receiver.Type())), w.function(m))
	}
}

func (w *stubWriter) definition(t *types.Named) string {
	if base := foreignBase(t); base != nil {
		return w.typ(base)
	}
	var lines []string
	switch u := t.Underlying().(type) {
	case *types.Struct:
		for _, i := range w.visibleFields(t.Obj(), u) {
			lines = append(lines, w.field(u.Field(i), u.Tag(i)))
		}
		return block("struct", lines)
	case *types.Interface:
		embedded, methods := interfaceParts(u)
		for _, e := range embedded {
			lines = append(lines, w.typ(e))
		}
		for _, m := range methods {
			lines = append(lines, w.function(m))
		}
		return block("interface", lines)
	default:
		return w.typ(u)
	}
}

func (w *stubWriter) field(f *types.Var, tag string) string {
	line := w.typ(f.Type())
	if !f.Embedded() {
		line = f.Name() + " " + line
	}
	if tag != "" {
		line += " " + strconv.Quote(tag)
	}
	return line
}

func block(keyword string, lines []string) string {
	if len(lines) == 0 {
		return keyword + "{}"
	}
	return keyword + " {\n\t" + strings.Join(lines, "\n\t") + "\n}"
}
