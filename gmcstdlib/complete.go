package gmcstdlib

import (
	"go/ast"
	"go/token"
	"reflect"
	"strconv"

	"github.com/gmckernel/gmckernel/gmcstdlib/internal/symbols"
)

// completeStub adds to a stub what depends on the platform or on Go's patch release, and so cannot
// be generated ahead: the values of some constants, and the unexported fields of structs.
func completeStub(file *ast.File, data *symbols.Package) {
	for _, decl := range file.Decls {
		general, ok := decl.(*ast.GenDecl)
		if !ok {
			continue
		}
		switch spec := general.Specs[0].(type) {
		case *ast.ValueSpec:
			if general.Tok != token.CONST {
				continue
			}
			if id, ok := spec.Values[0].(*ast.Ident); ok && id.Name == symbols.PlatformValue {
				kind, text := symbols.Literal(data.Lookup(spec.Names[0].Name))
				spec.Values[0] = &ast.BasicLit{ValuePos: id.Pos(), Kind: kind, Value: text}
			}
		case *ast.TypeSpec:
			if s, ok := spec.Type.(*ast.StructType); ok && !spec.Assign.IsValid() {
				s.Fields.List = allFields(data.Type(spec.Name.Name), s.Fields.List, s.Pos())
			}
		}
	}
}

// allFields returns one field for each of the compiled struct t: the declared one, or a placeholder.
func allFields(t reflect.Type, declared []*ast.Field, pos token.Pos) []*ast.Field {
	byName := make(map[string]*ast.Field, len(declared))
	for _, f := range declared {
		byName[fieldName(f)] = f
	}
	fields := make([]*ast.Field, t.NumField())
	for i := range fields {
		compiled := t.Field(i)
		if fields[i] = byName[compiled.Name]; fields[i] != nil {
			continue
		}
		name := compiled.Name
		if compiled.IsExported() {
			name = "_" // only some platforms have it, so the stub does not know its type
		}
		fields[i] = &ast.Field{Names: []*ast.Ident{{NamePos: pos, Name: name}}, Type: placeholder(compiled.Type, pos)}
	}
	return fields
}

func fieldName(f *ast.Field) string {
	if len(f.Names) > 0 {
		return f.Names[0].Name
	}
	return typeName(f.Type)
}

// typeName returns the bare name in a receiver's or an embedded field's type: T for *p.T[E].
func typeName(expr ast.Expr) string {
	switch e := expr.(type) {
	case *ast.Ident:
		return e.Name
	case *ast.SelectorExpr:
		return e.Sel.Name
	case *ast.StarExpr:
		return typeName(e.X)
	case *ast.IndexExpr:
		return typeName(e.X)
	case *ast.IndexListExpr:
		return typeName(e.X)
	}
	return ""
}

// placeholder returns a type that needs no import and has the size, alignment, pointers and
// comparability of t.
func placeholder(t reflect.Type, pos token.Pos) ast.Expr {
	ident := func(name string) ast.Expr { return &ast.Ident{NamePos: pos, Name: name} }
	switch t.Kind() {
	case reflect.Pointer, reflect.UnsafePointer, reflect.Chan:
		return &ast.StarExpr{Star: pos, X: ident("byte")}
	case reflect.Func, reflect.Map:
		return &ast.FuncType{Func: pos, Params: &ast.FieldList{}}
	case reflect.Interface:
		return ident("any")
	case reflect.Slice:
		return &ast.ArrayType{Lbrack: pos, Elt: ident("byte")}
	case reflect.Array:
		length := &ast.BasicLit{ValuePos: pos, Kind: token.INT, Value: strconv.Itoa(t.Len())}
		return &ast.ArrayType{Lbrack: pos, Len: length, Elt: placeholder(t.Elem(), pos)}
	case reflect.Struct:
		return &ast.StructType{Struct: pos, Fields: &ast.FieldList{List: allFields(t, nil, pos)}}
	default:
		return ident(t.Kind().String())
	}
}
