package export

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/types"
	"maps"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/gmckernel/gmckernel/interp/internal/check"
)

// A program is the source of a job: the user's own declarations, and what rebuilds their data.
// It has no cell names or line numbers, so that running a cell again does not mean compiling again.
type program struct {
	env *check.Env
	// unportable is the first reason found that it cannot be compiled.
	unportable string

	imports  map[string]bool
	names    map[string]bool // top-level names that it declares
	decls    map[*check.Decl]bool
	builtins map[string]bool // predeclared names that it uses
	local    map[string]string
	// instance is the type arguments of the literal being written, if it is in a generic function.
	instance  []types.Type
	texts     []string
	results   []string // the types of the job's functions
	variables []string // those whose values are sent, in order
	types     []string
	factories []string
}

func newProgram(env *check.Env) *program {
	return &program{
		env: env, imports: map[string]bool{}, names: map[string]bool{}, decls: map[*check.Decl]bool{},
		builtins: map[string]bool{}, local: map[string]string{},
	}
}

func (p *program) refuse(reason string) {
	if p.unportable == "" {
		p.unportable = reason
	}
}

// qualifier imports a package, under a name that no name of the user's can hide.
func (p *program) qualifier(importPath string) string {
	p.imports[importPath] = true
	return check.Mark + strings.NewReplacer("/", "_", ".", "_", "-", "_").Replace(importPath)
}

func (p *program) importPaths() []string { return slices.Sorted(maps.Keys(p.imports)) }

// need adds the declaration of a top-level name, and all that that needs.
func (p *program) need(name string) {
	entry := p.env.Lookup(name)
	switch {
	case p.names[name]:
		return
	case entry == nil || entry.Object == nil || name == "main" || name == "cellFuncs":
		p.refuse(name + " cannot be declared in a worker")
		return
	}
	p.names[name] = true
	if entry.Storage != nil {
		text := fmt.Sprintf("var %s %s", name, p.typeText(entry.Object.Type()))
		p.texts = append(p.texts, text)
		return
	}
	if !p.decls[entry.Decl] {
		p.decls[entry.Decl] = true
		text := p.rewrite(entry.Piece, entry.Piece.File.Decls[0])
		p.texts = append(p.texts, text)
	}
	if named, ok := entry.Object.Type().(*types.Named); ok && named.Obj() == entry.Object {
		for _, m := range slices.SortedFunc(named.Methods(), func(a, b *types.Func) int { return strings.Compare(a.Name(), b.Name()) }) {
			p.need(name + "." + m.Name())
		}
	}
}

// rewrite returns the text of a node, with packages under their new names, and needs what it uses.
func (p *program) rewrite(piece *check.Piece, root ast.Node) string {
	var text strings.Builder
	done := piece.Offset(root.Pos())
	replace := func(id *ast.Ident, with string) {
		text.WriteString(piece.Cell.Text[done:piece.Offset(id.Pos())] + with)
		done = piece.Offset(id.Pos()) + len(piece.Identifier(id))
	}
	selected := map[*ast.Ident]bool{}
	for n := range ast.Preorder(root) {
		if selector, ok := n.(*ast.SelectorExpr); ok {
			selected[selector.Sel] = true
		}
		id, ok := n.(*ast.Ident)
		if !ok || selected[id] {
			continue
		}
		obj := piece.Info.Uses[id]
		switch entry := p.env.EntryOf(obj); {
		case obj == nil:
			// A later cell may have taken over one name of a group.
			if own := p.env.EntryOf(piece.Info.Defs[id]); id.Name == "_" && piece.Identifier(id) != "_" || own != nil && !p.isCurrent(own) {
				replace(id, "_")
			}
		case obj.Parent() == types.Universe:
			p.builtins[id.Name] = true
		case entry != nil && obj.Pkg().Path() == "main":
			p.need(entry.Name)
		case entry != nil: // from an import with a dot
			replace(id, p.qualifier(obj.Pkg().Path())+"."+id.Name)
		default:
			if pkg, ok := obj.(*types.PkgName); ok {
				replace(id, p.qualifier(pkg.Imported().Path()))
			}
		}
	}
	return text.String() + piece.Cell.Text[done:piece.Offset(root.End())]
}

func (p *program) isCurrent(entry *check.Entry) bool { return p.env.Lookup(entry.Name) == entry }

func (p *program) addResult(t types.Type) { p.results = append(p.results, p.typeText(t)) }

func (p *program) addVariable(v types.Object) {
	name := v.Name()
	if v.Pkg().Path() == "main" {
		p.need(name)
	} else {
		name = p.qualifier(v.Pkg().Path()) + "." + name
	}
	p.variables = append(p.variables, name)
}

// addType lists a type that an interface holds, and returns its number. t is nil if cells cannot know it.
func (p *program) addType(t types.Type, rt reflect.Type, holder string) int {
	text := "nil"
	if known, ok := standardErrors[rt.String()]; ok {
		text = fmt.Sprintf("%s.TypeOf(%s%s)", p.qualifier("reflect"), p.qualifier(known[0]), known[1])
	} else if t != nil {
		text = fmt.Sprintf("%s.TypeFor[%s]()", p.qualifier("reflect"), p.typeText(t))
	} else {
		p.refuse(fmt.Sprintf("%s holds a %v, which cannot be copied to another process", holder, rt))
	}
	p.types = append(p.types, text)
	return len(p.types) - 1
}

func (p *program) addCompiled(f *types.Func) int {
	return p.factory("", p.qualifier(f.Pkg().Path())+"."+f.Name(), nil)
}

// factory adds a heap.Factory, and returns its number.
func (p *program) factory(declarations, fn string, captured []string) int {
	pointers := ""
	for _, name := range captured {
		pointers += "&" + name + ", "
	}
	p.factories = append(p.factories, fmt.Sprintf("func() (interface{}, []interface{}) {\n%sreturn %s, []interface{}{%s}\n}", declarations, fn, pointers))
	return len(p.factories) - 1
}

// addFactory adds the code that makes a value of fn, and returns its number.
func (p *program) addFactory(fn *ssa.Function) int {
	switch syntax := fn.Syntax().(type) {
	case *ast.FuncLit:
		return p.addLiteral(fn, syntax)
	case *ast.FuncDecl:
		return p.factory("", p.functionText(fn), nil)
	case nil:
		if len(fn.FreeVars) == 0 { // a method expression
			return p.factory("", fmt.Sprintf("(%s).%s", p.typeText(fn.Params[0].Type()), fn.Object().Name()), nil)
		}
		return p.addMethodValue(fn)
	}
	p.refuse("the body of a loop is held as a function")
	return 0
}

// functionText returns an expression for a declared function or method.
func (p *program) functionText(fn *ssa.Function) string {
	obj := fn.Object().(*types.Func)
	if receiver := fn.Signature.Recv(); receiver != nil {
		return fmt.Sprintf("(%s).%s", p.typeText(receiver.Type()), obj.Name())
	}
	text := obj.Name()
	if entry := p.env.EntryOf(obj); entry == nil || obj.Pkg().Path() != "main" {
		text = p.qualifier(obj.Pkg().Path()) + "." + text
	} else if now := p.env.Lookup(entry.Name); now != nil && now.Decl != nil && now.Decl.Text() == entry.Decl.Text() {
		p.need(entry.Name)
	} else {
		p.refuse("it is a version of " + entry.Name + " that has been replaced")
	}
	return text + p.typeArguments(fn.TypeArgs())
}

func (p *program) addLiteral(fn *ssa.Function, literal *ast.FuncLit) int {
	piece := p.env.PieceAt(literal.Pos())
	if piece == nil {
		p.refuse("a function that a standard package made cannot be copied to another process")
		return 0
	}
	p.instance = fn.TypeArgs()
	defer func() { p.instance = nil }()
	var declarations strings.Builder
	for _, obj := range piece.Borrows(literal) {
		if c, ok := obj.(*types.Const); ok {
			fmt.Fprintf(&declarations, "const %s = %s\n", c.Name(), p.constantText(c))
		} else {
			fmt.Fprintf(&declarations, "type %s = %s\n", obj.Name(), p.typeText(obj.Type()))
		}
	}
	// In one declaration, no variable can hide the name of another's type.
	var names, values []string
	for _, v := range fn.FreeVars {
		names = append(names, v.Name())
		values = append(values, fmt.Sprintf("struct{ v %s }{}.v", p.typeText(v.Type().(*types.Pointer).Elem())))
	}
	if len(names) > 0 {
		fmt.Fprintf(&declarations, "var %s = %s\n", strings.Join(names, ", "), strings.Join(values, ", "))
	}
	return p.factory(declarations.String(), p.rewrite(piece, literal), names)
}

func (p *program) addMethodValue(fn *ssa.Function) int {
	const receiver = check.Mark + "receiver"
	signature, arguments := p.signatureText(fn.Signature)
	body := fmt.Sprintf("%s.%s(%s)", receiver, fn.Object().Name(), arguments)
	if fn.Signature.Results().Len() > 0 {
		body = "return " + body
	}
	return p.factory(fmt.Sprintf("var %s %s\n", receiver, p.typeText(fn.FreeVars[0].Type())), fmt.Sprintf("func%s { %s }", signature, body), []string{receiver})
}

// text returns the file.
func (p *program) text() []byte {
	for _, name := range slices.Sorted(maps.Keys(p.builtins)) {
		if p.names[name] {
			p.refuse("it uses both the built-in " + name + " and a " + name + " of its own")
		}
	}
	var body bytes.Buffer
	var targets, results string
	for i, t := range p.results {
		fmt.Fprintf(&body, "var %s%d %s\n", check.Mark, i, t)
		targets, results = targets+fmt.Sprintf(", &%s%d", check.Mark, i), results+fmt.Sprintf("%s%d, ", check.Mark, i)
	}
	for _, name := range p.variables {
		targets += ", &" + name
	}
	heap := p.qualifier("github.com/gmckernel/gmckernel/" + heapPath)
	fmt.Fprintf(&body, "\n%s\n\nvar %stypes = []%s.Type{%s}\n\nvar %sfactories = []%s.Factory{%s}\n",
		strings.Join(p.texts, "\n\n"), check.Mark, p.qualifier("reflect"), strings.Join(p.types, ", "), check.Mark, heap, strings.Join(p.factories, ", "))
	fmt.Fprintf(&body, "\nfunc cellFuncs(%[1]sdata []uint8) ([]interface{}, error) {\n%[1]serr := %[2]s.Decode(%[1]sdata, %[1]stypes, %[1]sfactories%[3]s)\n"+
		"return []interface{}{%[4]s}, %[1]serr\n}\n", check.Mark, heap, targets, results)

	file := []byte("package main\n\n")
	for _, importPath := range p.importPaths() {
		file = fmt.Appendf(file, "import %s %q\n", p.qualifier(importPath), importPath)
	}
	return append(append(file, '\n'), body.Bytes()...)
}
