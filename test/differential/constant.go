package differential

import (
	"fmt"
	"go/constant"
	"go/token"
	"go/types"
	"strconv"
)

var edgeConstants = []string{
	"127", "-128", "255", "32767", "-32768", "65535", "(1<<31 - 1)", "(-1 << 31)", "(1<<32 - 1)", "(1<<63 - 1)", "(-1 << 63)",
	"(1<<64 - 1)", "(1<<24 + 1)", "(1<<53 + 1)", "0x9e3779b9", "0b1011", "0o17", "1_000", "'a'", "'世'", "1e3", "2.0", "0.1",
	"0.5", "1e-7", "1e-45", "5e-324", "3.4e38", "1e308", "0x1p-2", "-0.0", "(1 << 70 >> 68)", "(4 / 3)", "(4 / 3.0)", "2i", "(1 - 0.5i)",
}

func (g *generator) declareConstants() {
	name := g.globalName("c")
	g.declare("const (\n%s = 1 << (2 * iota)\n_\n%[1]sb\n)", name)
	g.addConstant(name, "1")
	g.addConstant(name+"b", "16")
	for range 2 {
		name, text := g.globalName("c"), g.constant(floatType)
		g.declare("const %s = %s", name, text)
		g.addConstant(name, text)
	}
}

func (g *generator) addConstant(name, text string) {
	value, _ := g.evaluate(text)
	g.constants.Scope().Insert(types.NewConst(token.NoPos, g.constants, name, value.Type, value.Value))
}

func (g *generator) evaluate(text string) (types.TypeAndValue, bool) {
	value, err := types.Eval(token.NewFileSet(), g.constants, token.NoPos, text)
	return value, err == nil
}

// constant returns an untyped constant that a scalar type can hold.
func (g *generator) constant(t *goType) string {
	switch t.kind {
	case boolKind:
		return g.oneOf("true", "false", "(1 < 1.5)")
	case stringKind:
		return g.oneOf(`""`, `"a"`, `"go"`, `"é世"`, `"\xff"`, `("x" + "y")`)
	}
	return g.number(t, func(constant.Value) bool { return true })
}

func (g *generator) divisor(t *goType) string {
	return g.number(t, func(v constant.Value) bool { return constant.Sign(v) != 0 })
}

func (g *generator) number(t *goType, suits func(constant.Value) bool) string {
	return g.attempt(func() string {
		text := g.untyped(g.IntN(3))
		if value, ok := g.evaluate(t.basic + "(" + text + ")"); ok && suits(value.Value) {
			return text
		}
		return ""
	})
}

// untyped mixes integer, rune, float and complex constants. The result may not compile.
func (g *generator) untyped(depth int) string {
	switch n := g.IntN(12); {
	case depth > 0 && n < 6:
		return fmt.Sprintf("(%s %s %s)", g.untyped(depth-1), g.oneOf("+", "-", "*", "/", "/", "%", "&^"), g.untyped(depth-1))
	case n < 3 || n == 6:
		return strconv.Itoa(g.IntN(12))
	case n == 7:
		return strconv.Itoa(g.IntN(200) - 100)
	case n < 9:
		return fmt.Sprintf("%.2f", g.NormFloat64()*4)
	case n == 9:
		return pick(g, g.constants.Scope().Names())
	}
	return pick(g, edgeConstants)
}
