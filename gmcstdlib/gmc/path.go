package gmc

import "slices"

const (
	maxMoves       = 1000    // in the path of one run
	maxPathNumbers = 250_000 // in the paths of all runs
	moveOverhead   = 6       // the numbers in a Move besides X
)

// path holds a bounded sample of a run's improvements: all of the first, whose
// steps are the longest, then every Stride-th, and always the latest. Its
// fields are exported to be stored.
type path struct {
	Limit   int
	Stride  int
	Skipped int    // the moves since the last one that stays
	Steps   []step // at most Limit
	Points  []float64
}

// step is a Move without its point. It has no pointer to a point of its own, so
// that an improvement allocates nothing.
type step struct {
	Evals                  int
	F                      float64
	Phase                  string
	Level, Variable, Cycle int
}

func newPath(variables, runs int) path {
	limit := min(maxMoves, maxPathNumbers/runs/(variables+moveOverhead))
	if limit < 4 {
		limit = 0
	}
	return path{Limit: limit, Stride: 1}
}

func (p *path) add(evals int, x []float64, f float64, phase string) {
	if p.Limit == 0 {
		return
	}
	if evals == 1 {
		phase = "start"
	}
	n := len(p.Steps)
	if p.Skipped > 0 {
		n-- // the last was kept only for being the latest
	} else if n == p.Limit {
		n = p.thin(len(x))
	}
	p.Skipped = (p.Skipped + 1) % p.Stride
	if n == cap(p.Steps) {
		more := min(max(3*n, 64), p.Limit-n)
		p.Steps, p.Points = slices.Grow(p.Steps, more), slices.Grow(p.Points, more*len(x))
	}
	p.Steps = append(p.Steps[:n], step{evals, f, phase, -1, -1, -1})
	p.Points = append(p.Points[:n*len(x)], x...)
}

// thin drops every other move of the second half, and returns how many remain.
func (p *path) thin(dim int) int {
	n := p.Limit / 2
	for i := n + 1; i < p.Limit; i, n = i+2, n+1 {
		p.Steps[n] = p.Steps[i]
		copy(p.Points[n*dim:], p.Points[i*dim:(i+1)*dim])
	}
	p.Stride *= 2
	return n
}

func (p *path) moves() []Move {
	if len(p.Steps) == 0 {
		return nil
	}
	moves, dim := make([]Move, len(p.Steps)), len(p.Points)/len(p.Steps)
	for i, s := range p.Steps {
		moves[i] = Move{s.Evals, p.Points[i*dim : (i+1)*dim : (i+1)*dim], s.F, s.Phase, s.Level, s.Variable, s.Cycle}
	}
	return moves
}

// noteGuide labels the move just accepted with the counters of section 3.1.
func (r *run) noteGuide(fcount, istep, iroc int) {
	n := len(r.path.Steps)
	if n == 0 || r.evals == 1 {
		return
	}
	last := &r.path.Steps[n-1]
	last.Phase, last.Level, last.Cycle = "joint", fcount, iroc
	if istep > 0 {
		last.Phase, last.Variable = "rocking", r.free[istep-1]
	}
}
