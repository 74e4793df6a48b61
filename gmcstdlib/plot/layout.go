package plot

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	gonum "gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A panel is a pair of axes and what is drawn between them.
type panel struct {
	x, y    axis
	series  []*series
	relief  *relief // a map below the series, or nil
	weight  float64 // its height beside the other panels of a stack; 0 for 1
	colours int     // how many of lineColors are taken
}

func (p *panel) add(s *series) { p.series = append(p.series, s) }

func (p *panel) nextColour() int {
	p.colours++
	return p.colours - 1
}

const (
	margin     vg.Length = 7
	lineHeight vg.Length = 13
	panelGap   vg.Length = 9
)

// draw lays out the title, the legend, the panels and the notes, from the top.
func (f *Figure) draw(c draw.Canvas) {
	f = f.fromOrigins()
	c = draw.Crop(c, margin, -margin, margin, -margin)
	if f.title != "" {
		sty := textStyle(titleSize, ink)
		sty.YAlign = text.YTop
		c.FillText(sty, vg.Point{X: c.Min.X, Y: c.Max.Y + 2}, fitted(f.title, sty, c.Size().X))
		c.Max.Y -= titleSize + 6
	}
	c.Max.Y -= f.drawLegend(c)
	c.Min.Y += drawNotes(c, f.allNotes())
	if len(f.panels) > 0 {
		f.drawPanels(c)
	}
}

// fromOrigins returns a copy of f with the values that its axes show.
func (f *Figure) fromOrigins() *Figure {
	shown := *f
	shown.panels = slices.Clone(f.panels)
	for i, p := range f.panels {
		if p.y.origin == nil {
			continue
		}
		distance := func(y float64) float64 { return math.Abs(y - *p.y.origin) }
		moved := &panel{x: p.x, y: p.y, weight: p.weight}
		moved.y.label = "distance of " + p.y.label + " from " + number(*p.y.origin, 7)
		for _, s := range p.series {
			s := *s
			s.ys, s.lows = mapped(s.ys, distance), mapped(s.lows, distance)
			moved.add(&s)
		}
		shown.panels[i] = moved
	}
	return &shown
}

func (f *Figure) allNotes() []string {
	var missing, notPositive, dense int
	floored := false
	for _, p := range f.panels {
		for _, s := range p.series {
			if s.isData {
				m, n := s.unplaced(p.x, p.y)
				missing, notPositive = missing+m, notPositive+n
			}
			floored = floored || s.floored && p.y.log && slices.Contains(s.ys, 0)
			if s.shape == dots && len(s.xs) > maxDots {
				dense++
			}
		}
	}
	notes := slices.Clone(f.notes)
	if missing > 0 {
		notes = append(notes, fmt.Sprintf("Not drawn: %s with NaN or Inf.", counted(missing, "point")))
	}
	if notPositive > 0 {
		notes = append(notes, fmt.Sprintf("Not drawn: %s at or below 0 on a log axis.", counted(notPositive, "point")))
	}
	if floored {
		notes = append(notes, "0 is drawn on the lower edge.")
	}
	if dense > 0 {
		notes = append(notes, "Crowded points are shaded by their density.")
	}
	return notes
}

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// drawNotes wraps the notes at the foot of c, and returns their height.
func drawNotes(c draw.Canvas, notes []string) vg.Length {
	sty := textStyle(smallSize, muted)
	var lines []string
	for word := range strings.FieldsSeq(oneLine(strings.Join(notes, " "))) {
		if last := len(lines) - 1; last >= 0 && sty.Width(lines[last]+" "+word) <= c.Size().X {
			lines[last] += " " + word
		} else {
			lines = append(lines, fitted(word, sty, c.Size().X))
		}
	}
	for i, line := range lines {
		c.FillText(sty, vg.Point{X: c.Min.X, Y: c.Min.Y + vg.Length(len(lines)-1-i)*lineHeight}, line)
	}
	return vg.Length(len(lines)) * lineHeight
}

// drawLegend sets the labels in rows above the panels, where they hide no data,
// and returns their height.
func (f *Figure) drawLegend(c draw.Canvas) vg.Length {
	const keyWidth, spacing, maxRows = 18, 13, 4
	var entries []*series
	for _, p := range f.panels {
		for _, s := range p.series {
			if s.label != "" && len(s.xs) > 0 && !slices.ContainsFunc(entries, s.sameKey) {
				entries = append(entries, s)
			}
		}
	}
	if len(entries) == 0 {
		return 0
	}
	sty := textStyle(smallSize, ink)
	sty.YAlign = text.YCenter
	at, rows := vg.Point{X: c.Min.X, Y: c.Max.Y - lineHeight/2 + 1}, 1
	for i, s := range entries {
		label := fitted(s.label, sty, c.Size().X-keyWidth-4)
		width := keyWidth + 4 + sty.Width(label)
		if at.X > c.Min.X && at.X+width > c.Max.X {
			at, rows = vg.Point{X: c.Min.X, Y: at.Y - lineHeight}, rows+1
		}
		if rows > maxRows {
			c.FillText(sty, at, fmt.Sprintf("and %d more", len(entries)-i))
			break
		}
		s.drawKey(draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{Min: at.Sub(vg.Point{Y: 4}), Max: at.Add(vg.Point{X: keyWidth, Y: 4})}})
		c.FillText(sty, at.Add(vg.Point{X: keyWidth + 4, Y: 1.5}), label)
		at.X += 1.06*width + spacing // a browser may fall back on a wider font
	}
	return vg.Length(rows)*lineHeight + 4
}

func (f *Figure) drawPanels(c draw.Canvas) {
	areas := f.panelAreas(c)
	plots := make([]*gonum.Plot, len(f.panels))
	shared := emptySpan
	if f.stacked {
		shared, _ = extent(f.panels...)
	}
	// Tick labels differ in width, so each column is inset to its widest.
	columns := max(f.columns, 1)
	left, right := make([]vg.Length, columns), make([]vg.Length, columns)
	insets := func(i int) (left, right vg.Length) {
		data := plots[i].DataCanvas(areas[i])
		return data.Min.X - areas[i].Min.X, areas[i].Max.X - data.Max.X
	}
	for i, p := range f.panels {
		xs, ys := extent(p)
		if f.stacked {
			xs = shared
		}
		plots[i] = p.plot(p.x.fit(xs), p.y.fit(ys), areas[i].Size(), f.stacked && i < len(f.panels)-1)
		l, r := insets(i)
		left[i%columns], right[i%columns] = max(left[i%columns], l), max(right[i%columns], r)
	}
	for i, p := range plots {
		l, r := insets(i)
		area := draw.Crop(areas[i], left[i%columns]-l, r-right[i%columns], 0, 0)
		if size := p.DataCanvas(area).Size(); size.X > 0 && size.Y > 0 {
			p.Draw(area)
		}
	}
}

func (f *Figure) panelAreas(c draw.Canvas) []draw.Canvas {
	columns := max(f.columns, 1)
	var total float64
	for row := range slices.Chunk(f.panels, columns) {
		total += cmp.Or(row[0].weight, 1)
	}
	width := (c.Size().X + panelGap) / vg.Length(columns)
	var areas []draw.Canvas
	top := c.Max.Y
	for row := range slices.Chunk(f.panels, columns) {
		height := (c.Size().Y + panelGap) * vg.Length(cmp.Or(row[0].weight, 1)/total)
		for j, p := range row {
			area := c
			area.Min = vg.Point{X: c.Min.X + vg.Length(j)*width, Y: top - height + panelGap}
			area.Max = vg.Point{X: area.Min.X + width - panelGap, Y: top}
			if p.relief != nil {
				area.Max.X -= colorBarWidth
			}
			areas = append(areas, area)
		}
		top -= height
	}
	return areas
}

// plot returns the panel as a gonum plot. With bare set, its x axis has no text.
func (p *panel) plot(x, y scale, size vg.Point, bare bool) *gonum.Plot {
	g := gonum.New()
	g.BackgroundColor = nil
	sty := textStyle(smallSize, muted)
	xMarks, yMarks := x.marks(int(size.X/48)), y.marks(int(size.Y/30))
	thinLabels(xMarks, sty, size.X-50)
	dress(&g.X, x.label, xMarks, size.X-30)
	dress(&g.Y, y.label, yMarks, size.Y-10)
	if bare {
		g.X.Label.Text, g.X.Tick.Marker = "", gonum.ConstantTicks(nil)
	}
	g.Add(painter{p, x, y, xMarks, yMarks})
	return g
}

// thinLabels blanks each label that would touch the one before it.
func thinLabels(marks []gonum.Tick, sty text.Style, width vg.Length) {
	end := -width
	for i, m := range marks {
		middle, half := vg.Length(m.Value)*width, sty.Width(m.Label)/2
		if middle-half < end+4 {
			marks[i].Label = ""
		} else if m.Label != "" {
			end = middle + half
		}
	}
}

func dress(a *gonum.Axis, label string, marks []gonum.Tick, length vg.Length) {
	a.Min, a.Max, a.Padding = 0, 1, 0
	a.LineStyle = draw.LineStyle{Color: muted, Width: 0.6}
	a.Tick.LineStyle, a.Tick.Length, a.Tick.Marker = a.LineStyle, 3.5, gonum.ConstantTicks(marks)
	a.Tick.Label.Color, a.Tick.Label.Font = muted, textStyle(smallSize, muted).Font
	a.Label.TextStyle.Color, a.Label.TextStyle.Font = ink, textStyle(labelSize, ink).Font
	a.Label.Text, a.Label.Padding = fitted(label, a.Label.TextStyle, max(length, 20)), 3
}

// painter is the gonum plotter of a whole panel.
type painter struct {
	*panel
	xScale, yScale scale
	xMarks, yMarks []gonum.Tick
}

func (p painter) Plot(c draw.Canvas, _ *gonum.Plot) {
	fr := frame{c, p.xScale, p.yScale}
	if p.relief != nil {
		p.relief.draw(fr)
	} else {
		p.drawGrid(c)
	}
	for _, s := range p.series {
		s.draw(fr)
	}
}

func (p painter) drawGrid(c draw.Canvas) {
	var lines [][]vg.Point
	for _, m := range p.xMarks {
		if !m.IsMinor() && m.Value > 0 {
			lines = append(lines, []vg.Point{{X: c.X(m.Value), Y: c.Min.Y}, {X: c.X(m.Value), Y: c.Max.Y}})
		}
	}
	for _, m := range p.yMarks {
		if !m.IsMinor() && m.Value > 0 {
			lines = append(lines, []vg.Point{{X: c.Min.X, Y: c.Y(m.Value)}, {X: c.Max.X, Y: c.Y(m.Value)}})
		}
	}
	stroke(c, style{color: faint, size: 0.6}, lines...)
}
