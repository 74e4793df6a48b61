package run

import (
	"errors"
	"io"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"
	"weak"
)

// A Machine runs the lowered code of one session.
type Machine struct {
	// Method returns the code of a method of a type, or nil if the type's own compiled method will do.
	Method func(receiver reflect.Type, id string) *Callee
	// Upgrade returns the current version of a type whose declaration has been checked again.
	Upgrade func(reflect.Type) reflect.Type
	// Orphan reports a panic in a goroutine whose cell has ended.
	Orphan func(*Panic)
	// Stderr is where print and println write.
	Stderr io.Writer

	version    atomic.Int64
	upgrading  atomic.Bool
	upgrades   sync.Map // reflect.Type to reflect.Type
	background *Task

	mu      sync.Mutex
	tasks   []weak.Pointer[Task]
	entries []*Callee // of method tables, which point to them weakly
}

// NewMachine returns a machine whose exported fields are yet to be set.
func NewMachine() *Machine {
	m := new(Machine)
	m.background = m.NewTask(nil)
	m.background.finished = true
	return m
}

// Redefined makes every function find its code again before its next call.
func (m *Machine) Redefined(types bool) {
	m.version.Add(1)
	if types {
		m.upgrading.Store(true)
		m.upgrades.Clear()
	}
}

// Stop stops every task.
func (m *Machine) Stop() {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, pointer := range m.tasks {
		if t := pointer.Value(); t != nil {
			t.Stop()
		}
	}
}

func (m *Machine) track(t *Task) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if len(m.tasks) == cap(m.tasks) {
		m.tasks = slices.DeleteFunc(m.tasks, func(p weak.Pointer[Task]) bool { return p.Value() == nil })
		m.tasks = slices.Grow(m.tasks, len(m.tasks))
	}
	m.tasks = append(m.tasks, weak.Make(t))
}

// current returns the type that a value in an interface would have if it were made now.
func (m *Machine) current(t reflect.Type) reflect.Type {
	if t == nil || !m.upgrading.Load() {
		return t
	}
	if next, ok := m.upgrades.Load(t); ok {
		return next.(reflect.Type)
	}
	next := m.Upgrade(t)
	m.upgrades.Store(t, next)
	return next
}

// A Func is a function as its callers know it. Its code is found when it is first called, and again
// after any name has been redefined.
type Func struct {
	machine *Machine
	link    func() (*Code, error)
	linked  atomic.Pointer[linked]
	// Origin is for the linker to know it by.
	Origin any
}

type linked struct {
	code    *Code
	version int64
}

// NewFunc returns a function that gets its code from link.
func (m *Machine) NewFunc(origin any, link func() (*Code, error)) *Func {
	return &Func{machine: m, link: link, Origin: origin}
}

func (f *Func) code() *Code {
	version := f.machine.version.Load()
	if l := f.linked.Load(); l != nil && l.version == version {
		return l.code
	}
	code, err := f.link()
	if err != nil {
		panic(Failure(err))
	}
	f.linked.Store(&linked{code, version})
	return code
}

// maxStack allows over 100,000 nested calls, and stays clear of the size at which Go ends the process.
const maxStack = 360 << 20

var errStackOverflow = errors.New("stack overflow: calls are nested too deeply; is a recursion endless?")
