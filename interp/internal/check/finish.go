package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
)

// finish prepares a unit that has passed for lowering and for Commit.
func (u *Unit) finish() {
	u.entries, u.replaced = maps.Clone(u.plan.bindings), map[string]*Entry{}
	u.uses, u.pinned = map[*Decl][]string{}, map[*Decl]map[string]types.Object{}
	for _, v := range u.retyped {
		u.entries[v.Name()] = &Entry{Name: v.Name(), Object: v, Storage: u.plan.lookup(v.Name()).Storage}
	}
	u.redirectToGlobals()
	u.enterVariables()
	for _, piece := range u.pieces {
		if piece.Decl != nil && piece.Decl.Keyword != token.VAR {
			u.enterDecl(piece)
		}
	}
	u.enterBroken()
	if u.plan.declared["main"] {
		_, isFunc := u.Pkg.Scope().Lookup("main").(*types.Func)
		_, called := mentions(u.body.File, map[string]bool{})["main"]
		u.RunsMain = isFunc && !called
	}
}

// redirectToGlobals makes the statements work on top-level variables, and declares those.
func (u *Unit) redirectToGlobals() {
	kept, exported := map[*ast.Ident]bool{}, map[types.Object]bool{}
	for _, s := range u.exports {
		target, value := s.Lhs[0].(*ast.Ident), s.Rhs[0].(*ast.Ident)
		// A := may also assign to a variable that an earlier statement declared. That goes to the
		// top-level variable directly, so only the first export of each is real.
		if local := u.Info.Uses[value]; !exported[local] {
			exported[local] = true
			target.Name, u.Info.Uses[target], kept[value] = value.Name, u.globalOf[local], true
			delete(u.Info.Defs, target)
		}
	}
	for id, obj := range u.Info.Uses {
		if v := u.globalOf[obj]; v != nil && !kept[id] {
			u.Info.Uses[id] = v
		}
	}
	spec := &ast.ValueSpec{}
	for _, v := range slices.Concat(u.retyped, slices.Collect(maps.Values(u.globalOf))) {
		id := identAt(v.Pos(), v.Name())
		spec.Names, u.Info.Defs[id] = append(spec.Names, id), v
	}
	file := u.pieces[0].File
	file.Decls = append(file.Decls, &ast.GenDecl{Tok: token.VAR, Specs: []ast.Spec{spec}})
}

func (u *Unit) enterVariables() {
	for _, v := range u.retyped {
		// The statements before a variable's redeclaration use this version, so it too needs an entry.
		u.plan.env.history[v] = u.entries[v.Name()]
	}
	initialized := map[*types.Var]bool{}
	for _, init := range u.Info.InitOrder {
		for _, v := range init.Lhs {
			initialized[v] = true
		}
	}
	for _, v := range u.variables {
		byStatement := u.plan.hoisted[v.Name()]
		entry := &Entry{Name: v.Name(), Object: v, Storage: &Storage{ByStatement: byStatement}}
		entry.Storage.Unset.Store(byStatement || initialized[v])
		old := u.plan.lookup(v.Name())
		reused := old != nil && old.Storage != nil && Layout(old.Object.Type()) == Layout(v.Type())
		if reused {
			entry.Storage = old.Storage
		}
		u.entries[v.Name()], u.replaced[v.Name()] = entry, old
		u.Variables = append(u.Variables, Variable{entry, reused && !byStatement && !initialized[v]})
	}
}

func (u *Unit) enterDecl(piece *Piece) {
	d := piece.Decl
	for _, id := range declaredNames(piece.File.Decls...) {
		if key := d.key(id); key != "" {
			u.entries[key] = &Entry{Name: key, Object: u.Info.Defs[id], Decl: d, Piece: piece}
			if old := u.plan.lookup(key); d.Keyword == token.TYPE && old != nil && !u.Retypes {
				u.Retypes = old.Object == nil || Fingerprint(old.Object.Type()) != Fingerprint(u.Info.Defs[id].Type())
			}
		}
	}
	if len(d.names) == 0 {
		return
	}
	uses := map[string]bool{}
	for obj := range piece.Uses(piece.File) {
		if isTopLevel(obj) || u.plan.lookup(obj.Name()) != nil && u.plan.lookup(obj.Name()).Object == obj {
			uses[obj.Name()] = true
		}
	}
	u.uses[d], u.pinned[d] = slices.Collect(maps.Keys(uses)), piece.Pinned(piece.File)
}

func (u *Unit) enterBroken() {
	for d, problem := range u.plan.broken {
		for _, name := range d.names {
			if u.plan.owns(d, name) {
				u.entries[name] = &Entry{Name: name, Decl: d, Broken: &problem}
				if u.plan.lookup(name).Broken == nil {
					u.Breaks = append(u.Breaks, name)
				}
			}
		}
		piece, _ := parseDecl(d) // it has parsed before
		u.uses[d] = slices.Collect(maps.Keys(mentions(piece.File, map[string]bool{})))
	}
	slices.Sort(u.Breaks)
}

// Uses returns the objects that the identifiers in a node of the piece refer to.
func (p *Piece) Uses(n ast.Node) map[types.Object]bool {
	uses := map[types.Object]bool{}
	for n := range ast.Preorder(n) {
		if id, ok := n.(*ast.Ident); ok && p.Info.Uses[id] != nil {
			uses[p.Info.Uses[id]] = true
		}
	}
	return uses
}

// Pinned returns the packages and predeclared objects that a node of the piece names.
func (p *Piece) Pinned(n ast.Node) map[string]types.Object {
	pinned := map[string]types.Object{}
	for obj := range p.Uses(n) {
		if _, isPackage := obj.(*types.PkgName); isPackage || obj.Parent() == types.Universe {
			pinned[obj.Name()] = obj
		}
	}
	return pinned
}

// isTopLevel reports whether a cell declared obj outside any function.
func isTopLevel(obj types.Object) bool {
	if _, isPackage := obj.(*types.PkgName); isPackage || obj.Pkg() == nil || obj.Pkg().Path() != "main" || obj.Parent() == nil {
		return false
	}
	return obj.Parent() == obj.Pkg().Scope() || obj.Parent().Parent() == obj.Pkg().Scope()
}

// Shed frees the syntax of a unit that has run, if it holds no code that could be called later.
// A session keeps every unit, and most cells are only statements.
func (e *Env) Shed(u *Unit) bool {
	for _, piece := range u.pieces {
		if piece.Decl != nil && piece.Decl.Keyword != token.VAR {
			return false
		}
		for n := range ast.Preorder(piece.File) {
			if _, ok := n.(*ast.FuncLit); ok {
				return false
			}
		}
	}
	for _, piece := range u.pieces {
		if *piece.File = (ast.File{}); piece.Cell == nil || len(u.Variables) == 0 {
			delete(e.pieces, piece.tokens)
			forget(piece)
		}
	}
	*u.Info = types.Info{}
	return true
}
