package check

import "go/ast"

// keepDefers works around go/ssa, which drops a function's deferred calls when all its defer
// statements are in the body of a range over a function. Such a function gets one of its own.
func keepDefers(file *ast.File) {
	bodies := map[*ast.BlockStmt]bool{}
	ast.PreorderStack(file, nil, func(n ast.Node, stack []ast.Node) bool {
		if _, ok := n.(*ast.DeferStmt); !ok {
			return true
		}
		var body *ast.BlockStmt
		inRange := false
		for _, outer := range stack {
			switch outer := outer.(type) {
			case *ast.FuncDecl:
				body, inRange = outer.Body, false
			case *ast.FuncLit:
				body, inRange = outer.Body, false
			case *ast.RangeStmt:
				inRange = true
			}
		}
		bodies[body] = bodies[body] || inRange
		return true
	})
	for body, needed := range bodies {
		if at := body.Lbrace; needed {
			nothing := &ast.FuncLit{Type: &ast.FuncType{Func: at, Params: &ast.FieldList{Opening: at, Closing: at}}, Body: &ast.BlockStmt{Lbrace: at, Rbrace: at}}
			body.List = append([]ast.Stmt{&ast.DeferStmt{Defer: at, Call: callAt(at, nothing)}}, body.List...)
		}
	}
}
