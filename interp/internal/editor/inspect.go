package editor

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"strings"

	"github.com/gmckernel/gmckernel/gmcstdlib"
	"github.com/gmckernel/gmckernel/interp/internal/magic"
)

// Inspect describes the name at the cursor, and the call or literal that the cursor is in. With
// detailed set it adds source text. It returns "" if there is nothing to describe.
func (e Editor) Inspect(code string, cursor int, detailed bool) string {
	text := magic.Blank(code)
	start, end := wordAt(code, cursor)
	if start == end && strings.HasPrefix(code[end:], "%") {
		_, end = wordAt(code, len(code)-len(strings.TrimLeft(code[end:], "%")))
	}
	if line, ok := e.specialLine(code, text, end); ok {
		return e.inspectMagic(line)
	}
	if start == end && strings.HasSuffix(code[:start], ".") {
		start, end = wordAt(code, start-1) // what the dot belongs to
		cursor = end
	}
	word := text[start:end]
	s := e.analyze(mend(text, end), start)
	if s == nil {
		return ""
	}
	defer s.Release()
	d := describer{s, detailed}
	if path := s.pathToName(word); path != nil {
		if about := d.name(path); about != "" {
			return paragraphs(about, d.callTaking(path))
		}
	}
	return d.enclosing(s.pos + token.Pos(cursor-start))
}

func (e Editor) inspectMagic(line string) string {
	name, _, _ := strings.Cut(line, " ")
	for _, spelling := range []string{name, "%" + name} {
		if m, ok := e.Magics.Find(spelling); ok {
			return describeMagic(m)
		}
	}
	return ""
}

// name describes the identifier that path starts with.
func (d describer) name(path []ast.Node) string {
	id := path[0].(*ast.Ident)
	if obj := cmp.Or(d.Info.Uses[id], d.Info.Defs[id]); obj != nil && isVisible(obj) {
		return d.object(obj)
	}
	if selector, ok := path[1].(*ast.SelectorExpr); ok && selector.Sel == id {
		// Type.Field is not Go, but it is how documentation names a field.
		if t := d.Info.TypeOf(selector.X); t != nil {
			if obj, _, _ := types.LookupFieldOrMethod(t, true, d.Pkg, id.Name); obj != nil {
				return d.object(obj)
			}
		}
		return d.unimported(types.ExprString(selector.X), id.Name)
	}
	if entry := d.env.Lookup(id.Name); entry != nil && entry.Broken != nil {
		return paragraphs(entry.Decl.Text(), "This no longer compiles: "+entry.Broken.Error())
	}
	return d.unimported(id.Name, "")
}

// unimported describes a package, or a member of it, that the checker did not resolve: the cell has
// not imported it, or names it without a dot.
func (d describer) unimported(name, member string) string {
	path := gmcstdlib.Preloaded()[name]
	if entry := d.env.Lookup(name); entry != nil {
		if entry.Import == nil {
			return ""
		}
		path = entry.Import.Path()
	}
	for _, p := range gmcstdlib.Paths() {
		if path == "" && packageName(p) == name {
			path = p
		}
	}
	pkg, err := gmcstdlib.Import(path)
	switch {
	case err != nil:
		return ""
	case member == "":
		return d.pkg(pkg.Types)
	case token.IsExported(member) && pkg.Types.Scope().Lookup(member) != nil:
		return d.object(pkg.Types.Scope().Lookup(member))
	}
	return ""
}

// callTaking describes the call in whose arguments path starts, unless the name is itself being called.
func (d describer) callTaking(path []ast.Node) string {
	for i, n := range path[1:] {
		switch n := n.(type) {
		case *ast.CallExpr:
			if about := d.expression(n.Fun); n.Fun != path[i] && about != "" {
				return "It is an argument of\n\n" + about
			}
			return ""
		case *ast.CompositeLit, *ast.FuncLit:
			return ""
		}
	}
	return ""
}

// enclosing describes the innermost call or literal whose brackets hold pos, or else end at it.
func (d describer) enclosing(pos token.Pos) string {
	for _, slack := range []token.Pos{0, 1} {
		path := d.path(func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.CallExpr:
				return n.Lparen < pos && pos <= n.Rparen+slack
			case *ast.CompositeLit:
				return n.Lbrace < pos && pos <= n.Rbrace+slack && namedType(d.Info.TypeOf(n)) != nil
			}
			return false
		})
		if path == nil {
			continue
		}
		if call, ok := path[0].(*ast.CallExpr); ok {
			return d.expression(call.Fun)
		}
		return d.object(namedType(d.Info.TypeOf(path[0].(ast.Expr))))
	}
	return ""
}

// expression describes what is called.
func (d describer) expression(e ast.Expr) string {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return d.name([]ast.Node{e, nil})
	case *ast.SelectorExpr:
		return d.name([]ast.Node{e.Sel, e})
	case *ast.IndexListExpr:
		return d.expression(e.X)
	case *ast.IndexExpr:
		if _, generic := d.Info.TypeOf(e.X).(*types.Signature); generic {
			return d.expression(e.X)
		}
	}
	if signature, ok := d.Info.TypeOf(e).(*types.Signature); ok {
		return typeString(signature, nil)
	}
	return ""
}

// namedType returns the name of t, or of what t points to, or nil.
func namedType(t types.Type) *types.TypeName {
	if pointer, ok := t.(*types.Pointer); ok {
		t = pointer.Elem()
	}
	if named, ok := t.(interface{ Obj() *types.TypeName }); ok {
		return named.Obj()
	}
	return nil
}
