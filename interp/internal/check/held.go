package check

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"

	"github.com/gmckernel/gmckernel/interp/internal/source"
)

// Values can hold code that no name leads to: a closure, an instance of a generic function, a method
// of a replaced type. Checking dependants by name misses it, so it is examined when it is next called.

// Outdated returns a top-level name whose meaning has changed in a way that matters to the syntax
// n, or "". A function with a new body does not count, since calls always reach the newest.
func (e *Env) Outdated(n ast.Node) string {
	piece := e.PieceAt(n.Pos())
	if piece == nil || piece.version == e.version {
		return ""
	}
	if _, ok := n.(*ast.FuncDecl); !ok && piece.Borrows(n) != nil {
		n = piece.File // a constant of the enclosing function may come from any name that it uses
	}
	var changed []string
	for obj := range piece.Uses(n) {
		old := e.history[obj]
		if old == nil || !isTopLevel(obj) || piece.Decl != nil && piece.Decl.receiver == old.Name {
			continue
		}
		if current := e.entries[old.Name]; current == nil || current.Object == nil ||
			current.Object != obj && e.stamp(current, map[*Entry]bool{}) != e.stamp(old, map[*Entry]bool{}) {
			changed = append(changed, old.Name)
		}
	}
	if len(changed) == 0 {
		return ""
	}
	return slices.Min(changed)
}

// stamp describes all that lowered code takes from a name.
func (e *Env) stamp(entry *Entry, visiting map[*Entry]bool) string {
	stamp := fmt.Sprintf("%T %s %p", entry.Object, Fingerprint(entry.Object.Type()), entry.Storage)
	if c, ok := entry.Object.(*types.Const); ok {
		return stamp + c.Val().ExactString()
	}
	if f, ok := entry.Object.(*types.Func); ok && f.Signature().TypeParams().Len() > 0 && entry.Piece != nil && !visiting[entry] {
		visiting[entry] = true
		used := map[string]*Entry{}
		for obj := range entry.Piece.Uses(entry.Piece.File) {
			if other := e.history[obj]; other != nil {
				used[other.Name] = other
			}
		}
		stamp += entry.Decl.Text()
		for _, name := range slices.Sorted(maps.Keys(used)) {
			stamp += e.stamp(used[name], visiting)
		}
	}
	return stamp
}

// Borrows returns the constants and types that n takes from the function around it.
func (p *Piece) Borrows(n ast.Node) []types.Object {
	var borrowed []types.Object
	for obj := range p.Uses(n) {
		switch obj.(type) {
		case *types.Const, *types.TypeName:
			if obj.Pkg() != nil && obj.Pkg().Path() == "main" && !isTopLevel(obj) && (obj.Pos() < n.Pos() || obj.Pos() >= n.End()) {
				borrowed = append(borrowed, obj)
			}
		}
	}
	slices.SortFunc(borrowed, func(a, b types.Object) int { return int(a.Pos() - b.Pos()) })
	return borrowed
}

// LiteralName is the function of a unit from [Env.CheckLiteral] that holds the literal.
const LiteralName = Mark + "literal"

// CheckLiteral checks a function literal again, against the current names and the variables that it captured.
func (e *Env) CheckLiteral(literal *ast.FuncLit, captured []*types.Var) (*Unit, error) {
	old := e.PieceAt(literal.Pos())
	if borrowed := old.Borrows(literal); borrowed != nil {
		return nil, source.Problems{{At: e.Locate(literal.Pos()), Message: "it takes " + borrowed[0].Name() + " from the function that made it"}}
	}
	for p := newPlan(e); ; {
		u := p.attemptLiteral(old, literal, captured)
		if u.learnKeys() {
			continue
		}
		if len(u.problems) > 0 {
			return nil, sorted(u.problems)
		}
		return u, nil
	}
}

func (p *plan) attemptLiteral(old *Piece, literal *ast.FuncLit, captured []*types.Var) *Unit {
	u := newUnit(p)
	parameters := make([]string, len(captured))
	for i, v := range captured {
		alias := types.NewTypeName(token.NoPos, u.Pkg, fmt.Sprint(Mark, i), nil)
		types.NewAlias(alias, p.env.Upgrade(v.Type()))
		u.Pkg.Scope().Insert(alias)
		parameters[i] = v.Name() + " " + alias.Name()
	}
	start := old.Offset(literal.Pos())
	piece, _ := parsePiece(old.Cell, start, fmt.Sprintf("func %s(%s) { _ = ", LiteralName, strings.Join(parameters, ", ")), old.Text(literal), "}")
	piece.Decl = &Decl{Cell: old.Cell, Span: source.Span{Keyword: token.FUNC, Doc: start, Start: start, End: piece.end}, pinned: old.Pinned(literal)}
	u.check(nil, []*Piece{piece})
	return u
}
