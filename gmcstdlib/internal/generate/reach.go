package main

import (
	"fmt"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
)

// A catalog is the set of declarations that cells can reach.
type catalog struct {
	worlds     []world
	importable []string
	entries    map[string]*entry
	kept       map[types.Object]bool
	// queue holds kept objects whose own types are yet to be followed.
	queue []types.Object
	// routes leads to each kept object's reflect type.
	routes map[types.Object]route
	// sealing holds the unexported methods of kept interfaces, by their qualified names.
	sealing map[string]bool
}

// An entry is the part of one package that is kept.
type entry struct {
	pkg         *types.Package
	objects     []types.Object
	overlaid    map[string]bool
	unsupported map[string]string
}

// A route is a Go expression for a reflect.Type. It starts at an exported object, for which
// format holds a %s, because generated code cannot name unexported and internal types.
type route struct {
	start  types.Object
	format string
}

func (r route) then(call string, args ...any) route {
	return route{r.start, r.format + "." + fmt.Sprintf(call, args...)}
}

func (r route) member(kind, name string) route {
	return route{r.start, fmt.Sprintf("symbols.%s(%s, %q)", kind, r.format, name)}
}

func newCatalog(worlds []world, importable []string) *catalog {
	return &catalog{
		worlds: worlds, importable: importable,
		entries: map[string]*entry{}, kept: map[types.Object]bool{},
		routes: map[types.Object]route{}, sealing: map[string]bool{},
	}
}

func (c *catalog) entry(pkg *types.Package) *entry {
	if c.entries[pkg.Path()] == nil {
		c.entries[pkg.Path()] = &entry{pkg: pkg, unsupported: map[string]string{}}
	}
	return c.entries[pkg.Path()]
}

// collect keeps the exported names of importable packages, and the types that they lead to.
func (c *catalog) collect() error {
	for _, path := range append([]string{hostPath}, c.importable...) {
		if path == "unsafe" {
			continue
		}
		e := c.entry(c.worlds[0][path])
		var err error
		if e.overlaid, err = overlayNames(path); err != nil {
			return err
		}
		for _, name := range e.pkg.Scope().Names() {
			switch obj := e.pkg.Scope().Lookup(name); {
			case !obj.Exported() || e.overlaid[name]:
			case isGeneric(obj):
				e.unsupported[name] = "it is generic, and cells have no version of it to instantiate"
			case !c.isPortable(obj):
				e.unsupported[name] = "it does not exist on every platform"
			default:
				c.keep(obj, route{})
			}
		}
	}
	for len(c.queue) > 0 {
		obj := c.queue[0]
		c.queue = c.queue[1:]
		if err := c.followObject(obj); err != nil {
			return fmt.Errorf("%s: %w", obj, err)
		}
	}
	return nil
}

func isGeneric(obj types.Object) bool {
	if _, ok := obj.(*types.TypeName); ok {
		if iface, ok := obj.Type().Underlying().(*types.Interface); ok && !iface.IsMethodSet() {
			return true
		}
	}
	t, ok := obj.Type().(interface {
		TypeParams() *types.TypeParamList
	})
	if instance, isInstance := t.(interface{ TypeArgs() *types.TypeList }); isInstance && instance.TypeArgs().Len() > 0 {
		return false
	}
	return ok && t.TypeParams().Len() > 0
}

// isNameable reports whether generated code can refer to obj.
func isNameable(obj types.Object) bool { return obj.Exported() && isPublic(obj.Pkg().Path()) }

func (c *catalog) keep(obj types.Object, r route) {
	if c.kept[obj] {
		return
	}
	if isNameable(obj) {
		r = route{obj, "reflect.TypeOf(%s)"}
		switch obj.(type) {
		case *types.TypeName, *types.Var:
			r = r.then("Elem()")
		}
	}
	c.kept[obj], c.routes[obj] = true, r
	c.queue = append(c.queue, obj)
	e := c.entry(obj.Pkg())
	e.objects = append(e.objects, obj)
}

func (c *catalog) followObject(obj types.Object) error {
	w := walk{catalog: c}
	r := c.routes[obj]
	if _, ok := obj.(*types.TypeName); !ok {
		w.follow(obj.Type(), r)
		return w.err
	}
	if alias, ok := obj.Type().(*types.Alias); ok {
		w.follow(alias.Rhs(), r)
		return w.err
	}
	named := obj.Type().(*types.Named)
	switch u := named.Underlying().(type) {
	case *types.Struct:
		if base := foreignBase(named); base != nil {
			c.keep(base.Obj(), route{})
			break
		}
		for _, i := range c.visibleFields(obj, u) {
			w.follow(u.Field(i).Type(), r.member("Field", u.Field(i).Name()))
		}
	case *types.Interface:
		embedded, methods := interfaceParts(u)
		for _, t := range embedded {
			w.follow(t, route{})
		}
		w.followMethods(methods, r, 0)
	default:
		w.follow(u, r)
	}
	w.followMethods(c.portableMethods(named, (*types.Func).Exported), r, 1)
	return w.err
}

// A walk keeps every named type that a type mentions.
type walk struct {
	*catalog
	err error
}

func (w *walk) follow(t types.Type, r route) {
	switch t := t.(type) {
	case interface {
		Obj() *types.TypeName
		TypeArgs() *types.TypeList
	}:
		w.followName(t.Obj(), t.TypeArgs(), r)
	case *types.Map:
		w.follow(t.Key(), r.then("Key()"))
		w.follow(t.Elem(), r.then("Elem()"))
	case interface{ Elem() types.Type }:
		w.follow(t.Elem(), r.then("Elem()"))
	case *types.Signature:
		w.followSignature(t, r, 0)
	case *types.Struct:
		for f := range t.Fields() {
			w.follow(f.Type(), r.member("Field", f.Name()))
		}
	case *types.Interface:
		for embedded := range t.EmbeddedTypes() {
			w.follow(embedded, route{})
		}
		w.followMethods(slices.Collect(t.ExplicitMethods()), r, 0)
	}
}

func (w *walk) followName(obj *types.TypeName, args *types.TypeList, r route) {
	switch {
	case obj.Pkg() == nil:
	case args.Len() == 0:
		w.keep(obj, r)
	case !w.entry(obj.Pkg()).overlaid[obj.Name()]:
		w.err = fmt.Errorf("the generic type %s needs an overlay", obj.Name())
	case obj.Pkg().Path() == "iter":
		for i := range args.Len() {
			w.follow(args.At(i), r.then("In(0).In(%d)", i))
		}
	default:
		w.err = fmt.Errorf("the overlay of %s is not laid out like the host's type", obj.Name())
	}
}

func (w *walk) followMethods(methods []*types.Func, r route, receivers int) {
	for _, m := range methods {
		if m.Exported() {
			w.followSignature(m.Signature(), r.member("Method", m.Name()), receivers)
		} else {
			w.sealing[m.Id()] = true
		}
	}
}

func (w *walk) followSignature(sig *types.Signature, r route, receivers int) {
	for i := range sig.Params().Len() {
		w.follow(sig.Params().At(i).Type(), r.then("In(%d)", i+receivers))
	}
	for i := range sig.Results().Len() {
		w.follow(sig.Results().At(i).Type(), r.then("Out(%d)", i))
	}
}

// isPortable reports whether obj exists on every platform, and has there the given members.
func (c *catalog) isPortable(obj types.Object, members ...types.Object) bool {
	for _, w := range c.worlds[1:] {
		twin := w.lookup(obj)
		if twin == nil {
			return false
		}
		for _, m := range members {
			if found, _, _ := types.LookupFieldOrMethod(twin.Type(), true, twin.Pkg(), m.Name()); found == nil {
				return false
			}
		}
	}
	return true
}

// variesByPlatform reports whether a constant has different values on different platforms.
func (c *catalog) variesByPlatform(obj *types.Const) bool {
	return slices.ContainsFunc(c.worlds[1:], func(w world) bool {
		twin, ok := w.lookup(obj).(*types.Const)
		return ok && constant.Compare(obj.Val(), token.NEQ, twin.Val())
	})
}
