package editor

import (
	"fmt"
	"go/ast"
	"go/scanner"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/gmckernel/gmckernel/gmcstdlib"
	"github.com/gmckernel/gmckernel/interp/internal/check"
)

// document returns what the source says about obj, and a line on where it comes from.
func (s *site) document(obj types.Object) (doc gmcstdlib.Document, origin string) {
	switch {
	case obj.Pkg() == nil:
		return gmcstdlib.Doc("builtin", obj.Name()), ""
	case isUsers(obj):
		return s.usersDocument(obj)
	}
	path, name := obj.Pkg().Path(), obj.Name()
	if owner := ownerOf(obj); owner != nil {
		name = owner.Name() + "." + name
	}
	doc, origin = gmcstdlib.Doc(path, name), fmt.Sprintf("%s.%s is in package %q.", obj.Pkg().Name(), name, path)
	if doc.Comment == "" && !strings.Contains(path, "/gmcstdlib/") {
		origin += fmt.Sprintf(" See https://pkg.go.dev/%s#%s", path, name)
	}
	return doc, origin
}

// ownerOf returns the type that declares a method or a field of a package, or nil.
func ownerOf(obj types.Object) *types.TypeName {
	if f, ok := obj.(*types.Func); ok && f.Signature().Recv() != nil {
		return namedType(f.Signature().Recv().Type())
	}
	if field, ok := obj.(*types.Var); ok && field.IsField() {
		scope := obj.Pkg().Scope()
		for _, name := range scope.Names() {
			owner, isType := scope.Lookup(name).(*types.TypeName)
			if !isType || owner.IsAlias() {
				continue
			}
			if s := structOf(owner.Type()); s != nil && slices.Contains(slices.Collect(s.Fields()), field.Origin()) {
				return owner
			}
		}
	}
	return nil
}

func (s *site) usersDocument(obj types.Object) (doc gmcstdlib.Document, origin string) {
	piece := s.env.PieceAt(obj.Pos())
	if at := s.env.Locate(obj.Pos()); at.Cell != nil {
		line, _ := at.Position()
		origin = fmt.Sprintf("Declared in %s, line %d.", at.Cell.Name, line)
	} else if i := slices.IndexFunc(s.Pieces, func(p *check.Piece) bool { return p.File.FileStart <= obj.Pos() && obj.Pos() <= p.File.FileEnd }); i >= 0 {
		piece = s.Pieces[i]
	} else {
		return doc, ""
	}
	text, offset := piece.Cell.Text, piece.Offset(obj.Pos())
	v, isVar := obj.(*types.Var)
	// A parameter, or a field on the line of its struct, would find the comment of what declares it.
	if !isVar || !strings.ContainsAny(text[lineStart(text, offset):offset], "({") {
		doc.Comment = commentOn(text, offset)
	}
	if piece.Decl != nil && (!isVar || v.Kind() == types.PackageVar) && !strings.Contains(piece.Decl.Text(), placeholder) {
		doc.Source = piece.Decl.Text()
	}
	return doc, origin
}

// commentOn returns the comment just above the line that holds an offset, or else the one at its end.
func commentOn(text string, offset int) string {
	file := token.NewFileSet().AddFile("", -1, len(text))
	var s scanner.Scanner
	s.Init(file, []byte(text), nil, scanner.ScanComments)
	var group ast.CommentGroup
	line := 1 + strings.Count(text[:offset], "\n")
	codeLine, groupEnd := 0, 0
	for pos, tok, literal := s.Scan(); tok != token.EOF; pos, tok, literal = s.Scan() {
		at := file.PositionFor(pos, false).Line
		switch isComment := tok == token.COMMENT; {
		case at >= line && groupEnd == line-1 && group.List != nil:
			return group.Text()
		case at > line:
			return ""
		case at == line && isComment:
			return (&ast.CommentGroup{List: []*ast.Comment{{Text: literal}}}).Text()
		case !isComment:
			codeLine, group.List = at, nil
		case at > codeLine && !strings.HasPrefix(literal, "// %%"):
			if at > groupEnd+1 {
				group.List = nil
			}
			group.List, groupEnd = append(group.List, &ast.Comment{Text: literal}), at+strings.Count(literal, "\n")
		}
	}
	return ""
}
