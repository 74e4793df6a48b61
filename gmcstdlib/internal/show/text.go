package show

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// The limits of a plain form.
const (
	maxOwnText = 1 << 20 // from a String or Error method
	maxText    = 10_000  // from any other value
	maxDepth   = 20
	longList   = 100 // a longer slice or map shows only its ends
	shortList  = 10  // the same, in a value that would otherwise pass maxText
	listEnd    = 5
)

// Text returns v as %v formats it, but with a string in quotes and the middle
// of what is long left out.
func Text(v any) string {
	value := reflect.ValueOf(v)
	switch {
	case formatsItself(v):
		head, remark := cut(sprint(v), maxOwnText)
		return head + remark
	case value.Kind() == reflect.String:
		head, remark := cut(value.String(), maxText)
		return strconv.Quote(head) + remark
	}
	return abridge(value)
}

func formatsItself(v any) bool {
	switch v.(type) {
	case fmt.Formatter, fmt.Stringer, error:
		return true
	}
	return false
}

// sprint survives a method whose panic value panics in turn, which fmt passes on.
func sprint(v any) (s string) {
	defer func() {
		if recover() != nil {
			s = fmt.Sprintf("(formatting a %T panicked)", v)
		}
	}()
	return fmt.Sprint(v)
}

func cut(s string, limit int) (head, remark string) {
	if len(s) <= limit {
		return s, ""
	}
	for limit > 0 && !utf8.RuneStart(s[limit]) {
		limit--
	}
	return s[:limit], fmt.Sprintf("… (%d bytes)", len(s))
}

func abridge(v reflect.Value) string {
	w := writer{longest: longList}
	if w.value(v, 0); w.full() {
		w = writer{longest: shortList}
		w.value(v, 0)
	}
	if head, remark := cut(w.String(), maxText); remark != "" {
		return head + "…"
	}
	return w.String()
}

// writer walks a value as package fmt does. The limits on depth and length end
// any cycle.
type writer struct {
	strings.Builder
	longest int
}

func (w *writer) full() bool { return w.Len() > maxText }

func (w *writer) value(v reflect.Value, depth int) {
	switch {
	case !v.IsValid():
		w.WriteString("<nil>")
	case depth > maxDepth:
		w.WriteString("…")
	case v.Kind() == reflect.Interface:
		w.value(v.Elem(), depth+1)
	case v.CanInterface() && formatsItself(v.Interface()):
		w.WriteString(sprint(v.Interface()))
	case v.Kind() == reflect.Slice || v.Kind() == reflect.Array:
		w.list("[", v.Len(), func(i int) { w.value(v.Index(i), depth+1) })
	case v.Kind() == reflect.Map:
		w.entries(v, depth)
	case v.Kind() == reflect.Struct:
		w.WriteByte('{')
		w.items(0, v.NumField(), func(i int) { w.value(v.Field(i), depth+1) })
		w.WriteByte('}')
	case v.Kind() == reflect.Pointer:
		w.pointer(v, depth)
	default:
		w.WriteString(sprint(v))
	}
}

func (w *writer) pointer(v reflect.Value, depth int) {
	kind := v.Type().Elem().Kind()
	switch {
	case v.IsNil():
		w.WriteString("<nil>")
	case depth == 0 && (kind == reflect.Struct || kind == reflect.Slice || kind == reflect.Array || kind == reflect.Map):
		w.WriteByte('&')
		w.value(v.Elem(), depth+1)
	default:
		fmt.Fprintf(w, "%#x", v.Pointer())
	}
}

func (w *writer) entries(m reflect.Value, depth int) {
	type entry struct{ key, value reflect.Value }
	entries := make([]entry, 0, m.Len())
	for key, value := range m.Seq2() {
		entries = append(entries, entry{key, value})
	}
	slices.SortFunc(entries, func(a, b entry) int { return compareKeys(a.key, b.key) })
	w.list("map[", len(entries), func(i int) {
		w.value(entries[i].key, depth+1)
		w.WriteByte(':')
		w.value(entries[i].value, depth+1)
	})
}

func (w *writer) list(opening string, n int, item func(int)) {
	w.WriteString(opening)
	if n <= w.longest {
		w.items(0, n, item)
	} else {
		w.items(0, listEnd, item)
		fmt.Fprintf(w, " … %d more … ", n-2*listEnd)
		w.items(n-listEnd, n, item)
	}
	w.WriteByte(']')
}

func (w *writer) items(from, to int, item func(int)) {
	for i := from; i < to && !w.full(); i++ {
		if i > from {
			w.WriteByte(' ')
		}
		item(i)
	}
}

// compareKeys orders a map's keys by value, and those of different types by the type's name.
func compareKeys(a, b reflect.Value) int {
	switch {
	case !a.IsValid() || !b.IsValid():
		return cmp.Compare(a.Kind(), b.Kind())
	case a.Type() != b.Type():
		return cmp.Compare(a.Type().String(), b.Type().String())
	case a.CanInt():
		return cmp.Compare(a.Int(), b.Int())
	case a.CanUint():
		return cmp.Compare(a.Uint(), b.Uint())
	case a.CanFloat():
		return cmp.Compare(a.Float(), b.Float())
	case a.CanComplex():
		x, y := a.Complex(), b.Complex()
		return cmp.Or(cmp.Compare(real(x), real(y)), cmp.Compare(imag(x), imag(y)))
	}
	switch a.Kind() {
	case reflect.String:
		return cmp.Compare(a.String(), b.String())
	case reflect.Bool:
		return cmp.Compare(strconv.FormatBool(a.Bool()), strconv.FormatBool(b.Bool()))
	case reflect.Interface:
		return compareKeys(a.Elem(), b.Elem())
	case reflect.Struct:
		return compareParts(a.NumField(), a.Field, b.Field)
	case reflect.Array:
		return compareParts(a.Len(), a.Index, b.Index)
	default:
		return cmp.Compare(a.Pointer(), b.Pointer())
	}
}

func compareParts(n int, a, b func(int) reflect.Value) int {
	for i := range n {
		if order := compareKeys(a(i), b(i)); order != 0 {
			return order
		}
	}
	return 0
}
