package check

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"strings"

	"github.com/gmckernel/gmckernel/gmcstdlib"
	"github.com/gmckernel/gmckernel/interp/internal/source"
)

// Mark begins every name that the interpreter adds to a cell. It is a letter that no one types.
const Mark = "ǂ"

// BodyName is the name of the function that holds a cell's statements.
const BodyName = Mark + "cell"

const listName = Mark + "list"

const clause = "package main; "

// parsePiece parses text, which stands for the cell from start on, between a prefix and a suffix.
// The piece is usable even if there are problems.
func parsePiece(cell *source.Cell, start int, prefix, text, suffix string) (*Piece, source.Problems) {
	file, err := parser.ParseFile(gmcstdlib.Fset, "", clause+prefix+text+suffix, parser.SkipObjectResolution)
	p := &Piece{
		File: file, Cell: cell, tokens: gmcstdlib.Fset.File(file.FileStart),
		start: start, end: start + len(text), prefix: len(clause) + len(prefix),
	}
	var list scanner.ErrorList
	if !errors.As(err, &list) {
		return p, nil
	}
	// Later syntax errors are mostly echoes of the first.
	offset, message := p.Offset(p.tokens.Pos(list[0].Pos.Offset)), list[0].Msg
	if end := start + len(strings.TrimRight(text, " \t\r\n")); offset >= end {
		offset = end
		message = strings.NewReplacer("found '}'", "found the end of the cell", "found 'EOF'", "found the end of the cell").Replace(message)
	}
	if strings.HasPrefix(message, "expected declaration") {
		message = "unexpected text after a closing brace; check that the braces match"
	}
	return p, source.Problems{{At: source.Location{Cell: cell, Offset: offset}, Message: "syntax error: " + message}}
}

// forget frees the positions of pieces that will not be committed.
func forget(pieces ...*Piece) {
	for _, p := range pieces {
		gmcstdlib.Fset.RemoveFile(p.tokens)
	}
}

func parseDecl(d *Decl) (*Piece, source.Problems) {
	p, problems := parsePiece(d.Cell, d.Start, "", d.Text(), "\n")
	p.Decl = d
	return p, problems
}

func parseStatements(cell *source.Cell, text string) (*Piece, source.Problems) {
	p, problems := parsePiece(cell, 0, "func "+BodyName+"() {", text, "\n}")
	if problems != nil {
		// A last line such as `res, err` is no Go, but it parses as the start of an assignment.
		if list, left := parsePiece(cell, 0, "func "+BodyName+"() {", text[:source.End(text)], " = "+listName+"\n}"); left == nil {
			p, problems = list, nil
		}
	}
	if len(p.File.Decls) > 1 && problems == nil {
		at := source.Location{Cell: cell, Offset: p.Offset(p.File.Decls[0].End() - 1)}
		problems = source.Problems{{At: at, Message: "syntax error: unexpected }"}}
	}
	return p, problems
}

// function returns the function that a piece consists of.
func (p *Piece) function() *ast.FuncDecl { return p.File.Decls[0].(*ast.FuncDecl) }

// declaredNames returns the identifiers that a piece declares at top level.
func declaredNames(decls ...ast.Decl) []*ast.Ident {
	var names []*ast.Ident
	for _, decl := range decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			names = append(names, decl.Name)
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				switch spec := spec.(type) {
				case *ast.ValueSpec:
					names = append(names, spec.Names...)
				case *ast.TypeSpec:
					names = append(names, spec.Name)
				}
			}
		}
	}
	return names
}

// receiverName returns the name of the type on which a piece declares a method, or "".
func receiverName(file *ast.File) string {
	for _, decl := range file.Decls {
		if f, ok := decl.(*ast.FuncDecl); ok && f.Recv.NumFields() > 0 {
			for n := range ast.Preorder(f.Recv.List[0].Type) {
				if id, ok := n.(*ast.Ident); ok {
					return id.Name
				}
			}
		}
	}
	return ""
}

// key returns the name under which the session knows an identifier that d declares, or "" if no
// later cell can refer to it.
func (d *Decl) key(id *ast.Ident) string {
	switch {
	case id.Name == "_", id.Name == "init" && d.receiver == "" && d.Keyword == token.FUNC:
		return ""
	case d.receiver != "":
		return d.receiver + "." + id.Name
	}
	return id.Name
}

// mentions adds the identifiers in n that could refer to a top-level name. The value says whether
// the name comes before a dot, as a package would.
func mentions(n ast.Node, names map[string]bool) map[string]bool {
	ast.Inspect(n, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.File:
			for _, decl := range n.Decls {
				mentions(decl, names)
			}
			return false
		case *ast.SelectorExpr:
			if id, ok := n.X.(*ast.Ident); ok {
				names[id.Name] = true
			} else {
				mentions(n.X, names)
			}
			return false
		case *ast.Ident:
			if _, seen := names[n.Name]; !seen {
				names[n.Name] = false
			}
		}
		return true
	})
	return names
}

// definedBy returns the variables that a top-level statement declares or, with :=, may declare.
func definedBy(s ast.Stmt) []*ast.Ident {
	var names []*ast.Ident
	switch s := s.(type) {
	case *ast.LabeledStmt:
		return definedBy(s.Stmt)
	case *ast.DeclStmt:
		if general, ok := s.Decl.(*ast.GenDecl); ok && general.Tok == token.VAR {
			names = declaredNames(general)
		}
	case *ast.AssignStmt:
		for _, lhs := range s.Lhs {
			if id, ok := lhs.(*ast.Ident); ok && s.Tok == token.DEFINE {
				names = append(names, id)
			}
		}
	}
	var named []*ast.Ident
	for _, id := range names {
		if id.Name != "_" {
			named = append(named, id)
		}
	}
	return named
}
