package curve

import (
	"math"
	"math/rand/v2"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

const (
	roundSize = 8 // descents that are planned together, and so can run at once

	longest = 30000 // evaluations for each parameter, unless MaxEvals is set

	shortDescent = 150 // iterations
	longDescent  = 1500
)

// A search looks for the lowest minima of an objective, in rounds of descents.
type search struct {
	*team
	pool
	hints *hints
	limit int // the monitor's count of evaluations at which it must end

	descents  int
	starts    int       // descents from independent points
	suspect   bool      // the residuals of the best fit show a pattern
	exchanged []float64 // the last point whose mirror images were tried
	stop      gmc.Stop
}

// A move chooses where a descent begins. It may evaluate points to decide.
type move func(s *solver, rng *rand.Rand, parent *point) []float64

// A task is one descent of a round.
type task struct {
	move
	plan
	independent bool
	soften      bool
	fromStart   bool
	parent      *point // the fit that the move changes, if any
}

func (p *problem) newSearch(o *objective, allowance int) *search {
	p.monitor.forget()
	return &search{
		team: p.newTeam(o), pool: pool{free: p.free}, hints: newHints(p.data),
		limit: p.evals() + allowance, stop: gmc.Converged,
	}
}

func (s *search) left() int { return s.limit - s.evals() }

func (s *search) mustEnd() bool {
	return s.left() <= 0 || s.monitor.failed() || s.monitor.halted() != ""
}

// run carries out tasks and pools their end points.
func (s *search) run(tasks ...task) {
	// A few descents that end are worth more than many that are cut short.
	k := len(s.problem.free)
	tasks = tasks[:min(len(tasks), max(1, s.left()/(40*(k+2))))]
	if len(tasks) == 0 {
		return
	}
	ends := make([]point, len(tasks))
	first := s.reserveStreams(len(tasks))
	s.each(len(tasks), s.left()/len(tasks), func(worker *solver, i int) {
		t := tasks[i]
		x := t.move(worker, s.stream(first+i), t.parent)
		if t.soften {
			x = worker.soften(x, t.relative)
		}
		ends[i] = worker.descend(x, t.plan)
	})
	for i, end := range ends {
		if end.x == nil {
			continue
		}
		var count tally
		if t := tasks[i]; t.independent {
			count = tally{hits: 1, arrivals: 1}
		} else if t.parent != nil && !t.parent.ties(end) {
			count.arrivals = 1
		}
		s.starts += count.hits
		s.descents++
		end.fromStart = tasks[i].fromStart
		s.add(end, count)
	}
}

// descendFrom runs a long descent from each point.
func (s *search) descendFrom(points ...[]float64) {
	var tasks []task
	for _, x := range points {
		tasks = append(tasks, task{move: to(x), plan: plan{iterations: longDescent, bar: s.bar()}})
	}
	s.run(tasks...)
}

// begin descends, in both ways, from the start or the middle of the bounds.
func (s *search) begin() {
	p := plan{iterations: shortDescent, bar: math.Inf(1)}
	if len(s.Start) > 0 {
		p.iterations = longDescent
	}
	plain := task{move: to(s.first()), plan: p, independent: true, fromStart: len(s.Start) > 0}
	relative := plain
	relative.relative, relative.independent = true, false
	s.run(plain, relative)
}

// bar returns a cost above which no fit can count as about as good as the best.
func (s *search) bar() float64 {
	best := s.best()
	dof := max(s.objective.rows-len(s.problem.free), 1)
	variance := best.cost / float64(dof)
	if s.AbsoluteSigma {
		variance = 1
	}
	return best.cost + best.slack() + 2*rivalMargin(studentFactor(s.Confidence, dof))*variance
}

// explore runs rounds until the best fit is beyond reasonable doubt.
func (s *search) explore() {
	k := len(s.problem.free)
	began := s.evals()
	lastGain, record := began, math.Inf(1)
	for round := 0; !s.mustEnd(); round++ {
		s.run(s.planRound(round)...)
		if best := s.best(); !best.converged && finite(best.cost) && best.cost < record {
			s.descendFrom(best.x)
		}
		if best := s.best(); best.cost+best.slack() < 0.999*record {
			lastGain, record = s.evals(), best.cost
			s.suspect = s.patterned(best)
		}
		if round == 2 && len(s.levels) > 0 && s.levels[0].hits < 6 {
			s.measureGrain()
		}
		done := s.proven() || s.evals()-lastGain >= s.patience() || s.evals()-began >= longest*k
		if (done || round%16 == 15) && s.tryExchanges() {
			continue
		}
		if done && s.MaxEvals == 0 {
			return
		}
	}
	if !s.proven() && s.evals()-lastGain < s.patience() {
		s.stop = gmc.BudgetSpent
	}
}

// patience returns for how many evaluations after its last gain a search goes on
// when it has no proof of its best fit.
func (s *search) patience() int {
	if len(s.levels) > 0 && (s.rare() || s.suspect && s.levels[0].hits < 6) {
		return 12000 * len(s.problem.free)
	}
	return 3000 * len(s.problem.free)
}

// rare reports whether the best fit was so seldom reached that finding it may
// have been luck.
func (s *search) rare() bool { return s.levels[0].arrivals < 3 }

// measureGrain finds out whether descents fail to agree because the model is
// coarser than float64, as one that solves an equation to a tolerance is.
func (s *search) measureGrain() {
	worker, best := s.solver(0, s.left()/2), s.best()
	if !finite(worker.evaluate(best.x, worker.residuals)) {
		return
	}
	grain := 1.0
	for _, g := range worker.calibrate(best, worker.residuals) {
		if g.noise > 0 {
			grain = min(grain, g.noise/best.size)
		}
	}
	if grain > 1e-12 && grain < 1e-3 {
		s.objective.grain = grain
	}
}

func (s *search) planRound(round int) []task {
	tasks := make([]task, roundSize)
	rng := s.stream(s.reserveStreams(1))
	for i := range tasks {
		t := &tasks[i]
		t.plan = plan{iterations: shortDescent, bar: s.bar(), relative: i%2 == 0}
		t.soften = s.objective.loss == Cauchy && i%4 != 0
		switch {
		case i == 0 && round == 1:
			t.move, t.independent = s.byGMC, true
		case i == 0 && round%16 == 8 && len(s.levels) > 0:
			t.move, t.parent = s.byGMC, s.pickParent(rng)
		case i < roundSize/2 || round < 2 || len(s.levels) == 0:
			t.move, t.independent = s.fresh, true
		case i < 3*roundSize/4:
			t.move, t.parent = s.redraw, s.pickParent(rng)
		default:
			t.move, t.parent = s.scan, s.pickParent(rng)
		}
	}
	return tasks
}

// proven reports whether so many independent descents have reached the best fit
// that a better one is unlikely to have been missed.
func (s *search) proven() bool {
	if len(s.levels) == 0 {
		return false
	}
	k, hits, best := len(s.problem.free), s.levels[0].hits, s.best()
	if s.starts < 16+4*k {
		return false
	}
	if best.cost <= best.slack() {
		return true // nothing beats an exact fit
	}
	// A plateau collects descents too, and so may the wrong basin of a model
	// whose right one is narrow. That leaves a pattern in the residuals.
	return hits >= 6 && len(best.idle) == 0 && (s.starts >= 100+30*k || !s.suspect)
}

func (s *search) patterned(best point) bool {
	worker := s.solver(0, s.left())
	return !finite(worker.costAt(best.x)) || best.cost > best.slack() && serialScore(worker.scratch, s.objective.x) > 2.5
}

// tryExchanges descends from the likeliest mirror images of the best fit. It
// reports whether that changed which fit is best.
func (s *search) tryExchanges() bool {
	best := s.best()
	if !finite(best.cost) || s.exchanged != nil && near(s.exchanged, best.x) {
		return false
	}
	s.exchanged = best.x
	s.descendFrom(s.solver(0, s.left()/2).mirrorImages(best.x, s.stream(s.reserveStreams(1)))...)
	return !near(best.x, s.best().x)
}
