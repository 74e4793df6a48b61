// Package host is the plumbing between package gmc and the parts of this module
// that build on it. It is not for users, cells cannot import it, and it may
// change in any version. It lies outside internal/ only because gmc imports
// nothing from beyond its own folder.
//
// # Driving a call
//
// A host, such as the kernel, puts a [Job] into the context of a call of gmc or
// bench with [With]. Through it the host names the objective, watches the
// search, and may have the work done elsewhere.
//
// # Units
//
// A call consists of independent units: the runs of a multi-run, the whole
// chain of Paper's runs, or the trials of a study. To spread them over
// processes, the host sets Job.Distribute in the process that wants the result.
// In each of the others it makes the same call with Job.Only and Job.Emit.
// The result is bit for bit that of a local call.
//
// # Handing over
//
// A call can be cancelled and made again in another process. Without a
// checkpoint the two share nothing, and may overlap. With one, the first holds
// a lock on the file until it returns, and the second, with Job.Successor set,
// waits for that and goes on from what was saved. A value that the objective
// returns after the context has ended is never saved, so an objective that is
// being interrupted may return anything, or panic. If it returns NaN, the call
// does not count as an evaluation.
package host

import (
	"context"
	"errors"
	"time"
)

// Version is the version of the product.
const Version = "0.1.0"

// A Job holds a host's hooks for one call. Any field may be left zero.
// Calls of Progress never overlap, and neither do those of Emit.
type Job struct {
	// Source is a hash of the source and captured data of the objective and the
	// constraints. It goes into the result's provenance, and a checkpoint with
	// another is refused. It must be the same in every process and session, and
	// should leave out what the objective itself changes, such as a counter.
	Source string

	// Workers, unless 0, replaces the Workers of the call's options.
	Workers int

	// Progress is called about ten times a second, and in a single search also
	// each time the count of evaluations has doubled.
	Progress func(Progress)
	// Milestone is called, from any goroutine, each time the count of a run's
	// evaluations reaches a power of two. Two processes that compute the same
	// give equal milestones, whatever their workers. Those of evaluations that
	// come from a checkpoint are left out.
	Milestone func(Milestone)

	// Elapsed is the time that an earlier attempt at this call has taken. It
	// counts towards a time limit.
	Elapsed time.Duration
	// Successor makes the call wait for as long as another holds its checkpoint.
	Successor bool

	// Distribute is called once, when the options have been checked and some
	// unit is not in the checkpoint. It passes what Emit gave elsewhere to
	// deliver, in any order and from any goroutine. deliver refuses bytes that
	// are damaged or of another call or unit, and ignores a repeat. If
	// Distribute returns nil, the units not delivered are then done locally.
	// Otherwise the call returns a result of those delivered, and that error.
	Distribute func(ctx context.Context, plan Plan, deliver func(unit int, outcome []byte) error) error

	// Emit makes the call do only the units listed in Only, with no checkpoint.
	// It receives each that is complete, or that a time limit has ended. The
	// call returns a nil result, and [ErrEmitted] if all went well.
	Emit func(unit int, outcome []byte) error
	Only []int
}

// ErrEmitted ends a call that has given all its units to Job.Emit.
var ErrEmitted = errors.New("the units were emitted")

// A Plan lists the units of a call, which are numbered from 0.
type Plan struct {
	// Key is a hash of all that decides the result, Job.Source included.
	Key     string
	Units   int
	Pending []int // those that are not in the checkpoint
}

// Progress is the state of a call.
type Progress struct {
	Evals       int
	Done, Total int       // runs or trials
	Noun        string    // "run" or "trial"
	Fraction    float64   // the share of the work that is done; NaN if unknown
	Best        float64   // NaN until there is one, and in a study of several problems
	X           []float64 // where Best is; nil in a study
	Maximize    bool
	Label       string // the problem that a study is at
	Warning     string // why the checkpoint could not be saved, if so
}

// A Milestone is the state of one run after a number of evaluations.
type Milestone struct {
	Trial  int // the unit in a study, and otherwise 0
	Run    int
	Evals  int
	Digest uint64 // of every value so far, and the best point
}

type jobKey struct{}

// With returns a context that carries job. A nil job hides an outer one, as a
// package must when it makes several calls for one of the host's.
func With(ctx context.Context, job *Job) context.Context {
	return context.WithValue(ctx, jobKey{}, job)
}

// From returns the context's job, or a zero one.
func From(ctx context.Context) *Job {
	if job, _ := ctx.Value(jobKey{}).(*Job); job != nil {
		return job
	}
	return new(Job)
}
