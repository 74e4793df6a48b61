package plot

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

const (
	curveSamples = 400
	maxBins      = 1000
)

// Line joins the points (xs[i], ys[i]). With nil for xs they are 0, 1, 2…
func Line(xs, ys []float64) *Figure { return new(Figure).Line(xs, ys) }

// Scatter marks the points (xs[i], ys[i]). With nil for xs they are 0, 1, 2…
func Scatter(xs, ys []float64) *Figure { return new(Figure).Scatter(xs, ys) }

// Func draws the curve of g from lo to hi.
func Func(g func(x float64) float64, lo, hi float64) *Figure { return new(Figure).Func(g, lo, hi) }

// Line adds a line in the next colour.
func (f *Figure) Line(xs, ys []float64) *Figure {
	return f.addPoints("Line", &series{shape: line, style: nthLine(f.main().nextColour())}, xs, ys)
}

// Scatter adds points in the next colour.
func (f *Figure) Scatter(xs, ys []float64) *Figure {
	return f.addPoints("Scatter", &series{shape: dots, style: nthDots(f.main().nextColour())}, xs, ys)
}

// Func adds the curve of g from lo to hi in the next colour.
func (f *Figure) Func(g func(x float64) float64, lo, hi float64) *Figure {
	if g == nil || !finite(lo) || !finite(hi) || lo >= hi {
		return f.fail("Func needs a function and finite ends with lo < hi; the ends are %g and %g", lo, hi)
	}
	xs := curveGrid(span{lo, hi})
	return f.Line(xs, mapped(xs, g))
}

// curveGrid returns where to sample a curve so that it is smooth on a linear
// axis and on a logarithmic one.
func curveGrid(s span) []float64 {
	xs := spaced(s, curveSamples, false)
	if s.lo > 0 && s.hi/10 > s.lo {
		xs = append(xs, spaced(s, curveSamples, true)...)
		slices.Sort(xs)
	}
	return slices.Compact(xs)
}

func mapped[T any](items []T, g func(T) float64) []float64 {
	values := make([]float64, len(items))
	for i, item := range items {
		values[i] = g(item)
	}
	return values
}

func indices(n int) []float64 {
	xs := make([]float64, n)
	for i := range xs {
		xs[i] = float64(i)
	}
	return xs
}

func (f *Figure) addPoints(name string, s *series, xs, ys []float64) *Figure {
	p := f.main()
	if f.kind == "" || p.x.integer && xs != nil && p.x.label == "" {
		p.x.integer = xs == nil
	}
	if xs == nil {
		xs = indices(len(ys))
	}
	if len(xs) != len(ys) {
		return f.fail("%s has %d xs but %d ys", name, len(xs), len(ys))
	}
	f.kind = cmp.Or(f.kind, name+" plot")
	s.xs, s.ys, s.isData = slices.Clone(xs), slices.Clone(ys), true
	p.add(s)
	return f
}

// Label names, in the legend, the line, points or bars that were added last.
// Several names go to that many of the last, in the order that they were added.
func (f *Figure) Label(names ...string) *Figure {
	named := slices.DeleteFunc(slices.Clone(f.main().series), func(s *series) bool { return s.shape == band })
	if len(named) < len(names) {
		return f.fail("Label comes after what it names, and has %s for %d", counted(len(names), "name"), len(named))
	}
	for i, s := range named[len(named)-len(names):] {
		s.label = names[i]
	}
	return f
}

// Histogram counts values in bins of equal width. It chooses their number,
// unless that is given.
func Histogram(values []float64, bins ...int) *Figure {
	if len(bins) > 1 || len(bins) == 1 && (bins[0] < 1 || bins[0] > maxBins) {
		return failed("Histogram takes one number of bins, from 1 to %d, not %v", maxBins, bins)
	}
	f := &Figure{kind: "Histogram"}
	p := f.main()
	p.y = axis{label: "count", integer: true}
	sorted := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !finite(v) })
	if missing := len(values) - len(sorted); missing > 0 {
		f.note("Not counted: %s of NaN or Inf.", counted(missing, "value"))
	}
	slices.Sort(sorted)
	s := &series{shape: bars, style: style{color: faded(lineColors[p.nextColour()], 0.85)}}
	p.add(s)
	if len(sorted) == 0 {
		return f
	}
	p.x.integer = !slices.ContainsFunc(sorted, func(v float64) bool { return v != math.Trunc(v) })
	s.xs = binEdges(sorted, p.x.integer, bins)
	// A bin holds its lower edge, and the last its upper edge too.
	s.ys = make([]float64, len(s.xs)-1)
	for _, v := range sorted {
		s.ys[max(0, sort.Search(len(s.ys), func(i int) bool { return s.xs[i] > v })-1)]++
	}
	// Bars stand on 0, or on a log axis below the least count that there can be.
	s.lows = []float64{0, 0.6}
	p.y.grounded = true
	return f
}

// binEdges follows the rule of Freedman and Diaconis, but makes no fewer bins
// than that of Sturges. Whole numbers get bins of a whole width, or some bins
// would hold more possible values than others.
func binEdges(sorted []float64, whole bool, bins []int) []float64 {
	const mostChosen = 80
	s, n := spanOf(sorted), float64(len(sorted))
	if s.lo == s.hi {
		pad := max(0.5, math.Abs(s.lo)/1e6)
		return []float64{max(s.lo-pad, -math.MaxFloat64), min(s.hi+pad, math.MaxFloat64)}
	}
	if len(bins) == 1 {
		return spaced(s, bins[0]+1, false)
	}
	count := math.Log2(n) + 1
	if spread := quantile(sorted, 0.75)/2 - quantile(sorted, 0.25)/2; spread > 0 {
		count = max(count, min((s.hi/2-s.lo/2)/spread*math.Cbrt(n)/2, mostChosen))
	}
	if whole && max(-s.lo, s.hi) < 1e15 {
		width := max(1, math.Round((s.hi-s.lo+1)/count))
		count = math.Ceil((s.hi - s.lo + 1) / width)
		s = span{s.lo - 0.5, s.lo - 0.5 + count*width}
	}
	return spaced(s, int(math.Ceil(count))+1, false)
}

// quantile interpolates between sorted values, which may be infinite.
func quantile(sorted []float64, q float64) float64 {
	whole, share := math.Modf(q * float64(len(sorted)-1))
	i := int(whole)
	if share == 0 || sorted[i] == sorted[i+1] {
		return sorted[i]
	}
	return between(sorted[i], sorted[i+1], share)
}
