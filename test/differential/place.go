package differential

import (
	"fmt"
	"slices"
	"strconv"
)

type variable struct {
	name string
	typ  *goType
	// sealed is set if the code being written must not change the variable, or anything it points to.
	sealed bool
}

// A use is what code does with a place.
type use int

const (
	read use = iota
	write
	address
)

// place returns a variable, or a part of one, that has the type t and allows the use.
func (g *generator) place(t *goType, u use, depth int) (string, bool) {
	var roots []variable
	for _, v := range g.variables {
		if (!v.sealed || u == read && !t.shares()) && leadsTo(v.typ, t, u) {
			roots = append(roots, v)
		}
	}
	if len(roots) == 0 {
		return "", false
	}
	// Of two draws take the later, so that locals are used more than globals.
	root := roots[max(g.IntN(len(roots)), g.IntN(len(roots)))]
	return g.descend(root.name, root.typ, t, u, depth), true
}

func leadsTo(from, to *goType, u use) bool {
	switch {
	case from.name == to.name:
		return true
	case from.kind == mapKind && u != read:
		return u == write && from.elem.name == to.name
	case from.elem != nil:
		return leadsTo(from.elem, to, u)
	}
	return slices.ContainsFunc(from.fields, func(f field) bool { return leadsTo(f.typ, to, u) })
}

func (g *generator) descend(text string, from, to *goType, u use, depth int) string {
	for from.name != to.name {
		switch from.kind {
		case arrayKind, sliceKind:
			text, from = text+"["+g.index(text, from, depth-1)+"]", from.elem
		case mapKind:
			text, from = text+"["+g.key(from, depth-1)+"]", from.elem
		case pointerKind:
			from = from.elem
			if implicit := from.name != to.name && (from.kind == structKind || from.kind == arrayKind); !implicit {
				text = "(*" + text + ")"
			}
		default:
			f := pick(g, slices.DeleteFunc(slices.Clone(from.fields), func(f field) bool { return !leadsTo(f.typ, to, u) }))
			if promoted := f.embedded && f.typ.name != to.name && g.oneIn(2); !promoted {
				text += "." + f.name
			}
			from = f.typ
		}
	}
	return text
}

// index returns a valid index of an array or a slice.
func (g *generator) index(of string, t *goType, depth int) string {
	switch {
	case depth >= 0 && !g.oneIn(3):
		return fmt.Sprintf("uint(%s)%%uint(len(%s))", g.expression(g.typeWhere((*goType).isInteger), min(depth, 1)), of)
	case t.kind == arrayKind:
		return strconv.Itoa(g.IntN(t.length))
	}
	return g.oneOf("0", "len("+of+")-1", "len("+of+")/2")
}

// key returns one of few keys of a map, so that some look-ups succeed.
func (g *generator) key(t *goType, depth int) string {
	switch {
	case !t.key.isInteger():
		return g.constant(t.key)
	case depth < 0:
		return strconv.Itoa(g.IntN(4))
	}
	return g.expression(t.key, depth) + "&3"
}

// scope returns a function that forgets whatever is declared after this call.
func (g *generator) scope() (leave func()) {
	variables, functions := g.variables, g.functions
	g.variables, g.functions = slices.Clone(variables), slices.Clone(functions)
	return func() { g.variables, g.functions = variables, functions }
}

// local declares a new variable for the code that follows.
func (g *generator) local(t *goType) string {
	name := g.name("v")
	g.variables = append(g.variables, variable{name: name, typ: t})
	return name
}

// readOnly is local for a variable that the code must not change, such as a loop's counter.
func (g *generator) readOnly(t *goType) string {
	name := g.local(t)
	g.variables[len(g.variables)-1].sealed = true
	return name
}

// observe returns a statement that makes the program's result depend on a variable.
func (g *generator) observe(v variable) string {
	if g.function.prints && v.typ.isPrintable() {
		if g.oneIn(6) {
			return fmt.Sprintf("fmt.Printf(\"%s %%T %%+[1]v\\n\", %[1]s)", v.name)
		}
		return fmt.Sprintf("fmt.Println(%q, %[1]s)", v.name)
	}
	leaf := g.typeWhere(func(t *goType) bool { return t.isReal() && leadsTo(v.typ, t, read) })
	switch {
	case leaf != nil:
		return g.report(v.name, "float64("+g.descend(v.name, v.typ, leaf, read, 0)+")")
	case v.typ == funcType && !g.function.leaf:
		return g.report(v.name, v.name+"(1.5)")
	case v.typ == valuerType && !g.function.leaf:
		return g.report(v.name, v.name+".Value(1.5)")
	case v.typ == boolType:
		return g.report(v.name, "choose("+v.name+", 1.0, 2)")
	}
	return "_ = " + v.name
}

// report returns a statement that makes the program's result depend on a float64.
func (g *generator) report(label, value string) string {
	if g.function.prints {
		return fmt.Sprintf("fmt.Println(%q, %s)", label, value)
	}
	return fmt.Sprintf("%s = %[1]s/2 + tame(%s)", g.function.trace, value)
}

func (g *generator) observeAll(variables []variable) (text string) {
	for _, v := range variables {
		text += g.observe(v) + "\n"
	}
	return text
}
