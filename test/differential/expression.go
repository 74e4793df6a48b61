package differential

import (
	"fmt"
	"go/types"
)

// operand returns something that can be assigned to a t: an expression, or an untyped constant.
func (g *generator) operand(t *goType, depth int) string {
	if t.isScalar() && g.oneIn(4) {
		return g.constant(t)
	}
	return g.expression(t, depth)
}

// expression returns an expression of type t that is not constant, has no effect and cannot panic.
func (g *generator) expression(t *goType, depth int) string {
	simple := func() string {
		if p, ok := g.place(t, read, depth); ok && (t.isScalar() || !g.oneIn(3)) {
			return p
		}
		return g.literal(t, depth)
	}
	if depth <= 0 {
		return simple()
	}
	depth--
	specific := func() string {
		switch {
		case t.isNumber():
			return g.arithmetic(t, depth)
		case t.kind == boolKind:
			return g.condition(depth)
		case t.kind == stringKind:
			return g.text(t, depth)
		}
		return g.reference(t, depth)
	}
	return g.attempt(simple, specific, specific, specific, func() string {
		if g.oneIn(5) {
			return fmt.Sprintf("choose(%s, %s, %s)", g.condition(depth), g.expression(t, depth), g.operand(t, depth))
		}
		return g.pureCall(t, depth)
	})
}

func (g *generator) binary(t *goType, depth int, operators ...string) string {
	left, right := g.expression(t, depth), g.operand(t, depth)
	if g.oneIn(2) {
		left, right = right, left
	}
	return fmt.Sprintf("(%s %s %s)", left, pick(g, operators), right)
}

func (g *generator) arithmetic(t *goType, depth int) string {
	value := func() string { return g.expression(t, depth) }
	switch n := g.IntN(16); {
	case n < 4:
		return g.binary(t, depth, "+", "-", "*")
	case n == 4:
		// No parentheses inside: precedence and association decide.
		return fmt.Sprintf("(%s %s %s %s %s)", value(), g.oneOf("+", "-", "*"), value(), g.oneOf("+", "-", "*"), g.operand(t, depth))
	case n == 5:
		return fmt.Sprintf("(%s / %s)", value(), g.safeDivisor(t, depth))
	case n == 6:
		return "(" + g.oneOf("-", "-", "+") + value() + ")"
	case t.kind == complexKind:
		return fmt.Sprintf("%s(complex(%s, %s))", t, g.expression(floatType, depth), g.operand(floatType, depth))
	case n < 10:
		return g.conversion(t, depth)
	case n == 10:
		return fmt.Sprintf("%s(%s, %s)", g.oneOf("min", "max", "horner"), value(), list(1+g.IntN(2), func(int) string { return g.ordered(t, depth) }))
	case t.isInteger():
		return g.integer(t, depth)
	}
	return t.name + "(" + g.float(depth) + ")"
}

// ordered is operand for min and max, which refuse even a complex constant that is real.
func (g *generator) ordered(t *goType, depth int) string {
	text := g.operand(t, depth)
	if value, ok := g.evaluate(text); ok && value.Type == types.Typ[types.UntypedComplex] {
		return t.name + "(" + text + ")"
	}
	return text
}

func (g *generator) safeDivisor(t *goType, depth int) string {
	switch {
	case g.oneIn(2):
		return g.divisor(t)
	case t.isInteger():
		return "(" + g.expression(t, depth) + " | 1)"
	}
	return g.expression(t, depth)
}

func (g *generator) conversion(to *goType, depth int) string {
	from := g.typeWhere((*goType).isNumber)
	value := g.expression(from, depth)
	if from.kind == complexKind {
		value = g.oneOf("real", "imag") + "(" + value + ")"
	}
	switch {
	case from.isInteger() || to.kind == floatKind:
		return fmt.Sprintf("%s(%s)", to, value)
	case to.kind == uintKind:
		return fmt.Sprintf("%s(math.Abs(tame(float64(%s))))", to, value)
	}
	return fmt.Sprintf("%s(tame(float64(%s)))", to, value)
}

func (g *generator) integer(t *goType, depth int) string {
	value := g.expression(t, depth)
	switch g.IntN(9) {
	case 0, 1:
		return g.binary(t, depth, "&", "|", "^", "&^")
	case 2:
		return fmt.Sprintf("(%s %% %s)", value, g.safeDivisor(t, depth))
	case 3:
		return "(^" + value + ")"
	case 4:
		// The constant takes its type from the other operand.
		return fmt.Sprintf("(%s + %s<<(%s&15))", value, g.oneOf("1", "3", "1.0"), g.expression(intType, depth))
	case 5:
		return fmt.Sprintf("%s(bits.%s(uint64(%s)))", t, g.oneOf("OnesCount64", "Len64", "Reverse64"), value)
	case 6:
		if of := g.typeWhere(func(t *goType) bool { return t.kind == sliceKind || t.kind == mapKind || t.kind == stringKind }); of != nil {
			return fmt.Sprintf("%s(len(%s))", t, g.expression(of, depth))
		}
	}
	return fmt.Sprintf("(%s %s %s)", value, g.oneOf("<<", ">>"), g.shiftCount(depth))
}

func (g *generator) shiftCount(depth int) string {
	if g.oneIn(2) {
		return g.oneOf("0", "1", "2", "3", "7", "8", "15", "31", "32", "63", "64", "2.0")
	}
	return fmt.Sprintf("(%s & %s)", g.expression(g.typeWhere((*goType).isInteger), depth), g.oneOf("3", "15", "127"))
}

// float returns a float64 from a call.
func (g *generator) float(depth int) string {
	x := g.operand(floatType, depth)
	switch n := g.IntN(8); {
	case n == 0:
		return fmt.Sprintf("math.%s(%s, %s)", g.oneOf("Hypot", "Max", "Mod", "Pow"), x, g.operand(floatType, depth))
	case n == 1:
		return fmt.Sprintf("math.Pi * %s", g.expression(floatType, depth))
	case n > 4 || g.function.leaf:
		return fmt.Sprintf("math.%s(%s)", g.oneOf("Abs", "Sin", "Cos", "Floor", "Trunc", "Round", "Sqrt", "Cbrt", "Tanh", "Exp"), x)
	case n == 2:
		return fmt.Sprintf("%s(%s)", g.expression(funcType, depth), x)
	case n == 3:
		return fmt.Sprintf("%s.Value(%s)", g.expression(valuerType, depth), x)
	}
	return fmt.Sprintf("%s.Value(%s)", g.valuer(depth), x)
}

// condition returns a bool expression in parentheses, which suits the head of any statement.
func (g *generator) condition(depth int) string {
	switch g.IntN(7) {
	case 0:
		return g.binary(boolType, depth, "&&", "||")
	case 1:
		return "(!" + g.expression(boolType, depth) + ")"
	case 2:
		return g.binary(g.typeWhere((*goType).isPlain), depth, "==", "!=")
	}
	return g.binary(g.typeWhere((*goType).isOrdered), depth, "<", "<=", ">", ">=", "!=")
}

// text returns a string. It is never longer than its longest part and a few bytes, so loops cannot blow it up.
func (g *generator) text(t *goType, depth int) string {
	switch g.IntN(4) {
	case 0:
		return fmt.Sprintf("string(rune(%s))", g.expression(g.typeWhere((*goType).isInteger), depth))
	case 1:
		return fmt.Sprintf("string([]%s(%s))", g.oneOf("byte", "rune"), g.expression(t, depth))
	case 2:
		return fmt.Sprintf("max(%s, %s)", g.expression(t, depth), g.operand(t, depth))
	}
	return fmt.Sprintf(`(%s + %s + "pad")[:3]`, g.expression(t, depth), g.operand(t, depth))
}

// reference returns a composite value that may share memory with a variable, or "".
func (g *generator) reference(t *goType, depth int) string {
	switch t.kind {
	case pointerKind:
		if p, ok := g.place(t.elem, address, depth); ok {
			return "(&" + p + ")"
		}
	case funcKind:
		return g.valuer(depth) + ".Value"
	case mapKind:
		return "maps.Clone(" + g.expression(t, depth) + ")"
	case sliceKind:
		whole := g.typeWhere(func(w *goType) bool { return (w.kind == arrayKind || w == t) && w.elem == t.elem })
		if p, ok := g.place(whole, address, depth); ok {
			at := g.index(p, whole, depth)
			return p + "[" + g.oneOf(at+":", ":"+at+"+1", ":"+at+"+1:len("+p+")") + "]"
		}
	}
	return ""
}
