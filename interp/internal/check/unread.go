package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// A setting is an assignment of an error to a top-level variable.
type setting struct {
	variable   types.Object
	start, end int  // of the statement, in the cell
	nested     bool // inside a loop or a branch
}

// unreadErrors finds the statements that set a top-level error which the cell does not go on to
// read. It returns the variables' names by the offset of each statement.
func (u *Unit) unreadErrors() map[int][]string {
	if u.plan.declared["main"] {
		return nil // an ordinary program keeps Go's rules
	}
	settings, written := u.errorSettings()
	checks := map[int][]string{}
	for i, s := range settings {
		until := len(u.plan.cell.Text) + 1
		if next := slices.IndexFunc(settings[i+1:], func(t setting) bool { return t.variable == s.variable && !t.nested }); next >= 0 {
			until = settings[i+1+next].end
		}
		if !u.isRead(s, until, written) {
			checks[s.start] = append(checks[s.start], s.variable.Name())
		}
	}
	return checks
}

func (u *Unit) isRead(s setting, until int, written map[*ast.Ident]bool) bool {
	read := false
	for _, piece := range u.pieces {
		if piece.Cell != u.plan.cell {
			continue
		}
		ast.PreorderStack(piece.File, nil, func(n ast.Node, stack []ast.Node) bool {
			if export, ok := n.(*ast.AssignStmt); ok && slices.Contains(u.exports, export) {
				return false
			}
			if id, ok := n.(*ast.Ident); ok && !written[id] && u.global(u.Info.Uses[id]) == s.variable {
				at := piece.Offset(id.Pos())
				inFunction := piece != u.body || slices.ContainsFunc(stack, func(n ast.Node) bool { _, ok := n.(*ast.FuncLit); return ok })
				read = read || inFunction || s.nested || s.end <= at && at < until
			}
			return !read
		})
	}
	return read
}

// global returns the top-level variable that a statement's own variable stands for, or else obj.
func (u *Unit) global(obj types.Object) types.Object {
	if v := u.globalOf[obj]; v != nil {
		return v
	}
	return obj
}

// errorSettings returns the settings in order, and the identifiers that are assigned to.
func (u *Unit) errorSettings() ([]setting, map[*ast.Ident]bool) {
	var settings []setting
	written := map[*ast.Ident]bool{}
	visit := func(piece *Piece, n ast.Node, nested bool) {
		for id, value := range assignments(n) {
			written[id] = true
			v := u.global(u.Info.ObjectOf(id))
			if value != nil && v != nil && id.Name != "_" && types.Identical(v.Type(), errorType) && u.isTopLevel(v) && !u.isSentinel(id, value) {
				settings = append(settings, setting{v, piece.Offset(n.Pos()), piece.Offset(n.End()), nested})
			}
		}
	}
	for _, piece := range u.pieces {
		if piece.Decl != nil && piece.Decl.Keyword == token.VAR {
			visit(piece, piece.File.Decls[0], false)
		}
	}
	top := &u.body.function().Body.List
	eachStatementList(u.body.function().Body, func(list *[]ast.Stmt) {
		for _, s := range *list {
			if export, ok := s.(*ast.AssignStmt); !ok || !slices.Contains(u.exports, export) {
				visit(u.body, s, list != top)
			}
		}
	})
	slices.SortStableFunc(settings, func(a, b setting) int { return a.start - b.start })
	return settings, written
}

func (u *Unit) isTopLevel(v types.Object) bool {
	is := func(w *types.Var) bool { return w == v }
	return u.plan.env.history[v] != nil || slices.ContainsFunc(u.variables, is) || slices.ContainsFunc(u.retyped, is)
}

// assignments returns the variables that a statement or declaration sets, each with the expression
// that its value comes from.
func assignments(n ast.Node) map[*ast.Ident]ast.Expr {
	set := map[*ast.Ident]ast.Expr{}
	add := func(target ast.Expr, i int, values []ast.Expr) {
		if id, ok := target.(*ast.Ident); ok && len(values) > 0 {
			set[id] = values[min(i, len(values)-1)]
		}
	}
	switch n := n.(type) {
	case *ast.DeclStmt:
		return assignments(n.Decl)
	case *ast.AssignStmt:
		for i, target := range n.Lhs {
			add(target, i, n.Rhs)
		}
	case *ast.GenDecl:
		for _, spec := range n.Specs {
			if values, ok := spec.(*ast.ValueSpec); ok {
				for i, target := range values.Names {
					add(target, i, values.Values)
				}
			}
		}
	}
	return set
}

// isSentinel recognizes `ErrNoRoot = errors.New(…)` and the like, which name an error and do not report one.
func (u *Unit) isSentinel(id *ast.Ident, value ast.Expr) bool {
	if id.Name == "err" {
		return false
	}
	call, ok := ast.Unparen(value).(*ast.CallExpr)
	if !ok || u.Info.Types[call.Fun].IsType() {
		return true
	}
	selector, ok := call.Fun.(*ast.SelectorExpr)
	if !ok {
		return false
	}
	f, ok := u.Info.Uses[selector.Sel].(*types.Func)
	return ok && (f.FullName() == "errors.New" || f.FullName() == "fmt.Errorf")
}
