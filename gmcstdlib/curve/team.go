package curve

import (
	"errors"
	"runtime"
	"sync"
	"sync/atomic"
)

// A team has a solver for each worker, all on one objective.
type team struct {
	*problem
	objective *objective
	solvers   []*solver
}

func (p *problem) newTeam(o *objective) *team { return &team{problem: p, objective: o} }

// solver returns the solver of a worker, with a new allowance.
func (t *team) solver(worker, allowance int) *solver {
	for len(t.solvers) <= worker {
		t.solvers = append(t.solvers, newSolver(t.newEvaluator(t.objective, 0)))
	}
	t.solvers[worker].left = allowance
	return t.solvers[worker]
}

// each calls do for every task below count, with an allowance each. Tasks must
// not depend on each other or on what a solver did before, so that the number
// of workers cannot change the result. If the user's function panics or calls
// runtime.Goexit, so does each.
func (t *team) each(count, allowance int, do func(s *solver, task int)) {
	var next atomic.Int64
	work := func(s *solver) {
		for task := next.Add(1) - 1; task < int64(count) && !t.monitor.failed(); task = next.Add(1) - 1 {
			s.left = allowance
			do(s, int(task))
		}
	}
	workers := min(t.Workers, count)
	if workers <= 1 {
		work(t.solver(0, 0))
		return
	}
	var group sync.WaitGroup
	var once sync.Once
	repeat := func() {}
	group.Add(workers)
	for worker := range workers {
		s := t.solver(worker, 0)
		go func() {
			defer group.Done()
			leave := runtime.Goexit
			defer func() {
				if value := recover(); value != nil {
					leave = func() { panic(value) }
				}
				if leave != nil {
					once.Do(func() { repeat = leave })
					t.monitor.cancel(errAbandoned)
				}
			}()
			work(s)
			leave = nil
		}()
	}
	group.Wait()
	repeat()
}

var errAbandoned = errors.New("the model did not return")
