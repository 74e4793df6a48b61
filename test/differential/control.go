package differential

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A loop is a statement that break and continue can name.
type loop struct {
	label string
	used  bool
}

// control returns a statement that holds other statements.
func (g *generator) control(depth int) string {
	var makers []func() string
	for _, maker := range []func(int) string{
		g.ifStatement, g.ifStatement, g.forStatement, g.forStatement, g.rangeStatement, g.rangeStatement, g.switchStatement,
		g.typeSwitch, g.deferStatement, g.recovered, g.capturedLoopVariable, g.shadow, g.backwardGoto, g.goroutine,
	} {
		makers = append(makers, func() string { return maker(depth) })
	}
	if depth > 0 && !g.function.leaf {
		makers = append(makers, g.closure, g.closure)
	}
	return g.attempt(makers...)
}

func (g *generator) ifStatement(depth int) string {
	defer g.scope()()
	text := "if "
	if g.oneIn(4) {
		t := pick(g, g.scalars)
		value := g.expression(t, 2)
		text += fmt.Sprintf("%s := (%s); %[1]s == %[1]s && ", g.local(t), value)
	}
	text += g.condition(2) + " " + g.block(depth)
	if g.oneIn(4) {
		text += " else if " + g.condition(1) + " " + g.block(depth)
	}
	if g.oneIn(2) {
		text += " else " + g.block(depth)
	}
	return text
}

// repeat writes with the cost of statements multiplied by passes.
func (g *generator) repeat(passes int, write func() string) string {
	f, before := g.function, g.function.repeats
	f.repeats = (before+1)*passes - 1
	defer func() { f.repeats = before }()
	return write()
}

// loopOf completes a loop from its header, whose variables are the last ones declared.
func (g *generator) loopOf(header string, variables, passes, depth int) string {
	f, l := g.function, &loop{label: g.name("L")}
	f.loops = append(f.loops, l)
	observed := g.observeAll(g.variables[len(g.variables)-variables:])
	text := fmt.Sprintf("for %s {\n%s%s}", header, observed, g.repeat(passes, func() string { return g.statements(depth) }))
	f.loops = f.loops[:len(f.loops)-1]
	if l.used {
		return l.label + ":\n" + text
	}
	return text
}

func (g *generator) forStatement(depth int) string {
	defer g.scope()()
	t, n := g.typeWhere((*goType).isReal), 1+g.IntN(4)
	start := g.expression(t, 1)
	i := g.readOnly(t)
	switch g.IntN(4) {
	case 0:
		return g.loopOf(fmt.Sprintf("%s := %s(%d); %[1]s > 0; %[1]s--", i, t, n), 1, n, depth)
	case 1:
		return g.loopOf(fmt.Sprintf("%s, %s := %s(0), (%s); %[1]s < %[5]d; %[1]s, %[2]s = %[1]s+1, %[2]s*3-%[1]s", i, g.local(t), t, start, n), 2, n, depth)
	case 2:
		if t.isInteger() {
			return g.loopOf(fmt.Sprintf("%s := range (%s) %% 5", i, start), 1, 4, depth)
		}
	}
	return g.loopOf(fmt.Sprintf("%s := %s(0); %[1]s < %[3]d; %[1]s++", i, t, n), 1, n, depth)
}

func (g *generator) rangeStatement(depth int) string {
	defer g.scope()()
	t := g.typeWhere(func(t *goType) bool {
		return t.kind == arrayKind || t.kind == sliceKind || t.kind == pointerKind && t.elem.kind == arrayKind
	})
	var over string
	var elem *goType
	switch {
	case t == nil || g.oneIn(5):
		elem = g.typeWhere((*goType).isReal)
		over = fmt.Sprintf("steps(%s, %d)", g.expression(elem, 1), g.IntN(5))
	case t.kind == pointerKind:
		over, elem = g.expression(t, 1), t.elem.elem
	case t.kind == sliceKind && g.oneIn(4):
		over, elem = g.oneOf("slices.All(", "slices.Backward(")+g.expression(t, 1)+")", t.elem
	default:
		over, elem = g.expression(t, 1), t.elem
	}
	// The body may assign to these variables: that does not change the loop's course.
	return g.loopOf(fmt.Sprintf("%s, %s := range (%s)", g.local(intType), g.local(elem), over), 2, 5, depth)
}

// jump returns a conditional break, continue or return, or "".
func (g *generator) jump() string {
	f := g.function
	var text string
	switch {
	case len(f.loops) > 0 && !g.oneIn(4):
		text = g.oneOf("break", "continue")
		if l := pick(g, f.loops); g.oneIn(2) {
			l.used = true
			text += " " + l.label
		}
	case f.returns && g.oneIn(2):
		text = g.returnStatement(1)
	default:
		return ""
	}
	return fmt.Sprintf("if %s && %s {\n%s\n}", g.condition(1), g.condition(0), text)
}

func (g *generator) switchStatement(depth int) string {
	var tag string
	cases := []string{"default"}
	switch t := g.typeWhere((*goType).isOrdered); {
	case g.oneIn(3):
		cases = append(cases, "case "+g.condition(1), "case "+g.condition(1))
	case t.isInteger():
		values := g.Perm(5)
		tag = "(" + g.expression(t, 2) + ") % 5"
		cases = append(cases, "case "+strconv.Itoa(values[0]), fmt.Sprintf("case %d, %d.0", values[1], values[2]))
	default:
		tag = "(" + g.expression(t, 0) + ")"
		cases = append(cases, "case "+g.expression(t, 0)+", "+g.constant(t), "case "+g.expression(t, 0))
	}
	text := "switch " + tag + " {\n"
	for n, i := range g.Perm(len(cases)) {
		text += cases[i] + ":\n" + g.statements(depth)
		if n < len(cases)-1 && g.oneIn(4) {
			text += "fallthrough\n"
		}
	}
	return text + "}"
}

func (g *generator) typeSwitch(depth int) string {
	a, b, name := g.anyType(), g.anyType(), g.name("v")
	if a.name == b.name {
		return ""
	}
	text := fmt.Sprintf("switch %s := choose[any](%s, %s, %s).(type) {\n", name, g.condition(1), g.expression(a, 1), g.expression(g.anyType(), 1))
	for _, t := range []*goType{a, b} {
		leave := g.scope()
		v := variable{name: name, typ: t, sealed: true} // a Valuer may point at a sealed variable
		g.variables = append(g.variables, v)
		text += fmt.Sprintf("case %s:\n%s\n%s", t, g.observe(v), g.statements(depth))
		leave()
	}
	return text + "}"
}

func nothing() string { return "" }

// deferStatement shows when arguments are read, and lets the deferred code change named results.
func (g *generator) deferStatement(depth int) string {
	if !g.function.returns {
		return ""
	}
	t := g.anyType()
	return fmt.Sprintf("defer %s(%s)", g.inline(depth, t, nothing), g.operand(t, 1))
}

// recovered runs a statement that may panic, and shows the panic.
func (g *generator) recovered(depth int) string {
	report := g.report("recovered", "3")
	if g.function.prints {
		report = `fmt.Println("recovered", r)`
	}
	call := g.inline(depth, nil, func() string {
		t := g.typeWhere((*goType).isInteger)
		a, b := g.expression(t, 1), g.expression(t, 1)
		risky := g.oneOf("(%s) / (%s & 1)", "(%s) %% (%s & 1)", "(%s) << (%s %% 4)", "[]int{1, 2, 3}[%s%%4+%s&1]",
			"len(make([]int, 3, 4)[%s%%4:%s%%6])", "choose[any](%s > %s, 1, 2.5).(int)", "*choose(%s > %s, new(5), nil)")
		return g.report("survived", "float64("+fmt.Sprintf(risky, a, b)+")") + "\n"
	})
	handler := fmt.Sprintf("{\ndefer func() {\nif r := recover(); r != nil {\n%s\n}\n}()", report)
	return strings.Replace(call, "{", handler, 1) + "()"
}

// capturedLoopVariable calls closures after the passes that made them have ended.
func (g *generator) capturedLoopVariable(depth int) string {
	defer g.scope()()
	later, i := g.name("later"), g.local(intType)
	header := g.oneOf("%s := 0; %[1]s < 3; %[1]s++", "%s := range 3", "_, %s := range []int{5, 6, 7}")
	body := g.repeat(6, func() string {
		return g.inline(depth, nil, func() string { return g.report(i, "float64("+i+")") + "\n" })
	})
	return fmt.Sprintf("var %s []func()\nfor %s {\n%[1]s = append(%[1]s, %[3]s)\n}\nfor i := range 6 {\n%[1]s[i%%3]()\n}", later, fmt.Sprintf(header, i), body)
}

// shadow hides a variable behind another, whose value may come from it.
func (g *generator) shadow(depth int) string {
	defer g.scope()()
	i := g.IntN(len(g.variables))
	v := &g.variables[i]
	if !v.typ.isScalar() || slices.Contains(g.function.named, v.name) {
		return "" // a bare return must see the named result
	}
	value := g.expression(v.typ, 2)
	v.sealed = false
	return fmt.Sprintf("{\n%s := %s\n%s%s\n}", v.name, value, g.statements(depth), g.observe(*v))
}

func (g *generator) backwardGoto(depth int) string {
	defer g.scope()()
	n, label := g.readOnly(intType), g.name("L")
	body := g.repeat(3, func() string { return g.block(depth) })
	return fmt.Sprintf("{\n%s := 0\n%s:\n%s\nif %[1]s++; %[1]s < 3 {\ngoto %[2]s\n}\n}", n, label, body)
}

// goroutine computes a value elsewhere, while the code that started it waits.
func (g *generator) goroutine(int) string {
	if !g.function.prints {
		return ""
	}
	t, channel := g.anyType(), g.name("ch")
	text := fmt.Sprintf("%s := make(chan %s, %d)\ngo func() { %[1]s <- %[4]s }()\n", channel, t, g.IntN(2), g.operand(t, 2))
	if g.oneIn(2) {
		return text + g.local(t) + " := <-" + channel
	}
	return text + fmt.Sprintf("var %s %s\nselect {\ncase %[1]s = <-%[3]s:\ncase <-(chan int)(nil):\n}", g.local(t), t, channel)
}
