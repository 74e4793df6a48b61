package lower

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// The language does not say whether `total + next()` reads total before or after the call. go/ssa
// reads it before. The compiler makes a statement's calls first, and programs come to rely on that,
// so this file moves reads to where the compiler has them.

// statementsOf returns, in order, the statements and conditions of a function that hold no other.
func statementsOf(fn *ssa.Function) []ast.Node {
	var list []ast.Node
	var body *ast.BlockStmt
	switch syntax := fn.Syntax().(type) {
	case *ast.FuncDecl:
		body = syntax.Body
	case *ast.FuncLit:
		body = syntax.Body
	case *ast.RangeStmt:
		body = syntax.Body
	default:
		return nil
	}
	ast.Inspect(body, func(n ast.Node) bool {
		switch n.(type) {
		case *ast.AssignStmt, *ast.ReturnStmt, *ast.SendStmt, *ast.IncDecStmt, *ast.ValueSpec, ast.Expr:
			list = append(list, n)
			return false
		}
		return true
	})
	return slices.DeleteFunc(list, func(n ast.Node) bool { return !hasCall(n) })
}

func hasCall(n ast.Node) bool {
	for n := range ast.Preorder(n) {
		if unary, ok := n.(*ast.UnaryExpr); ok && unary.Op == token.ARROW {
			return true
		} else if _, ok := n.(*ast.CallExpr); ok {
			return true
		}
	}
	return false
}

// compilerOrder returns a block's instructions with each read as late in its statement as it can be.
func compilerOrder(instrs []ssa.Instruction, statements []ast.Node) []ssa.Instruction {
	statementAt := func(instr ssa.Instruction) ast.Node {
		i, _ := slices.BinarySearchFunc(statements, instr.Pos(), func(n ast.Node, pos token.Pos) int { return int(n.End() - 1 - pos) })
		if i < len(statements) && statements[i].Pos() <= instr.Pos() {
			return statements[i]
		}
		return nil
	}
	lastCall := map[ast.Node]int{}
	for i, instr := range instrs {
		if s := statementAt(instr); s != nil && mayChangeMemory(instr) {
			lastCall[s] = i
		}
	}
	if len(lastCall) == 0 {
		return instrs
	}
	o := ordering{waiting: map[ssa.Instruction]bool{}, fills: map[ssa.Value][]ssa.Instruction{}}
	until := -1 // the last call of the statement that has reads waiting
	for i, instr := range instrs {
		last, hasCalls := lastCall[statementAt(instr)]
		if isRead(instr) && (hasCalls && i < last || instr.Pos() == token.NoPos && i < until && o.needsWaiting(instr)) {
			until = max(until, last)
			o.hold(instr)
			continue
		}
		if _, isStore := instr.(*ssa.Store); isStore && !isRead(instr) {
			o.releaseAll()
		}
		if o.emit(instr); i == until {
			o.releaseAll()
		}
	}
	return o.done
}

type ordering struct {
	done, held []ssa.Instruction
	waiting    map[ssa.Instruction]bool
	fills      map[ssa.Value][]ssa.Instruction // the waiting stores into each composite literal
}

func (o *ordering) hold(instr ssa.Instruction) {
	o.held, o.waiting[instr] = append(o.held, instr), true
	if store, ok := instr.(*ssa.Store); ok {
		o.fills[literalOf(store.Addr)] = append(o.fills[literalOf(store.Addr)], instr)
	}
}

// needs returns the waiting instructions that must come before instr.
func (o *ordering) needs(instr ssa.Instruction) []ssa.Instruction {
	var needed []ssa.Instruction
	for _, operand := range instr.Operands(nil) {
		if definition, ok := (*operand).(ssa.Instruction); ok && o.waiting[definition] {
			needed = append(needed, definition)
		}
		switch instr := instr.(type) {
		case *ssa.FieldAddr, *ssa.IndexAddr:
		case *ssa.Store:
			if operand == &instr.Val {
				needed = append(needed, o.fills[literalOf(*operand)]...)
			}
		default:
			needed = append(needed, o.fills[literalOf(*operand)]...)
		}
	}
	return slices.DeleteFunc(needed, func(n ssa.Instruction) bool { return !o.waiting[n] })
}

func (o *ordering) needsWaiting(instr ssa.Instruction) bool { return len(o.needs(instr)) > 0 }

func (o *ordering) emit(instr ssa.Instruction) {
	delete(o.waiting, instr)
	for _, needed := range o.needs(instr) {
		if o.waiting[needed] {
			o.emit(needed)
		}
	}
	o.done = append(o.done, instr)
}

func (o *ordering) releaseAll() {
	for _, instr := range o.held {
		if o.waiting[instr] {
			o.emit(instr)
		}
	}
	o.held = nil
}

func mayChangeMemory(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.Call:
		if builtin, ok := instr.Call.Value.(*ssa.Builtin); ok {
			return builtin.Name() == "copy" || builtin.Name() == "append"
		}
		// Package math changes nothing, and objectives call it all the time.
		fn, ok := instr.Call.Value.(*ssa.Function)
		return !ok || fn.Pkg == nil || fn.Pkg.Pkg.Path() != "math"
	case *ssa.UnOp:
		return instr.Op == token.ARROW
	}
	return false
}

// isRead reports whether the compiler leaves an instruction until after the statement's calls.
func isRead(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.BinOp: // the key of m[i+1] = f() is the exception
		return !slices.ContainsFunc(*instr.Referrers(), func(user ssa.Instruction) bool {
			update, ok := user.(*ssa.MapUpdate)
			return ok && update.Key == instr
		})
	case *ssa.FieldAddr, *ssa.IndexAddr, *ssa.Field, *ssa.Index, *ssa.ChangeType, *ssa.MakeInterface, *ssa.ChangeInterface:
		return true
	case *ssa.Lookup:
		return !instr.CommaOk
	case *ssa.UnOp:
		return instr.Op != token.ARROW
	case *ssa.Convert:
		return is(instr.Type(), types.IsNumeric)
	case *ssa.Slice:
		return literalOf(instr.X) != nil
	case *ssa.Store:
		return literalOf(instr.Addr) != nil
	}
	return false
}

// literalOf returns the composite literal under construction that an address points into, or nil.
func literalOf(address ssa.Value) ssa.Value {
	switch v := address.(type) {
	case *ssa.FieldAddr:
		return literalOf(v.X)
	case *ssa.IndexAddr:
		return literalOf(v.X)
	case *ssa.Alloc:
		if v.Comment == "complit" || v.Comment == "slicelit" || v.Comment == "varargs" {
			return v
		}
	}
	return nil
}
