package curve

import (
	"cmp"
	"math"
	"slices"
)

// A level is the points at which descents ended with one cost. There are several
// if the model has a symmetry, or a parameter that does nothing.
type level struct {
	points []point // the nearest to the start first
	tally
}

// A tally counts the descents that ended at a level.
type tally struct {
	hits     int // from independent points
	arrivals int // from anywhere but this level
}

func (l *level) best() point { return l.points[0] }

// A pool keeps the lowest levels that a search has found, lowest first.
type pool struct {
	free   []parameter
	levels []*level
}

const (
	keptLevels = 24
	keptPoints = 8
)

// best returns the best point, whose cost is +Inf while there is none.
func (p *pool) best() point {
	if len(p.levels) == 0 {
		return point{cost: math.Inf(1)}
	}
	return p.levels[0].best()
}

func (p *pool) add(found point, t tally) {
	if !finite(found.cost) {
		return
	}
	i := slices.IndexFunc(p.levels, func(l *level) bool { return l.best().ties(found) })
	if i < 0 {
		i = len(p.levels)
		p.levels = append(p.levels, &level{})
	}
	l := p.levels[i]
	l.hits, l.arrivals = l.hits+t.hits, l.arrivals+t.arrivals
	if twin := slices.IndexFunc(l.points, func(q point) bool { return near(q.x, found.x) }); twin < 0 {
		l.points = append(l.points, found)
	} else if found.cost < l.points[twin].cost {
		found.fromStart = found.fromStart || l.points[twin].fromStart
		l.points[twin] = found
	}
	slices.SortStableFunc(l.points, func(a, b point) int { return cmp.Compare(p.remoteness(a), p.remoteness(b)) })
	l.points = l.points[:min(len(l.points), keptPoints)]
	slices.SortStableFunc(p.levels, func(a, b *level) int { return cmp.Compare(a.best().cost, b.best().cost) })
	p.levels = p.levels[:min(len(p.levels), keptLevels)]
}

// below returns up to limit points whose cost is at most bar, best first.
func (p *pool) below(bar float64, limit int) []point {
	var points []point
	for _, l := range p.levels {
		if l.best().cost <= bar {
			points = append(points, l.points[:min(len(l.points), (limit+1)/2)]...)
		}
	}
	return points[:min(len(points), limit)]
}

// remoteness ranks equally good fits. Of two that are about as near to the
// start, people expect the one that lies downhill from it.
func (p *pool) remoteness(q point) float64 {
	sum := 0.0
	if q.fromStart {
		sum = -2
	}
	for j, x := range q.x {
		sum += p.free[j].remoteness(x)
	}
	return sum
}

// near reports whether two points agree to the precision of a search.
func near(a, b []float64) bool {
	for j := range a {
		if math.Abs(a[j]-b[j]) > 1e-3*math.Abs(a[j]) {
			return false
		}
	}
	return true
}
