package gmc

import (
	"slices"
	"sync"
)

const (
	maxMoves       = 1000    // in the path of one run
	maxPathNumbers = 250_000 // in the paths of all runs
	moveOverhead   = 6       // the numbers in a Move besides X
)

// path holds a bounded sample of a run's improvements: all of the first, whose
// steps are the longest, then every stride-th, and always the latest.
type path struct {
	limit   int
	stride  int
	skipped int    // the moves since the last one that stays
	steps   []step // at most limit
	points  []float64
	phases  []string
}

// step is a Move without its point. It is small and has no pointers, because
// memory is much of what a search costs beside a cheap objective.
type step struct {
	Evals                         int
	F                             float64
	Phase, Level, Variable, Cycle int32 // Phase is an index into phases
}

func newPath(variables, runs int) path {
	limit := min(maxMoves, maxPathNumbers/runs/(variables+moveOverhead))
	if limit < 4 {
		return path{}
	}
	return path{limit: limit, stride: 1}
}

// sparePaths passes the memory of a path on to a later run.
var sparePaths sync.Pool

func (p *path) reuseMemory() {
	if spare, _ := sparePaths.Get().(*path); spare != nil && p.limit > 0 {
		p.steps, p.points = spare.steps[:0], spare.points[:0]
	}
}

func (p *path) add(evals int, x []float64, f float64, phase string) {
	if p.limit == 0 {
		return
	}
	if evals == 1 {
		phase = "start"
	}
	n := len(p.steps)
	if p.skipped > 0 {
		n-- // the last was kept only for being the latest
	} else if n == p.limit {
		n = p.thin(len(x))
	}
	p.skipped = (p.skipped + 1) % p.stride
	if n == cap(p.steps) {
		more := min(max(n, 128), p.limit-n)
		p.steps, p.points = slices.Grow(p.steps, more), slices.Grow(p.points, more*len(x))
	}
	p.steps = append(p.steps[:n], step{evals, f, p.phaseIndex(phase), -1, -1, -1})
	p.points = append(p.points[:n*len(x)], x...)
}

func (p *path) phaseIndex(phase string) int32 {
	i := slices.Index(p.phases, phase)
	if i < 0 {
		i, p.phases = len(p.phases), append(p.phases, phase)
	}
	return int32(i)
}

// thin drops every other move of the second half, and returns how many remain.
func (p *path) thin(dim int) int {
	n := p.limit / 2
	for i := n + 1; i < p.limit; i, n = i+2, n+1 {
		p.steps[n] = p.steps[i]
		copy(p.points[n*dim:], p.points[i*dim:(i+1)*dim])
	}
	p.stride *= 2
	return n
}

// finish returns the moves, and empties the path.
func (p *path) finish() []Move {
	if len(p.steps) == 0 {
		return nil
	}
	moves, dim := make([]Move, len(p.steps)), len(p.points)/len(p.steps)
	points := slices.Clone(p.points)
	for i, s := range p.steps {
		moves[i] = Move{s.Evals, points[i*dim : (i+1)*dim : (i+1)*dim], s.F, p.phases[s.Phase], int(s.Level), int(s.Variable), int(s.Cycle)}
	}
	sparePaths.Put(new(*p))
	*p = path{}
	return moves
}

// noteGuide labels the move just accepted with the counters of section 3.1.
func (r *run) noteGuide(fcount, istep, iroc int) {
	n := len(r.path.steps)
	if n == 0 || r.evals == 1 {
		return
	}
	last := &r.path.steps[n-1]
	phase := "joint"
	if istep > 0 {
		phase, last.Variable = "rocking", int32(r.free[istep-1])
	}
	last.Phase, last.Level, last.Cycle = r.path.phaseIndex(phase), int32(fcount), int32(iroc)
}
