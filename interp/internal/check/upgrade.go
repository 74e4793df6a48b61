package check

import (
	"go/types"
	"slices"
)

// Upgrade returns t with each of the cells' types in its current version, where that has the same layout.
func (e *Env) Upgrade(t types.Type) types.Type { return upgrade(t, e.object) }

func (e *Env) object(name string) types.Object {
	if entry := e.entries[name]; entry != nil {
		return entry.Object
	}
	return nil
}

func upgrade(t types.Type, current func(name string) types.Object) types.Type {
	if !slices.ContainsFunc(cellTypesIn(t), func(old *types.TypeName) bool { return current(old.Name()) != old }) {
		return t
	}
	switch t := types.Unalias(t).(type) {
	case *types.Pointer:
		return types.NewPointer(upgrade(t.Elem(), current))
	case *types.Slice:
		return types.NewSlice(upgrade(t.Elem(), current))
	case *types.Array:
		return types.NewArray(upgrade(t.Elem(), current), t.Len())
	case *types.Chan:
		return types.NewChan(t.Dir(), upgrade(t.Elem(), current))
	case *types.Map:
		return types.NewMap(upgrade(t.Key(), current), upgrade(t.Elem(), current))
	case *types.Signature:
		return types.NewSignatureType(nil, nil, nil, upgradeTuple(t.Params(), current), upgradeTuple(t.Results(), current), t.Variadic())
	case *types.Struct:
		fields, tags := make([]*types.Var, t.NumFields()), make([]string, t.NumFields())
		for i := range fields {
			f := t.Field(i)
			fields[i], tags[i] = types.NewField(f.Pos(), f.Pkg(), f.Name(), upgrade(f.Type(), current), f.Embedded()), t.Tag(i)
		}
		return types.NewStruct(fields, tags)
	case *types.Interface:
		var methods []*types.Func
		for m := range t.Methods() {
			methods = append(methods, types.NewFunc(m.Pos(), m.Pkg(), m.Name(), upgrade(m.Type(), current).(*types.Signature)))
		}
		return types.NewInterfaceType(methods, nil).Complete()
	case *types.Named:
		return upgradeNamed(t, current)
	}
	return t
}

func upgradeTuple(t *types.Tuple, current func(name string) types.Object) *types.Tuple {
	var vars []*types.Var
	for v := range t.Variables() {
		vars = append(vars, types.NewParam(v.Pos(), v.Pkg(), v.Name(), upgrade(v.Type(), current)))
	}
	return types.NewTuple(vars...)
}

func upgradeNamed(t *types.Named, current func(name string) types.Object) types.Type {
	origin := t.Origin()
	if obj, ok := current(t.Obj().Name()).(*types.TypeName); ok && isTopLevel(origin.Obj()) {
		if next, ok := obj.Type().(*types.Named); ok && next.TypeParams().Len() == origin.TypeParams().Len() && Layout(next) == Layout(origin) {
			origin = next
		}
	}
	if t.TypeArgs().Len() == 0 {
		return origin
	}
	var arguments []types.Type
	for argument := range t.TypeArgs().Types() {
		arguments = append(arguments, upgrade(argument, current))
	}
	if instance, err := types.Instantiate(nil, origin, arguments, true); err == nil {
		return instance
	}
	return t
}
