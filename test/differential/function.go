package differential

import (
	"fmt"
	"slices"
	"strings"
)

// An effect is the most that a function may change.
type effect int

const (
	pure        effect = iota // nothing, so it can be called in an expression
	onArguments               // what its arguments point to
	global                    // any variable that it sees, and the output
)

// maxCost bounds the number of statements that one call in a program runs.
const maxCost = 1500

type function struct {
	name       string
	effect     effect
	receiver   *goType // a method's, whose address it takes if it has an effect
	parameters []*goType
	variadic   bool
	results    []*goType
	cost       int
}

// A frame describes the function being written.
type frame struct {
	effect effect
	// leaf forbids calls of the program's functions. Function values are leaves, so they cannot recurse.
	leaf bool
	// prints is set if results go to the output; otherwise they are folded into the variable trace.
	prints bool
	trace  string

	results []*goType
	named   []string
	// objective marks the function to be minimized, whose parameter is x.
	objective bool
	// returns is false in the program's own statements, which may run as a cell.
	returns bool
	loops   []*loop
	// repeats counts the passes of the enclosing loops, beyond the first.
	repeats, cost int
}

// body writes the results and the body of a function, and returns them with its cost.
func (g *generator) body(f *frame, parameters []variable, statements int) (string, int) {
	defer g.scope()()
	outer := g.function
	defer func() { g.function = outer }()
	g.function, f.returns, f.leaf = f, true, f.leaf || outer.leaf && outer.returns
	var lines []string
	if f.effect == global {
		f.prints, f.trace = outer.prints, outer.trace
	} else {
		g.sealOutside()
		f.trace = g.name("trace")
		lines = append(lines, fmt.Sprintf("%s := 0.0\n_ = %[1]s", f.trace))
	}
	for _, p := range parameters {
		p.sealed = p.sealed || f.effect == pure && p.typ.shares()
		g.variables = append(g.variables, p)
	}
	first := len(g.variables) - len(parameters)
	results := list(len(f.results), func(i int) string { return f.results[i].name })
	if !slices.ContainsFunc(f.results, func(t *goType) bool { return !t.isPlain() }) && g.oneIn(2) {
		results = list(len(f.results), func(i int) string {
			f.named = append(f.named, g.local(f.results[i]))
			return f.named[i] + " " + f.results[i].name
		})
	}
	for range statements {
		lines = append(lines, g.statement(2))
	}
	lines = append(lines, g.observeAll(g.variables[first:])+g.returnStatement(min(statements, 2)))
	return fmt.Sprintf("(%s) {\n%s\n}", results, strings.Join(lines, "\n")), f.cost + 1
}

// sealOutside keeps the function being written from changing anything declared before it.
func (g *generator) sealOutside() {
	for i := range g.variables {
		g.variables[i].sealed = true
	}
	g.functions = slices.DeleteFunc(g.functions, func(f function) bool { return f.effect == global })
}

func (g *generator) returnStatement(depth int) string {
	f := g.function
	if f.objective {
		// No term is so large that it hides the others.
		return fmt.Sprintf("return tame(%s) + tame(%s) + math.Sin(x[0])", g.operand(floatType, depth), f.trace)
	}
	if len(f.named) > 0 && g.oneIn(3) {
		return "return"
	}
	return "return " + list(len(f.results), func(i int) string {
		t := f.results[i]
		if t.isReal() && !f.prints {
			return fmt.Sprintf("%s + %s(math.Abs(tame(%s)))", g.operand(t, depth), t, f.trace)
		}
		return g.operand(t, depth)
	})
}

// signature draws the parameters and results of f, and returns the parameters as variables and text.
func (g *generator) signature(f *function) ([]variable, string) {
	var parameters []variable
	text := list(g.IntN(4)+g.IntN(2)*g.IntN(9), func(int) string {
		v := variable{name: g.name("a"), typ: g.anyType()}
		parameters, f.parameters = append(parameters, v), append(f.parameters, v.typ)
		return v.name + " " + v.typ.name
	})
	if n := len(parameters); n > 0 && parameters[n-1].typ.kind == sliceKind && g.oneIn(2) {
		last := parameters[n-1]
		f.variadic = true
		text = strings.TrimSuffix(text, last.typ.name) + "..." + last.typ.elem.name
	}
	for range pick(g, []int{1, 1, 1, 2, 3}) {
		f.results = append(f.results, g.anyType())
	}
	return parameters, text
}

func (g *generator) declareFunction(e effect) {
	f := function{name: g.globalName("fn"), effect: e}
	parameters, text := g.signature(&f)
	receiver := ""
	if g.oneIn(3) {
		f.receiver = g.typeWhere(func(t *goType) bool { return t.valuer })
		r := receiverOf(f.receiver, g.name("r"), e != pure)
		parameters, receiver = append(parameters, r), fmt.Sprintf("(%s %s) ", r.name, r.typ)
	}
	g.function = &frame{prints: true}
	body, cost := g.body(&frame{effect: e, results: f.results}, parameters, 2+g.IntN(4))
	g.declare("func %s%s(%s) %s", receiver, f.name, text, body)
	f.cost = cost
	g.functions = append(g.functions, f)
	if g.oneIn(4) {
		g.declareRecursion()
	}
}

func receiverOf(t *goType, name string, byPointer bool) variable {
	if byPointer {
		t = &goType{kind: pointerKind, name: "*" + t.name, elem: t}
	}
	return variable{name: name, typ: t}
}

// declareValue gives a named type the method of the interface Valuer.
func (g *generator) declareValue(t *goType) {
	t.valuer, t.byPointer = true, g.oneIn(3)
	r, x := receiverOf(t, g.name("r"), t.byPointer), variable{name: g.name("a"), typ: floatType}
	body, _ := g.body(&frame{effect: pure, leaf: true, results: []*goType{floatType}}, []variable{r, x}, g.IntN(2))
	g.declare("func (%s %s) Value(%s float64) %s", r.name, r.typ, x.name, body)
}

// declareRecursion writes a function that calls itself twice, and so needs its locals to be its own.
func (g *generator) declareRecursion() {
	t, name := g.typeWhere((*goType).isReal), g.globalName("fn")
	leave := g.scope()
	g.function = &frame{leaf: true}
	n, x := g.readOnly(intType), g.local(t)
	argument := g.expression(t, 2)
	sum := g.local(t)
	g.declare("func %[1]s(%[2]s int, %[3]s %[4]s) (%[5]s %[4]s) {\nif %[2]s &= 3; %[2]s > 0 {\n"+
		"%[5]s += %[1]s(%[2]s-1, %[6]s) - %[1]s(%[2]s/2, %[3]s)\n}\nreturn %[5]s + %[7]s\n}", name, n, x, t, sum, argument, g.expression(t, 2))
	leave()
	g.functions = append(g.functions, function{name: name, parameters: []*goType{intType, t}, results: []*goType{t}, cost: 30})
}

// closure declares a local function.
func (g *generator) closure() string {
	f := function{name: g.name("fn"), effect: pick(g, []effect{pure, global, global})}
	parameters, text := g.signature(&f)
	body, cost := g.body(&frame{effect: f.effect, results: f.results}, parameters, 1+g.IntN(3))
	f.cost = cost
	g.functions = append(g.functions, f)
	return fmt.Sprintf("%s := func(%s) %s\n_ = %[1]s", f.name, text, body)
}

// call returns a call of a function that passes the test, or "".
func (g *generator) call(depth int, test func(function) bool) (string, function) {
	passes := g.function.repeats + 1
	found := slices.DeleteFunc(slices.Clone(g.functions), func(f function) bool {
		return !test(f) || g.function.leaf || g.function.cost+f.cost*passes > maxCost
	})
	if len(found) == 0 {
		return "", function{}
	}
	f := pick(g, found)
	callee := f.name
	if f.receiver != nil {
		receiver, ok := g.place(f.receiver, address, depth)
		if f.effect == pure {
			receiver = "(" + g.expression(f.receiver, depth) + ")"
		} else if !ok {
			return "", f
		}
		callee = receiver + "." + f.name
	}
	g.function.cost += f.cost * passes
	return callee + "(" + list(len(f.parameters), func(i int) string {
		t := f.parameters[i]
		switch {
		case !f.variadic || i < len(f.parameters)-1:
			return g.operand(t, depth)
		case g.oneIn(2):
			return g.expression(t, depth) + "..."
		}
		return list(1+g.IntN(3), func(int) string { return g.operand(t.elem, depth) })
	}) + ")", f
}

func (g *generator) pureCall(t *goType, depth int) string {
	text, _ := g.call(min(depth, 1), func(f function) bool { return f.effect == pure && len(f.results) == 1 && f.results[0] == t })
	return text
}

func (g *generator) callStatement() string {
	return g.callStatementOf(func(function) bool { return true })
}

// callStatementOf assigns only to plain variables, because the call may move any other place.
func (g *generator) callStatementOf(test func(function) bool) string {
	text, f := g.call(1, test)
	if text == "" {
		return ""
	}
	if g.oneIn(2) {
		return list(len(f.results), func(i int) string { return g.local(f.results[i]) }) + " := " + text
	}
	return list(len(f.results), func(i int) string {
		names := []string{"_"}
		for _, v := range g.variables {
			if v.typ == f.results[i] && !v.sealed {
				names = append(names, v.name)
			}
		}
		return pick(g, names)
	}) + " = " + text
}

// inline returns a func literal without results, whose body ends with the text from last.
func (g *generator) inline(depth int, parameter *goType, last func() string) string {
	defer g.scope()()
	outer := g.function
	inner := *outer
	inner.results, inner.named, inner.loops = nil, nil, nil
	inner.objective, inner.returns = false, true
	g.function = &inner
	defer func() { g.function, outer.cost = outer, inner.cost }()
	header := "func() {"
	if parameter != nil {
		name := g.local(parameter)
		header = fmt.Sprintf("func(%s %s) {\n%s", name, parameter, g.observe(variable{name: name, typ: parameter}))
	}
	return fmt.Sprintf("%s\n%s%s}", header, g.statements(depth), last())
}
