// Package symbols is the vocabulary of the generated tables in the folders below it.
package symbols

import (
	"embed"
	"go/token"
	"reflect"
	"strconv"
)

// A Package is the generated data of one package.
type Package struct {
	Path string
	// Importable is false for a package that only lends types to the others.
	Importable bool
	// Stub names the file in Stubs that holds the declarations.
	Stubs *embed.FS
	Stub  string
	// Overlay names the folder that holds the package's generic code, if it has any.
	Overlay string
	// Lookup returns a function, a pointer to a variable, or the value of a constant that depends on
	// the platform. For a type it returns a nil pointer to it, or its reflect.Type. Otherwise it returns nil.
	Lookup func(name string) any
}

// Type returns the type that the package declares by that name, or nil.
func (p *Package) Type(name string) reflect.Type {
	switch symbol := p.Lookup(name).(type) {
	case nil:
		return nil
	case reflect.Type:
		return symbol
	default:
		return reflect.TypeOf(symbol).Elem()
	}
}

// An Omission says why a name, or with no Name a package and those below it, is left out.
type Omission struct{ Path, Name, Reason string }

// PlatformValue stands in a stub for the value of a constant that depends on the platform.
const PlatformValue = "platformValue"

// Literal returns the source text for such a constant, as Lookup returned it.
func Literal(value any) (token.Token, string) {
	switch v := value.(type) {
	case string:
		return token.STRING, strconv.Quote(v)
	case rune:
		return token.CHAR, strconv.QuoteRune(v)
	case int64:
		return token.INT, strconv.FormatInt(v, 10)
	default:
		return token.INT, strconv.FormatUint(value.(uint64), 10)
	}
}

// Field returns the type of a field of the struct type t.
func Field(t reflect.Type, name string) reflect.Type {
	f, _ := t.FieldByName(name)
	return f.Type
}

// Method returns the type of a method of t or *t. Unless t is an interface, the receiver is its first parameter.
func Method(t reflect.Type, name string) reflect.Type {
	if t.Kind() != reflect.Interface {
		t = reflect.PointerTo(t)
	}
	m, _ := t.MethodByName(name)
	return m.Type
}
