package bench

import (
	"math"
	"slices"
	"sync"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

// An axis measures distances along one variable in that variable's own scale.
type axis gmc.Bound

func (a axis) offset(v, origin float64) float64 {
	if a.Log {
		return math.Log(v / origin)
	}
	return v - origin
}

func (a axis) move(origin, offset float64) float64 {
	v := origin + offset
	if a.Log {
		v = origin * math.Exp(offset)
	}
	if a.Integer {
		return math.Round(v)
	}
	return v
}

func (a axis) width() float64          { return a.offset(a.Hi, a.Lo) }
func (a axis) clamp(v float64) float64 { return max(a.Lo, min(a.Hi, v)) }

// A motion carries a problem's point from to the point to, and mirrors or
// turns the rest about it.
type motion struct {
	source   Problem
	name     string
	kind     string
	seed     uint64
	axes     []axis
	widths   []float64
	from, to []float64
	signs    []float64
	turning  []int       // the variables that rotation acts on
	rotation [][]float64 // from new offsets to old ones
}

// problem gives the moved problem.
func (m *motion) problem() Problem {
	p, n := m.source, len(m.axes)
	p.Name, p.Start, p.Optima, p.Bounds = m.name, nil, nil, slices.Clone(p.Bounds)
	for _, optimum := range m.source.Optima {
		if x, inside := m.image(optimum); inside {
			p.Optima = append(p.Optima, x)
		}
	}
	if len(p.Optima) == 0 {
		m.carry(p.Bounds)
	}
	scratch := &sync.Pool{New: func() any {
		buffer := make([]float64, n+len(m.turning))
		return &buffer
	}}
	p.F = func(x []float64) float64 {
		buffer := scratch.Get().(*[]float64)
		y := (*buffer)[:n:n]
		m.original(y, x, (*buffer)[n:])
		value := m.evaluate(y)
		scratch.Put(buffer)
		return value
	}
	return p.moved(m)
}

// original sets y to the point of the source problem that x stands for.
func (m *motion) original(y, x, scaled []float64) {
	for i := range m.axes {
		y[i] = m.signs[i] * m.axes[i].offset(x[i], m.to[i])
	}
	for k, i := range m.turning {
		scaled[k] = y[i] / m.widths[i]
	}
	for k, i := range m.turning {
		y[i] = dot(m.rotation[k], scaled) * m.widths[i]
	}
	for i := range m.axes {
		y[i] = m.axes[i].move(m.from[i], y[i])
	}
}

// image is the inverse of original.
func (m *motion) image(y []float64) (x []float64, inside bool) {
	offsets := make([]float64, len(y))
	for i, a := range m.axes {
		offsets[i] = a.offset(y[i], m.from[i])
	}
	x = slices.Clone(offsets)
	for k, i := range m.turning {
		x[i] = 0
		for l, j := range m.turning {
			x[i] += m.rotation[l][k] * offsets[j] / m.widths[j] * m.widths[i]
		}
	}
	inside = true
	for i, a := range m.axes {
		x[i] = a.move(m.to[i], m.signs[i]*x[i])
		inside = inside && a.Lo <= x[i] && x[i] <= a.Hi
	}
	return x, inside
}

// carry sets bounds to the least box that holds the moved one.
func (m *motion) carry(bounds []gmc.Bound) {
	reach := all(len(bounds), 1)
	for k, i := range m.turning {
		reach[i] = 0
		for _, row := range m.rotation {
			reach[i] += math.Abs(row[k])
		}
	}
	for i, a := range m.axes {
		one := a.move(m.to[i], m.signs[i]*reach[i]*a.offset(a.Lo, m.from[i]))
		other := a.move(m.to[i], m.signs[i]*reach[i]*a.offset(a.Hi, m.from[i]))
		bounds[i].Lo, bounds[i].Hi, bounds[i].Log = min(one, other), max(one, other), a.Log
	}
}

// evaluate calls the source's objective, inside its box unless it may go anywhere.
func (m *motion) evaluate(y []float64) float64 {
	if m.source.Everywhere {
		return m.source.F(y)
	}
	excess := 0.0
	for i := range m.axes {
		if inside := m.axes[i].clamp(y[i]); inside != y[i] {
			if m.widths[i] > 0 {
				excess += math.Abs(m.axes[i].offset(y[i], inside)) / m.widths[i]
			}
			y[i] = inside
		}
	}
	value := m.source.F(y)
	if excess == 0 || !finite(value) {
		return value
	}
	return value + m.source.sense()*excess*(1+math.Abs(value))
}
