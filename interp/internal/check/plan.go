package check

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"

	"github.com/gmckernel/gmckernel/gmcstdlib"
	"github.com/gmckernel/gmckernel/interp/internal/source"
)

// A plan is what a cell's package must hold. Some of that is known only from checking it: which
// variables change their type, which dependants break, whether the last call has a value. So a
// plan is checked and revised until it stands.
type plan struct {
	env        *Env
	cell       *source.Cell
	statements string
	fresh      []*Decl           // the cell's own declarations
	declared   map[string]bool   // their names
	hoisted    map[string]bool   // the variables that the statements declare
	bindings   map[string]*Entry // imports, and names that return to an earlier meaning or to none
	problems   source.Problems

	touched map[string]bool
	again   map[*Decl]bool
	broken  map[*Decl]source.Problem
	retyped map[string]bool                   // variables whose type is among those checked again
	keys    map[source.Location]*types.Struct // struct literals to give keys to

	show        ShowMode
	errorChecks map[int][]string // by the offset of a statement, the errors to check after it
	settled     bool             // show and errorChecks have been decided
}

func newPlan(e *Env) *plan {
	return &plan{
		env: e, declared: map[string]bool{}, hoisted: map[string]bool{}, bindings: map[string]*Entry{},
		touched: map[string]bool{}, again: map[*Decl]bool{}, broken: map[*Decl]source.Problem{}, retyped: map[string]bool{},
		keys: map[source.Location]*types.Struct{},
	}
}

// Check returns the checked form of a cell, or source.Problems.
func (e *Env) Check(cell *source.Cell) (*Unit, error) {
	p := newPlan(e)
	if err := p.read(cell); err != nil {
		return nil, err
	}
	if len(p.problems) > 0 {
		return nil, sorted(p.problems)
	}
	p.touchDeclared()
	return p.settle()
}

// Withdraw returns a unit that takes back the variables that a failed cell never reached, so that
// they do not show as zero.
func (e *Env) Withdraw(u *Unit, names []string) (*Unit, error) {
	p := newPlan(e)
	for _, name := range names {
		old := u.replaced[name]
		p.bindings[name] = old
		if old != nil && old.Storage != nil {
			p.retyped[name] = true
		}
	}
	for _, name := range names {
		p.touch(name)
		if old := p.bindings[name]; old != nil && old.Decl != nil {
			p.recheck(old.Decl)
		}
	}
	return p.settle()
}

func (p *plan) settle() (*Unit, error) {
	for {
		u := p.attempt()
		if p.revise(u) {
			forget(u.pieces...)
			continue
		}
		if len(u.problems) > 0 {
			forget(u.pieces...)
			return nil, sorted(u.problems)
		}
		u.finish()
		return u, nil
	}
}

func sorted(problems source.Problems) source.Problems {
	slices.SortStableFunc(problems, func(a, b source.Problem) int { return a.At.Offset - b.At.Offset })
	return problems
}

// read splits the cell and notes what it declares.
func (p *plan) read(cell *source.Cell) error {
	spans, err := source.Split(cell)
	if err != nil {
		return err
	}
	p.cell = cell
	var taken []source.Span
	var parsed []*Piece
	defer func() { forget(parsed...) }()
	late := false
	for _, span := range spans {
		if span.Keyword != token.PACKAGE {
			d := &Decl{Cell: cell, Span: span}
			piece, problems := parseDecl(d)
			parsed = append(parsed, piece)
			// Once variables are declared in the order of the statements, the later ones must be too.
			if late = late || span.Late || span.Keyword == token.VAR && p.readsOldSelf(piece); late && span.Keyword == token.VAR {
				continue
			}
			p.problems = append(p.problems, problems...)
			p.declare(piece)
		}
		taken = append(taken, span)
	}
	p.statements = source.Statements(cell, taken)
	body, problems := parseStatements(cell, p.statements)
	p.problems, parsed = append(p.problems, problems...), append(parsed, body)
	for _, s := range body.function().Body.List {
		for _, id := range definedBy(s) {
			if p.hoisted[id.Name] = true; p.declared[id.Name] {
				p.fail(body, id.Pos(), id.Name+" is declared twice in this cell; assign to it with =")
			}
		}
	}
	return nil
}

// readsOldSelf recognizes `var x = x + 1`, which at package level would be a cycle.
func (p *plan) readsOldSelf(piece *Piece) bool {
	for n := range ast.Preorder(piece.File) {
		if spec, ok := n.(*ast.ValueSpec); ok {
			read := map[string]bool{}
			for _, value := range spec.Values {
				mentions(value, read)
			}
			if slices.ContainsFunc(spec.Names, func(id *ast.Ident) bool {
				_, found := read[id.Name]
				return found && p.env.entries[id.Name] != nil
			}) {
				return true
			}
		}
	}
	return false
}

func (p *plan) fail(piece *Piece, pos token.Pos, message string) {
	p.problems = append(p.problems, source.Problem{At: source.Location{Cell: piece.Cell, Offset: piece.Offset(pos)}, Message: message})
}

func (p *plan) declare(piece *Piece) {
	d := piece.Decl
	if d.Keyword == token.IMPORT {
		for _, spec := range piece.File.Imports {
			if err := p.addImport(spec); err != nil {
				p.fail(piece, spec.Path.Pos(), err.Error())
			}
		}
		return
	}
	p.env.decls++
	d.order, d.receiver = p.env.decls, receiverName(piece.File)
	for _, id := range declaredNames(piece.File.Decls...) {
		if key := d.key(id); key != "" {
			d.names, p.declared[key] = append(d.names, key), true
		}
	}
	p.fresh = append(p.fresh, d)
}

func (p *plan) addImport(spec *ast.ImportSpec) error {
	path, err := strconv.Unquote(spec.Path.Value)
	if err != nil {
		return fmt.Errorf("invalid import path %s", spec.Path.Value)
	}
	pkg, err := gmcstdlib.Import(path)
	if err != nil {
		return err
	}
	name := pkg.Types.Name()
	if spec.Name != nil {
		name = spec.Name.Name
	}
	switch name {
	case "_":
	case ".":
		for _, member := range pkg.Types.Scope().Names() {
			if token.IsExported(member) {
				p.bindings[member] = &Entry{Name: member, Object: pkg.Types.Scope().Lookup(member)}
			}
		}
	default:
		p.bindings[name] = &Entry{Name: name, Import: pkg.Types}
	}
	return nil
}

// touchDeclared finds the dependants of what the cell declares. Those of a variable wait until its
// type is known.
func (p *plan) touchDeclared() {
	for name, entry := range p.bindings {
		if old := p.env.entries[name]; old != nil && old.Import == entry.Import && old.Object == entry.Object {
			delete(p.bindings, name)
		} else {
			p.touch(name)
		}
	}
	for _, d := range p.fresh {
		if d.Keyword != token.VAR {
			p.touchAll(d)
		}
	}
}

func (p *plan) touchAll(d *Decl) {
	for _, name := range d.names {
		if p.declared[name] && d.Cell == p.cell || p.owns(d, name) {
			p.touch(name)
		}
	}
	// A type's methods must be in its own package.
	if receiver := p.lookup(d.receiver); receiver != nil && receiver.Decl != nil {
		p.recheck(receiver.Decl)
	}
}

// touch notes that a name gets a new object, and so do all that depend on it.
func (p *plan) touch(name string) {
	if p.touched[name] {
		return
	}
	p.touched[name] = true
	for d := range p.env.users[name] {
		p.recheck(d)
	}
	for holder := range p.env.holders[name] {
		if entry := p.lookup(holder); entry != nil && entry.Storage != nil &&
			slices.ContainsFunc(cellTypesIn(entry.Object.Type()), func(t *types.TypeName) bool { return t.Name() == name }) {
			p.retyped[holder] = true
			p.touch(holder)
		}
	}
}

func (p *plan) recheck(d *Decl) {
	if !p.again[d] && slices.ContainsFunc(d.names, func(name string) bool { return p.owns(d, name) }) {
		p.again[d] = true
		p.touchAll(d)
	}
}

// owns reports whether an earlier declaration keeps one of its names through this cell.
func (p *plan) owns(d *Decl, name string) bool {
	entry := p.lookup(name)
	return entry != nil && entry.Decl == d && !p.declared[name] && !p.hoisted[name]
}

// lookup returns what a name means before the cell's own declarations.
func (p *plan) lookup(name string) *Entry {
	if entry, ok := p.bindings[name]; ok {
		return entry
	}
	return p.env.entries[name]
}

// revise learns from an attempt, and reports whether another is needed.
func (p *plan) revise(u *Unit) bool {
	if u.learnKeys() {
		return true
	}
	before := len(p.again) + len(p.retyped)
	for _, v := range u.variables {
		old := p.lookup(v.Name())
		if isValid(v.Type()) && (old == nil || old.Storage == nil || Fingerprint(old.Object.Type()) != Fingerprint(v.Type())) {
			p.touch(v.Name())
		}
	}
	if len(p.again)+len(p.retyped) > before {
		return true
	}
	if len(u.failures) > 0 {
		for d, problem := range u.failures {
			p.broken[d] = problem
		}
		return true
	}
	if p.settled || u.body == nil {
		return false
	}
	p.settled = true
	p.show, p.errorChecks = u.decideShow(), u.unreadErrors()
	return p.show != u.Show || len(p.errorChecks) > 0
}
