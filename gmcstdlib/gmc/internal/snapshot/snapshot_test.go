package snapshot

import (
	"reflect"
	"strings"
	"testing"
)

type (
	core  struct{ count int }
	part  struct{ *core }
	world struct{ untouched int }

	machine struct {
		early *core // points into the machine, before the field is reached
		core
		parts       []any
		late        *part
		outside     *world
		whole, tail []float64
		rows        [][]float64
		empty, none []int
		name        string
	}
)

func (*world) OutsideSnapshot() {}

func newMachine() *machine {
	m := &machine{outside: new(world), parts: make([]any, 1, 3), none: []int{1}}
	m.early, m.parts[0] = &m.core, &part{&m.core}
	return m
}

func busyMachine() *machine {
	m := newMachine()
	m.count, m.late, m.name, m.empty, m.none = 7, &part{&m.core}, "busy", []int{}, nil
	m.whole = []float64{1, 2, 3, 4, 5, 6}
	m.tail, m.rows = m.whole[4:5], [][]float64{m.whole[3:6:6], m.whole[:3:3]}
	return m
}

func TestRestoreKeepsValuesAndSharing(t *testing.T) {
	was := busyMachine()
	was.outside.untouched = 1
	data, err := Take(was)
	if err != nil {
		t.Fatal(err)
	}
	m := newMachine()
	if err := Restore(data, m); err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(m, busyMachine()) {
		t.Fatalf("restored %+v", m)
	}
	if m.early != &m.core || m.late.core != &m.core || m.parts[0].(*part).core != &m.core {
		t.Error("the pointers to the machine's core lead elsewhere")
	}
	m.tail[:2][1] = -6
	if m.whole[5] != -6 || m.rows[0][2] != -6 || was.whole[5] != 6 {
		t.Errorf("the slices share memory wrongly: %v, %v, %v", m.whole, m.rows, was.whole)
	}
}

func TestWhatCannotBeRestoredIsRefused(t *testing.T) {
	rows, cores := make([][]float64, 3), make([]core, 2)
	for name, state := range map[string]any{
		"map":            &struct{ m map[int]int }{},
		"function":       &struct{ f func() }{},
		"boxed value":    &struct{ v any }{1},
		"number pointer": &struct{ p *int }{new(1)},
		"shared rows":    &struct{ a, b [][]float64 }{rows, rows[1:]},
		"element pointer": &struct {
			all []core
			one *core
		}{cores, &cores[1]},
	} {
		if _, err := Take(state); err == nil || !strings.Contains(err.Error(), "cannot hold") {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestAnotherLayoutOrTooFewBytesAreRefused(t *testing.T) {
	data, _ := Take(&struct{ a, b int }{1, 2})
	if Restore(data, &struct{ b, a int }{}) == nil {
		t.Error("the fields were taken in another order")
	}
	data, _ = Take(busyMachine())
	for n := range data {
		if Restore(data[:n], newMachine()) == nil {
			t.Fatalf("%d bytes of %d were accepted", n, len(data))
		}
	}
}
