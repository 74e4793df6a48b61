package run

import (
	"errors"
	"reflect"
	"weak"
)

// MethodEntry is f as a func value of type t, for the method table of a run-time type. Such a table
// is never freed, so the value does not keep the machine alive, nor with it a session's variables.
func (m *Machine) MethodEntry(f *Func, t reflect.Type) reflect.Value {
	callee := &Callee{Func: f, valueType: t}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.entries = append(m.entries, callee)
	target := weak.Make(callee)
	return reflect.MakeFunc(t, func(in []reflect.Value) []reflect.Value {
		if callee := target.Value(); callee != nil {
			return callee.handle(in)
		}
		return forgotten(t).handle(in)
	})
}

// forgotten stands for a method of a value that compiled code has kept since before a reset.
func forgotten(t reflect.Type) *Callee {
	m := NewMachine()
	m.Orphan = func(*Panic) {}
	return &Callee{valueType: t, Func: m.NewFunc(nil, func() (*Code, error) {
		return nil, errors.New("a method was called on a value whose type %reset has forgotten")
	})}
}
