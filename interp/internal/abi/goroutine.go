package abi

import "unsafe"

// The profiler's labels are the one slot that a goroutine hands on to those it starts, whoever
// starts them.

//go:linkname setLabels runtime/pprof.runtime_setProfLabel
func setLabels(labels unsafe.Pointer)

//go:linkname getLabels runtime/pprof.runtime_getProfLabel
func getLabels() unsafe.Pointer

// heritage reads to the profiler as an empty list of labels. The list's capacity is borrowed from
// marker, which tells it from a real one.
type heritage struct {
	labels [][2]string
	value  any
}

var marker [1][2]string

// Bequeath attaches a value to this goroutine, and to all that it starts from now on.
func Bequeath(value any) { setLabels(unsafe.Pointer(&heritage{marker[:0], value})) }

// Inherited returns the value attached to this goroutine, or nil.
func Inherited() any {
	p := getLabels()
	if p == nil || (*Slice)(p).Data != unsafe.Pointer(&marker) {
		return nil
	}
	return (*heritage)(p).value
}
