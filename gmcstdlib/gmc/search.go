package gmc

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
)

// Search is a minimization or maximization turned inside out, for an objective
// that is measured outside the program:
//
//	s, err := gmc.NewMinimizer(options)
//	for x := s.Ask(); x != nil; x = s.Ask() {
//		s.Tell(measure(x))
//	}
//	res, err := s.Finish()
//
// It asks for exactly the points that Minimize would evaluate with the same
// options. With Options.Checkpoint every Tell is on disk when it returns, and a
// new Search goes on from there; only Options.ObjectiveID can tell that what is
// measured has changed. Options.Workers has no effect. A Search is not safe for
// concurrent use, and holds a goroutine until it ends or Finish is called.
type Search struct {
	monitor *monitor
	next    func() ([]float64, bool)
	stop    func()
	pending []float64 // the point that awaits a value; nil when the search is over
	asked   bool
	told    float64
	result  *Result
	err     error
}

// NewMinimizer begins a search for the lowest value.
func NewMinimizer(o Options) (*Search, error) { return newSearch(o, 1) }

// NewMaximizer begins a search for the highest value.
func NewMaximizer(o Options) (*Search, error) { return newSearch(o, -1) }

func newSearch(o Options, sign float64) (*Search, error) {
	p, err := newProblem(nil, o, sign)
	if err != nil {
		return nil, err
	}
	p.Workers, p.told = 1, true
	s := new(Search)
	if s.monitor, err = newMonitor(context.Background(), p); err != nil {
		return nil, err
	}
	s.next, s.stop = iter.Pull(func(yield func([]float64) bool) {
		p.objective = func(x []float64) float64 {
			if !yield(x) {
				p.withdrawn = true
				s.monitor.halt(Stopped)
				return math.NaN()
			}
			return s.told
		}
		s.result, s.err = p.solve(s.monitor)
	})
	s.pending, _ = s.next()
	if s.monitor.failure.Load() != nil {
		return nil, s.err
	}
	return s, nil
}

// Ask returns the point to measure next, or nil when the search is over. It
// returns the same point until Tell is called.
func (s *Search) Ask() []float64 {
	s.asked = true
	return slices.Clone(s.pending)
}

// Tell gives the value at the point that Ask returned. NaN marks a measurement
// that failed. If the checkpoint cannot be saved, Tell says so, but the value
// counts, and the next Tell tries again.
func (s *Search) Tell(f float64) error {
	switch {
	case s.pending == nil:
		return errors.New("gmc: Tell after the search has ended")
	case !s.asked:
		return errors.New("gmc: Tell without an Ask before it")
	}
	s.told, s.asked = f, false
	s.pending, _ = s.next()
	if err := s.monitor.place.Batch.Sync(); err != nil {
		return fmt.Errorf("gmc: the value was taken, but not saved: %w", err)
	}
	return nil
}

// Finish ends the search if it is still going, and returns what Minimize or
// Maximize would. It may be called again.
func (s *Search) Finish() (*Result, error) {
	if s.stop == nil {
		return nil, errors.New("gmc: a Search must come from NewMinimizer or NewMaximizer")
	}
	s.pending = nil
	s.stop()
	return s.result, s.err
}
