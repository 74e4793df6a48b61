package abi

import (
	"fmt"
	"reflect"
	"runtime"
	"testing"
)

func TestVerify(t *testing.T) {
	if err := Verify(); err != nil {
		t.Fatal(err)
	}
}

// The arguments fill the integer and the floating-point registers, which a stub must leave alone.
type mixer interface {
	Mix(a, b, c, d, e, f, g, h, i, j int, x, y float64) string
}

func TestForgedTypeHasWorkingMethods(t *testing.T) {
	signature := reflect.TypeFor[mixer]().Method(0).Type
	// Enough types that a wrong stride between stubs would show.
	for n := range 300 {
		draft := NewDraft("main.T", "main", reflect.TypeFor[int](), 0)
		pointer := draft.Pointer(1)
		in := []reflect.Type{pointer.Type}
		for t := range signature.Ins() {
			in = append(in, t)
		}
		entry, err := NewEntry(reflect.MakeFunc(reflect.FuncOf(in, []reflect.Type{signature.Out(0)}, false), func(args []reflect.Value) []reflect.Value {
			return []reflect.Value{reflect.ValueOf(fmt.Sprint(n, args[0].Elem(), args[1], args[10], args[12]))}
		}))
		if err != nil {
			t.Fatal(err)
		}
		pointer.SetMethods([]Method{{Name: "Mix", Type: signature, ViaValue: entry, ViaInterface: entry}})
		v := reflect.New(draft.Type)
		if v.Elem().SetInt(7); n%100 == 0 {
			runtime.GC()
		}
		got := fmt.Sprintf("%T %s", v.Interface(), v.Interface().(mixer).Mix(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 0.5, 0.25))
		if want := fmt.Sprintf("*main.T %d 7 1 10 0.25", n); got != want {
			t.Fatalf("got %q, want %q", got, want)
		}
	}
}

func TestGoroutinesInherit(t *testing.T) {
	seen := make(chan any)
	go func() {
		Bequeath("mine")
		go func() { seen <- Inherited() }()
	}()
	if got := <-seen; got != "mine" || Inherited() != nil {
		t.Errorf("the child has %v and the test has %v", got, Inherited())
	}
}

func TestStackUsedGrowsWithDepth(t *testing.T) {
	var descend func(n int) uintptr
	descend = func(n int) uintptr {
		if n == 0 {
			return StackUsed()
		}
		return descend(n - 1)
	}
	if shallow, deep := descend(0), descend(1000); shallow > 1<<16 || deep < shallow+8000 {
		t.Errorf("%d bytes at the top, %d a thousand calls down", shallow, deep)
	}
}
