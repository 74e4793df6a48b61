package curve

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

// Of more than manyRows rows, the search looks at sampledRows.
const (
	manyRows    = 10_000
	sampledRows = 2_500
)

// solve runs the stages of a fit.
func (p *problem) solve(whole *objective) (*Result, error) {
	if err := p.checkRows(whole.rows); err != nil {
		return nil, err
	}
	reserve := min(p.allowance()/2, 5*calibrationCost*len(p.free))
	var s *search
	if p.Loss != Squares && p.LossScale == 0 {
		s = p.searchWithScale(whole, reserve)
	} else {
		s = p.search(whole.under(criterion{p.Loss, p.LossScale}), p.allowance()-reserve, nil)
	}
	if p.monitor.failed() {
		return nil, nil
	}
	if len(s.levels) == 0 {
		return nil, p.undefined(whole)
	}
	f := p.finish(s)
	if p.monitor.failed() {
		return nil, nil
	}
	res := f.result()
	res.Descents, res.Hits = s.descents, s.levels[0].arrivals
	f.escapes = f.checkIntervals(res)
	res.Alternatives = f.alternatives(s, res)
	if len(p.free) == 0 {
		s.stop = gmc.AllFixed
	} else if !f.converged {
		s.stop = gmc.BudgetSpent
	}
	res.Stop = cmp.Or(p.monitor.halted(), s.stop)
	if p.Bootstrap > 0 {
		res.Bootstrap = f.bootstrap(res)
	}
	res.Warnings = f.warnings(res)
	res.Evals = p.evals()
	return res, nil
}

// search finds the lowest minima of o. known, if not nil, is a good fit already.
func (p *problem) search(o *objective, allowance int, known []float64) *search {
	explore := !p.Local && len(p.free) > 0
	if explore && p.model != nil && o.rows > manyRows {
		return p.searchSample(o, allowance, known)
	}
	s := p.newSearch(o, allowance)
	if known != nil {
		s.descendFrom(known)
	}
	s.begin()
	if explore {
		s.explore()
	}
	return s
}

// searchSample searches on some of the rows, and ranks what it found on all.
func (p *problem) searchSample(o *objective, allowance int, known []float64) *search {
	end := p.evals() + allowance
	sample := p.data.sample(sampledRows, p.stream(p.reserveStreams(1))).objective(p.model).under(o.criterion)
	sample.share = sampledRows / float64(o.rows)
	rough := p.search(sample, allowance-allowance/4, known)
	if p.monitor.failed() {
		return rough
	}

	s := p.newSearch(o, end-p.evals())
	for i, found := range rough.below(rough.bar(), 4) {
		worker := s.solver(0, s.left())
		worker.finishing = i == 0 // even when time is up, there must be a point
		s.add(worker.descend(found.x, plan{iterations: shortDescent, bar: s.bar()}), tally{})
		worker.finishing = false
	}
	if len(s.levels) > 0 && s.patterned(s.best()) {
		// The sample may have missed a narrow feature.
		s.begin()
		for round := range 10 * manyRows / o.rows {
			s.run(s.planRound(round + 2)...)
		}
	}
	if len(s.levels) > 0 {
		s.descents, s.levels[0].tally, s.stop = rough.descents, rough.levels[0].tally, rough.stop
	}
	return s
}

// searchWithScale searches under a robust loss whose scale is that of the
// residuals. The scale depends on the fit, and outliers inflate the first guess
// of it, so the search is repeated while the scale keeps falling.
func (p *problem) searchWithScale(whole *objective, reserve int) *search {
	share := func() int { return (p.allowance() - reserve + 1) / 2 }
	s := p.search(whole, share(), nil)
	for pass := 0; len(s.levels) > 0 && !p.monitor.failed(); pass++ {
		before := s.objective.scale
		o, best := p.settleScale(s.objective, s.best(), share())
		if o == nil {
			break
		}
		if pass > 0 && o.scale > before/2 || pass == 3 || p.Local || p.monitor.halted() != "" || share() < 2 {
			return s.rescaled(o, best)
		}
		next := p.search(o, share(), best.x)
		if len(next.levels) == 0 {
			return s.rescaled(o, best)
		}
		s = next
	}
	return s
}

// settleScale alternates between fitting and estimating the loss's scale. It
// returns nil if the allowance does not cover that.
func (p *problem) settleScale(o *objective, best point, allowance int) (*objective, point) {
	s := newSolver(p.newEvaluator(o, allowance))
	s.finishing = true
	if !finite(s.evaluate(best.x, s.residuals)) {
		return nil, best
	}
	var settled *objective
	for range 60 {
		scale := max(p.Loss.scaleFor(s.residuals, len(p.free)), 1e-9*best.size/math.Sqrt(float64(o.rows)), 1e-150)
		if settled != nil && math.Abs(scale-settled.scale) < 1e-4*scale {
			break
		}
		p.monitor.forget()
		s.objective = o.under(criterion{p.Loss, scale})
		end := s.descend(best.x, plan{iterations: shortDescent, bar: math.Inf(1)})
		if !finite(end.cost) {
			break
		}
		settled, best = s.objective, end
	}
	return settled, best
}

// rescaled returns the search as it stands under another loss, at which best is
// the best point.
func (s *search) rescaled(o *objective, best point) *search {
	next := s.newSearch(o, s.allowance()/4)
	next.descents, next.stop = s.descents, s.stop
	next.add(best, s.levels[0].tally)
	for _, rival := range s.below(s.bar(), keptPoints)[1:] {
		next.descendFrom(rival.x)
	}
	return next
}

// undefined returns the error for a model that was never finite.
func (p *problem) undefined(o *objective) error {
	const advice = "check it, or give a Start or Bounds at which it is defined"
	message := fmt.Sprintf("the model was NaN, infinite or too large to square at all %d points tried", p.evals())
	e := p.newEvaluator(o, p.allowance())
	e.finishing = true
	e.costAt(p.first())
	row := slices.IndexFunc(e.scratch, func(r float64) bool { return !finite(r) })
	switch params := p.expand(p.first()); {
	case row < 0:
		return fmt.Errorf("%s; %s", message, advice)
	case p.model != nil:
		return fmt.Errorf("%s, as at x = %v with p = %.6g; %s", message, p.data.x[row], params, advice)
	default:
		return fmt.Errorf("%s, as in residual %d at p = %.6g; leave out rows with missing values, or else %s", message, row, params, advice)
	}
}

// newResult returns a result that has no statistics yet.
func (p *problem) newResult(params []float64) *Result {
	nan := math.NaN()
	res := &Result{
		Params: params, Confidence: p.Confidence, RSS: nan, ReducedChiSquare: nan, AIC: nan,
		X: p.data.x, Y: p.data.y, Sigma: p.data.sigma, Dropped: p.data.dropped,
		Bounds: p.bounds, Loss: p.Loss, LossScale: p.LossScale, AbsoluteSigma: p.AbsoluteSigma,
		Seed: p.Seed, Evals: p.evals(), Provenance: p.provenance, Model: p.model,
	}
	for _, b := range p.bounds {
		res.Names = append(res.Names, b.Name)
		res.StdErr = append(res.StdErr, nan)
		res.Intervals = append(res.Intervals, Interval{nan, nan})
	}
	return res
}

// interrupted returns what there is to show when the context has ended. res is
// nil unless that happened after the finish.
func (p *problem) interrupted(res *Result) *Result {
	if res == nil {
		m := p.monitor
		res = p.newResult(m.state.X)
		if p.Loss == Squares && m.share == 1 {
			res.RSS = m.state.F
		}
		res.Warnings = []string{"The fit was interrupted; these are only the best parameters so far."}
	}
	res.Stop = gmc.Interrupted
	return res
}
