package magic

import (
	"go/ast"
	"go/scanner"
	"go/token"
	"strings"
)

// carryReads tells each part which of the variables that it ends by assigning are read by a later one.
// Without that, this cell would fail for never reading its error:
//
//	%time res, err := f()
//	if err != nil { ... }
func carryReads(parts []part) {
	for i := range parts {
		p := &parts[i]
		if p.kind != goPart && p.name != "%time" {
			continue
		}
		statements := parseStatements(p.goText())
		if len(statements) == 0 {
			continue
		}
		last, ok := statements[len(statements)-1].(*ast.AssignStmt)
		if !ok {
			continue
		}
		for _, target := range last.Lhs {
			if id, ok := target.(*ast.Ident); ok && id.Name != "_" && isReadNext(id.Name, parts[i+1:]) {
				p.Code = strings.TrimSuffix(p.Code, "\n") + "\n_ = " + id.Name
			}
		}
	}
}

// isReadNext reports whether the parts mention a name, and first do so other than to assign to it.
func isReadNext(name string, parts []part) bool {
	for _, p := range parts {
		text := p.goText()
		var scan scanner.Scanner
		scan.Init(token.NewFileSet().AddFile("", -1, len(text)), []byte(text), nil, 0)
		found := false
		for _, tok, literal := scan.Scan(); tok != token.EOF; _, tok, literal = scan.Scan() {
			if found && tok != token.COMMA && tok != token.IDENT {
				return tok != token.DEFINE && tok != token.ASSIGN
			}
			found = found || tok == token.IDENT && literal == name
		}
	}
	return false
}
