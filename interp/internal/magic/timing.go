package magic

import (
	"context"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// volatile starts a line that differs between identical runs, which "run --check" ignores.
const volatile = "⏱"

// argumentSource returns a magic's statement at its own columns.
func argumentSource(c Call) ([]Source, error) {
	if isBlank(c.Args) {
		return nil, ErrUsage
	}
	src := c.part.Source
	src.Code = blankBefore(src.Code, c.part.argsAt)
	return []Source{src}, nil
}

func timeLine(ctx context.Context, c Call) error {
	sources, err := argumentSource(c)
	if err != nil {
		return err
	}
	elapsed, err := c.run.runGo(ctx, sources[0])
	printWallTime(c, elapsed)
	return passed(err)
}

func timeCell(_ context.Context, c Call) error {
	if c.Args != "" {
		return ErrUsage
	}
	run := c.run
	start, compiling := time.Now(), run.compiling
	run.atEnd = append(run.atEnd, func() { printWallTime(c, time.Since(start)-(run.compiling-compiling)) })
	return nil
}

func printWallTime(c Call, d time.Duration) {
	fmt.Fprintln(c.Stdout, volatile, "Wall time:", formatSeconds(d.Seconds()))
}

// formatSeconds keeps three digits.
func formatSeconds(s float64) string {
	if s >= 60 {
		return time.Duration(s * 1e9).Round(time.Second).String()
	}
	units := []string{"s", "ms", "µs", "ns"}
	for len(units) > 1 && s < 0.9995 {
		s, units = s*1000, units[1:]
	}
	return strconv.FormatFloat(s, 'g', 3, 64) + " " + units[0]
}

const (
	// roundTime is how long %timeit makes a round last, unless it is told the number of loops.
	roundTime     = 100 * time.Millisecond
	defaultRounds = 7
	// timeitBudget ends the default rounds early for a slow statement.
	timeitBudget = 5 * time.Second
	maxLoops     = 1_000_000_000
)

var (
	timeitFlag  = regexp.MustCompile(`-([nr]) *(\d+)[ \t]+`)
	timeitFlags = regexp.MustCompile(`^(?:` + timeitFlag.String() + `)*`)
)

// A timing is a %timeit request. Loops and rounds are 0 where they are left to it.
type timing struct {
	loops, rounds int
	statement     Source
	// uses keeps the compiler from refusing variables that the statement declares.
	uses string
}

func parseTiming(c Call) (timing, error) {
	var t timing
	flags := timeitFlags.FindString(c.Args)
	for _, m := range timeitFlag.FindAllStringSubmatch(flags, -1) {
		n, err := strconv.Atoi(m[2])
		if err != nil || n < 1 || n > maxLoops {
			return t, fmt.Errorf("-%s must be from 1 to %d", m[1], maxLoops)
		}
		if m[1] == "n" {
			t.loops = n
		} else {
			t.rounds = n
		}
	}
	code := c.Args[len(flags):]
	if isBlank(code) {
		return t, ErrUsage
	}
	t.statement = c.part.Source
	at := c.part.argsAt + len(flags)
	t.statement.Code = blankBefore(t.statement.Code, at)
	if expr, err := parser.ParseExpr(code); err == nil && !canStandAlone(expr) {
		t.statement.Code = t.statement.Code[:at-4] + "_ = " + t.statement.Code[at:]
	}
	for _, name := range declaredBy(code) {
		t.uses += "_ = " + name + ";"
	}
	return t, nil
}

// valueFunctions are the predeclared functions and types whose calls are not statements.
var valueFunctions = strings.Fields(`append cap complex imag len make max min new real
	any bool byte complex64 complex128 float32 float64 int int8 int16 int32 int64 rune string
	uint uint8 uint16 uint32 uint64`)

func canStandAlone(expr ast.Expr) bool {
	call, ok := ast.Unparen(expr).(*ast.CallExpr)
	if !ok {
		return false
	}
	switch fun := call.Fun.(type) {
	case *ast.Ident:
		return !slices.Contains(valueFunctions, fun.Name)
	case *ast.ArrayType:
		return false
	}
	return true
}

// parseStatements returns nil unless code is a list of statements.
func parseStatements(code string) []ast.Stmt {
	file, err := parser.ParseFile(token.NewFileSet(), "", "package p; func _() {"+code+"\n}", parser.SkipObjectResolution)
	if err != nil {
		return nil
	}
	return file.Decls[0].(*ast.FuncDecl).Body.List
}

// declaredBy lists the variables that statements declare outside any block.
func declaredBy(statements string) []string {
	var names []string
	for _, stmt := range parseStatements(statements) {
		ast.Inspect(stmt, func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.DeclStmt, *ast.GenDecl:
				return true
			case *ast.ValueSpec:
				for _, id := range n.Names {
					names = append(names, id.Name)
				}
			case *ast.AssignStmt:
				for _, lhs := range n.Lhs {
					if id, ok := lhs.(*ast.Ident); ok && n.Tok == token.DEFINE {
						names = append(names, id.Name)
					}
				}
			}
			return false
		})
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "_" })
}

// loop wraps the statement. The loop's head takes the line above, so the statement keeps its place.
func (t timing) loop(loops int) Source {
	src := t.statement
	src.Line--
	src.Code = fmt.Sprintf("for range %d {\n%s\n%s}", loops, src.Code, t.uses)
	return src
}

func timeitSource(c Call) ([]Source, error) {
	t, err := parseTiming(c)
	return []Source{t.loop(1)}, err
}

func timeit(ctx context.Context, c Call) error {
	t, err := parseTiming(c)
	if err != nil {
		return err
	}
	var perLoop []float64
	var spent time.Duration
	for loops := max(t.loops, 1); ; {
		elapsed, err := c.run.runGo(ctx, t.loop(loops))
		if err != nil {
			return passed(err)
		}
		if t.loops == 0 && elapsed < roundTime && loops < maxLoops {
			// Aim a little past the round's time, but never trust a short one too far.
			growth := min(1.2*float64(roundTime)/float64(max(elapsed, 1)), 100)
			loops = int(min(float64(loops)*growth+1, maxLoops))
			continue
		}
		t.loops = loops
		perLoop = append(perLoop, elapsed.Seconds()/float64(loops))
		spent += elapsed
		if len(perLoop) == t.rounds || t.rounds == 0 && (len(perLoop) == defaultRounds || spent > timeitBudget) {
			break
		}
	}
	slices.Sort(perLoop)
	n := len(perLoop)
	fmt.Fprintf(c.Stdout, "%s %s per loop (median of %s, %s each; %s to %s)\n", volatile,
		formatSeconds((perLoop[(n-1)/2]+perLoop[n/2])/2), count(n, "round"), count(t.loops, "loop"),
		formatSeconds(perLoop[0]), formatSeconds(perLoop[n-1]))
	return nil
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
