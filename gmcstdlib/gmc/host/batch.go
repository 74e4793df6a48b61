package host

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/checkpoint"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/exact"
)

// lockPatience gives a killed process the time to let go of a checkpoint.
const lockPatience = time.Second

// A Task describes a call of gmc or bench.
type Task struct {
	Call  string // such as "gmc.Minimize"
	Units int
	// Facts gives all else that decides the result, but for the objective.
	Facts       func(Facts)
	ObjectiveID string

	Checkpoint string
	// Probe returns the values of an objective and its constraints at x, or nil
	// if there is no such objective or point. It is nil for ask/tell, whose
	// checkpoint is saved only on request, and yields to a later call of this
	// process: a cell that is run again has no way to finish the earlier search.
	Probe func(objective int, x []float64) []float64
}

// A Batch is a task under way, with its checkpoint and its host.
type Batch struct {
	ctx      context.Context
	job      *Job
	task     Task
	identity identity
	key      string
	file     *checkpoint.File
	ended    bool
	endErr   error
}

// yielding maps the path of each open checkpoint of ask/tell to its *checkpoint.File.
var yielding sync.Map

// Begin opens the task's checkpoint, if it has one. The caller must call End.
func Begin(ctx context.Context, task Task) (*Batch, error) {
	b := &Batch{ctx: ctx, job: From(ctx), task: task}
	if task.Checkpoint == "" && b.job.Distribute == nil && b.job.Emit == nil {
		return b, nil
	}
	b.identity = identity{Call: task.Call, Facts: Facts{}, ObjectiveID: task.ObjectiveID}
	if task.ObjectiveID == "" {
		b.identity.Source = b.job.Source
	}
	task.Facts(b.identity.Facts)
	b.key = b.identity.key()
	if task.Checkpoint != "" && b.job.Emit == nil {
		if err := b.open(); err != nil {
			return nil, b.Blame(err)
		}
	}
	return b, nil
}

func (b *Batch) open() error {
	path, err := checkpoint.Resolve(b.task.Checkpoint)
	if err != nil {
		return err
	}
	if earlier, found := yielding.LoadAndDelete(path); found {
		_ = earlier.(*checkpoint.File).Close() // Tell has reported each failure to save
	}
	patience := b.ctx
	if !b.job.Successor {
		var cancel func()
		patience, cancel = context.WithTimeout(b.ctx, lockPatience)
		defer cancel()
	}
	if b.file, err = checkpoint.Open(patience, path); err != nil {
		return err
	}
	started := false
	defer func() { // a probe may panic
		if !started {
			_ = b.file.Close() // nothing was to be saved
		}
	}()
	if err := b.check(); err != nil {
		return err
	}
	if err := b.file.Start(encode(b.identity)); err != nil {
		return err
	}
	started = true
	if b.task.Probe == nil {
		yielding.Store(path, b.file)
	} else {
		b.file.SaveOften()
	}
	return nil
}

func (b *Batch) check() error {
	if b.file.Identity() == nil {
		return nil
	}
	var saved identity
	if err := exact.Unmarshal(b.file.Identity(), &saved); err != nil {
		return fmt.Errorf("it is damaged: %w", err)
	}
	err := b.admit(saved)
	if err != nil && b.ctx.Err() != nil {
		return fmt.Errorf("interrupted while checking it: %w", context.Cause(b.ctx))
	}
	return err
}

// Blame says that err is the checkpoint's.
func (b *Batch) Blame(err error) error {
	return fmt.Errorf("checkpoint %s: %w", b.task.Checkpoint, err)
}

// Warning says why the latest save of the checkpoint failed, or is "".
func (b *Batch) Warning() string {
	if b.file == nil || b.file.Failure() == nil {
		return ""
	}
	return fmt.Sprintf("The checkpoint %s lacks the latest work, which could not be saved: %v.", b.task.Checkpoint, b.file.Failure())
}

// Sync saves the checkpoint now, if there is one.
func (b *Batch) Sync() error {
	if b.file == nil {
		return nil
	}
	err := b.endErr
	if !b.ended {
		err = b.file.Sync()
	}
	if err != nil {
		return b.Blame(err)
	}
	return nil
}

// End saves and releases the checkpoint. It may be called again.
func (b *Batch) End() {
	if b.file == nil || b.ended {
		return
	}
	b.ended, b.endErr = true, b.file.Close()
	yielding.Range(func(path, _ any) bool { return !yielding.CompareAndDelete(path, b.file) })
}
