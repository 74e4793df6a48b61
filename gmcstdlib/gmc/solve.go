package gmc

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
)

// A unit is the work that depends on no other: one run, or Paper's chain of them.
type unit struct{ Runs []*ending }

// solve makes the runs and combines them.
func (p *problem) solve(m *monitor) (*Result, error) {
	defer m.close()
	runs, err := p.runAll(m)
	if failure := m.failure.Load(); failure != nil {
		return nil, fmt.Errorf("gmc: %w", m.place.Batch.Blame(*failure))
	}
	if err != nil {
		if err = fmt.Errorf("gmc: %w", err); len(runs) == 0 || m.job.Emit != nil {
			return nil, err
		}
		m.halt(Interrupted)
	}
	res := p.summarize(runs, m)
	m.close()
	if warning := m.place.Batch.Warning(); warning != "" {
		res.Warnings = append(res.Warnings, warning)
	}
	switch {
	case err != nil:
		return res, err
	case m.interrupted():
		return res, fmt.Errorf("gmc: interrupted after %d evaluations: %w", res.Evals, context.Cause(m.ctx))
	case res.Evals == 0 && p.told:
		return nil, errors.New("gmc: the search was finished before any value was told")
	case res.X == nil && !m.trial:
		return nil, fmt.Errorf("gmc: the objective was NaN or %v at all %d points tried; check it, or give a Start or Bounds where it is defined",
			p.sign*unusable.f, res.Evals)
	}
	return res, nil
}

// task describes the call to its checkpoint and its host.
func (p *problem) task() host.Task {
	task := host.Task{
		Call: "gmc.Minimize", Units: p.units(), ObjectiveID: p.ObjectiveID, Checkpoint: p.Checkpoint, Probe: p.probe,
		Facts: func(facts host.Facts) {
			o := p.given
			o.TimeLimit, o.ObjectiveID = 0, ""
			facts.Add("Options", o)
			facts.Add("the method's revision", p.Method.Revision())
		},
	}
	switch {
	case p.told && p.sign < 0:
		task.Call, task.Probe = "gmc.NewMaximizer", nil
	case p.told:
		task.Call, task.Probe = "gmc.NewMinimizer", nil
	case p.sign < 0:
		task.Call = "gmc.Maximize"
	}
	return task
}

func (p *problem) units() int {
	if p.Method == Paper {
		return 1
	}
	return p.Runs
}

// runAll returns the runs that began, in order.
func (p *problem) runAll(m *monitor) ([]*ending, error) {
	if m.trial { // it lies within one unit of its study
		return p.runInTurn(m, 0, p.Runs, 1), nil
	}
	atOnce, length := min(p.Workers, p.units()), p.Runs/p.units()
	if m.job.Emit != nil {
		atOnce = min(atOnce, max(len(m.job.Only), 1))
	}
	units, err := host.Complete(m.place.Batch, host.Work[unit]{
		Workers: atOnce,
		Do: func(i int) (*unit, bool) {
			runs := p.runInTurn(m, i*length, length, p.Workers/atOnce)
			return &unit{runs}, len(runs) == length && !runs[length-1].cutShort() && m.trusted()
		},
		Arrived: func(_ int, u *unit) bool {
			for _, e := range u.Runs {
				m.absorb(e)
			}
			return m.reason() == Stopped
		},
		Abort: func() { m.halt(Stopped) },
	})
	var runs []*ending
	for _, u := range slices.DeleteFunc(units, func(u *unit) bool { return u == nil }) {
		runs = append(runs, u.Runs...)
	}
	return runs, err
}

// runInTurn makes count runs, one after another. Paper begins each where the last ended.
func (p *problem) runInTurn(m *monitor, first, count, workers int) []*ending {
	var runs []*ending
	var previous *ending
	for i := first; i < first+count && (i == 0 || m.reason() == ""); i++ {
		if previous = newRun(p, m, i).search(previous, workers); previous.Evals > 0 {
			runs = append(runs, previous)
		}
	}
	return runs
}
