package portfolio

import (
	"math"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/vec"
)

// differences estimates slopes from nearby values. Each variable's step
// balances rounding against curvature, since no fixed step suits both a range
// of 1e9 with detail of size 1 and a value of 1e9 that varies by 1.
type differences struct {
	*arena
	moving    []int       // the variables that have a slope
	slope     []float64   // of the objective
	normals   [][]float64 // the slopes of each constraint
	curvature []float64   // along each variable; a guess until measured
	noise     float64     // the rounding error of a value
	central   bool        // two points a variable: twice the cost, and far more exact
}

func newDifferences(a *arena) differences {
	return differences{
		arena: a, moving: a.reals, slope: make([]float64, a.n), curvature: make([]float64, a.n),
		normals: vec.Matrix(a.Inequalities+a.Equalities, a.n),
	}
}

func (d *differences) step(i int, x float64) float64 {
	size := math.Abs(x)
	h := 2 * math.Sqrt(d.noise/d.curvature[i])
	if !vec.Finite(h) {
		h = 1e-8 * d.Axes[i].scale(x)
	}
	least := 1e-13
	if len(d.normals) > 0 {
		least = 1e-8 // the constraints' rounding is unknown
		h = min(max(h, 1e-12*d.Axes[i].Unit), 1e-6*max(size, 1))
	}
	h = max(h, least*min(size, 1), 16*epsilon*size, 1e-30*d.Axes[i].Unit)
	if d.central {
		h *= 5
	}
	if d.Axes[i].Open {
		return min(h, 1e-3*max(size, 1))
	}
	return min(h, max(1e-3, 2*epsilon*size))
}

// measure sets the slopes at p.
func (d *differences) measure(p *Point) {
	d.noise = math.Abs(p.F)
	for i, g := range d.slope {
		d.noise += math.Abs(g * p.X[i])
	}
	d.noise *= epsilon
	each := 1
	if d.central {
		each = 2
	}
	for rest := d.moving; len(rest) > 0 && !d.over; {
		chunk := rest[:min(len(rest), batchLimit/each)]
		rest = rest[len(chunk):]
		points := d.take(each * len(chunk))
		for k, i := range chunk {
			d.place(points[each*k:each*(k+1)], p, i)
		}
		d.evaluate(points)
		for k, i := range chunk {
			d.read(&points[each*k], &points[each*(k+1)-1], p, i)
		}
	}
}

// place puts one or two points beside p along variable i, on the inner side of a bound.
func (d *differences) place(points []Point, p *Point, i int) {
	ax, x := &d.Axes[i], p.X[i]
	h := d.step(i, x)
	if x+h > ax.Hi {
		h = -h
	}
	for k := range points {
		copy(points[k].X, p.X)
		points[k].X[i] = ax.clamp(x + h)
		if ax.clamp(x-h) == x-h {
			h = -h
		} else {
			h += h
		}
	}
}

func measurable(p *Point) bool { return p.Violation < math.MaxFloat64 }

// read takes the slopes along variable i from q and r, which may be the same point.
func (d *differences) read(q, r, p *Point, i int) {
	if !measurable(q) {
		q = r
	} else if !measurable(r) {
		r = q
	}
	hq, hr := q.X[i]-p.X[i], r.X[i]-p.X[i]
	derive := func(atP, atQ, atR float64) (slope, curvature float64) {
		slope = (atQ - atP) / hq
		if hq != hr {
			curvature = (slope - (atR-atP)/hr) / (hq - hr)
			slope -= float64(curvature * hq)
		}
		if !measurable(q) || !vec.Finite(slope) {
			return 0, 0
		}
		return slope, 2 * math.Abs(curvature)
	}
	var curvature float64
	d.slope[i], curvature = derive(p.F, q.F, r.F)
	if hq != hr && len(d.normals) == 0 {
		d.curvature[i] = max(curvature, d.noise/(hq*hq))
	}
	for j, normal := range d.normals {
		normal[i], _ = derive(p.Constraints[j], q.Constraints[j], r.Constraints[j])
	}
}
