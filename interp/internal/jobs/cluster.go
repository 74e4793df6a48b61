package jobs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"time"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/slurm"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/worker"
)

// runOnCluster has Slurm do the job's units. Its error says why there is no worker to send; for
// anything that goes wrong later it fails the cell.
func (j *job) runOnCluster() (outcome, error) {
	if j.settings.native == "off" {
		return outcome{}, errors.New("%native is off")
	}
	if obstacle := j.obstacle(); obstacle != "" {
		return outcome{}, errors.New(obstacle)
	}
	program, rehearsal, err := j.rehearse()
	if errors.Is(err, errInvalidCall) {
		return rehearsal, nil
	}
	if j.ctx.Err() != nil {
		return j.cutShort(rehearsal), nil
	}
	if err != nil {
		return outcome{}, err
	}
	j.progress.reset()
	s := &submission{job: j, program: program, tasks: map[string]host.Progress{}}
	hooks := &host.Job{Source: j.source(), Progress: s.delivered, Distribute: s.distribute}
	out := j.interpret(j.ctx, hooks, j.watchedCall())
	if s.end != nil && s.end.Err == "" {
		s.failure = j.faultIn(s.end)
	}
	if s.failure != nil && j.ctx.Err() == nil {
		j.host.Fail(s.failure)
	}
	if s.array != "" {
		out.how = "native, Slurm array " + s.array
	} else if s.used {
		out.how = "native, Slurm"
	}
	return out, nil
}

// submission is the part of a job that is on the cluster.
type submission struct {
	*job
	program string

	used    bool
	array   string
	tasks   map[string]host.Progress // the latest of each task
	end     *worker.End              // of a task whose call failed
	failure error
}

func (s *submission) distribute(ctx context.Context, plan host.Plan, deliver func(unit int, outcome []byte) error) error {
	s.used = true
	s.failure = s.submit(ctx, plan, deliver)
	if s.end != nil && s.end.Err != "" {
		s.failure = nil
		return errors.New(s.end.Err) // the call's own error, as it would be here
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return s.failure
}

func (s *submission) submit(ctx context.Context, plan host.Plan, deliver func(unit int, outcome []byte) error) error {
	request, err := s.request()
	if err != nil {
		return err
	}
	_, request.Start.Milestones = s.replay.evidence()
	files, err := s.files()
	if err != nil {
		return err
	}
	shared, err := filepath.Abs(cmp.Or(os.Getenv("GMCKERNEL_CLUSTER_DIR"), ".gmckernel-cluster"))
	if err != nil {
		return err
	}
	array := slurm.Job{
		Options: *s.settings.slurm, Key: files.Hash(plan.Key, s.source(), shared), Shared: shared,
		Program: s.program, Request: request, Units: plan.Pending, Note: s.explain, Watch: s.watch,
		Receive: func(task string, m *worker.Message) error {
			switch {
			case m.Unit != nil:
				return deliver(m.Unit.Index, m.Unit.Outcome)
			case m.Progress != nil:
				s.tasks[task] = *m.Progress
			case m.End != nil:
				s.end = m.End
				return errors.New("a task failed")
			}
			return nil
		},
	}
	s.reprieve(array.Key)
	err = array.Run(ctx)
	if err != nil && ctx.Err() != nil {
		s.doom(array.Key, s.cell.Err() != nil)
	}
	return err
}

// delivered takes the state of the units that have come back.
func (s *submission) delivered(p host.Progress) {
	p.Evals = max(p.Evals, s.progress.latest().Evals)
	s.progress.update(p)
}

// watch shows the queue, and the units that are still running.
func (s *submission) watch(q slurm.Queue) {
	s.array = cmp.Or(q.Array, s.array)
	place := fmt.Sprintf("Slurm array %s: %d running, %d waiting", q.Array, q.Running, q.Waiting)
	if q.Reason != "" && q.Reason != "None" {
		place += " (" + q.Reason + ")"
	}
	s.progress.setPlace(place)
	p, evals := s.progress.latest(), 0
	for _, task := range s.tasks {
		evals += task.Evals
		better := math.IsNaN(p.Best) || task.Maximize && task.Best > p.Best || !task.Maximize && task.Best < p.Best
		if better && task.X != nil {
			p.Best, p.X = task.Best, task.X
		}
	}
	p.Evals = max(p.Evals, evals)
	s.progress.update(p)
}

// restartWindow is how soon a shutdown follows the interrupt with which Jupyter begins a restart.
const restartWindow = time.Second

// doom cancels a Slurm job. After an interrupt in Jupyter it first waits to see whether the kernel
// is being restarted, in which case the next kernel can pick the job up.
func (r *Runner) doom(key string, interrupted bool) {
	if r.terminal != nil || !interrupted {
		r.cancelArray(key)
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.doomed[key] = time.AfterFunc(restartWindow, func() {
		if r.reprieve(key) && r.alive.Err() == nil {
			r.cancelArray(key)
		}
	})
}

// reprieve stops a Slurm job from being cancelled, and reports whether it was about to be.
func (r *Runner) reprieve(key string) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	timer, found := r.doomed[key]
	if found {
		timer.Stop()
		delete(r.doomed, key)
	}
	return found
}

func (r *Runner) cancelArray(key string) {
	if err := slurm.Cancel(key); err != nil {
		r.terminal.clear()
		r.host.Note("the Slurm array could not be cancelled: " + err.Error())
	}
}
