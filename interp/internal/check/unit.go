package check

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"runtime"
	"slices"

	"github.com/gmckernel/gmckernel/gmcstdlib"
	"github.com/gmckernel/gmckernel/interp/internal/source"
)

// A Unit is a checked cell, with the earlier declarations that it made necessary to check again.
type Unit struct {
	Pkg  *types.Package
	Info *types.Info
	// Imports lists the packages that the unit names.
	Imports []*types.Package
	// Show says what becomes of the trailing expression.
	Show ShowMode
	// RunsMain says that the cell declares func main and leaves calling it to the interpreter.
	RunsMain bool
	// Variables lists those that the cell declares.
	Variables []Variable
	// Retypes says that a type has changed.
	Retypes bool
	// Breaks lists the earlier declarations that stop compiling.
	Breaks []string

	plan      *plan
	pieces    []*Piece
	body      *Piece
	trailing  []ast.Expr
	preloaded map[string]string
	problems  source.Problems
	unkeyed   []unkeyed
	failures  map[*Decl]source.Problem

	variables []*types.Var // declared by the cell
	retyped   []*types.Var
	globalOf  map[types.Object]*types.Var // by the local variable that a statement declares
	exports   []*ast.AssignStmt

	entries  map[string]*Entry
	replaced map[string]*Entry
	uses     map[*Decl][]string
	pinned   map[*Decl]map[string]types.Object
}

// A Variable is a top-level variable that a cell declares.
type Variable struct {
	*Entry
	// Clear says that it takes over the storage of an earlier variable, and has no initializer.
	Clear bool
}

// Files returns the unit's syntax.
func (u *Unit) Files() []*ast.File {
	files := make([]*ast.File, len(u.pieces))
	for i, p := range u.pieces {
		files[i] = p.File
	}
	return files
}

func newUnit(p *plan) *Unit {
	return &Unit{
		Pkg: types.NewPackage("main", "main"), plan: p, preloaded: preloaded(),
		failures: map[*Decl]source.Problem{}, globalOf: map[types.Object]*types.Var{},
		Info: &types.Info{
			Types: map[ast.Expr]types.TypeAndValue{}, Instances: map[*ast.Ident]types.Instance{},
			Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{}, Implicits: map[ast.Node]types.Object{},
			Selections: map[*ast.SelectorExpr]*types.Selection{}, Scopes: map[ast.Node]*types.Scope{}, FileVersions: map[*ast.File]string{},
		},
	}
}

// attempt checks the plan as it stands. Checking marks the syntax, so it is parsed anew.
func (p *plan) attempt() *Unit {
	u := newUnit(p)
	decls := slices.SortedFunc(maps.Keys(p.again), func(a, b *Decl) int { return a.order - b.order })
	var typeDecls, others []*Piece
	for _, d := range append(decls, p.fresh...) {
		if _, broken := p.broken[d]; broken {
			continue
		}
		piece, _ := parseDecl(d) // read has reported its problems
		for _, id := range declaredNames(piece.File.Decls...) {
			if p.again[d] && !p.owns(d, d.key(id)) {
				id.Name = "_"
			}
		}
		if d.Keyword == token.TYPE {
			typeDecls = append(typeDecls, piece)
		} else {
			others = append(others, piece)
		}
	}
	if p.cell != nil {
		u.body, _ = parseStatements(p.cell, p.statements)
		u.instrument()
		// Its body is then the first to be checked, so that the others can see its variables.
		others = slices.Insert(others, 0, u.body)
	}
	u.check(typeDecls, others)
	for _, piece := range others {
		if piece.Decl != nil && piece.Decl.Keyword == token.VAR {
			for _, id := range declaredNames(piece.File.Decls...) {
				if v, ok := u.Info.Defs[id].(*types.Var); ok && id.Name != "_" {
					u.variables = append(u.variables, v)
				}
			}
		}
	}
	return u
}

// check runs go/types, which takes the types first, then the other declarations, then the bodies of
// functions, each in order. Three times along the way some scopes must gain names. The checker has no
// callback for that, but it does call Sizes.Sizeof, so marker expressions serve as one.
func (u *Unit) check(typeDecls, others []*Piece) {
	hooks := hooks{Sizes: types.SizesFor("gc", runtime.GOARCH), actions: map[types.Type]func(){}}
	scope := u.Pkg.Scope()
	scope.Insert(types.NewPkgName(token.NoPos, u.Pkg, Mark+"unsafe", types.Unsafe))
	for name, action := range map[string]func(){"pin": u.pinNames, "retype": u.retypeVariables, "hoist": u.hoistVariables} {
		marker := types.NewNamed(types.NewTypeName(token.NoPos, u.Pkg, name, nil), types.Typ[types.Int], nil)
		scope.Insert(types.NewVar(token.NoPos, u.Pkg, Mark+name, marker))
		hooks.actions[marker] = action
	}
	hook := func(name string) []*Piece {
		p, _ := parsePiece(nil, 0, fmt.Sprintf("type _ [%sunsafe.Sizeof(%s%s)]byte", Mark, Mark, name), "", "")
		return []*Piece{p}
	}
	u.pieces = slices.Concat(hook("pin"), typeDecls, hook("retype"), others)
	for _, name := range Intrinsics.Scope().Names() {
		scope.Insert(Intrinsics.Scope().Lookup(name))
	}
	for _, piece := range u.pieces {
		piece.Info = u.Info
		u.addKeys(piece)
		keepDefers(piece.File)
	}
	u.insertMentioned()
	config := types.Config{GoVersion: "go1.26", Sizes: hooks, Error: u.report}
	_ = types.NewChecker(&config, gmcstdlib.Fset, u.Pkg, u.Info).Files(u.Files()) // report has seen the errors
}

type hooks struct {
	types.Sizes
	actions map[types.Type]func()
}

func (h hooks) Sizeof(t types.Type) int64 {
	if action := h.actions[t]; action != nil {
		action()
	}
	return h.Sizes.Sizeof(t)
}

// insertMentioned puts the earlier names and preloaded packages that the unit mentions in its scope.
func (u *Unit) insertMentioned() {
	names, own := map[string]bool{}, map[string]bool{}
	for _, piece := range u.pieces {
		mentions(piece.File, names)
		if piece.Decl != nil && piece.Decl.receiver == "" {
			for _, id := range declaredNames(piece.File.Decls...) {
				own[id.Name] = true
			}
		}
	}
	for name, beforeDot := range names {
		switch entry := u.plan.lookup(name); {
		case own[name]:
		case entry == nil:
			if path := u.preloaded[name]; path != "" && beforeDot {
				if pkg, err := gmcstdlib.Import(path); err == nil {
					u.Pkg.Scope().Insert(u.packageName(name, pkg.Types))
				}
			}
		case entry.Import != nil:
			u.Pkg.Scope().Insert(u.packageName(name, entry.Import))
		case entry.Object != nil && u.whyBroken(name) == nil:
			u.Pkg.Scope().Insert(entry.Object)
			if pkg := entry.Object.Pkg(); pkg.Path() != "main" {
				u.Imports = append(u.Imports, pkg)
			}
		}
	}
}

func (u *Unit) packageName(name string, pkg *types.Package) *types.PkgName {
	u.Imports = append(u.Imports, pkg)
	return types.NewPkgName(token.NoPos, u.Pkg, name, pkg)
}

func (u *Unit) pinNames() {
	for _, piece := range u.pieces {
		if piece.Decl == nil {
			continue
		}
		for name, obj := range piece.Decl.pinned {
			if pkg, ok := obj.(*types.PkgName); ok {
				obj = u.packageName(name, pkg.Imported())
			}
			u.Info.Scopes[piece.File].Insert(obj)
		}
	}
}

// retypeVariables moves variables to the new versions of their types, where the layout is the same.
func (u *Unit) retypeVariables() {
	for name := range u.plan.retyped {
		if u.plan.declared[name] {
			continue
		}
		old := u.plan.lookup(name).Object
		v := types.NewVar(old.Pos(), u.Pkg, name, upgrade(old.Type(), func(name string) types.Object {
			if obj := u.Pkg.Scope().Lookup(name); obj != nil {
				return obj
			}
			return u.plan.env.object(name)
		}))
		u.retyped = append(u.retyped, v)
		if !u.plan.hoisted[name] {
			u.shadow(v)
		} else if u.body != nil {
			u.Info.Scopes[u.body.File].Insert(v)
		}
	}
}

// hoistVariables makes a top-level variable of each that the statements have declared.
func (u *Unit) hoistVariables() {
	scope := u.Info.Scopes[u.body.function().Type]
	for _, name := range scope.Names() {
		if local, ok := scope.Lookup(name).(*types.Var); ok {
			v := types.NewVar(local.Pos(), u.Pkg, name, local.Type())
			u.variables, u.globalOf[local] = append(u.variables, v), v
			u.shadow(v)
		}
	}
}

// shadow hides an earlier object of the same name. A scope cannot drop an object, so the new one
// goes in the scope of each file.
func (u *Unit) shadow(v *types.Var) {
	for _, piece := range u.pieces {
		u.Info.Scopes[piece.File].Insert(v)
	}
}
