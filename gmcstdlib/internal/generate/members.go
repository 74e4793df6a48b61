package main

import (
	"go/types"
	"slices"
	"strings"
)

// visibleFields returns the indexes of the fields that cells can use, directly or by promotion.
func (c *catalog) visibleFields(owner types.Object, s *types.Struct) []int {
	var visible []int
	for i := range s.NumFields() {
		f := s.Field(i)
		if (f.Exported() || f.Embedded() && promotes(f.Type())) && c.isPortable(owner, f) {
			visible = append(visible, i)
		}
	}
	return visible
}

// promotes reports whether embedding t adds an exported field or method, or a method that an
// exported interface of its package asks for.
func promotes(t types.Type) bool {
	if p, ok := t.(*types.Pointer); ok {
		t = p.Elem()
	}
	receiver := t
	if !types.IsInterface(t) {
		receiver = types.NewPointer(t)
	}
	for selection := range types.NewMethodSet(receiver).Methods() {
		if m := selection.Obj(); m.Exported() || sealsAnInterface(m) {
			return true
		}
	}
	s, ok := t.Underlying().(*types.Struct)
	return ok && slices.ContainsFunc(slices.Collect(s.Fields()), func(f *types.Var) bool {
		return f.Exported() || f.Embedded() && promotes(f.Type())
	})
}

func sealsAnInterface(method types.Object) bool {
	scope := method.Pkg().Scope()
	return slices.ContainsFunc(scope.Names(), func(name string) bool {
		obj := scope.Lookup(name)
		if _, isType := obj.(*types.TypeName); !isType || !obj.Exported() || !types.IsInterface(obj.Type()) {
			return false
		}
		found, _, _ := types.LookupFieldOrMethod(obj.Type(), false, method.Pkg(), method.Name())
		return found != nil
	})
}

// portableMethods returns the wanted methods of t that every platform has, sorted by name.
func (c *catalog) portableMethods(t *types.Named, wanted func(*types.Func) bool) []*types.Func {
	var methods []*types.Func
	for m := range t.Methods() {
		if wanted(m) && c.isPortable(t.Obj(), m) {
			methods = append(methods, m)
		}
	}
	slices.SortFunc(methods, func(a, b *types.Func) int { return strings.Compare(a.Name(), b.Name()) })
	return methods
}

// interfaceParts splits an interface into the embedded interfaces that can be named and its other
// methods. Reflection could not find an unexported embedded interface, so that is flattened.
func interfaceParts(t *types.Interface) (embedded []types.Type, methods []*types.Func) {
	methods = slices.Collect(t.ExplicitMethods())
	for e := range t.EmbeddedTypes() {
		if named, ok := types.Unalias(e).(*types.Named); ok && (named.Obj().Pkg() == nil || isNameable(named.Obj())) {
			embedded = append(embedded, named)
			continue
		}
		moreEmbedded, moreMethods := interfaceParts(e.Underlying().(*types.Interface))
		embedded, methods = append(embedded, moreEmbedded...), append(methods, moreMethods...)
	}
	return embedded, methods
}

// foreignBase returns B for a struct type declared as `type T other.B`. The stub must say the same,
// or the unexported fields would belong to the wrong package and T would not convert to B.
func foreignBase(t *types.Named) *types.Named {
	s, ok := t.Underlying().(*types.Struct)
	if !ok || s.NumFields() == 0 || s.Field(0).Pkg() == t.Obj().Pkg() {
		return nil
	}
	scope := s.Field(0).Pkg().Scope()
	for _, name := range scope.Names() {
		obj, ok := scope.Lookup(name).(*types.TypeName)
		if ok && !obj.IsAlias() && isNameable(obj) && obj.Type().Underlying() == s {
			return obj.Type().(*types.Named)
		}
	}
	return nil
}
