package portfolio

import (
	"math"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/vec"
)

// descent finds the nearest minimum by BFGS on finite differences. Integer
// variables stay as they are. Several stages end with it.
type descent struct {
	differences
	at, trial Point
	inverse   [][]float64 // the estimate of the inverse Hessian
	learnt    int         // updates of inverse since it was last reset
	pinned    []bool      // on a bound that the slope presses against
	sqp       *sqp        // nil without constraints

	direction []float64
	pull      []float64 // direction is -inverse·pull
	moved     []float64 // the last step
	change    []float64 // in the slope, over that step
	image     []float64 // inverse·change
	origin    []float64
	rival     Point // a minimum that is known already
	record    Score // the best that was known beforehand
}

// ending says how a descent ended. From converged on, it went as far as it could.
type ending int

const (
	abandoned ending = iota // it was not going to beat the best point
	rejoined                // it was heading for the rival
	tied                    // it was heading for a minimum as low as the best
	converged               // no slope is left, to within rounding
	stuck                   // the slopes stopped predicting the values
)

func newDescent(a *arena) *descent {
	d := &descent{
		differences: newDifferences(a), at: a.newPoint(), trial: a.newPoint(), rival: a.newPoint(),
		inverse: vec.Matrix(a.n, a.n), pinned: make([]bool, a.n),
	}
	v := vec.Matrix(6, a.n)
	d.direction, d.pull, d.moved, d.change, d.image, d.origin = v[0], v[1], v[2], v[3], v[4], v[5]
	if len(d.normals) > 0 {
		d.sqp = newSQP(d)
	}
	return d
}

// run descends from start, first by a step of length reach, and leaves the
// last point in d.at. Given a rival, it gives up once it is heading there
// or is unlikely to beat the best point.
func (d *descent) run(start *Point, reach float64, rival *Point) ending {
	d.at.set(start)
	d.rival.Score, d.record = Unusable, Unusable
	if rival != nil {
		d.rival.set(rival)
		d.record = d.best.Score
	}
	if len(d.moving) == 0 || !measurable(start) {
		return abandoned
	}
	copy(d.origin, start.X)
	clear(d.slope)
	for i, x := range start.X {
		scale := d.Axes[i].scale(x)
		d.curvature[i] = math.Abs(start.F) / scale / scale
	}
	d.central = false
	d.measure(&d.at)
	d.forget(reach)
	if d.sqp != nil {
		return d.sqp.run()
	}
	return d.iterate()
}

func (d *descent) iterate() ending {
	var pace pace
	for failures := 0; !d.over; {
		before := d.at.F
		promised := d.aim()
		length := 0.0
		if promised > 4*d.noise {
			length = d.searchLine(promised)
		}
		gain := before - d.at.F
		if length > 0 {
			pace.add(gain)
			if end, over := d.outrun(d.at.F, &pace); over {
				return end
			}
		}
		if gain <= 16*d.noise || d.negligible(d.moved) {
			if d.central && (promised <= 1e3*d.noise || d.negligible(d.direction)) {
				return converged
			}
			if failures++; failures > 2 || d.record.better(d.at.Score) {
				return stuck
			}
			d.sharpen(failures)
			continue
		}
		if pace.crawling(d.n) {
			return stuck
		}
		// Forward differences are wrong by about their own step.
		d.central = d.central || d.withinSteps(d.moved, 2)
		copy(d.change, d.slope)
		d.measure(&d.at)
		if d.central && failures == 0 {
			failures = 1 // and slopes of two kinds say nothing of the curvature
			continue
		}
		for i, g := range d.slope {
			d.change[i] = g - d.change[i]
		}
		d.learn(length)
	}
	return abandoned
}

// sharpen measures the slopes again, more exactly, and after a second failure
// also forgets what was learnt from the old ones.
func (d *descent) sharpen(failures int) {
	d.central = true
	d.measure(&d.at)
	if failures > 1 || d.learnt == 0 {
		d.forget(1e-3)
		for _, i := range d.moving {
			if inverse := 1 / d.curvature[i]; inverse > 0 && vec.Finite(inverse) {
				d.inverse[i][i] = inverse
			}
		}
	}
}

// negligible reports whether a step is too small for the position to matter.
func (d *descent) negligible(step []float64) bool {
	for i, s := range step {
		if math.Abs(s) > max(4*epsilon*math.Abs(d.at.X[i]), 1e-22*d.Axes[i].Unit) {
			return false
		}
	}
	return true
}

// slight reports whether a step is of the size of polishing.
func (d *descent) slight(step []float64) bool {
	for i, s := range step {
		if math.Abs(s) > polishing*d.Axes[i].scale(d.at.X[i]) {
			return false
		}
	}
	return true
}

func (d *descent) withinSteps(step []float64, count float64) bool {
	for _, i := range d.moving {
		if math.Abs(step[i]) > count*d.step(i, d.at.X[i]) {
			return false
		}
	}
	return true
}

// outrun decides whether to give up, now that the descent has come down to value.
func (d *descent) outrun(value float64, p *pace) (end ending, over bool) {
	if d.record.Violation > 0 || value < d.record.F {
		return 0, false
	}
	if d.rival.Violation == 0 && value >= d.rival.F && vec.Distance(d.at.X, d.rival.X) < 0.15*vec.Distance(d.origin, d.rival.X) {
		return rejoined, true
	}
	if value-d.record.F <= p.recent && d.slight(d.moved) {
		return tied, true
	}
	return abandoned, p.steps >= 2 && value-d.record.F > float64(30+5*d.n)*p.recent
}

// pace follows the gains of a descent's steps.
type pace struct {
	steps  int
	recent float64 // a fading sum
}

func (p *pace) add(gain float64) {
	p.steps++
	p.recent = gain + float64(0.5*min(p.recent, 100*gain))
}

// crawling reports whether the descent has had its fair number of steps.
func (p *pace) crawling(n int) bool { return p.steps > 200+30*n }

// kinked reports whether the value rises from the last point as a V and not as
// a parabola. Slopes can vanish at a kink that is not quite the minimum.
func (d *descent) kinked() bool {
	if d.sqp != nil {
		return false // a constraint makes a V of any minimum
	}
	for _, i := range d.moving {
		if d.direction[i] = 0; !d.pinned[i] {
			d.direction[i] = float64(d.rng.Signed()*polishing) * d.Axes[i].scale(d.at.X[i])
		}
	}
	near := d.try(1).F - d.at.F
	return d.try(10).F-d.at.F < 50*near
}

// try evaluates the point that lies length times the direction away, or the nearest within the bounds.
func (d *descent) try(length float64) *Point {
	points := d.take(1)
	for i, x := range d.at.X {
		points[0].X[i] = d.Axes[i].clamp(x + float64(length*d.direction[i]))
	}
	d.evaluate(points)
	return &points[0]
}

func (d *descent) moveTo(p *Point) {
	for i, x := range p.X {
		d.moved[i] = x - d.at.X[i]
	}
	d.at.set(p)
}
