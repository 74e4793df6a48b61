package gmc

import (
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/snapshot"
)

// The entries of a journal would grow without end, so now and then a snapshot
// of the run takes their place. These are the sizes at which it does.
const (
	entriesWorthASnapshot = 256 << 10 // bytes, or twice the last snapshot
	entriesWorthAnEnding  = 32 << 10
)

// The first byte of a stored state says what it is.
const (
	midwayState = 'M' // the books and the method's variables
	endedState  = 'E' // an ending
)

// books returns pointers to what changes as the run goes on.
func (r *run) books() []any {
	return []any{&r.evals, r.rng, &r.bestX, &r.best, &r.trace, &r.path, &r.phase, &r.varied, &r.settled, &r.blocked, &r.digest}
}

// resuming reports whether the run will go on from a snapshot, and must
// therefore evaluate nothing before it calls resume.
func (r *run) resuming() bool { return r.journal != nil && r.journal.state != nil }

// resume is given pointers to all the variables of the method, once they are
// set up. If there is a snapshot, it sets them and the books as they were at a
// call of pause, and reports true.
func (r *run) resume(variables ...any) bool {
	j := r.journal
	if j == nil {
		return false
	}
	j.variables = append(r.books(), variables...)
	if j.state == nil {
		return false
	}
	if err := snapshot.Restore(j.state[1:], j.variables...); err != nil {
		r.monitor.fail(err)
		r.stop = Stopped
		return true
	}
	j.savedFrom, j.stateAt = r.evals, r.evals
	j.next = j.savedEnd()
	return true
}

// pause marks a moment at which the variables given to resume are the method's
// whole state.
func (r *run) pause() {
	if r.journal != nil {
		r.considerSnapshot()
	}
}

func (r *run) considerSnapshot() {
	j := r.journal
	if (r.evals-j.stateAt)*j.width < max(entriesWorthASnapshot, 2*j.stateSize) || j.replays(r.evals) {
		return
	}
	if r.stop == "" && r.monitor.reason() == "" {
		j.replace(r.evals, midwayState, j.variables...)
	}
}

// replace stores a state in place of the entries of the first evals evaluations.
func (j *journal) replace(evals int, kind byte, variables ...any) {
	entries := (evals - j.stateAt) * j.width
	data, err := snapshot.Take(variables...)
	if err != nil || len(data) > entries {
		j.stateSize = max(len(data), entries) // puts off the next try
		return                                // the entries stay, and serve as well
	}
	j.stateAt, j.stateSize = evals, len(data)
	j.state, j.unsaved, j.saved = append([]byte{kind}, data...), j.unsaved[:0], nil
	j.handOver()
	j.file.SetState(j.key, j.state)
}

// storeEnding saves room for a run that has ended within a unit that goes on.
func (r *run) storeEnding(e *ending) {
	j := r.journal
	if j == nil || e.cutShort() || !r.monitor.trusted() || !r.monitor.trial && r.Method != Paper {
		return
	}
	if (r.evals-j.stateAt)*j.width >= entriesWorthAnEnding {
		j.replace(r.evals, endedState, e)
	}
}

// storedEnding returns what storeEnding saved in an earlier call, or nil.
func (r *run) storedEnding() *ending {
	if !r.resuming() || r.journal.state[0] != endedState {
		return nil
	}
	e := new(ending)
	if err := snapshot.Restore(r.journal.state[1:], e); err != nil {
		r.monitor.fail(err)
		return new(ending)
	}
	r.monitor.absorb(e)
	return e
}
