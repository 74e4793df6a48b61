package differential

import (
	"fmt"
	"strings"
)

// statement returns one statement, or a few that belong together. Blocks nest up to the given depth.
func (g *generator) statement(depth int) string {
	g.function.cost += g.function.repeats + 1
	if depth > 0 && g.function.cost < maxCost && g.IntN(5) < 2 {
		return g.control(depth - 1)
	}
	declaration := func() string { return g.declaration(g.anyType()) }
	return g.attempt(declaration, declaration, g.assignment, g.assignment, g.update, g.update, g.swap,
		g.callStatement, g.callStatement, g.sliceStatement, g.mapStatement, g.jump)
}

// statements returns the inside of a block.
func (g *generator) statements(depth int) string {
	defer g.scope()()
	first := len(g.variables)
	var text strings.Builder
	for range 1 + g.IntN(3) {
		text.WriteString(g.statement(depth) + "\n")
	}
	return text.String() + g.observeAll(g.variables[first:])
}

func (g *generator) block(depth int) string { return "{\n" + g.statements(depth) + "}" }

func (g *generator) declaration(t *goType) string {
	switch g.IntN(6) {
	case 0:
		if t.isPlain() {
			return fmt.Sprintf("var %s %s", g.local(t), t)
		}
	case 1, 2:
		value := g.operand(t, 3)
		return fmt.Sprintf("var %s %s = %s", g.local(t), t, value)
	}
	value := g.expression(t, 3)
	return g.local(t) + " := " + value
}

// assignment sets up to three places at once. They may overlap, or index one another.
func (g *generator) assignment() string {
	var places, values []string
	for range pick(g, []int{1, 1, 2, 2, 3}) {
		t := g.anyType()
		if p, ok := g.place(t, write, 2); ok {
			places, values = append(places, p), append(values, g.operand(t, 2))
		}
	}
	if len(places) == 0 {
		return ""
	}
	return strings.Join(places, ", ") + " = " + strings.Join(values, ", ")
}

func (g *generator) swap() string {
	t := g.anyType()
	a, ok := g.place(t, write, 1)
	b, _ := g.place(t, write, 1)
	switch {
	case !ok:
		return ""
	case t.isNumber() && g.oneIn(2):
		return fmt.Sprintf("%s, %s = %[2]s, %[1]s+%[2]s", a, b)
	}
	return fmt.Sprintf("%s, %s = %[2]s, %[1]s", a, b)
}

func (g *generator) update() string {
	t := g.typeWhere((*goType).isNumber)
	p, ok := g.place(t, write, 2)
	switch n := g.IntN(10); {
	case !ok:
		return ""
	case n == 0:
		return p + g.oneOf("++", "--")
	case n == 1:
		return p + " /= " + g.safeDivisor(t, 2)
	case n > 4 || !t.isInteger():
		return p + g.oneOf(" += ", " += ", " -= ", " *= ") + g.operand(t, 2)
	case n == 2:
		return p + " %= " + g.safeDivisor(t, 2)
	case n == 3:
		return p + g.oneOf(" <<= ", " >>= ") + g.shiftCount(1)
	}
	return p + g.oneOf(" &= ", " |= ", " ^= ", " &^= ") + g.operand(t, 2)
}

func (g *generator) sliceStatement() string {
	t := g.typeOfKind(sliceKind)
	if t == nil {
		return ""
	}
	// At depth 0 the indexes in the place are fixed, so that it can be written several times.
	s, ok := g.place(t, write, 0)
	switch n := g.IntN(7); {
	case !ok:
		return ""
	case n == 0:
		return fmt.Sprintf("copy(%s, %s)", s, g.expression(t, 2))
	case n == 1 && t.elem.isPlain():
		return "clear(" + s + "[1:])"
	case n == 2 && t.elem.isOrdered():
		return "slices.Sort(" + s + ")"
	case n == 3:
		return "slices.Reverse(" + s + ")"
	case n == 4:
		return fmt.Sprintf("if len(%s) < 8 {\n%[1]s = slices.Clip(append(%[1]s, %s...))\n}", s, g.expression(t, 1))
	}
	return fmt.Sprintf("if len(%s) < 8 {\n%[1]s = append(%[1]s, %s)\n%[1]s = %[1]s[:len(%[1]s):len(%[1]s)]\n}", s, g.operand(t.elem, 2))
}

func (g *generator) mapStatement() string {
	t := g.typeOfKind(mapKind)
	if t == nil {
		return ""
	}
	m, ok := g.place(t, read, 1)
	if !ok {
		return ""
	}
	key := g.key(t, 1)
	switch g.IntN(5) {
	case 0:
		return fmt.Sprintf("delete(%s, %s)", m, key)
	case 1:
		return fmt.Sprintf("%s, %s := %s[%s]", g.local(t.elem), g.local(boolType), m, key)
	case 2:
		value, okValue := g.place(t.elem, write, 1)
		if found, okFound := g.place(boolType, write, 1); okValue && okFound {
			return fmt.Sprintf("%s, %s = %s[%s]", value, found, m, key)
		}
	case 3:
		if t.key.isInteger() {
			return fmt.Sprintf("var %s %s\nfor key := range %s {\n%[1]s += key*key + 1\n}", g.local(t.key), t.key, m)
		}
	}
	return fmt.Sprintf("%s[%s] = %s", m, key, g.operand(t.elem, 2))
}
