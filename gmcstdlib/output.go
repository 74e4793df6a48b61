package gmcstdlib

import "github.com/gmckernel/gmckernel/gmcstdlib/internal/show"

// An Output receives what package display shows. Its methods may be called from any goroutine.
type Output = show.Output

// SetOutput directs package display to o. With nil it prints plain text on standard output.
func SetOutput(o Output) { show.SetOutput(o) }

// Render returns the MIME bundle that shows v. It always has a text/plain form, and the values of
// image/png and image/jpeg are in base64. It returns nil for a value that has shown itself already,
// and survives cyclic values and methods that panic.
func Render(v any) map[string]any { return show.Bundle(v) }

// Failure returns the reason that v cannot be shown, such as a figure of invalid data, or nil.
// A cell that ends with such a value fails.
func Failure(v any) error { return show.Failure(v) }

// Progress is a snapshot of a job, which draws itself for a notebook or a terminal.
type Progress = show.Progress
