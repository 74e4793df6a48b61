package check

import (
	"errors"
	"fmt"
	"go/ast"
	"go/types"
	"path"
	"regexp"
	"strings"
	"sync"

	"github.com/gmckernel/gmckernel/gmcstdlib"
	"github.com/gmckernel/gmckernel/interp/internal/source"
)

var preloaded = sync.OnceValue(gmcstdlib.Preloaded)

// report files an error of go/types under the cell, or under the earlier declaration that it breaks.
func (u *Unit) report(err error) {
	var e types.Error
	if !errors.As(err, &e) || strings.HasPrefix(e.Msg, "\t") {
		return // a second line, such as "other declaration of x"
	}
	for _, piece := range u.pieces {
		if piece.tokens == gmcstdlib.Fset.File(e.Pos) && piece.Cell != nil {
			if !u.wantsKeys(piece, e) {
				u.file(piece, e)
			}
			return
		}
	}
	u.problems = append(u.problems, source.Problem{Message: e.Msg})
}

func (u *Unit) file(piece *Piece, e types.Error) {
	problem := source.Problem{At: source.Location{Cell: piece.Cell, Offset: piece.Offset(e.Pos)}, Message: u.explain(piece, e)}
	if !u.plan.again[piece.Decl] {
		u.problems = append(u.problems, problem)
	} else if _, seen := u.failures[piece.Decl]; !seen {
		u.failures[piece.Decl] = problem
	}
}

var (
	earlierType = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\bmain\.(\pL[\pL\d_]*)`) })
	position    = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(` \(declared at [^)]*\)`) })
)

// explain rewords an error for a notebook, where a name can be broken, outdated or not yet imported.
func (u *Unit) explain(piece *Piece, e types.Error) string {
	message := strings.NewReplacer(" in argument to "+ShowFunc, "", "in call to "+ShowFunc+", ", "").Replace(position().ReplaceAllString(e.Msg, ""))
	before, after := piece.Cell.Text[:piece.Offset(e.Pos)], piece.Cell.Text[piece.Offset(e.Pos):]
	if name, ok := strings.CutPrefix(message, "undefined: "); ok {
		rest := strings.TrimLeft(strings.TrimPrefix(after, name), " ")
		if explained := u.explainUndefined(name); explained != message || !strings.HasPrefix(rest, "= ") {
			return explained
		}
		return message + " (declare a variable with :=)"
	}
	if strings.Contains(message, "operator ^ not defined") || strings.Contains(message, "cannot indirect") && strings.HasSuffix(strings.TrimRight(before, " "), "**") {
		return message + " (for a power, use math.Pow)"
	}
	for n := range ast.Preorder(piece.File) {
		if selector, ok := n.(*ast.SelectorExpr); ok && selector.Sel.Pos() == e.Pos && u.Info.TypeOf(selector.X) != nil {
			for _, t := range cellTypesIn(u.Info.TypeOf(selector.X)) {
				if name := t.Name() + "." + selector.Sel.Name; u.whyBroken(name) != nil {
					return u.explainUndefined(name)
				}
			}
		}
	}
	hint := ""
	for _, match := range earlierType().FindAllStringSubmatch(message, -1) {
		if name := match[1]; u.holdsOutdated(piece, name) {
			hint = fmt.Sprintf("\n\ta value here was made before %s was redefined; run the cell that made it again", name)
		}
	}
	return earlierType().ReplaceAllString(message, "$1") + hint
}

// holdsOutdated reports whether the piece uses a variable of an earlier version of the named type.
func (u *Unit) holdsOutdated(piece *Piece, name string) bool {
	current := u.Pkg.Scope().Lookup(name)
	if current == nil {
		current = u.plan.env.object(name)
	}
	for obj := range piece.Uses(piece.File) {
		if _, isVar := obj.(*types.Var); isVar && obj.Type() != nil {
			for _, t := range cellTypesIn(obj.Type()) {
				if t.Name() == name && t != current {
					return true
				}
			}
		}
	}
	return false
}

func (u *Unit) explainUndefined(name string) string {
	if why := u.whyBroken(name); why != nil {
		return Stale(name, why)
	}
	if qualifier, member, ok := strings.Cut(name, "."); ok {
		if pkg, ok := u.Pkg.Scope().Lookup(qualifier).(*types.PkgName); ok {
			if reason, left := gmcstdlib.Unsupported(pkg.Imported().Path(), member); left {
				return fmt.Sprintf("%s is not supported in cells: %s", name, reason)
			}
		}
	}
	if u.preloaded[name] != "" {
		return "use of package " + name + " without selector"
	}
	for _, importPath := range gmcstdlib.Paths() {
		if path.Base(importPath) == name {
			return fmt.Sprintf("undefined: %s (for the package, add import %q)", name, importPath)
		}
	}
	return "undefined: " + name
}

// Stale says that a declaration is broken, and why.
func Stale(name string, why *source.Problem) string {
	// Along a chain of broken callers, the first cause is the one to mend.
	if _, cause, ok := strings.Cut(why.Message, " no longer compiles: "); ok {
		return name + " no longer compiles: " + cause
	}
	return name + " no longer compiles: " + why.Error()
}

// whyBroken returns the reason that an earlier declaration cannot be used, or nil.
func (u *Unit) whyBroken(name string) *source.Problem {
	entry := u.plan.lookup(name)
	if entry == nil || u.plan.declared[name] {
		return nil
	}
	if problem, ok := u.plan.broken[entry.Decl]; ok {
		return &problem
	}
	if u.plan.again[entry.Decl] {
		return nil
	}
	return entry.Broken
}
