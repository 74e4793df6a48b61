package host

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/exact"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/parallel"
)

// Work says how to do the units of a batch, each of which gives a T.
type Work[T any] struct {
	Workers int
	// Do carries out a unit. Its outcome is nil if there is nothing to show. It
	// is whole if nothing from outside cut the unit short.
	Do func(unit int) (outcome *T, whole bool)
	// Arrived tells of a unit that came from the checkpoint or another process.
	// It returns true to stop waiting for other processes.
	Arrived func(unit int, outcome *T) (stop bool)
	// Abort must make the calls of Do return soon.
	Abort func()
}

// Complete returns the outcome of each unit: from the checkpoint, from the
// host, or else from w.Do. With an error it still returns those that it has.
func Complete[T any](b *Batch, w Work[T]) ([]*T, error) {
	u := &units[T]{Batch: b, Work: w, outcomes: make([]*T, b.task.Units)}
	if b.job.Emit != nil {
		return u.outcomes, u.emit()
	}
	if err := u.load(); err != nil {
		return u.outcomes, b.Blame(err)
	}
	if err := u.distribute(); err != nil {
		return u.outcomes, err
	}
	pending := u.pending()
	parallel.For(w.Workers, len(pending), w.Abort, func(_, i int) {
		unit := pending[i]
		outcome, whole := w.Do(unit)
		u.outcomes[unit] = outcome
		if whole && b.file != nil {
			b.file.SetOutcome(unit, encode(outcome))
		}
	})
	return u.outcomes, nil
}

type units[T any] struct {
	*Batch
	Work[T]
	mu       sync.Mutex // guards outcomes while the host delivers, and calls of Emit
	outcomes []*T
}

func (u *units[T]) pending() []int {
	var pending []int
	for unit, outcome := range u.outcomes {
		if outcome == nil {
			pending = append(pending, unit)
		}
	}
	return pending
}

func (u *units[T]) load() error {
	if u.file == nil {
		return nil
	}
	for unit := range u.outcomes {
		if saved := u.file.Outcome(unit); saved != nil {
			if _, err := u.accept(unit, saved); err != nil {
				return err
			}
		}
	}
	return nil
}

func (u *units[T]) accept(unit int, data []byte) (stop bool, err error) {
	outcome := new(T)
	if err := exact.Unmarshal(data, outcome); err != nil {
		return false, fmt.Errorf("the outcome of unit %d is damaged: %w", unit, err)
	}
	u.outcomes[unit] = outcome
	return u.Arrived(unit, outcome), nil
}

var errStopped = errors.New("stopped on request")

func (u *units[T]) distribute() error {
	if u.job.Distribute == nil || u.ctx.Err() != nil {
		return nil
	}
	plan := Plan{Key: u.key, Units: len(u.outcomes), Pending: u.pending()}
	if len(plan.Pending) == 0 {
		return nil
	}
	ctx, stop := context.WithCancelCause(u.ctx)
	err := u.job.Distribute(ctx, plan, func(unit int, sealed []byte) error {
		u.mu.Lock()
		defer u.mu.Unlock()
		data, whole, err := u.unseal(unit, sealed)
		if err != nil || ctx.Err() != nil || u.outcomes[unit] != nil {
			return err
		}
		enough, err := u.accept(unit, data)
		if err == nil && whole && u.file != nil {
			u.file.SetOutcome(unit, bytes.Clone(data))
		}
		if enough {
			stop(errStopped)
		}
		return err
	})
	u.mu.Lock()
	defer u.mu.Unlock()
	if ctx.Err() != nil {
		err = nil // the caller knows why
	}
	stop(nil) // a late delivery is ignored
	return err
}

func (u *units[T]) emit() error {
	for _, unit := range u.job.Only {
		if unit < 0 || unit >= len(u.outcomes) {
			return fmt.Errorf("there is no unit %d among %d", unit, len(u.outcomes))
		}
	}
	var failure error
	parallel.For(u.Workers, len(u.job.Only), u.Abort, func(_, i int) {
		unit := u.job.Only[i]
		outcome, whole := u.Do(unit)
		u.mu.Lock()
		defer u.mu.Unlock()
		if outcome == nil || failure != nil || u.ctx.Err() != nil {
			return
		}
		if failure = u.job.Emit(unit, u.seal(unit, encode(outcome), whole)); failure != nil {
			u.Abort()
		}
	})
	return cmp.Or(failure, context.Cause(u.ctx), ErrEmitted)
}

// seal puts a line before an outcome, by which damage and mix-ups are found.
func (b *Batch) seal(unit int, data []byte, whole bool) []byte {
	return append(b.sealLine(unit, data, whole), data...)
}

func (b *Batch) sealLine(unit int, data []byte, whole bool) []byte {
	return fmt.Appendf(nil, "gmckernel unit 1 %s %s %d %t %s\n", Version, b.key, unit, whole, hash(data))
}

func (b *Batch) unseal(unit int, sealed []byte) (data []byte, whole bool, err error) {
	_, data, _ = bytes.Cut(sealed, []byte("\n"))
	for _, whole := range []bool{true, false} {
		if unit >= 0 && unit < b.task.Units && bytes.HasPrefix(sealed, b.sealLine(unit, data, whole)) {
			return data, whole, nil
		}
	}
	return nil, false, fmt.Errorf("the outcome of unit %d is damaged, or is that of another unit or job", unit)
}
