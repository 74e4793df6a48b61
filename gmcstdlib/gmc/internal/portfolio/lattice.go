package portfolio

// lattice steps a few integer variables of the best point to nearby whole
// numbers, and lets the real variables follow. The descent cannot move integers,
// and a step of one alone seldom looks better until the rest have adjusted.
type lattice struct {
	*search
	from Point
}

func (l *lattice) share() float64 {
	if len(l.integers) == 0 {
		return 0
	}
	return 2
}

func (l *lattice) attempt() {
	l.from.set(&l.best)
	count := 1
	if len(l.integers) == l.n {
		count = min(4*l.n, batchLimit)
	}
	points := l.take(count)
	for k := range points {
		l.step(points[k].X)
	}
	l.evaluate(points)
	l.descend(bestOf(points), 0.05, &l.from)

	// What worked once may work again, and further.
	for !l.over && l.clearlyBetter(l.best.Score, l.from.Score) {
		points = l.take(1)
		for i, x := range l.best.X {
			points[0].X[i] = l.Axes[i].clamp(x + (x - l.from.X[i]))
		}
		before := l.best.Score
		l.evaluate(points)
		l.rival.set(&l.best)
		l.descend(&points[0], 0.05, &l.rival)
		if !l.clearlyBetter(l.best.Score, before) {
			break
		}
	}
}

// step sets x to the best point with a few steps of one taken.
func (l *lattice) step(x []float64) {
	copy(x, l.from.X)
	for more := true; more; more = l.rng.Float64() < 0.6 {
		i := l.integers[l.rng.IntN(len(l.integers))]
		ax, step := &l.Axes[i], l.Grain(i, x[i])
		if l.rng.IntN(2) == 0 {
			step = -step
		}
		if ax.clamp(x[i]+step) != x[i]+step {
			step = -step
		}
		x[i] = ax.clamp(x[i] + step)
	}
}
