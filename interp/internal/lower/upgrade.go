package lower

import (
	"reflect"
	"unsafe"

	"github.com/gmckernel/gmckernel/interp/internal/abi"
	"github.com/gmckernel/gmckernel/interp/internal/run"
)

// A type that gains a method gets a new run-time form, because the runtime remembers which
// interfaces the old one lacked. Values that interfaces already hold must move to the new form.

func (l *Linker) upgrade(t reflect.Type) reflect.Type {
	if origin := l.origins[t]; origin != nil {
		return l.Type(l.Env.Upgrade(origin))
	}
	return t
}

// upgradeValues moves those that the variables lead to. The machine moves the rest, which lie in
// channels or inside compiled types, when cells next look at them.
func (l *Linker) upgradeValues() {
	u := upgrader{l, map[reflect.Type]reflect.Type{}, map[reflect.Type]bool{}, map[visit]bool{}, nil}
	for entry := range l.Env.Entries() {
		if entry.Storage != nil && entry.Storage.Addr != nil {
			u.queue(l.Type(entry.Object.Type()), entry.Storage.Addr)
		}
	}
	for len(u.waiting) > 0 {
		v := u.waiting[len(u.waiting)-1]
		u.waiting = u.waiting[:len(u.waiting)-1]
		u.visit(v.typ, v.address)
	}
}

type visit struct {
	typ     reflect.Type
	address unsafe.Pointer
}

type upgrader struct {
	*Linker
	next    map[reflect.Type]reflect.Type
	holds   map[reflect.Type]bool
	seen    map[visit]bool
	waiting []visit
}

// leadsToInterface stops at the structs of compiled packages, which may be in use.
func leadsToInterface(t reflect.Type, seen map[reflect.Type]bool) bool {
	if seen[t] {
		return false
	}
	seen[t] = true
	switch t.Kind() {
	case reflect.Interface:
		return true
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
		return leadsToInterface(t.Elem(), seen)
	case reflect.Struct:
		for f := range t.Fields() {
			if (t.PkgPath() == "" || t.PkgPath() == "main") && leadsToInterface(f.Type, seen) {
				return true
			}
		}
	default:
	}
	return false
}

func (u *upgrader) matters(t reflect.Type) bool {
	if _, known := u.holds[t]; !known {
		u.holds[t] = leadsToInterface(t, map[reflect.Type]bool{})
	}
	return u.holds[t]
}

func (u *upgrader) queue(t reflect.Type, address unsafe.Pointer) {
	if v := (visit{t, address}); address != nil && u.matters(t) && !u.seen[v] {
		u.seen[v], u.waiting = true, append(u.waiting, v)
	}
}

func (u *upgrader) visit(t reflect.Type, address unsafe.Pointer) {
	if !u.matters(t) {
		return
	}
	switch v := abi.At(t, address); t.Kind() {
	case reflect.Pointer:
		u.queue(t.Elem(), v.UnsafePointer())
	case reflect.Slice:
		for i := range v.Len() {
			u.queue(t.Elem(), v.Index(i).Addr().UnsafePointer())
		}
	case reflect.Array:
		for i := range v.Len() {
			u.visit(t.Elem(), v.Index(i).Addr().UnsafePointer())
		}
	case reflect.Struct:
		for f := range t.Fields() {
			u.visit(f.Type, unsafe.Add(address, f.Offset))
		}
	case reflect.Map:
		u.visitMap(v)
	default:
		u.visitInterface(t, (*abi.Words)(address))
	}
}

func (u *upgrader) visitMap(m reflect.Value) {
	key := visit{m.Type(), m.UnsafePointer()}
	if u.seen[key] {
		return
	}
	u.seen[key] = true
	var keys, values []reflect.Value
	run.WithMap(m, func() {
		for k, value := range m.Seq2() {
			if m.MapIndex(k).IsValid() { // a NaN is not found, and setting it would add an entry
				keys, values = append(keys, k), append(values, abi.At(value.Type(), abi.Box(value)))
			}
		}
	})
	for i, value := range values {
		before := abi.Box(value)
		if u.visit(value.Type(), value.Addr().UnsafePointer()); !abi.Identical(value.Type(), before, value.Addr().UnsafePointer()) {
			run.WithMap(m, func() { m.SetMapIndex(keys[i], value) })
		}
	}
}

func (u *upgrader) visitInterface(t reflect.Type, words *abi.Words) {
	dynamic := words.Dynamic(abi.HasMethods(t))
	if dynamic == nil {
		return
	}
	if u.next[dynamic] == nil {
		u.next[dynamic] = u.upgrade(dynamic)
	}
	if next := u.next[dynamic]; next != dynamic && abi.Table(t, next) != nil {
		words.Table = abi.Table(t, next)
	}
	u.queue(dynamic, words.Value(dynamic))
}
