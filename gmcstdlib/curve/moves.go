package curve

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

// to is the move to a given point.
func to(x []float64) move { return func(*solver, *rand.Rand, *point) []float64 { return x } }

// fresh is the move to the best of a few random points.
func (s *search) fresh(worker *solver, rng *rand.Rand, _ *point) []float64 {
	x := s.first()
	return s.bestDraw(worker, rng, x, rng.Perm(len(x)), int(oneOf(rng, 1, 4, 16)))
}

// bestDraw draws some parameters of x anew several times, and returns the best.
func (s *search) bestDraw(worker *solver, rng *rand.Rand, x []float64, which []int, draws int) []float64 {
	p := drawPrior(rng)
	best, lowest := slices.Clone(x), math.Inf(1)
	x = slices.Clone(x)
	for i := 0; i < draws || !finite(lowest) && i < 50; i++ {
		for _, j := range which {
			x[j] = worker.free[j].draw(rng, p, s.hints)
		}
		if cost := worker.costAt(x); cost < lowest {
			lowest = cost
			copy(best, x)
		}
	}
	return best
}

// pickParent picks a point of the pool, the best more often than not.
func (s *search) pickParent(rng *rand.Rand) *point {
	l := s.levels[0]
	if rng.IntN(2) == 0 {
		l = s.levels[int(rng.Float64()*rng.Float64()*float64(len(s.levels)))]
	}
	return new(l.points[rng.IntN(len(l.points))])
}

// redraw keeps most of a good fit, and draws anew a few neighbouring parameters,
// which tend to make up one term of the model, and any that have no effect.
func (s *search) redraw(worker *solver, rng *rand.Rand, parent *point) []float64 {
	k := len(parent.x)
	which := slices.Clone(parent.idle)
	count := min(1+rng.IntN(4), k)
	if rng.IntN(3) == 0 {
		which = append(which, rng.Perm(k)[:count]...)
	} else {
		for j, first := 0, rng.IntN(k-count+1); j < count; j++ {
			which = append(which, first+j)
		}
	}
	return s.bestDraw(worker, rng, parent.x, which, int(oneOf(rng, 1, 8, 40)))
}

// scan sweeps one parameter of a good fit over its range, and moves to the
// lowest other dip. It finds the narrow basins of frequencies and positions.
func (s *search) scan(worker *solver, rng *rand.Rand, parent *point) []float64 {
	x := slices.Clone(parent.x)
	j := rng.IntN(len(x))
	type sample struct{ value, cost float64 }
	profile := []sample{{x[j], parent.cost}}
	extend := func(count int) (dips []sample) {
		for range count {
			x[j] = worker.free[j].draw(rng, drawPrior(rng), s.hints)
			profile = append(profile, sample{x[j], worker.costAt(x)})
		}
		slices.SortFunc(profile, func(a, b sample) int { return cmp.Compare(a.value, b.value) })
		for i := 1; i < len(profile)-1; i++ {
			at := profile[i]
			if at.cost < min(profile[i-1].cost, profile[i+1].cost) && at.value != parent.x[j] {
				dips = append(dips, at)
			}
		}
		return dips
	}
	// The more dips there are, the finer the sweep must be.
	dips := extend(24)
	for len(dips) > len(profile)/10 && len(profile) < 700 && !worker.spent() {
		dips = extend(len(profile))
	}
	if len(dips) > 0 {
		x[j] = slices.MinFunc(dips, func(a, b sample) int { return cmp.Compare(a.cost, b.cost) }).value
	}
	return x
}

// byGMC is the move to the outcome of a gmc search, which needs no derivatives
// and so also places the steps and thresholds of a model.
func (s *search) byGMC(worker *solver, rng *rand.Rand, parent *point) []float64 {
	o := gmc.Options{Seed: rng.Uint64(), MaxEvals: min(150*len(worker.free), worker.left/2)}
	if parent != nil {
		o.Start = parent.x
	} else {
		o.Start = s.fresh(worker, rng, nil)
	}
	for _, v := range worker.free {
		o.Bounds = append(o.Bounds, gmc.Bound{Lo: v.Lo, Hi: v.Hi, Log: v.Log || v.Lo > 0 && v.Hi > 100*v.Lo && !v.open()})
	}
	if o.MaxEvals < 1 {
		return o.Start
	}
	res, err := gmc.MinimizeContext(s.monitor.ctx, worker.costAt, o)
	if err != nil { // interrupted, or the model was undefined wherever it looked
		return o.Start
	}
	return res.X
}

// soften descends under SoftL1. Far from a good fit, Cauchy has a minimum
// wherever the curve passes through a few points.
func (s *solver) soften(x []float64, relative bool) []float64 {
	cauchy := s.objective
	s.objective = cauchy.under(criterion{SoftL1, cauchy.scale})
	s.share = 0
	x = s.descend(x, plan{iterations: shortDescent / 3, bar: math.Inf(1), relative: relative}).x
	s.objective = cauchy
	return x
}

// mirrorImages returns the few rearrangements of x that fit best. Models often
// have terms that can change places, or parameters that can change sign: the
// image is then a second fit to report, or the way round a bound.
func (e *evaluator) mirrorImages(x []float64, rng *rand.Rand) [][]float64 {
	changes := rearrangements(len(x))
	rng.Shuffle(len(changes), func(i, j int) { changes[i], changes[j] = changes[j], changes[i] })
	var images []point
	for _, c := range changes[:min(len(changes), 200*len(x))] {
		image, outside := c.apply(x), 0
		for j, value := range image {
			if image[j] = e.free[j].clamp(value); image[j] != value {
				outside++
			}
		}
		if outside <= 1 && !near(x, image) {
			images = append(images, point{x: image, cost: e.costAt(image)})
		}
	}
	slices.SortStableFunc(images, func(a, b point) int { return cmp.Compare(a.cost, b.cost) })
	var best [][]float64
	for _, image := range images[:min(len(images), roundSize)] {
		best = append(best, image.x)
	}
	return best
}

// A rearrangement exchanges count parameters from i on with as many from j on,
// each stride apart. With count 0 it changes the signs of i and j.
type rearrangement struct{ i, j, count, stride int }

func rearrangements(k int) []rearrangement {
	var all []rearrangement
	for j := range k {
		for i := range j + 1 {
			all = append(all, rearrangement{i: i, j: j})
			if i == j {
				continue
			}
			all = append(all, rearrangement{i, j, 1, 1})
			for count := 2; count <= 4; count++ {
				for stride := 1; stride <= 6 && j+(count-1)*stride < k; stride++ {
					if stride > j-i || stride == 1 && count <= j-i {
						all = append(all, rearrangement{i, j, count, stride})
					}
				}
			}
		}
	}
	return all
}

func (c rearrangement) apply(x []float64) []float64 {
	image := slices.Clone(x)
	if c.count == 0 {
		image[c.i], image[c.j] = -x[c.i], -x[c.j]
	}
	for n := range c.count {
		i, j := c.i+n*c.stride, c.j+n*c.stride
		image[i], image[j] = x[j], x[i]
	}
	return image
}
