package lower

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/gmckernel/gmckernel/interp/internal/check"
	"github.com/gmckernel/gmckernel/interp/internal/run"
	"github.com/gmckernel/gmckernel/interp/internal/source"
)

// A writer lowers one function.
type writer struct {
	*Linker
	fn   *ssa.Function
	code *run.Code

	registers map[ssa.Value]int
	tuples    map[ssa.Value][]int
	constants map[constantKey]int
	// conditions holds the text of a comparison that only the branch after it uses.
	conditions map[ssa.Value]string

	lines    []string
	location source.Location // of the instruction being lowered
	pending  []run.Op        // ops that no site holds yet
	calling  bool            // one of them is a call
	site     int             // the site that the next line belongs to; 0 if there is none

	paths  map[ssa.Value]*path
	loads  []foldedLoad
	probes []*probe
}

// An unsupported is the panic by which lowering gives up.
type unsupported struct{ source.Problem }

func (w *writer) refuse(format string, args ...any) {
	panic(unsupported{source.Problem{At: w.location, Message: "not supported in cells: " + fmt.Sprintf(format, args...)}})
}

// displayName returns what tracebacks call a function.
func displayName(fn *ssa.Function) string {
	if fn.Parent() != nil {
		if outer := displayName(fn.Parent()); fn.Synthetic == "range-over-func yield" || strings.HasPrefix(outer, "a function literal") {
			return outer
		} else if outer != "" {
			return "a function literal in " + outer
		}
		return "a function literal"
	}
	name := origin(fn).Name()
	if strings.HasPrefix(name, check.Mark) || fn.Synthetic == "package initializer" {
		return ""
	}
	if fn.Signature.Recv() != nil {
		receiver, _, _ := strings.Cut(strings.TrimLeft(fn.Signature.Recv().Type().String(), "*"), "[")
		return strings.TrimPrefix(receiver, "main.") + "." + name
	}
	name, _, _ = strings.Cut(name, "#")
	return name
}

func (l *Linker) lower(fn *ssa.Function) *run.Code {
	w := &writer{
		Linker: l, fn: fn,
		code:      &run.Code{Name: displayName(fn), Wrapper: fn.Syntax() == nil && fn.Pkg == nil, Sites: make([]run.Site, 1)},
		registers: map[ssa.Value]int{}, tuples: map[ssa.Value][]int{}, constants: map[constantKey]int{}, paths: map[ssa.Value]*path{},
		conditions: map[ssa.Value]string{},
	}
	defer func() {
		if value := recover(); value != nil {
			if _, ok := value.(unsupported); ok {
				panic(value)
			}
			w.refuse("%v", value)
		}
	}()
	for _, v := range fn.FreeVars {
		w.code.Inputs = append(w.code.Inputs, w.register(v))
	}
	for _, v := range fn.Params {
		w.code.Inputs = append(w.code.Inputs, w.register(v))
	}
	statements := statementsOf(fn)
	for _, b := range fn.Blocks {
		if b != fn.Recover {
			w.block(b, compilerOrder(b.Instrs, statements))
		}
	}
	w.recoverSite()
	w.code.Body = joinLines(w.lines)
	return w.code
}

func (w *writer) block(b *ssa.BasicBlock, instrs []ssa.Instruction) {
	w.label(fmt.Sprint("L", b.Index))
	for i, instr := range instrs {
		if instr.Pos() != token.NoPos && !w.code.Wrapper {
			w.location = w.Env.Locate(instr.Pos())
		}
		w.guard(instr)
		w.instruction(instr, instrs[i+1:])
	}
}

// recoverSite lowers what a function returns after it has recovered: its named results, or zeros.
func (w *writer) recoverSite() {
	var results []int
	if w.fn.Recover == nil {
		for v := range w.fn.Signature.Results().Variables() {
			results = append(results, w.zero(w.Type(v.Type())))
		}
	} else {
		for _, instr := range w.fn.Recover.Instrs {
			if load, ok := instr.(*ssa.UnOp); ok {
				w.host((&run.Path{Base: w.register(load.X)}).Load(w.register(load)))
			} else if ret, ok := instr.(*ssa.Return); ok {
				results = w.registersOf(ret.Results)
			}
		}
	}
	w.code.Recovered = w.addSite(results)
}

func (w *writer) addSite(results []int) int {
	w.code.Sites = append(w.code.Sites, run.Site{Ops: w.pending, Results: results})
	w.pending, w.calling = nil, false
	return len(w.code.Sites) - 1
}

// host adds an op. Ops in a row share one call from yaegi.
func (w *writer) host(do func(*run.Frame)) {
	w.settle()
	w.pending = append(w.pending, run.Op{Do: do, At: w.location})
}

// flush writes the call of the pending ops.
func (w *writer) flush() {
	if len(w.pending) > 0 {
		format := "at = %d; do()"
		if w.calling {
			format += "; if failed { return }"
		}
		w.site = w.addSite(nil)
		w.lines = append(w.lines, fmt.Sprintf(format, w.site))
	}
}

// line adds a statement for yaegi, under a site that can explain its panics.
func (w *writer) line(format string, args ...any) {
	w.flush()
	for _, p := range w.probes {
		if p.listed {
			continue
		}
		if w.site == 0 {
			w.site = w.addSite(nil)
			w.lines = append(w.lines, fmt.Sprint("at = ", w.site))
		}
		w.code.Sites[w.site].Checks, p.listed = append(w.code.Sites[w.site].Checks, p.Op), true
	}
	w.lines = append(w.lines, fmt.Sprintf(format, args...))
}

func (w *writer) label(name string) {
	w.lines, w.site = append(w.lines, name+":"), 0
}

// leave ends the function. The pending ops run after yaegi has returned, which saves a call.
func (w *writer) leave(results []int) {
	w.settle()
	w.lines = append(w.lines, fmt.Sprintf("at = %d; return", w.addSite(results)))
}

// branch ends a block that has two successors.
func (w *writer) branch(b *ssa.BasicBlock, condition string) {
	w.settle()
	then := b.Succs[0]
	if _, hasPhi := then.Instrs[0].(*ssa.Phi); !hasPhi && then.Index > b.Index {
		w.line("if %s { goto L%d }", condition, then.Index)
		w.jump(b, 1)
		return
	}
	w.line("if %s { goto E%d }", condition, b.Index)
	w.jump(b, 1)
	w.label(fmt.Sprint("E", b.Index))
	w.jump(b, 0)
}

// jump follows an edge: it sets the successor's phis, and looks for an interrupt on the way back.
func (w *writer) jump(from *ssa.BasicBlock, successor int) {
	w.settle()
	to := from.Succs[successor]
	var moves [][2]int
	for _, instr := range to.Instrs {
		if phi, ok := instr.(*ssa.Phi); ok {
			if m := [2]int{w.register(phi), w.register(phi.Edges[slices.Index(to.Preds, from)])}; m[0] != m[1] {
				moves = append(moves, m)
			}
		}
	}
	// The moves happen at once, so save each source that an earlier one would overwrite.
	for i, m := range moves {
		if slices.ContainsFunc(moves[:i], func(earlier [2]int) bool { return earlier[0] == m[1] }) {
			moves[i][1] = w.newRegister(w.code.Registers[m[1]].Type)
			w.move(moves[i][1], m[1])
		}
	}
	for _, m := range moves {
		w.move(m[0], m[1])
	}
	if to.Index <= from.Index {
		w.flush()
		w.location = w.loopOf(from, to)
		w.host(run.Poll)
		w.line("if *stop { at = %d; do() }", w.addSite(nil))
	}
	w.line("goto L%d", to.Index)
}

// loopOf returns a place in the loop that a back edge closes.
func (w *writer) loopOf(from, to *ssa.BasicBlock) source.Location {
	for _, instr := range slices.Backward(slices.Concat(to.Instrs, from.Instrs)) {
		if _, isPhi := instr.(*ssa.Phi); !isPhi && instr.Pos() != token.NoPos {
			return w.Env.Locate(instr.Pos())
		}
	}
	if w.fn.Syntax() != nil { // an empty loop
		for n := range ast.Preorder(w.fn.Syntax()) {
			if loop, ok := n.(*ast.ForStmt); ok && len(loop.Body.List) == 0 {
				return w.Env.Locate(loop.Pos())
			}
		}
	}
	return w.location
}

func (w *writer) move(to, from int) {
	t, u := w.code.Registers[to].Type, w.code.Registers[from].Type
	if len(w.pending) == 0 && isPlain(t) && isPlain(u) && w.erase(t) == w.erase(u) {
		w.line("%s = %s", w.name(to), w.name(from))
	} else {
		w.host(run.Move(to, from))
	}
}

// joinLines drops each goto to the next line, and the labels that are then unused. It gives every
// label a plain statement, since yaegi mislinks a label on a goto or on another label.
func joinLines(lines []string) string {
	used := map[string]bool{}
	var kept []string
	for i, line := range lines {
		_, target, jumps := strings.Cut(strings.TrimSuffix(line, " }"), "goto ")
		if jumps && strings.HasPrefix(line, "goto") && i+1 < len(lines) && lines[i+1] == target+":" {
			continue
		}
		used[target+":"] = true
		kept = append(kept, line)
	}
	kept = slices.DeleteFunc(kept, func(line string) bool { return strings.HasSuffix(line, ":") && !used[line] })
	var text strings.Builder
	for i, line := range kept {
		text.WriteString(line + "\n")
		if strings.HasSuffix(line, ":") && (strings.HasSuffix(kept[i+1], ":") || strings.HasPrefix(kept[i+1], "goto")) {
			text.WriteString("at = 0\n")
		}
	}
	return text.String()
}
