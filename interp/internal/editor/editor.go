// Package editor completes and explains the names in a cell that is being typed. It runs no code.
//
// Half-typed text rarely parses, so it is first mended: cut at the cursor, and given the brackets and
// the ends of statements that it lacks. The type checker then says what the syntax around the cursor
// means. Offsets in this package count bytes.
package editor

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"unicode"

	"github.com/gmckernel/gmckernel/interp/internal/check"
	"github.com/gmckernel/gmckernel/interp/internal/magic"
	"github.com/gmckernel/gmckernel/interp/internal/source"
)

// An Editor answers for one session. The Env must not change during a call.
type Editor struct {
	Env    *check.Env
	Magics magic.Table
}

// A site is a place in a checked cell.
type site struct {
	*check.Analysis
	env   *check.Env
	piece *check.Piece
	pos   token.Pos
}

// analyze checks text and finds an offset in it. The caller releases the site, unless it is nil.
func (e Editor) analyze(text string, offset int) *site {
	analysis, err := e.Env.Analyze(&source.Cell{Text: text})
	if err != nil {
		return nil
	}
	s := &site{Analysis: analysis, env: e.Env}
	if s.piece, s.pos = analysis.At(offset); s.piece == nil {
		analysis.Release()
		return nil
	}
	return s
}

// path returns the last, and so the innermost, node that passes the test, then the nodes around it.
// It leaves out the calls that the interpreter adds to a cell.
func (s *site) path(test func(ast.Node) bool) (path []ast.Node) {
	ast.PreorderStack(s.piece.File, nil, func(n ast.Node, around []ast.Node) bool {
		if !isAdded(n) && test(n) {
			path = append(slices.Clone(around), n)
		}
		return true
	})
	slices.Reverse(path)
	return slices.DeleteFunc(path, isAdded)
}

func isAdded(n ast.Node) bool {
	switch n := n.(type) {
	case *ast.CallExpr:
		return isAdded(n.Fun)
	case *ast.SelectorExpr:
		return isAdded(n.X)
	case *ast.Ident:
		return strings.HasPrefix(n.Name, check.Mark)
	}
	return false
}

// pathToName returns the path from the identifier of that name which starts at the site, or nil.
func (s *site) pathToName(name string) []ast.Node {
	return s.path(func(n ast.Node) bool {
		id, ok := n.(*ast.Ident)
		return ok && id.Pos() == s.pos && id.Name == name
	})
}

// isUsers reports whether a cell declared obj.
func isUsers(obj types.Object) bool { return obj.Pkg() != nil && obj.Pkg().Path() == "main" }

// isVisible reports whether a cell can name obj, which is a member of a package or a type.
func isVisible(obj types.Object) bool {
	return obj.Exported() || obj.Name() != "_" && (obj.Pkg() == nil || isUsers(obj))
}

func isNameRune(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

// wordAt returns the bounds of the letters and digits around an offset.
func wordAt(text string, offset int) (start, end int) {
	return len(strings.TrimRightFunc(text[:offset], isNameRune)), len(text) - len(strings.TrimLeftFunc(text[offset:], isNameRune))
}

func lineStart(text string, offset int) int { return strings.LastIndexByte(text[:offset], '\n') + 1 }
