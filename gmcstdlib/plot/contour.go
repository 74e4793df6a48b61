package plot

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

// The most of a result's runs and minima that a map shows.
const (
	maxPaths  = 8
	maxMinima = 200
)

// Contour maps f over variables i and j, with the others held at the best
// point, and draws on it the paths of the runs and the minima that they found.
// It hatches the area where one of the constraints is above 0. It evaluates f
// up to 10,201 times.
func Contour(f func(x []float64) float64, res *gmc.Result, i, j int, constraints ...func(x []float64) float64) *Figure {
	s, err := newSubject(f, res, constraints)
	if err != nil {
		return failed("Contour: %w", err)
	}
	fig := s.contour(i, j, res.Maximized)
	if fig.err != nil {
		return fig
	}
	addSearch(fig, res, i, j)
	if len(res.X) > 2 {
		fig.note("The other variables are held at the best point, and the paths are projected.")
	}
	s.noteConstraints(fig, res)
	return fig
}

// Landscape maps a function of two variables over their bounds, before any search.
func Landscape(f func(x []float64) float64, bounds []gmc.Bound, constraints ...func(x []float64) float64) *Figure {
	if len(bounds) != 2 {
		return failed("Landscape takes 2 bounds, not %d; for more, search first and use Contour", len(bounds))
	}
	res := &gmc.Result{Provenance: gmc.Provenance{Options: gmc.Options{Bounds: bounds}}}
	for i, b := range bounds {
		if !finite(b.Lo) || !finite(b.Hi) || b.Lo >= b.Hi || b.Log && b.Lo <= 0 {
			return failed("Landscape: bound %d must be finite with Lo < Hi, and above 0 if it is Log", i)
		}
		res.X, res.Names = append(res.X, b.Lo), append(res.Names, cmp.Or(b.Name, fmt.Sprintf("x[%d]", i)))
	}
	s, err := newSubject(f, res, constraints)
	if err != nil {
		return failed("Landscape: %w", err)
	}
	return s.contour(0, 1, false)
}

func (s *subject) contour(i, j int, maximized bool) *Figure {
	if n := len(s.bounds); i == j || min(i, j) < 0 || max(i, j) >= n {
		return failed("a map needs two different variables from 0 to %d, not %d and %d", n-1, i, j)
	}
	for _, b := range []gmc.Bound{s.bounds[i], s.bounds[j]} {
		if b.Lo >= b.Hi {
			return failed("a map cannot vary %s, which is fixed", b.Name)
		}
	}
	r := newRelief(s, i, j, maximized)
	f := &Figure{kind: "Contour map", width: 440, height: 370, panels: []*panel{{x: r.x.axis, y: r.y.axis, relief: r}}}
	if s.undefined {
		f.note("Blank: f is NaN or infinite.")
	}
	if slices.Contains(r.barred, true) {
		f.note("Hatched: infeasible.")
	}
	return f
}

func addSearch(f *Figure, res *gmc.Result, i, j int) {
	p := f.main()
	add := func(kind shape, label string, sty style, points ...[]float64) {
		p.add(&series{
			shape: kind, label: label, style: sty,
			xs: mapped(points, func(x []float64) float64 { return x[i] }), ys: mapped(points, func(x []float64) float64 { return x[j] }),
		})
	}
	best := slices.IndexFunc(res.Runs, func(r gmc.Run) bool { return slices.Equal(r.X, res.X) })
	if best < 0 && len(res.Minima) > 0 { // X is the average of the runs
		best = slices.IndexFunc(res.Runs, func(r gmc.Run) bool { return slices.Equal(r.X, res.Minima[0].X) })
	}
	for k, run := range res.Runs[:min(len(res.Runs), maxPaths)] {
		if k != best {
			add(line, "other runs", style{color: mapWhite, size: 0.7, halo: faded(mapBlack, 0.3)}, pathOf(run, 200)...)
		}
	}
	if len(res.Runs) > maxPaths {
		f.note("The paths are those of the first %d runs and the best.", maxPaths)
	}
	if best >= 0 && len(res.Runs[best].Path) > 0 {
		path, label := pathOf(res.Runs[best], 1000), "path"
		if len(res.Runs) > 1 {
			label = "best run"
		}
		add(line, label, style{color: orange, size: 1.3, halo: faded(mapBlack, 0.6)}, path...)
		add(dots, "start", style{color: orange, size: 3, symbol: square, halo: mapBlack}, path[0])
	}
	var others [][]float64
	for _, m := range res.Minima[min(1, len(res.Minima)):min(len(res.Minima), maxMinima)] {
		others = append(others, m.X)
	}
	label := "other minima"
	if res.Maximized {
		label = "other maxima"
	}
	add(dots, label, style{color: mapWhite, size: 2.9, halo: mapBlack}, others...)
	add(dots, "best point", style{color: rgb(0xf0e442), size: 4.4, symbol: star, halo: mapBlack}, res.X)
}

// pathOf returns at most limit points of a run: its first moves, which are the longest, and its end.
func pathOf(run gmc.Run, limit int) [][]float64 {
	var points [][]float64
	for k, m := range run.Path {
		if k < limit-1 || k == len(run.Path)-1 {
			points = append(points, m.X)
		}
	}
	return points
}
