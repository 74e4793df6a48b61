// Package portfolio is the search behind gmc.Auto.
//
// It descends from the start, and then gives turns to five stages: rock, restart,
// hop, lattice and evolve, each in a file of that name. A stage claims a share
// of the evaluations by what has been seen so far, and the turn goes to the one
// furthest behind its share. All of them finish with the same descent.
//
// Nothing here depends on the budget, the clock or the number of workers. As in
// package portable, a product that feeds a sum is wrapped in float64(), so that
// every machine rounds alike.
package portfolio

import (
	"slices"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/cma"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/portable"
)

// A stage is one way of looking for a better point.
type stage interface {
	// attempt searches until it has a result of its own.
	attempt()
	// share is the stage's claim on the budget, given what has been seen so far.
	share() float64
}

// account is the scheduler's record of a stage.
type account struct {
	stage
	name     string
	spent    float64 // evaluations, from a handicap that delays the costly stages
	sinceWin float64 // evaluations since its last clear improvement
	last     float64 // the cost of its last attempt
	won      bool
}

// Options are the choices that Search leaves to its caller.
type Options struct {
	// Start is a point that the caller has evaluated, or nil.
	Start *Point
	// Tireless makes the search go on for as long as the objective lets it.
	Tireless bool
	// Without names a stage to leave out, to measure what it adds.
	Without string
}

// search adds to the arena what the stages learn from each other.
type search struct {
	arena
	descent    *descent
	population population
	rival      Point // scratch space for a stage

	restarted, evolved   Score // the best that those stages reached on their own
	agreeing, dissenting int   // independent searches that did and did not end at the best value
	rough                bool  // the descent could not finish the best point
	lastWin              int   // the count at the last clear improvement
}

// Search minimizes until the objective ends the run or, unless it is tireless,
// until more is unlikely to help. It reports whether it got that far.
func Search(p Problem, rng *portable.Rand, o Options) (settled bool) {
	s := &search{arena: newArena(p, rng), restarted: Unusable, evolved: Unusable}
	s.rival = s.newPoint()
	s.descent, s.population.Distribution = newDescent(&s.arena), cma.New(s.n)
	if o.Without == "descent" {
		s.descent.moving = nil
	}
	n := float64(s.n)
	var accounts []account
	for _, a := range []account{
		{stage: &rock{search: s}, name: "rock"},
		{stage: &restart{search: s}, name: "restart", spent: 10 * n},
		{stage: &hop{search: s}, name: "hop", spent: 10 * n},
		{stage: &lattice{search: s, from: s.newPoint()}, name: "lattice"},
		{stage: &evolve{search: s}, name: "evolve", spent: float64(60*s.n + 200)},
	} {
		if a.name != o.Without && a.share() > 0 {
			accounts = append(accounts, a)
		}
	}

	if resumed, failed := s.Resume(s, &accounts); failed || !resumed && !s.begin(o) {
		return false
	}

	previous := s.newPoint()
	for !s.over && (o.Tireless || !s.exhausted()) {
		s.Pause()
		next := &accounts[0]
		for i := range accounts {
			if accounts[i].debt(n) < next.debt(n) {
				next = &accounts[i]
			}
		}
		previous.set(&s.best)
		before := s.evals
		s.Enter(next.name)
		next.attempt()
		cost := float64(max(s.evals-before, s.n))
		next.spent += cost
		next.sinceWin += cost
		next.last = cost
		if s.clearlyBetter(s.best.Score, previous.Score) && s.apart(s.best.X, previous.X) {
			s.agreeing = 0
			next.won, next.sinceWin, s.lastWin = true, 0, s.evals
		}
	}
	return s.exhausted() || s.memory != nil && s.memory.spent() || s.evals > 4*s.lastWin
}

// begin finds a first minimum. It reports false if no point was usable.
func (s *search) begin(o Options) bool {
	s.Enter("descent")
	if o.Start != nil {
		s.best.set(o.Start)
	}
	for s.best.Score == Unusable && !s.over {
		s.scatter(2+s.n, false)
		if slices.ContainsFunc(s.Axes, Axis.spansDecades) {
			s.scatter(2+s.n, true)
		}
		if !o.Tireless && s.evals > 10_000+100*s.n {
			return false
		}
	}
	s.polish(0.2)
	s.lastWin, s.restarted = s.evals, s.best.Score
	return true
}

// debt is lowest for the stage whose turn it is. A win raises a stage's share,
// until it has spent a good deal more without another.
func (a *account) debt(n float64) float64 {
	share := a.share()
	if a.won {
		share *= 1 + 1.5/(1+a.sinceWin/(float64(30*n)+a.spent/5))
	}
	return (a.spent + a.last) / share
}

// exhausted is the rule by which the search stops itself: soon if every
// independent search ends at the best value, and later the fewer do.
func (s *search) exhausted() bool {
	idle := s.evals - s.lastWin
	if s.dissenting == 0 && s.agreeing >= 12 {
		return idle > 300+100*s.n && !s.rough
	}
	patience := 10_000 + 800*min(s.n, 100) + 200*s.n
	if s.memory != nil {
		patience *= 4 // most of the points counted cost nothing
	}
	return idle > (patience+min(s.lastWin, 2*patience))*4/(4+min(s.agreeing, 12))
}

// tally notes whether an independent search reached the best score known before it.
func (s *search) tally(reached, rival Score) {
	if s.clearlyBetter(reached, rival) || s.clearlyBetter(rival, reached) {
		s.dissenting++
	} else {
		s.agreeing++
	}
}

// polish descends from the best point.
func (s *search) polish(reach float64) { s.descend(&s.best, reach, nil) }

// descend runs the descent, and notes whether it left a new best point unfinished.
func (s *search) descend(start *Point, reach float64, rival *Point) ending {
	before := s.best.Score
	end := s.descent.run(start, reach, rival)
	if rival == nil || s.clearlyBetter(s.best.Score, before) {
		s.rough = end != converged || s.descent.kinked()
	}
	return end
}
