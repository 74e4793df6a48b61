package parameter

import (
	"go/ast"
	"go/parser"
	"go/token"
	"slices"

	"github.com/gmckernel/gmckernel/interp/internal/source"
)

// A Cell describes the cell that holds the parameters.
type Cell struct {
	// Names are the variables and constants that it declares or assigns to.
	Names []string
	// Read holds the names that it reads as it runs, and so before they are overridden.
	Read map[string]bool
}

// Describe reads the Go of a cell that has compiled.
func Describe(code string) Cell {
	text := &source.Cell{Text: code}
	spans, _ := source.Split(text)
	declarations := "package main\n"
	for _, span := range spans {
		if span.Keyword != token.PACKAGE && span.Keyword != token.IMPORT {
			declarations += code[span.Start:span.End] + "\n"
		}
	}
	c := Cell{Read: map[string]bool{}}
	file, _ := parser.ParseFile(token.NewFileSet(), "", declarations+"func main() {"+source.Statements(text, spans)+"\n}", parser.SkipObjectResolution)
	for i, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.GenDecl:
			c.addValues(decl)
		case *ast.FuncDecl:
			if i == len(file.Decls)-1 && decl.Body != nil {
				c.addStatements(decl.Body.List)
			} else if decl.Name.Name == "main" && decl.Body != nil {
				c.addReads(decl.Body)
			}
		}
	}
	return c
}

func (c *Cell) addName(e ast.Expr) {
	if id, ok := e.(*ast.Ident); ok && id.Name != "_" && !slices.Contains(c.Names, id.Name) {
		c.Names = append(c.Names, id.Name)
	}
}

func (c *Cell) addValues(decl *ast.GenDecl) {
	for _, spec := range decl.Specs {
		if spec, ok := spec.(*ast.ValueSpec); ok {
			for _, id := range spec.Names {
				c.addName(id)
			}
			for _, value := range spec.Values {
				// A constant is computed again when one that it uses is redefined.
				if decl.Tok == token.VAR {
					c.addReads(value)
				}
			}
		}
	}
}

func (c *Cell) addStatements(statements []ast.Stmt) {
	for _, statement := range statements {
		assign, ok := statement.(*ast.AssignStmt)
		if !ok {
			c.addReads(statement)
			continue
		}
		for _, target := range assign.Lhs {
			c.addName(target)
		}
		for _, value := range assign.Rhs {
			// A function reads its variables when it is called.
			if _, isFunc := value.(*ast.FuncLit); !isFunc {
				c.addReads(value)
			}
		}
	}
}

func (c *Cell) addReads(n ast.Node) {
	ast.Inspect(n, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.SelectorExpr:
			c.addReads(n.X)
			return false
		case *ast.Ident:
			c.Read[n.Name] = true
		}
		return true
	})
}
