package lower

import (
	"fmt"
	"reflect"
	"strings"
)

// yaegi sees a value through its erasure: an unnamed type of the same layout, with no methods,
// interfaces, funcs, maps or channels, since those are where it goes wrong.
type erasure struct {
	text string
	// opaque marks a pointer or a slice whose elements only the host can reach.
	opaque bool
}

const (
	// yaegi allocates every value along a path such as p.a[i] on each call.
	maxErasedSize = 2048
	maxErasedText = 2000
)

// isScalar reports whether yaegi computes with values of type t.
func isScalar(t reflect.Type) bool {
	return t.Kind() <= reflect.Complex128 || t.Kind() == reflect.String
}

// isPlain reports whether yaegi copies values of type t.
func isPlain(t reflect.Type) bool {
	return isScalar(t) || t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice
}

func (l *Linker) erase(t reflect.Type) string {
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice:
		return l.eraseReference(t).text
	case reflect.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), l.erase(t.Elem()))
	case reflect.Struct:
		fields := make([]string, t.NumField())
		for i := range fields {
			fields[i] = fmt.Sprintf("F%d %s", i, l.erase(t.Field(i).Type))
		}
		return "struct{" + strings.Join(fields, "; ") + "}"
	case reflect.Interface:
		return "[2]*uint8"
	case reflect.Func, reflect.Map, reflect.Chan, reflect.UnsafePointer:
		return "*uint8"
	default:
		return t.Kind().String()
	}
}

func (l *Linker) eraseReference(t reflect.Type) *erasure {
	prefix := "*"
	if t.Kind() == reflect.Slice {
		prefix = "[]"
	}
	if e := l.erased[t]; e != nil {
		if e.text == "" { // it is recursive, which an unnamed type cannot be
			e.text, e.opaque = prefix+"uint8", true
		}
		return e
	}
	e := new(erasure)
	l.erased[t] = e
	element := ""
	if t.Elem().Size() <= maxErasedSize {
		element = l.erase(t.Elem())
	}
	switch {
	case e.opaque || element == "" || len(element) > maxErasedText:
		e.text, e.opaque = prefix+"uint8", true
	case prefix == "*" && t.Elem().Kind() == reflect.Array:
		e.text = "*struct{A " + element + "}" // yaegi mishandles pointers to arrays
	default:
		e.text = prefix + element
	}
	return e
}
