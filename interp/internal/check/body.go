package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"
)

// The names of the functions through which a cell's statements talk to the session.
const (
	// ShowFunc, func(values ...any), gets the values of the trailing expression.
	ShowFunc = Mark + "show"
	// DefinedFunc, func(name string), follows the statement that declares a variable.
	DefinedFunc = Mark + "defined"
	// UnreadFunc, func(name string, err error), follows a statement that sets an error which nothing reads.
	UnreadFunc = Mark + "unread"
)

var errorType = types.Universe.Lookup("error").Type()

// Intrinsics is the package of those functions.
var Intrinsics = func() *types.Package {
	pkg := types.NewPackage(Mark, Mark)
	for name, parameters := range map[string][]types.Type{
		ShowFunc:    {types.NewSlice(types.Universe.Lookup("any").Type())},
		DefinedFunc: {types.Typ[types.String]},
		UnreadFunc:  {types.Typ[types.String], errorType},
	} {
		var vars []*types.Var
		for _, t := range parameters {
			vars = append(vars, types.NewParam(token.NoPos, pkg, "", t))
		}
		pkg.Scope().Insert(types.NewFunc(token.NoPos, pkg, name, types.NewSignatureType(nil, nil, nil, types.NewTuple(vars...), nil, name == ShowFunc)))
	}
	return pkg
}()

// A ShowMode says what becomes of the values of a trailing expression.
type ShowMode int

// The modes.
const (
	ShowNothing      ShowMode = iota // there are no values
	ShowValues                       // all are shown
	ShowUnlessError                  // the last is an error, which fails the cell; the others are shown
	ShowOnlyTheError                 // likewise, but the others are not worth showing
)

func identAt(pos token.Pos, name string) *ast.Ident { return &ast.Ident{NamePos: pos, Name: name} }

func callAt(pos token.Pos, fun ast.Expr, args ...ast.Expr) *ast.CallExpr {
	return &ast.CallExpr{Fun: fun, Lparen: pos, Args: args, Rparen: pos}
}

// notify returns a call of an intrinsic with a variable's name.
func notify(pos token.Pos, intrinsic, name string, more ...ast.Expr) ast.Stmt {
	quoted := &ast.BasicLit{ValuePos: pos, Kind: token.STRING, Value: strconv.Quote(name)}
	return &ast.ExprStmt{X: callAt(pos, identAt(pos, intrinsic), append([]ast.Expr{quoted}, more...)...)}
}

func discard(pos token.Pos, value ast.Expr) *ast.AssignStmt {
	return &ast.AssignStmt{Lhs: []ast.Expr{identAt(pos, "_")}, TokPos: pos, Tok: token.ASSIGN, Rhs: []ast.Expr{value}}
}

// instrument adds the notebook's rules to the cell's statements, before they are checked.
func (u *Unit) instrument() {
	block := u.body.function().Body
	u.wrapTrailing(block.List)
	var list []ast.Stmt
	for _, d := range u.plan.fresh {
		for _, name := range u.plan.errorChecks[d.Start] {
			list = append(list, notify(u.body.tokens.Pos(u.body.prefix+d.Start), UnreadFunc, name, identAt(block.Lbrace, name)))
		}
	}
	for _, s := range block.List {
		eachStatementList(s, func(nested *[]ast.Stmt) {
			var with []ast.Stmt
			for _, s := range *nested {
				with = append(with, s)
				with = append(with, u.errorChecksAfter(s)...)
			}
			*nested = with
		})
		list = append(list, s)
		for _, id := range definedBy(s) {
			// This counts as a use now, and finish turns it into the store to the top-level variable.
			export := discard(s.End(), identAt(s.End(), id.Name))
			u.exports = append(u.exports, export)
			list = append(list, export, notify(s.End(), DefinedFunc, id.Name))
		}
		list = append(list, u.errorChecksAfter(s)...)
	}
	end := block.Rbrace
	sizeof := &ast.SelectorExpr{X: identAt(end, Mark+"unsafe"), Sel: identAt(end, "Sizeof")}
	list = append(list, discard(end, callAt(end, sizeof, identAt(end, Mark+"hoist"))))
	block.List = list
}

func (u *Unit) errorChecksAfter(s ast.Stmt) []ast.Stmt {
	var checks []ast.Stmt
	for _, name := range u.plan.errorChecks[u.body.Offset(s.Pos())] {
		checks = append(checks, notify(s.Pos(), UnreadFunc, name, identAt(s.End(), name)))
	}
	return checks
}

// eachStatementList visits the lists of statements in n, innermost first, but for those of function literals.
func eachStatementList(n ast.Node, visit func(*[]ast.Stmt)) {
	var lists []*[]ast.Stmt
	ast.Inspect(n, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.BlockStmt:
			lists = append(lists, &n.List)
		case *ast.CaseClause:
			lists = append(lists, &n.Body)
		case *ast.CommClause:
			lists = append(lists, &n.Body)
		case ast.Expr:
			return false
		}
		return true
	})
	for _, list := range slices.Backward(lists) {
		visit(list)
	}
}

// wrapTrailing hands the last expression to ShowFunc. Whether a call has values is not known until
// the first attempt has been checked.
func (u *Unit) wrapTrailing(list []ast.Stmt) {
	if len(list) == 0 {
		return
	}
	last := list[len(list)-1]
	switch s := last.(type) {
	case *ast.ExprStmt:
		u.trailing = []ast.Expr{s.X}
	case *ast.AssignStmt:
		if id, ok := s.Rhs[0].(*ast.Ident); ok && id.Name == listName {
			u.trailing = s.Lhs
		}
	}
	if u.trailing == nil {
		return
	}
	if u.Show = u.plan.show; u.trailingCall() == nil && !u.plan.settled {
		u.Show = ShowValues
	}
	if u.Show != ShowNothing {
		end := u.trailing[len(u.trailing)-1].End()
		list[len(list)-1] = &ast.ExprStmt{X: &ast.CallExpr{Fun: identAt(last.Pos(), ShowFunc), Lparen: last.Pos(), Args: u.trailing, Rparen: end}}
	}
}

func (u *Unit) trailingCall() *ast.CallExpr {
	if len(u.trailing) != 1 {
		return nil
	}
	call, _ := ast.Unparen(u.trailing[0]).(*ast.CallExpr)
	return call
}

func (u *Unit) decideShow() ShowMode {
	if u.trailing == nil {
		return ShowNothing
	}
	call, last := u.trailingCall(), u.Info.TypeOf(u.trailing[len(u.trailing)-1])
	results, several := last.(*types.Tuple)
	if several && results.Len() > 0 {
		last = results.At(results.Len() - 1).Type()
	}
	switch {
	case call != nil && (last == nil || several && results.Len() == 0):
		return ShowNothing
	case !types.Identical(last, errorType), call == nil && len(u.trailing) == 1, call != nil && u.Info.Types[call.Fun].IsType():
		return ShowValues
	case several && results.Len() == 2 && slices.Contains([]string{"n", "nn", "written"}, results.At(0).Name()) && results.At(0).Pkg().Path() != "main":
		return ShowOnlyTheError // nobody wants the count of bytes that Println wrote
	}
	return ShowUnlessError
}

// Silenced reports whether a semicolon after the trailing expression asks for it not to be shown.
func (u *Unit) Silenced() bool {
	if u.trailing == nil {
		return false
	}
	return strings.HasPrefix(strings.TrimLeft(u.plan.statements[u.body.Offset(u.trailing[len(u.trailing)-1].End()):], " \t"), ";")
}
