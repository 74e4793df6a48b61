// Package lower is the third stage of running a cell: it turns checked Go into the small language
// that package run hands to yaegi.
//
// go/ssa does the hard part. It instantiates generics, makes closures, conversions and promoted
// methods explicit, and folds constants as the compiler does. What is left is one operation at a
// time on typed values, and each becomes either a line for yaegi or an op for the host.
//
// A function is lowered when it is first called. Calls go through a [run.Func], which asks the
// [Linker] for its code again after any redefinition. That is how earlier functions and closures
// come to use new definitions.
package lower

import (
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"sync"
	"unsafe"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/gmckernel/gmckernel/gmcstdlib"
	"github.com/gmckernel/gmckernel/interp/internal/abi"
	"github.com/gmckernel/gmckernel/interp/internal/check"
	"github.com/gmckernel/gmckernel/interp/internal/run"
)

// Host is how a session changes what compiled packages do in cells.
type Host interface {
	// Override returns a replacement for a compiled function, or for a pointer's method named as
	// "Type.Method". It returns nil to keep the original.
	Override(pkgPath, name string) *run.Callee
	// File returns what stands for an *os.File in an interface with methods.
	File(file any) any
}

// A Linker holds the code of a session.
type Linker struct {
	// Mutex guards the Env and all methods. Running code takes it to lower a function.
	sync.Mutex
	Env     *check.Env
	Machine *run.Machine

	session Host
	program *ssa.Program
	byName  map[string]*slot
	byBody  map[*ssa.Function]*slot
	methods map[methodKey]*slot

	rtypes        typeutil.Map
	byFingerprint map[string]reflect.Type
	origins       map[reflect.Type]types.Type
	erased        map[reflect.Type]*erasure
}

// A slot is the linker's side of a run.Func.
type slot struct {
	*run.Func
	// find returns the function that the slot now stands for.
	find    func() (*ssa.Function, error)
	latest  *ssa.Function
	lowered *ssa.Function
	code    *run.Code
}

type methodKey struct {
	receiver reflect.Type
	id       string
}

// NewLinker returns the linker of an empty session, and joins it to a machine.
func NewLinker(machine *run.Machine, host Host) *Linker {
	l := &Linker{
		Env: check.NewEnv(), Machine: machine, session: host,
		program: ssa.NewProgram(gmcstdlib.Fset, ssa.InstantiateGenerics|ssa.BareInits),
		byName:  map[string]*slot{}, byBody: map[*ssa.Function]*slot{}, methods: map[methodKey]*slot{},
		byFingerprint: map[string]reflect.Type{}, origins: map[reflect.Type]types.Type{}, erased: map[reflect.Type]*erasure{},
	}
	l.program.CreatePackage(check.Intrinsics, nil, nil, false)
	machine.Method = func(receiver reflect.Type, id string) *run.Callee {
		l.Lock()
		defer l.Unlock()
		if s := l.methods[methodKey{receiver, id}]; s != nil {
			return &run.Callee{Func: s.Func}
		}
		return l.hostMethodOverride(receiver, id)
	}
	machine.Upgrade = func(t reflect.Type) reflect.Type {
		l.Lock()
		defer l.Unlock()
		return l.upgrade(t)
	}
	return l
}

// Commit makes a unit current. It returns the functions that run it, in order: its initializers,
// its statements if it has any, and its main if it runs that.
func (l *Linker) Commit(u *check.Unit) (steps []func()) {
	pkg := l.build(u)
	before := l.Env.Version()
	l.Env.Commit(u)
	if l.Env.Version() != before {
		l.Machine.Redefined(u.Retypes)
	}
	for name, member := range pkg.Members {
		if fn, ok := member.(*ssa.Function); ok && fn.TypeParams().Len() == 0 {
			if s := l.byName[name+check.Layout(fn.Signature)]; s != nil {
				s.latest = fn
			}
		}
	}
	if u.Retypes {
		l.upgradeValues()
	}
	for _, name := range []string{"init", check.BodyName, "main"} {
		fn := pkg.Func(name)
		switch {
		case fn == nil, name == "main" && !u.RunsMain:
		case len(fn.Blocks) == 1 && len(fn.Blocks[0].Instrs) == 1 && name != "main":
			steps = append(steps, func() {})
		default:
			once := l.newSlot(func() (*ssa.Function, error) { return fn, nil })
			steps = append(steps, run.Callee{Func: once.Func}.Value(reflect.TypeFor[func()]()).Interface().(func()))
		}
	}
	return steps
}

// Shed frees what it can of a unit that has run. go/ssa has no way to drop a package, so its
// functions are emptied in place.
func (l *Linker) Shed(u *check.Unit) {
	pkg := l.program.Package(u.Pkg)
	functions := []*ssa.Function{pkg.Func("init"), pkg.Func(check.BodyName)}
	if slices.ContainsFunc(functions, func(fn *ssa.Function) bool { return len(fn.AnonFuncs) > 0 }) || !l.Env.Shed(u) {
		return
	}
	for _, fn := range functions {
		*fn = ssa.Function{}
	}
}

// RecoverInternal turns a panic at a limit of go/ssa or reflect into an error. Defer it around the
// linker's methods.
func RecoverInternal(err *error) {
	switch value := recover().(type) {
	case nil:
	case unsupported:
		*err = value.Problem
	default:
		*err = fmt.Errorf("not supported in cells: %v", value)
	}
}

func (l *Linker) build(u *check.Unit) *ssa.Package {
	for _, imported := range u.Imports {
		l.addPackage(imported)
	}
	pkg := l.program.CreatePackage(u.Pkg, u.Files(), u.Info, false)
	pkg.Build()
	return pkg
}

func (l *Linker) addPackage(pkg *types.Package) {
	if l.program.Package(pkg) != nil {
		return
	}
	if loaded := gmcstdlib.Loaded(pkg); loaded != nil {
		l.program.CreatePackage(pkg, loaded.Files, loaded.Info, true)
	}
	for _, imported := range pkg.Imports() {
		l.addPackage(imported)
	}
}

func (l *Linker) newSlot(find func() (*ssa.Function, error)) *slot {
	s := &slot{find: find}
	s.Func = l.Machine.NewFunc(s, func() (code *run.Code, err error) {
		l.Lock()
		defer l.Unlock()
		defer RecoverInternal(&err)
		fn, err := s.find()
		if err == nil && fn != s.lowered {
			s.code = l.lower(fn)
			s.lowered = fn
		}
		return s.code, err
	})
	return s
}

// Function returns the code that a lowered func value now runs.
func (l *Linker) Function(f *run.Func) (fn *ssa.Function, err error) {
	defer RecoverInternal(&err)
	return f.Origin.(*slot).find()
}

// Compiled reports whether a function has no body here, because it is part of the kernel.
func Compiled(fn *ssa.Function) bool {
	if fn.Pkg != nil {
		fn.Pkg.Build()
	}
	return fn.Blocks == nil
}

// Callee returns what a call of fn reaches.
func (l *Linker) Callee(fn *ssa.Function) *run.Callee {
	if Compiled(fn) {
		return l.compiled(fn)
	}
	var s *slot
	if recv := fn.Signature.Recv(); recv != nil {
		s = l.method(recv.Type(), fn.Object().(*types.Func))
	} else if entry := l.Env.EntryOf(fn.Object()); entry != nil && fn.Syntax() != nil && len(fn.TypeArgs()) == 0 {
		s = l.named(entry.Name, fn)
	} else {
		s = l.anonymous(fn)
	}
	return &run.Callee{Func: s.Func}
}

func (l *Linker) compiled(fn *ssa.Function) *run.Callee {
	obj := fn.Object().(*types.Func)
	if recv := fn.Signature.Recv(); recv != nil {
		t := l.Type(recv.Type())
		if c := l.hostMethodOverride(t, obj.Name()); c != nil {
			return c
		}
		if method, ok := t.MethodByName(obj.Name()); ok {
			return &run.Callee{Host: method.Func}
		}
	} else if c := l.session.Override(obj.Pkg().Path(), obj.Name()); c != nil {
		return c
	} else if value, ok := gmcstdlib.Value(obj); ok {
		return &run.Callee{Host: value}
	}
	panic(obj.FullName() + " has no body")
}

func (l *Linker) hostMethodOverride(receiver reflect.Type, name string) *run.Callee {
	if receiver.Kind() != reflect.Pointer {
		return nil
	}
	return l.session.Override(receiver.Elem().PkgPath(), receiver.Elem().Name()+"."+name)
}

// named returns the slot of a top-level function, which follows its name. If the name goes to a
// variable, as in f := cached(f), the slot keeps the last function.
func (l *Linker) named(name string, fn *ssa.Function) *slot {
	layout := check.Layout(fn.Signature)
	s := l.byName[name+layout]
	if s != nil {
		return s
	}
	s = l.newSlot(func() (*ssa.Function, error) {
		entry := l.Env.Lookup(name)
		switch {
		case entry == nil || entry.Decl == nil || entry.Decl.Keyword != token.FUNC:
			return l.unlessOutdated(s.latest)
		case entry.Broken != nil:
			return nil, errors.New(check.Stale(name, entry.Broken))
		}
		if current := l.program.FuncValue(entry.Object.(*types.Func)); current.TypeParams().Len() == 0 && check.Layout(current.Signature) == layout {
			return current, nil
		}
		return nil, outdated(name, name)
	})
	s.latest, l.byName[name+layout] = fn, s
	return s
}

func outdated(function, redefined string) error {
	return fmt.Errorf("this value holds a version of %s from before %s was redefined; run the cell that made the value again", function, redefined)
}

// method returns the slot of a method, which follows the type's later versions of the same layout.
func (l *Linker) method(receiver types.Type, m *types.Func) *slot {
	key := methodKey{l.Type(receiver), m.Id()}
	if s := l.methods[key]; s != nil {
		return s
	}
	lookup := func(t types.Type) *types.Selection {
		return l.program.MethodSets.MethodSet(t).Lookup(m.Pkg(), m.Name())
	}
	original := lookup(receiver)
	l.methods[key] = l.newSlot(func() (*ssa.Function, error) {
		receiver = l.Env.Upgrade(receiver)
		if selection := lookup(receiver); selection != nil && check.Layout(selection.Type()) == check.Layout(original.Type()) {
			return l.unlessOutdated(l.program.MethodValue(selection))
		}
		if old := l.Env.EntryOf(m.Origin()); old != nil {
			if entry := l.Env.Lookup(old.Name); entry != nil && entry.Broken != nil {
				return nil, errors.New(check.Stale(old.Name, entry.Broken))
			}
		}
		return nil, outdated("the method "+m.Name(), "it")
	})
	return l.methods[key]
}

// anonymous returns the slot of a function that no name leads to.
func (l *Linker) anonymous(fn *ssa.Function) *slot {
	s := l.byBody[fn]
	if s != nil {
		return s
	}
	s = l.newSlot(func() (*ssa.Function, error) {
		current, err := l.unlessOutdated(s.latest)
		if literal, ok := s.latest.Syntax().(*ast.FuncLit); ok && err != nil {
			if current, err = l.refresh(literal, s.latest); err != nil {
				return nil, fmt.Errorf("the function literal at %v no longer compiles: %w", l.Env.Locate(literal.Pos()), err)
			}
			s.latest = current
		}
		return current, err
	})
	s.latest, l.byBody[fn] = fn, s
	return s
}

func (l *Linker) unlessOutdated(fn *ssa.Function) (*ssa.Function, error) {
	switch fn.Syntax().(type) {
	case *ast.FuncDecl, *ast.FuncLit:
		name := l.Env.Outdated(fn.Syntax())
		if entry := l.Env.EntryOf(origin(fn).Object()); name == "" && entry != nil && len(fn.TypeArgs()) > 0 && fn.Signature.Recv() == nil {
			if current := l.Env.Lookup(entry.Name); current == nil || current.Decl == nil || current.Decl.Text() != entry.Decl.Text() {
				name = entry.Name
			}
		}
		if name != "" {
			return nil, outdated(displayName(fn), name)
		}
	}
	return fn, nil
}

func origin(fn *ssa.Function) *ssa.Function {
	if generic := fn.Origin(); generic != nil {
		return generic
	}
	return fn
}

// refresh checks a literal against the current names. Closures of the old one can run the result.
func (l *Linker) refresh(literal *ast.FuncLit, old *ssa.Function) (*ssa.Function, error) {
	captured := make([]*types.Var, len(old.FreeVars))
	for i, v := range old.FreeVars {
		captured[i] = types.NewVar(v.Pos(), nil, v.Name(), v.Type().(*types.Pointer).Elem())
	}
	u, err := l.Env.CheckLiteral(literal, captured)
	if err != nil {
		return nil, err
	}
	fn := l.build(u).Func(check.LiteralName).AnonFuncs[0]
	l.Env.Commit(u)
	if check.Layout(fn.Signature) != check.Layout(old.Signature) ||
		!slices.EqualFunc(fn.FreeVars, old.FreeVars, func(a, b *ssa.FreeVar) bool { return a.Name() == b.Name() }) {
		return nil, errors.New("a type in its signature has been redefined; run the cell that made it again")
	}
	return fn, nil
}

// Address returns where a top-level variable, of a cell or a compiled package, lives.
func (l *Linker) Address(v types.Object) unsafe.Pointer {
	if pointer, ok := gmcstdlib.Value(v); ok {
		return pointer.UnsafePointer()
	}
	storage := l.Env.EntryOf(v).Storage
	if storage.Addr == nil {
		t := l.Type(v.Type())
		run.CheckSize(t.Size(), 1)
		storage.Addr = abi.New(t)
	}
	return storage.Addr
}
