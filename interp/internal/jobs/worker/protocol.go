// Package worker is the program that runs a job at compiled speed, and what it shares with the kernel.
//
// Its source is embedded in the kernel and compiled with each objective, so it imports little.
//
// The kernel writes a Request to a local worker's standard input. The worker repeats the samples
// in it and answers Ready. On the command Start it makes the call, and its last message is End.
// It exits as soon as its input closes, and so cannot outlive the kernel.
//
// A worker on a cluster reads the Request from a file, and appends its messages to another.
package worker

import (
	"time"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
)

// Request describes a call.
type Request struct {
	Args    [][]byte // from EncodeArgs
	Slots   []Slot   // the functions in Args
	Data    []byte   // what the cell's functions have captured
	Source  string   // the hash for the result's provenance
	Samples []Sample // evaluations that the interpreter made
	Start   Start    // for a task, which takes no commands
}

// Slot says where a function among a call's arguments comes from.
type Slot struct {
	Callback bool     // it stays in the kernel
	Cell     int      // its index among the cell's functions, or -1
	Recipes  [][]byte // what package bench made of that, innermost first
}

// Start says how far the interpreter had come.
type Start struct {
	Elapsed    time.Duration
	Milestones []host.Milestone
	Successor  bool // the interpreter had the checkpoint open until now
}

// Command is from the kernel to a worker. One field is set.
type Command struct {
	Start  *Start
	Cancel *string // the cause
	Stop   *bool   // what a callback returned
}

// Message is from a worker to the kernel. One field is set.
type Message struct {
	Ready    bool
	Progress *host.Progress
	Callback *Callback
	Unit     *Unit
	End      *End
}

// Callback asks the kernel to call a user's Progress function.
type Callback struct {
	Slot  int
	State []byte
}

// Unit is a finished run or trial.
type Unit struct {
	Index   int
	Outcome []byte
}

// End is how a call ended.
type End struct {
	Result  []byte
	Err     string   // the call's error
	Samples []Sample // at the result's point, for the interpreter to repeat

	// If one of these is set, the call gave nothing.
	Failure  string // a fault of the worker
	Mismatch string // how the worker differs from the interpreter
	Panic    *Panic
}

// Panic is a panic in a cell's function.
type Panic struct {
	Value, Stack string
	At           *Sample // its arguments, if they are known
}
