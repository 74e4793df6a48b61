// Package canvas turns a gonum/plot drawing into SVG, PNG or PDF. The same
// drawing always gives the same bytes.
//
// PNG is gonum's own. Its SVG canvas is replaced for one that writes less and
// can follow a dark theme, and its PDF canvas for one that keeps text outside
// Windows-1252 and stamps no date.
package canvas

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Drawing paints on the canvas that it is given.
type Drawing func(draw.Canvas)

// state is what vg.Canvas's Push saves.
type state struct {
	color      color.NRGBA
	width      vg.Length
	dashes     []vg.Length
	dashOffset vg.Length
	// The page has y downwards. A drawing's (x, y) lands on origin + x*right + y*up.
	origin, right, up vg.Point
}

// pen implements the methods of vg.Canvas that leave no mark.
type pen struct {
	state
	saved []state
}

func newPen(height vg.Length) pen {
	return pen{state: state{
		color: color.NRGBA{A: 0xff}, width: 1,
		origin: vg.Point{Y: height}, right: vg.Point{X: 1}, up: vg.Point{Y: -1},
	}}
}

func (p *pen) SetLineWidth(w vg.Length) { p.width = w }

func (p *pen) SetLineDash(dashes []vg.Length, offset vg.Length) {
	p.dashes, p.dashOffset = dashes, offset
}

func (p *pen) SetColor(c color.Color) {
	if c == nil {
		c = color.Black
	}
	p.color, _ = color.NRGBAModel.Convert(c).(color.NRGBA)
}

func (p *pen) Rotate(radians float64) {
	sin, cos := math.Sincos(radians)
	s, c := vg.Length(sin), vg.Length(cos)
	p.right, p.up = p.right.Scale(c).Add(p.up.Scale(s)), p.up.Scale(c).Sub(p.right.Scale(s))
}

func (p *pen) Translate(by vg.Point) { p.origin = p.onPage(by) }

func (p *pen) Scale(x, y float64) {
	p.right, p.up = p.right.Scale(vg.Length(x)), p.up.Scale(vg.Length(y))
}

func (p *pen) Push() { p.saved = append(p.saved, p.state) }

func (p *pen) Pop() {
	last := len(p.saved) - 1
	p.state, p.saved = p.saved[last], p.saved[:last]
}

func (p *pen) onPage(at vg.Point) vg.Point {
	return p.origin.Add(p.right.Scale(at.X)).Add(p.up.Scale(at.Y))
}

// scaled returns the size on the page of a line width or a font.
func (p *pen) scaled(l vg.Length) float64 {
	return float64(l) * math.Hypot(float64(p.right.X), float64(p.right.Y))
}

// degrees returns the slope of text on the page, clockwise.
func (p *pen) degrees() float64 {
	return math.Atan2(float64(p.right.Y), float64(p.right.X)) * 180 / math.Pi
}

// A segment is a step of a path on the page: SVG's M, L, Q, C or Z with its points.
type segment struct {
	command byte
	points  []vg.Point
}

// trace moves a path onto the page, with its arcs as cubic curves.
func (p *pen) trace(path vg.Path) []segment {
	segments := make([]segment, 0, len(path))
	add := func(command byte, points ...vg.Point) {
		if command == 'L' && len(segments) == 0 {
			command = 'M'
		}
		for i := range points {
			points[i] = p.onPage(points[i])
		}
		segments = append(segments, segment{command, points})
	}
	for _, c := range path {
		switch {
		case c.Type == vg.MoveComp:
			add('M', c.Pos)
		case c.Type == vg.LineComp:
			add('L', c.Pos)
		case c.Type == vg.CurveComp && len(c.Control) == 1:
			add('Q', c.Control[0], c.Pos)
		case c.Type == vg.CurveComp:
			add('C', c.Control[0], c.Control[1], c.Pos)
		case c.Type == vg.ArcComp:
			traceArc(c, add)
		default:
			add('Z')
		}
	}
	return segments
}

func traceArc(arc vg.PathComp, add func(byte, ...vg.Point)) {
	// along is the point at an angle, moved along the tangent by a share of the radius.
	along := func(angle, share float64) vg.Point {
		sin, cos := math.Sincos(angle)
		return arc.Pos.Add(vg.Point{X: vg.Length(cos - share*sin), Y: vg.Length(sin + share*cos)}.Scale(arc.Radius))
	}
	add('L', along(arc.Start, 0))
	pieces := 4
	if arc.Radius < 3 {
		pieces = 2 // enough for a dot
	}
	step := max(-2*math.Pi, min(arc.Angle, 2*math.Pi)) / float64(pieces)
	reach := 4.0 / 3 * math.Tan(step/4)
	for i := range pieces {
		from := arc.Start + float64(i)*step
		add('C', along(from, reach), along(from+step, -reach), along(from+step, 0))
	}
}
