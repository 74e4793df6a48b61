package jobs

import (
	"bytes"
	"errors"
	"reflect"
	"slices"
	"sync"
	"time"

	"github.com/gmckernel/gmckernel/interp/internal/jobs/wire"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/worker"
)

// callbackState lets a user's Progress function see one search, though a worker begins it anew.
type callbackState struct {
	mu      sync.Mutex // held during the callback
	stopped bool       // it has asked for the end
	muted   bool       // the interpreter is making way
	evals   int        // the most that it has been told of
	floor   int        // what it had been told of when the search began anew

	nextCheck time.Time // of the captured data
}

// watchedCallback returns the Progress function of a slot, for the interpreter.
func (j *job) watchedCallback(slot int) any {
	return reflect.MakeFunc(reflect.TypeOf(j.funcs[slot]), func(args []reflect.Value) []reflect.Value {
		return []reflect.Value{reflect.ValueOf(j.tell(slot, args[0]))}
	}).Interface()
}

func (j *job) tell(slot int, state reflect.Value) (stop bool) {
	c := &j.callback
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.muted || c.floor > 0 && evalsOf(state) <= c.floor {
		return false
	}
	defer func() {
		if r := recover(); r != nil && !j.absorbInterrupt(r) {
			panic(r)
		}
	}()
	c.evals = evalsOf(state)
	c.stopped = reflect.ValueOf(j.funcs[slot]).Call([]reflect.Value{state})[0].Bool()
	return c.stopped
}

// beginAnew is called before the search starts again from its seed.
func (c *callbackState) beginAnew() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.muted, c.floor = false, c.evals
}

// answer serves a worker's call of the Progress function.
func (j *job) answer(call *worker.Callback) bool {
	state := reflect.New(reflect.TypeOf(j.funcs[call.Slot]).In(0))
	j.must(wire.Decode(call.State, state.Interface(), nil))
	stop := j.tell(call.Slot, state.Elem())
	if began := time.Now(); began.After(j.callback.nextCheck) {
		j.requireSameData()
		j.callback.nextCheck = time.Now().Add(100 * time.Since(began))
	}
	return stop
}

var errDataChanged = errors.New("the Progress function changes data that the objective reads")

// dataChanged reports whether a Progress function has made the worker's copy of the data stale.
func (j *job) dataChanged() bool {
	if !slices.ContainsFunc(j.slots, func(s worker.Slot) bool { return s.Callback }) {
		return false
	}
	now, err := j.host.Export(j.cellFuncs())
	return err != nil || now.Hash != j.export.Hash || !bytes.Equal(now.Data, j.export.Data)
}

func (j *job) requireSameData() {
	if j.dataChanged() {
		j.host.Fail(errors.New(errDataChanged.Error() + ", which a native worker cannot follow; use %native off, and Workers: 1"))
	}
}
