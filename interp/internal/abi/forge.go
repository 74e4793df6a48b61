package abi

import (
	"cmp"
	"encoding/binary"
	"go/token"
	"hash/fnv"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unsafe"
)

// A Draft is a type in the making. Its layout is final from the start, so that the types inside a
// recursive type can refer to it before it is complete.
type Draft struct {
	Type reflect.Type
	head *header
	tail *uncommon
}

// NewDraft begins a type that prints as text, is laid out as twin, and has room for that many
// methods. A type with a pkgPath is a named type. The twin of a func type has as many parameters
// and results as it does.
func NewDraft(text, pkgPath string, twin reflect.Type, methods int) *Draft {
	size, parameters := descriptorSize(twin.Kind()), uintptr(0)
	if twin.Kind() == reflect.Func {
		parameters = uintptr(twin.NumIn()+twin.NumOut()) * word
	}
	methodsAt := unsafe.Sizeof(uncommon{}) + parameters
	// The collector does not scan this memory: whatever it points to is kept alive by other means.
	memory := make([]uintptr, (size+methodsAt+uintptr(methods+1)*unsafe.Sizeof(methodEntry{}))/word)
	d := &Draft{head: (*header)(unsafe.Pointer(&memory[0])), tail: (*uncommon)(unsafe.Pointer(&memory[size/word]))}
	d.Type = typeOf(d.head)

	*d.head = *headerOf(twin)
	d.head.flags = d.head.flags&^(flagExtraStar|flagNamed) | flagUncommon
	if pkgPath != "" {
		d.head.flags |= flagNamed
		d.tail.pkgPath = registerName(pkgPath, "")
	}
	hash := fnv.New32a()
	hash.Write([]byte(text + strconv.Itoa(int(register(unsafe.Pointer(d.head))))))
	d.head.hash, d.head.name, d.head.pointerTo = hash.Sum32(), registerName(text, ""), 0
	d.tail.methodsAt = uint32(methodsAt)
	if twin.Kind() != reflect.Interface {
		d.SetUnderlying(twin)
	}
	return d
}

// SetUnderlying gives the type the elements, fields or signature of u. The methods of an interface
// u must have come from [Interface].
func (d *Draft) SetUnderlying(u reflect.Type) {
	start, end := unsafe.Sizeof(header{}), descriptorSize(u.Kind())
	from := unsafe.Slice((*uintptr)(unsafe.Pointer(headerOf(u))), end/word)
	copy(unsafe.Slice((*uintptr)(unsafe.Pointer(d.head)), end/word)[start/word:], from[start/word:])
	if u.Kind() != reflect.Func {
		return
	}
	list := unsafe.Slice((**header)(unsafe.Add(unsafe.Pointer(d.tail), unsafe.Sizeof(uncommon{}))), u.NumIn()+u.NumOut())
	for i := range u.NumIn() {
		list[i] = headerOf(u.In(i))
	}
	for i := range u.NumOut() {
		list[u.NumIn()+i] = headerOf(u.Out(i))
	}
}

// Pointer begins the type of pointers to d, with room for that many methods.
func (d *Draft) Pointer(methods int) *Draft {
	p := NewDraft("*"+d.Type.String(), "", reflect.TypeFor[*byte](), methods)
	*(**header)(unsafe.Add(unsafe.Pointer(p.head), unsafe.Sizeof(header{}))) = d.head
	d.head.pointerTo = register(unsafe.Pointer(p.head))
	return p
}

// A Method is an entry of a method table, or of an interface.
type Method struct {
	Name    string
	PkgPath string       // of an unexported name
	Type    reflect.Type // without the receiver
	// ViaValue takes the receiver itself, and ViaInterface the data word of an interface.
	ViaValue, ViaInterface Entry
}

// sortMethods puts methods in the order that the runtime's matching relies on.
func sortMethods(methods []Method) {
	slices.SortFunc(methods, func(a, b Method) int {
		return cmp.Or(cmp.Compare(min(len(a.PkgPath), 1), min(len(b.PkgPath), 1)), cmp.Compare(a.Name, b.Name), cmp.Compare(a.PkgPath, b.PkgPath))
	})
}

// SetMethods fills the method table.
func (d *Draft) SetMethods(methods []Method) {
	sortMethods(methods)
	table := unsafe.Slice((*methodEntry)(unsafe.Add(unsafe.Pointer(d.tail), d.tail.methodsAt)), len(methods))
	for i, m := range methods {
		table[i] = methodEntry{registerName(m.Name, m.PkgPath), register(unsafe.Pointer(headerOf(m.Type))), int32(m.ViaInterface), int32(m.ViaValue)}
		if m.PkgPath == "" {
			d.tail.exported++
		}
	}
	d.tail.count = uint16(len(methods))
}

// Interface returns a new interface type with at least one method.
func Interface(methods []Method) reflect.Type {
	sortMethods(methods)
	texts, entries := make([]string, len(methods)), make([]interfaceMethod, len(methods))
	for i, m := range methods {
		texts[i] = m.Name + strings.TrimPrefix(m.Type.String(), "func")
		if m.PkgPath != "" {
			texts[i] = m.PkgPath[strings.LastIndex(m.PkgPath, "/")+1:] + "." + texts[i]
		}
		entries[i] = interfaceMethod{registerName(m.Name, m.PkgPath), register(unsafe.Pointer(headerOf(m.Type)))}
	}
	d := NewDraft("interface { "+strings.Join(texts, "; ")+" }", "", reflect.TypeFor[error](), 0)
	register(unsafe.Pointer(&entries[0]))
	(*interfaceType)(unsafe.Pointer(d.head)).methods = entries
	return d.Type
}

// Struct begins an unnamed struct type. Unlike reflect.StructOf it takes any embedded field, and
// leaves blank fields out of comparisons.
func Struct(fields []reflect.StructField, methods int) *Draft {
	plain, texts := make([]reflect.StructField, len(fields)), make([]string, len(fields))
	for i, f := range fields {
		plain[i] = reflect.StructField{Name: "F" + strconv.Itoa(i), Type: f.Type}
		texts[i] = f.Type.String()
		if !f.Anonymous {
			texts[i] = f.Name + " " + texts[i]
		}
		if f.Tag != "" {
			texts[i] += " " + strconv.Quote(string(f.Tag))
		}
	}
	twin := reflect.StructOf(plain)
	d := NewDraft("struct { "+strings.Join(texts, "; ")+" }", "", twin, methods)
	s := (*structType)(unsafe.Pointer(d.head))
	named := slices.Clone(s.fields)
	for i, f := range fields {
		named[i].name = encodeName(f.Name, string(f.Tag), "", f.Anonymous)
		if f.PkgPath != "" {
			s.pkgPath = encodeName(f.PkgPath, "", "", false)
			register(unsafe.Pointer(s.pkgPath))
		}
	}
	s.fields = named
	register(unsafe.Pointer(&named[0]))
	if twin.Comparable() {
		compared := slices.Clone(named)
		for i, f := range slices.Backward(fields) {
			if f.Name == "_" {
				compared = slices.Delete(compared, i, i+1)
			}
		}
		equal := func(p, q unsafe.Pointer) bool {
			return !slices.ContainsFunc(compared, func(f structField) bool {
				return !f.typ.equal(unsafe.Add(p, f.offset), unsafe.Add(q, f.offset))
			})
		}
		s.equal = equal
		register(*(*unsafe.Pointer)(unsafe.Pointer(&equal)))
	}
	return d
}

func registerName(name, pkgPath string) int32 {
	return register(unsafe.Pointer(encodeName(name, "", pkgPath, false)))
}

// encodeName writes a byte of flags, then each part that the flags announce.
func encodeName(name, tag, pkgPath string, embedded bool) *byte {
	b := append(binary.AppendUvarint([]byte{0}, uint64(len(name))), name...)
	if token.IsExported(name) {
		b[0] |= 1 << 0
	}
	if tag != "" {
		b[0] |= 1 << 1
		b = append(binary.AppendUvarint(b, uint64(len(tag))), tag...)
	}
	if pkgPath != "" {
		b[0] |= 1 << 2
		b = binary.NativeEndian.AppendUint32(b, uint32(registerName(pkgPath, "")))
	}
	if embedded {
		b[0] |= 1 << 3
	}
	return &b[0]
}
