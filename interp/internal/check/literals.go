package check

import (
	"go/ast"
	"go/types"
	"strings"

	"github.com/gmckernel/gmckernel/interp/internal/source"
)

// go/types takes all packages named main for one, but for a single rule: a struct literal without
// keys cannot set the unexported fields of another. Such a literal is given keys, and checked again.

// wantsKeys reports whether an error comes from that rule, and notes the literal if so.
func (u *Unit) wantsKeys(piece *Piece, e types.Error) bool {
	if !strings.HasPrefix(e.Msg, "implicit assignment to unexported field") {
		return false
	}
	u.unkeyed = append(u.unkeyed, unkeyed{piece, e})
	return true
}

type unkeyed struct {
	piece *Piece
	err   types.Error
}

// learnKeys runs once the literals have their types, and reports whether any is to get keys.
func (u *Unit) learnKeys() bool {
	before := len(u.plan.keys)
	for _, k := range u.unkeyed {
		var literal *ast.CompositeLit
		for n := range ast.Preorder(k.piece.File) {
			if l, ok := n.(*ast.CompositeLit); ok && l.Lbrace < k.err.Pos && k.err.Pos < l.Rbrace {
				literal = l // the innermost comes last
			}
		}
		t := u.Info.TypeOf(literal).Underlying()
		if pointer, ok := t.(*types.Pointer); ok {
			t = pointer.Elem().Underlying()
		}
		switch s, ok := t.(*types.Struct); {
		case !ok || s.Field(0).Pkg().Path() != "main":
			u.file(k.piece, k.err)
		case s.NumFields() == len(literal.Elts): // otherwise that has been reported
			u.plan.keys[source.Location{Cell: k.piece.Cell, Offset: k.piece.Offset(literal.Lbrace)}] = s
		}
	}
	return len(u.plan.keys) > before
}

func (u *Unit) addKeys(piece *Piece) {
	if len(u.plan.keys) == 0 {
		return
	}
	for n := range ast.Preorder(piece.File) {
		literal, ok := n.(*ast.CompositeLit)
		if !ok {
			continue
		}
		if s := u.plan.keys[source.Location{Cell: piece.Cell, Offset: piece.Offset(literal.Lbrace)}]; s != nil {
			var keyed []ast.Expr
			for i, value := range literal.Elts {
				if name := s.Field(i).Name(); name != "_" {
					keyed = append(keyed, &ast.KeyValueExpr{Key: identAt(value.Pos(), name), Colon: value.Pos(), Value: value})
				}
			}
			literal.Elts = keyed
		}
	}
}
