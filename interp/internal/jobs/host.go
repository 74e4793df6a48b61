// Package jobs runs the long calls of gmc, bench and curve that cells make.
//
// A job starts in the interpreter, on every core if its functions are safe to call concurrently.
// If it is still running after a moment, the Go toolchain builds a worker in the background: the
// cell's functions and the optimizer. The worker first repeats evaluations that the interpreter
// made, and must agree bit for bit. It then replays the job from its seed. The same worker is what
// a Slurm task runs.
//
// Package wire carries arguments and results between processes, package worker is the other end,
// package build compiles and caches workers, and package slurm submits them.
package jobs

import "context"

// Host is what jobs need of the interpreter. Its methods may be called from any goroutine.
type Host interface {
	// Context returns the running cell's context, which an interrupt cancels.
	Context() context.Context
	// Display shows a MIME bundle. With update set it replaces the earlier display of that id.
	Display(data map[string]any, id string, update bool)
	// Erase removes a display, as far as the front end allows.
	Erase(id string)
	// Note writes a line on the cell's standard error.
	Note(text string)
	// IsCellFunc reports whether fn is interpreted code.
	IsCellFunc(fn any) bool
	// IsInterrupt reports whether a cell function panicked with this value because of an interrupt.
	IsInterrupt(recovered any) bool
	// Annotate adds a note to the report of a panic. The caller then panics again with the same value.
	Annotate(recovered any, note string)
	// Fail ends the cell with an error. It does not return.
	Fail(err error)
	// Export examines cell functions and all that they reach.
	Export(funcs []any) (*Export, error)
}

// Export is a set of cell functions, ready for the Go compiler.
type Export struct {
	// Effect is empty if the functions are safe to call concurrently and leave no mark that the
	// notebook could see. Otherwise it names a line, as in "In[3]:5: writes to calls".
	Effect string
	// Unportable is why functions without effects still cannot be compiled, or empty.
	Unportable string
	// Files are Go files of package main, by base name. They hold no captured data, and define
	//
	//	func cellFuncs(data []byte) ([]any, error)
	//
	// which returns the compiled functions in the order given. A name with a slash is instead a
	// path from the root of this module, for an internal package that the others import.
	Files map[string][]byte
	// Imports lists the packages that Files import.
	Imports []string
	// Data is the captured data, for cellFuncs.
	Data []byte
	// Hash covers source and data, and is the same in every session.
	Hash string
}
