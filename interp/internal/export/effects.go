package export

import (
	"fmt"
	"go/types"
	"reflect"
	"strings"
	"unsafe"

	"golang.org/x/tools/go/ssa"

	"github.com/gmckernel/gmckernel/interp/internal/source"
)

// Code has no effect if all the memory that it writes was allocated during the call, or is its
// argument. This file tells by a points-to analysis in Andersen's style, which ignores the order of
// statements and the caller. It errs only towards finding an effect.

// A region is the memory that one instruction allocates, or all that one variable of the notebook reaches.
type region struct {
	// name is empty for memory that only the call can see.
	name      string
	addresses []unsafe.Pointer // of the variables that have this name
	contents  pointers
}

// A pointer leads into a region. If it is part of a struct, field names the field that holds it, so
// that a struct can hold both shared data and scratch memory.
type pointer struct {
	to    *region
	field string
}

type pointers map[pointer]bool

// A node is a value, or one part of a tuple, or one result of a function.
type node struct {
	value ssa.Value
	index int
}

type effects struct {
	*exporter
	// effect is the first that was found, and written has every region of the notebook that is written.
	effect  string
	written map[*region]bool
	// hidden has the types of funcs, and of values with methods, whose code cannot be examined.
	hidden []reflect.Type

	reached               []*ssa.Function
	calledAt              map[*ssa.Function]source.Location
	funcValues            []*ssa.Function
	compiled              []*types.Func
	dynamicTypes, printed []types.Type
	callingBack           map[types.Type]bool // against endless recursion
	resolved              map[*ssa.Function]*ssa.Function

	sets    map[node]pointers
	regions map[any]*region
	changed bool
	at      source.Location // of the instruction being examined
}

func newEffects(e *exporter) *effects {
	return &effects{
		exporter: e, written: map[*region]bool{}, calledAt: map[*ssa.Function]source.Location{},
		callingBack: map[types.Type]bool{}, resolved: map[*ssa.Function]*ssa.Function{}, sets: map[node]pointers{}, regions: map[any]*region{},
	}
}

// solve examines the job's functions and all that they can call, until nothing new is learnt.
func (e *effects) solve(funcs []any) {
	e.reachRoots(funcs)
	for e.changed = true; e.changed; {
		e.changed = false
		for i := 0; i < len(e.reached); i++ { //nolint:intrange // the list grows
			fn := e.reached[i]
			e.at = e.calledAt[fn]
			for _, b := range fn.Blocks {
				for _, instr := range b.Instrs {
					if at := e.Env.Locate(instr.Pos()); at.Cell != nil {
						e.at = at
					}
					e.examine(instr)
				}
			}
		}
	}
}

// note records an effect at the instruction being examined.
func (e *effects) note(what string) {
	if e.effect == "" {
		e.effect = e.located(what)
	}
}

func (e *effects) located(what string) string {
	if e.at.Cell == nil {
		return what
	}
	line, _ := e.at.Position()
	return fmt.Sprintf("%s:%d: %s", e.at.Cell.Name, line, what)
}

// write notes that the memory that targets lead to is changed. how is like "writes to".
func (e *effects) write(targets pointers, how string) {
	if name := sharedName(targets); name != "" {
		e.note(how + " " + name)
		for p := range targets {
			e.written[p.to] = true
		}
	}
}

// sharedName returns the first name of a variable of the notebook that targets lead into, or "".
func sharedName(targets pointers) string {
	name := ""
	for p := range targets {
		if p.to.name != "" && (name == "" || p.to.name < name) {
			name = p.to.name
		}
	}
	return name
}

// private returns a pointer to the memory that key allocates.
func (e *effects) private(key any) pointers {
	if e.regions[key] == nil {
		e.regions[key] = &region{contents: pointers{}}
	}
	return pointers{{to: e.regions[key]}: true}
}

// shared returns the region of a variable of the notebook.
func (e *effects) shared(key any, name string) *region {
	if e.regions[key] == nil {
		r := &region{name: name}
		r.contents, e.regions[key] = pointers{{to: r}: true}, r
	}
	return e.regions[key]
}

func (e *effects) addCaptured(v *ssa.FreeVar, address unsafe.Pointer) {
	name := v.Name()
	if v.Parent().Syntax() == nil {
		name = "the receiver of the method value"
	}
	r := e.shared(v, name)
	r.addresses = append(r.addresses, address)
	e.add(node{v, 0}, r.contents)
}

// of returns what a value may point to.
func (e *effects) of(v ssa.Value) pointers {
	switch v := v.(type) {
	case *ssa.Global:
		var key any = v
		if entry := e.Env.EntryOf(v.Object()); entry != nil && entry.Storage != nil {
			key = entry.Storage // which several versions of the variable share
		}
		if e.regions[key] == nil {
			r := e.shared(key, strings.TrimPrefix(v.Pkg.Pkg.Name()+"."+v.Name(), "main."))
			r.addresses = []unsafe.Pointer{e.global(v)}
		}
		return e.regions[key].contents
	case *ssa.Extract:
		return e.sets[node{v.Tuple, v.Index}]
	}
	return e.sets[node{v, 0}]
}

func (e *effects) include(set, more pointers) {
	for p := range more {
		if !set[p] {
			set[p], e.changed = true, true
		}
	}
}

func (e *effects) add(n node, more pointers) {
	if len(more) == 0 {
		return
	}
	if e.sets[n] == nil {
		e.sets[n] = pointers{}
	}
	e.include(e.sets[n], more)
}

// define adds to what a value, or a part of a tuple, may point to.
func (e *effects) define(v ssa.Value, index int, more pointers) {
	t := v.Type()
	if tuple, ok := t.(*types.Tuple); ok {
		t = tuple.At(index).Type()
	}
	if _, isRange := v.(*ssa.Range); isRange || types.IsInterface(t) { // it may hold a struct
		e.add(node{v, index}, more)
	} else if hasPointers(t) {
		e.add(node{v, index}, selected(more, "", t))
	}
}

func hasPointers(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Basic:
		return t.Kind() == types.UnsafePointer // a string cannot be written through
	case *types.Array:
		return hasPointers(t.Elem())
	case *types.Struct:
		for f := range t.Fields() {
			if hasPointers(f.Type()) {
				return true
			}
		}
		return false
	}
	return true
}

func isAggregate(t types.Type) bool {
	switch t.Underlying().(type) {
	case *types.Struct, *types.Array:
		return true
	}
	return false
}

func fieldName(holder types.Type, i int) string {
	if p, ok := holder.Underlying().(*types.Pointer); ok {
		holder = p.Elem()
	}
	return holder.Underlying().(*types.Struct).Field(i).Name()
}

// fieldAt returns the name of the field that an address is known to be that of, or "".
func fieldAt(address ssa.Value) string {
	if f, ok := address.(*ssa.FieldAddr); ok {
		return fieldName(f.X.Type(), f.Field)
	}
	return ""
}

// selected returns those of the pointers that a value of type t in the named field can hold.
func selected(all pointers, field string, t types.Type) pointers {
	if isAggregate(t) {
		return all
	}
	set := pointers{}
	for p := range all {
		if field == "" || p.field == "" || p.field == field {
			set[pointer{to: p.to}] = true
		}
	}
	return set
}

func unlabelled(all pointers) pointers { return selected(all, "", types.Typ[types.UnsafePointer]) }

// contents returns what is stored where targets lead.
func contents(targets pointers) pointers {
	all := pointers{}
	for p := range targets {
		for q := range p.to.contents {
			all[q] = true
		}
	}
	return all
}

// store puts values where targets lead.
func (e *effects) store(targets, values pointers) {
	for p := range targets {
		if p.to.name == "" {
			e.include(p.to.contents, values)
		}
	}
}
