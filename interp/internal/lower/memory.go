package lower

import (
	"fmt"
	"go/token"
	"reflect"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/gmckernel/gmckernel/interp/internal/check"
	"github.com/gmckernel/gmckernel/interp/internal/run"
)

// go/ssa spells x[i]*y as an address, a load and a product, which would cost yaegi five steps where
// the original costs two. So addresses and loads wait, and are folded into the line that uses them.
// Whatever has an effect first settles all that is waiting.

// A path is an address that has not been computed.
type path struct {
	run.Path
	typ reflect.Type // of the variable
	// steps is how yaegi spells the Steps; reachable says whether it can follow them at all.
	steps     []step
	reachable bool
	probes    []*probe
}

type step struct {
	format string
	index  int
}

// A probe is a check that Go makes at this point, and that a later line or op has to make good.
type probe struct {
	run.Op
	listed bool // among the checks of a site
	made   bool
}

type foldedLoad struct {
	value ssa.Value
	from  *path
}

func (w *writer) addProbe(check func(*run.Frame)) *probe {
	p := &probe{Op: run.Op{Do: check, At: w.location}}
	w.probes = append(w.probes, p)
	return p
}

// settle does the loads and checks that are waiting.
func (w *writer) settle() {
	loads := w.loads
	w.loads = nil
	for _, load := range loads {
		w.line("%s = %s", w.name(w.register(load.value)), w.spell(load.from))
	}
	for _, p := range w.probes {
		if !p.made {
			p.made, w.pending = true, append(w.pending, p.Op)
		}
	}
	w.probes = nil
}

// pathTo returns the path to what a pointer points to, or to the elements of a slice.
func (w *writer) pathTo(v ssa.Value) *path {
	if p := w.paths[v]; p != nil {
		return p
	}
	t := w.Type(v.Type())
	p := &path{Path: run.Path{Base: w.register(v)}, typ: t.Elem(), reachable: !w.eraseReference(t).opaque}
	if t.Kind() == reflect.Slice {
		p.typ = t
		return p
	}
	if p.typ.Kind() == reflect.Array {
		p.steps = []step{{".A", none}}
	}
	switch v.(type) {
	case *ssa.Global, *ssa.Alloc:
	default:
		p.probes = []*probe{w.addProbe(p.Check)}
	}
	return p
}

// field returns the path to a field of p's variable.
func (p *path) field(i int) *path {
	f := p.typ.Field(i)
	return p.then(f.Type, run.Step{Index: none, Size: f.Offset}, step{fmt.Sprint(".F", i), none})
}

// element returns the path to an element of p's array or slice.
func (p *path) element(index int) *path {
	s := run.Step{Index: index, Size: p.typ.Elem().Size(), Len: -1}
	if p.typ.Kind() == reflect.Array {
		s.Len = p.typ.Len()
	}
	return p.then(p.typ.Elem(), s, step{"[%s]", index})
}

func (p *path) then(t reflect.Type, s run.Step, spelled step) *path {
	next := *p
	next.typ, next.Steps, next.steps = t, append(slices.Clip(p.Steps), s), append(slices.Clip(p.steps), spelled)
	return &next
}

// spell returns a path as yaegi's expression, which the caller must put in the next line.
func (w *writer) spell(p *path) string {
	for _, probe := range p.probes {
		probe.made = true
	}
	text := w.name(p.Base)
	if len(p.steps) == 0 {
		return "*" + text
	}
	for _, s := range p.steps {
		if s.index == none {
			text += s.format
		} else {
			text += fmt.Sprintf(s.format, w.name(s.index))
		}
	}
	return text
}

// address lowers a FieldAddr or an IndexAddr.
func (w *writer) address(v ssa.Value, p *path, indexed bool) {
	if indexed {
		p.probes = append(slices.Clip(p.probes), w.addProbe(p.Check))
	}
	if slices.ContainsFunc(*v.Referrers(), func(user ssa.Instruction) bool { return !followsPath(user, v) }) {
		w.host(p.Address(w.register(v)))
	} else {
		w.paths[v] = p
	}
}

// followsPath reports whether an instruction can use the address v without its being computed.
func followsPath(user ssa.Instruction, v ssa.Value) bool {
	if user.Block() != v.(ssa.Instruction).Block() {
		return false
	}
	switch user := user.(type) {
	case *ssa.FieldAddr, *ssa.IndexAddr:
		return true
	case *ssa.UnOp:
		return user.Op == token.MUL
	case *ssa.Store:
		return user.Val != v
	}
	return false
}

// inYaegi reports whether yaegi should access p. After an op it is cheaper to stay in the host.
func (w *writer) inYaegi(p *path) bool { return p.reachable && isPlain(p.typ) && len(w.pending) == 0 }

func (w *writer) load(v *ssa.UnOp) {
	p := w.pathTo(v.X)
	switch users := *v.Referrers(); {
	case !w.inYaegi(p):
		w.host(p.Load(w.register(v)))
	case len(users) == 1 && users[0].Block() == v.Block() && isScalar(p.typ) && takesExpression(users[0], v):
		w.loads = append(w.loads, foldedLoad{v, p})
	default:
		w.line("%s = %s", w.name(w.register(v)), w.spell(p))
	}
}

// takesExpression reports whether an operand can be a load. One that a check needs must be in a register.
func takesExpression(user ssa.Instruction, v ssa.Value) bool {
	op, ok := user.(*ssa.BinOp)
	return ok && !mayPanic(op) && op.X != op.Y && (op.X == v || op.Y == v)
}

// operand returns yaegi's expression for a scalar, which the caller must put in the next line.
func (w *writer) operand(v ssa.Value) string {
	if i := slices.IndexFunc(w.loads, func(load foldedLoad) bool { return load.value == v }); i >= 0 {
		from := w.loads[i].from
		w.loads = slices.Delete(w.loads, i, i+1)
		return w.spell(from)
	}
	return w.name(w.register(v))
}

func (w *writer) store(s *ssa.Store) {
	if f, ok := s.Addr.(*ssa.FieldAddr); ok && w.Type(f.X.Type()).Elem().Field(f.Field).Name == "_" {
		return
	}
	p, value := w.pathTo(s.Addr), w.register(s.Val)
	if !w.inYaegi(p) || w.erase(p.typ) != w.erase(w.code.Registers[value].Type) {
		w.host(p.Store(value))
		return
	}
	// The store makes its own checks. Everything else must come before it.
	own := slices.DeleteFunc(slices.Clone(p.probes), func(probe *probe) bool { return probe.made })
	w.probes = slices.DeleteFunc(w.probes, func(probe *probe) bool { return slices.Contains(own, probe) })
	w.settle()
	for _, probe := range own {
		probe.listed, w.probes = false, append(w.probes, probe)
	}
	w.line("%s = %s", w.spell(p), w.name(value))
}

// part lowers a Field or an Index: a part of a value that is in a register.
func (w *writer) part(v, whole ssa.Value, choose func(*path) *path) {
	w.host(choose(&path{Path: run.Path{Base: w.register(whole), Value: true}, typ: w.Type(whole.Type())}).Load(w.register(v)))
}

// guard deals with variables that their cell has yet to set. A function that is first called after
// that, as most are, pays nothing.
func (w *writer) guard(instr ssa.Instruction) {
	for _, operand := range instr.Operands(nil) {
		g, ok := (*operand).(*ssa.Global)
		if !ok {
			continue
		}
		entry := w.Env.EntryOf(g.Object())
		if entry == nil || entry.Storage == nil || !entry.Storage.Unset.Load() || w.fn.Name() == check.BodyName {
			continue
		}
		if entry.Storage.ByStatement {
			early := fmt.Errorf("%s is used before its declaration at %v has run", entry.Name, w.Env.Locate(g.Pos()))
			w.host(func(*run.Frame) {
				if entry.Storage.Unset.Load() {
					panic(run.Failure(early))
				}
			})
		} else if _, isStore := instr.(*ssa.Store); isStore {
			w.host(func(*run.Frame) { entry.Storage.Unset.Store(false) })
		}
	}
}
