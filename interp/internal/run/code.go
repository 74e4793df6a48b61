// Package run is the last stage of running a cell: it runs lowered functions on yaegi.
//
// yaegi gets a very small language: arithmetic, comparisons, indexing, loads and stores on
// variables of plain unnamed types, and goto. What it gets wrong, or what compiled Go leaves to its
// runtime too, is an [Op] of this package: calls, closures, defer, interfaces, maps and channels.
// The two sides share registers, which yaegi declares and the ops reach by address:
//
//	at = 3; do()        // run the ops of site 3
//	if failed { return } // if one was a call, which may have panicked
//	r4 = r2[r3] * r5    // if this panics, the checks of site 3 tell where and why
//	if *stop { … }      // on a loop's back edge
//
// A [Frame] holds one set of registers. Frames are pooled, so a call does not pay to declare them.
package run

import (
	"fmt"
	"io"
	"reflect"
	"strings"
	"sync"
	"unsafe"

	"github.com/traefik/yaegi/interp"

	"github.com/gmckernel/gmckernel/interp/internal/abi"
	"github.com/gmckernel/gmckernel/interp/internal/source"
)

// Code is a lowered function.
type Code struct {
	// Name is what tracebacks call it; "" for a cell's statements.
	Name string
	// Wrapper says that it only passes a call on, so that recover must look through it.
	Wrapper bool
	// Body is the Go that yaegi runs. It ends by setting at to a site with Results.
	Body      string
	Registers []Register
	// Inputs holds the registers of the captured variables, then those of the parameters.
	Inputs []int
	Sites  []Site
	// Recovered is the site that gives the results after a recovered panic.
	Recovered int

	compile sync.Once
	factory func(do hostCall, bind binder) func()
	err     error
	frames  sync.Pool
}

// A Register holds one value of a function.
type Register struct {
	Type reflect.Type
	// Declared is a type with the same layout, by which yaegi knows it; "" if only ops use it.
	Declared string
	// Constant is the address of its value if that never changes.
	Constant unsafe.Pointer
}

// A Site is a point of the Body.
type Site struct {
	// Ops run when the Body calls do, or returns.
	Ops []Op
	// Checks repeat, in order and with no effect, what could panic in the Body up to the next site.
	// yaegi's own panics tell neither the place nor the values.
	Checks  []Op
	Results []int
}

// An Op is a step that the host carries out.
type Op struct {
	Do func(*Frame)
	At source.Location
}

type (
	hostCall func()
	binder   func(addresses ...any)
)

var exports = interp.Exports{"host/host": {
	"Call":   reflect.ValueOf((*hostCall)(nil)),
	"Binder": reflect.ValueOf((*binder)(nil)),
}}

// Source returns the program that yaegi compiles: a function that declares one frame's registers
// and returns the Body as a closure over them.
func (c *Code) Source() string {
	var declarations, addresses strings.Builder
	for i, r := range c.Registers {
		if r.Declared != "" {
			fmt.Fprintf(&declarations, "var r%d %s\n", i, r.Declared)
			fmt.Fprintf(&addresses, ", &r%d", i)
		}
	}
	return fmt.Sprintf("package main\nimport \"host\"\nfunc Frame(do host.Call, bind host.Binder) func() {\nvar at int\nvar stop *bool\nvar failed bool\n%s"+
		"bind(&at, &stop, &failed%s)\nreturn func() {\n%s}\n}\n", &declarations, &addresses, c.Body)
}

// build gives each function an interpreter of its own: one cannot be extended while it runs, and
// a shared one would slow down as the session grows.
func (c *Code) build() {
	defer func() {
		if value := recover(); value != nil {
			c.err = fmt.Errorf("%v", value)
		}
	}()
	yaegi := interp.New(interp.Options{Stdout: io.Discard, Stderr: io.Discard, Stdin: strings.NewReader(""), Args: []string{}})
	if c.err = yaegi.Use(exports); c.err != nil {
		return
	}
	if _, c.err = yaegi.Eval(c.Source()); c.err != nil {
		return
	}
	var factory reflect.Value
	if factory, c.err = yaegi.Eval("Frame"); c.err == nil {
		c.factory = factory.Interface().(func(hostCall, binder) func())
	}
}

func (c *Code) newFrame() *Frame {
	if c.compile.Do(c.build); c.err != nil {
		panic(Failure(fmt.Errorf("internal error in the lowered form of this function; please report it: %w", c.err)))
	}
	fr := &Frame{code: c, values: make([]reflect.Value, len(c.Registers)), addresses: make([]unsafe.Pointer, len(c.Registers))}
	var shared []any
	fr.body = abi.Handler(c.factory(fr.do, func(addresses ...any) { shared = addresses })) // yaegi makes closures with MakeFunc
	fr.site, fr.stop, fr.failed, shared = shared[0].(*int), shared[1].(**bool), shared[2].(*bool), shared[3:]
	for i, r := range c.Registers {
		switch {
		case r.Declared != "":
			fr.addresses[i], shared = reflect.ValueOf(shared[0]).UnsafePointer(), shared[1:]
			if r.Constant != nil {
				abi.Copy(r.Type, fr.addresses[i], r.Constant)
			}
		case r.Constant != nil:
			fr.addresses[i] = r.Constant
		default:
			fr.addresses[i] = abi.New(r.Type)
		}
		fr.values[i] = abi.At(r.Type, fr.addresses[i])
	}
	return fr
}
