package plot

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A series is one set of marks in a panel.
type series struct {
	shape  shape
	xs, ys []float64
	lows   []float64 // the other end of a band or a whisker
	style
	label string

	isData   bool // a point with no place on the axes is counted in a note
	floored  bool // on a log axis, 0 lies on the lower edge
	backdrop bool // the axes do not stretch to hold it
}

type shape int

const (
	line     shape = iota
	dots           // a symbol at each point
	band           // the area between lows and ys
	whiskers       // a vertical line from each of lows to its y
	bars           // the area below ys[i], from xs[i] to xs[i+1]
	rule           // a horizontal line at ys[0]
)

type symbol int

const (
	circle symbol = iota
	triangle
	square
	diamond
	star
)

// extent returns the ranges that the series of the panels need.
func extent(panels ...*panel) (x, y span) {
	x, y = emptySpan, emptySpan
	for _, p := range panels {
		for _, s := range p.series {
			if !s.backdrop {
				s.stretch(p, &x, &y)
			}
		}
	}
	return x, y
}

func (s *series) stretch(p *panel, x, y *span) {
	for i, at := range s.xs {
		if s.shape != rule && !p.x.shows(at) {
			continue
		}
		if s.shape != rule && (s.shape != dots || s.floored || p.y.shows(s.ys[i])) {
			x.include(at)
		}
		if l := p.x.limits; s.shape != rule && l != nil && (at < l.lo || at > l.hi) {
			continue
		}
		for _, values := range [][]float64{s.ys, s.lows} {
			if i < len(values) && p.y.shows(values[i]) {
				y.include(values[i])
			}
		}
	}
}

// unplaced counts the points that cannot be drawn, by the reason.
func (s *series) unplaced(x, y axis) (missing, notPositive int) {
	for i := range s.xs {
		switch {
		case !finite(s.xs[i]) || !finite(s.ys[i]):
			missing++
		case !x.shows(s.xs[i]) || !y.shows(s.ys[i]) && (!s.floored || s.ys[i] < 0):
			notPositive++
		}
	}
	return missing, notPositive
}

// A frame is the area between a panel's axes.
type frame struct {
	draw.Canvas
	x, y scale
}

// place returns where the points lie. Those with no place have a NaN in them.
func (fr frame) place(xs, ys []float64, floored bool) []vg.Point {
	points := make([]vg.Point, len(ys))
	for i, y := range ys {
		share := fr.y.share(y)
		if floored && y == 0 && fr.y.log {
			share = 0
		}
		points[i] = vg.Point{X: fr.X(fr.x.share(xs[i])), Y: fr.Y(share)}
	}
	return points
}

func placed(p vg.Point) bool { return !math.IsNaN(float64(p.X + p.Y)) }

func (s *series) draw(fr frame) {
	points := fr.place(s.xs, s.ys, s.floored)
	switch s.shape {
	case line:
		pieces, lone := thinLine(points)
		stroke(fr.Canvas, s.style, fr.ClipLinesXY(pieces...)...)
		drawDots(fr.Canvas, style{color: s.color, size: s.size}, lone)
	case dots:
		drawDots(fr.Canvas, s.style, points)
	case band:
		s.drawBand(fr, points)
	case whiskers:
		var lines [][]vg.Point
		for i, low := range fr.place(s.xs, s.lows, true) {
			if placed(low) && placed(points[i]) {
				lines = append(lines, []vg.Point{low, points[i]})
			}
		}
		stroke(fr.Canvas, s.style, fr.ClipLinesXY(lines...)...)
	case bars:
		s.drawBars(fr, points)
	case rule:
		if y := fr.Y(fr.y.share(s.ys[0])); fr.ContainsY(y) {
			stroke(fr.Canvas, s.style, []vg.Point{{X: fr.Min.X, Y: y}, {X: fr.Max.X, Y: y}})
		}
	}
}

func (s *series) drawBand(fr frame, highs []vg.Point) {
	var upper, lower []vg.Point
	flush := func() {
		if slices.Reverse(lower); len(upper) > 1 {
			fr.FillPolygon(s.color, fr.ClipPolygonXY(slices.Concat(withoutLevelRuns(upper), withoutLevelRuns(lower))))
		}
		upper, lower = nil, nil
	}
	for i, low := range fr.place(s.xs, s.lows, true) {
		if fr.y.log && s.lows[i] < 0 {
			low.Y = fr.Min.Y
		}
		if placed(low) && placed(highs[i]) {
			upper, lower = append(upper, highs[i]), append(lower, low)
		} else {
			flush()
		}
	}
	flush()
}

func (s *series) drawBars(fr frame, corners []vg.Point) {
	var path vg.Path
	for i, corner := range corners {
		box := vg.Rectangle{
			Min: vg.Point{X: max(corner.X, fr.Min.X), Y: fr.Min.Y},
			Max: vg.Point{X: min(fr.X(fr.x.share(s.xs[i+1])), fr.Max.X), Y: min(corner.Y, fr.Max.Y)},
		}
		if size := box.Size(); size.X > 0 && size.Y > 0 {
			box.Max.X -= min(0.8, size.X/8)
			path = append(path, box.Path()...)
		}
	}
	fr.SetColor(s.color)
	fr.Fill(path)
}

func (s *series) sameKey(other *series) bool { return s.label == other.label && s.color == other.color }

// drawKey draws the sample of the series that the legend shows.
func (s *series) drawKey(c draw.Canvas) {
	middle := c.Center()
	switch s.shape {
	case dots:
		drawDots(c, s.style, []vg.Point{middle})
	case band, bars:
		c.SetColor(s.color)
		c.Fill(c.Path())
	default:
		stroke(c, s.style, []vg.Point{{X: c.Min.X, Y: middle.Y}, {X: c.Max.X, Y: middle.Y}})
	}
}

// stroke draws lines as one path, which keeps an SVG small.
func stroke(c draw.Canvas, sty style, lines ...[]vg.Point) {
	var path vg.Path
	for _, points := range lines {
		path = appendLine(path, points)
	}
	if sty.halo.A > 0 {
		c.SetLineStyle(draw.LineStyle{Color: sty.halo, Width: sty.size + 1.2})
		c.Stroke(path)
	}
	c.SetLineStyle(draw.LineStyle{Color: sty.color, Width: sty.size, Dashes: sty.dashes})
	c.Stroke(path)
}

func appendLine(path vg.Path, points []vg.Point) vg.Path {
	for i, p := range points {
		if i == 0 {
			path.Move(p)
		} else {
			path.Line(p)
		}
	}
	return path
}

func drawDots(c draw.Canvas, sty style, points []vg.Point) {
	points = slices.DeleteFunc(points, func(p vg.Point) bool { return !c.Contains(p) })
	if len(points) > maxDots {
		drawDensity(c, sty, points)
		return
	}
	var path vg.Path
	for _, p := range distinct(points) {
		path = sty.symbol.appendTo(path, p, sty.size)
	}
	if sty.halo.A > 0 {
		c.SetLineStyle(draw.LineStyle{Color: sty.halo, Width: 1.6})
		c.Stroke(path)
	}
	c.SetColor(sty.color)
	c.Fill(path)
}

// appendTo adds the symbol's outline, at about the area of a circle of that radius.
func (s symbol) appendTo(path vg.Path, centre vg.Point, radius vg.Length) vg.Path {
	polygon := func(corners int, turn float64, reach ...vg.Length) {
		points := make([]vg.Point, corners)
		for i := range points {
			sin, cos := math.Sincos(2 * math.Pi * (turn + float64(i)/float64(corners)))
			points[i] = centre.Add(vg.Point{X: vg.Length(sin), Y: vg.Length(cos)}.Scale(radius * reach[i%len(reach)]))
		}
		path = appendLine(path, points)
	}
	switch s {
	case circle:
		path.Move(centre.Add(vg.Point{X: radius}))
		path.Arc(centre, radius, 0, 2*math.Pi)
	case triangle:
		polygon(3, 0, 1.4)
	case square:
		polygon(4, 0.125, 1.25)
	case diamond:
		polygon(4, 0, 1.3)
	case star:
		polygon(10, 0, 1.6, 0.7)
	}
	path.Close()
	return path
}
