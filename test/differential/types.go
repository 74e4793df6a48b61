package differential

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

type kind int

const (
	intKind kind = iota
	uintKind
	floatKind
	complexKind
	boolKind
	stringKind
	arrayKind
	structKind
	sliceKind // never empty
	mapKind   // never nil, like the kinds below
	pointerKind
	funcKind
	interfaceKind
)

type goType struct {
	kind kind
	name string
	// basic is the underlying type of a scalar.
	basic     string
	key, elem *goType
	length    int
	fields    []field
	// valuer is set if the type has the method Value, and byPointer if that needs an address.
	valuer, byPointer bool
}

type field struct {
	name     string
	typ      *goType
	embedded bool
}

func basic(k kind, name string) *goType { return &goType{kind: k, name: name, basic: name} }

var (
	intType    = basic(intKind, "int")
	floatType  = basic(floatKind, "float64")
	boolType   = basic(boolKind, "bool")
	funcType   = &goType{kind: funcKind, name: "func(float64) float64"}
	valuerType = &goType{kind: interfaceKind, name: "Valuer"}

	otherScalars = []*goType{
		basic(intKind, "int8"), basic(intKind, "int16"), basic(intKind, "int32"), basic(intKind, "int64"),
		basic(uintKind, "uint8"), basic(uintKind, "uint16"), basic(uintKind, "uint32"), basic(uintKind, "uint64"),
		basic(uintKind, "uint"), basic(uintKind, "uintptr"), basic(floatKind, "float32"), basic(floatKind, "float32"),
		basic(complexKind, "complex64"), basic(complexKind, "complex128"), basic(stringKind, "string"),
	}
)

func (t *goType) String() string  { return t.name }
func (t *goType) isInteger() bool { return t.kind <= uintKind }
func (t *goType) isReal() bool    { return t.kind <= floatKind }
func (t *goType) isNumber() bool  { return t.kind <= complexKind }
func (t *goType) isScalar() bool  { return t.kind <= stringKind }
func (t *goType) isOrdered() bool { return t.isReal() || t.kind == stringKind }

// has reports whether t, or a part of it, passes the test.
func (t *goType) has(test func(*goType) bool) bool {
	return test(t) || t.elem != nil && t.elem.has(test) ||
		slices.ContainsFunc(t.fields, func(f field) bool { return f.typ.has(test) })
}

// isPlain reports whether t is comparable, printable, and usable as its zero value.
func (t *goType) isPlain() bool { return !t.has(func(p *goType) bool { return p.kind >= sliceKind }) }

// shares reports whether a copy of a t can change the original.
func (t *goType) shares() bool {
	return t.has(func(p *goType) bool { return p.kind == sliceKind || p.kind == mapKind || p.kind == pointerKind })
}

// isPrintable reports whether fmt shows a t without an address.
func (t *goType) isPrintable() bool {
	return !t.has(func(p *goType) bool { return p.kind >= pointerKind })
}

func (g *generator) anyType() *goType {
	if len(g.composites) > 0 && g.IntN(5) < 2 {
		return pick(g, g.composites)
	}
	return pick(g, g.scalars)
}

// typeWhere returns one of the program's types that passes the test, or nil.
func (g *generator) typeWhere(test func(*goType) bool) *goType {
	found := slices.DeleteFunc(slices.Concat(g.scalars, g.composites), func(t *goType) bool { return !test(t) })
	if len(found) == 0 {
		return nil
	}
	return pick(g, found)
}

func (g *generator) typeOfKind(k kind) *goType {
	return g.typeWhere(func(t *goType) bool { return t.kind == k })
}

func (g *generator) declareScalars() {
	g.scalars = []*goType{intType, floatType, floatType, boolType}
	for range 2 + g.IntN(3) {
		g.scalars = append(g.scalars, pick(g, otherScalars))
	}
	named := *g.typeWhere((*goType).isReal)
	named.name = g.globalName("N")
	g.declare("type %s %s", named.name, named.basic)
	g.scalars = append(g.scalars, &named)
}

func (g *generator) declareComposites() {
	g.declareValue(g.scalars[len(g.scalars)-1])
	for range 4 + g.IntN(4) {
		t := g.composite()
		if g.typeWhere(func(other *goType) bool { return other.name == t.name }) != nil {
			continue
		}
		g.composites = append(g.composites, t)
		if t.kind == structKind && (!t.valuer || g.oneIn(2)) {
			g.declareValue(t)
		}
	}
}

func (g *generator) composite() *goType {
	small := func(t *goType) bool { return t.size() <= 6 }
	elem := cmp.Or(g.typeWhere(func(t *goType) bool { return small(t) && (!t.isScalar() || g.oneIn(3)) }), floatType)
	switch g.IntN(11) {
	case 0, 1:
		n := 1 + g.IntN(4)
		return &goType{kind: arrayKind, name: fmt.Sprintf("[%d]%s", n, elem), elem: elem, length: n}
	case 2, 3:
		return &goType{kind: sliceKind, name: "[]" + elem.name, elem: elem}
	case 4:
		key := g.typeWhere(func(t *goType) bool { return t.isInteger() || t.kind == stringKind || t.kind == boolKind })
		elem = g.typeWhere(func(t *goType) bool { return small(t) && t.isPlain() })
		return &goType{kind: mapKind, name: fmt.Sprintf("map[%s]%s", key, elem), key: key, elem: elem}
	case 5, 6:
		return &goType{kind: pointerKind, name: "*" + elem.name, elem: elem}
	case 7:
		return pick(g, []*goType{funcType, valuerType})
	}
	t := &goType{kind: structKind, name: g.globalName("S")}
	var lines []string
	if base := g.typeWhere(func(t *goType) bool { return t.valuer && small(t) }); g.oneIn(2) {
		t.fields, lines = []field{{base.name, base, true}}, []string{base.name}
		t.valuer, t.byPointer = true, base.byPointer
	}
	for range 1 + g.IntN(4) {
		f := field{name: g.name(g.oneOf("f", "F")), typ: g.typeWhere(small)}
		t.fields, lines = append(t.fields, f), append(lines, f.name+" "+f.typ.name)
	}
	g.declare("type %s struct {\n%s\n}", t, strings.Join(lines, "\n"))
	return t
}

// size is about the number of scalars in a literal of the type.
func (t *goType) size() int {
	size := 0
	if t.elem != nil {
		size = cmp.Or(t.length, 2) * t.elem.size()
	}
	for _, f := range t.fields {
		size += f.typ.size()
	}
	return max(size, 1)
}

// literal builds a new value of a composite type.
func (g *generator) literal(t *goType, depth int) string {
	element := func(int) string { return g.operand(t.elem, depth-1) }
	switch t.kind {
	case arrayKind:
		if t.isPlain() && g.oneIn(4) {
			return fmt.Sprintf("%s{%d: %s}", t, g.IntN(t.length), element(0))
		}
		return fmt.Sprintf("%s{%s}", t, list(t.length, element))
	case sliceKind:
		if n := 1 + g.IntN(4); t.elem.isPlain() && g.oneIn(5) {
			return fmt.Sprintf("make(%s, %d, %d)", t, n, n+g.IntN(3))
		}
		return fmt.Sprintf("%s{%s}", t, list(1+g.IntN(4), element))
	case mapKind:
		return fmt.Sprintf("%s{%s}", t, list(g.IntN(2), func(int) string { return g.operand(t.key, 0) + ": " + element(0) }))
	case pointerKind:
		if t.elem.kind == structKind || t.elem.kind == arrayKind {
			return "(&" + g.literal(t.elem, depth) + ")"
		}
		return "new(" + g.expression(t.elem, depth-1) + ")"
	case funcKind:
		x := variable{name: g.name("a"), typ: floatType}
		body, _ := g.body(&frame{effect: pure, leaf: true, results: []*goType{floatType}}, []variable{x}, 0)
		return fmt.Sprintf("func(%s float64) %s", x.name, body)
	case interfaceKind:
		return "Valuer(" + g.valuer(depth-1) + ")"
	}
	if !g.oneIn(2) {
		return fmt.Sprintf("%s{%s}", t, list(len(t.fields), func(i int) string { return g.operand(t.fields[i].typ, depth-1) }))
	}
	var keyed []string
	for _, i := range g.Perm(len(t.fields)) {
		if f := t.fields[i]; !f.typ.isPlain() || !g.oneIn(3) {
			keyed = append(keyed, f.name+": "+g.operand(f.typ, depth-1))
		}
	}
	return fmt.Sprintf("%s{%s}", t, strings.Join(keyed, ", "))
}

// valuer returns a value, or a pointer, that has the method Value.
func (g *generator) valuer(depth int) string {
	// A struct may hold a Valuer, so the recursion has to end in the scalar.
	t := g.typeWhere(func(t *goType) bool { return t.valuer && (depth >= 0 || t.isScalar()) })
	if !t.byPointer && !g.oneIn(3) {
		return "(" + g.expression(t, depth) + ")"
	}
	if p, ok := g.place(t, address, depth); ok {
		return "(&" + p + ")"
	}
	return "new(" + g.expression(t, depth) + ")"
}
