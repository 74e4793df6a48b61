package plot

import (
	"image"
	"image/color"
	"math"
	"slices"
	"sort"
	"strconv"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

const (
	gridSamples             = 101
	reliefBands             = 14
	colorBarWidth vg.Length = 66
)

// A relief is an objective sampled on a grid, and drawn as bands of colour. It
// is an image, whose size does not depend on how rugged the objective is.
type relief struct {
	x, y      gridAxis
	values    []float64 // row by row, from the bottom
	barred    []bool
	levels    []float64 // between the bands, rising
	maximized bool
}

type gridAxis struct {
	axis
	nodes []float64
}

func newGridAxis(b gmc.Bound) gridAxis {
	g := gridAxis{axisOf(b), slices.Compact(samples(b, gridSamples))}
	g.limits = &span{b.Lo, b.Hi}
	if b.Integer {
		g.limits = &span{b.Lo - 0.5, b.Hi + 0.5}
	}
	return g
}

// A gridPlace is a share of the way from one node to the next. Off the grid, node is -1.
type gridPlace struct {
	node  int
	share float64
}

// places locates each of n pixels along a scale. An integer is not
// interpolated: each of its values gets a strip.
func (g gridAxis) places(s scale, n int) []gridPlace {
	at := mapped(g.nodes, s.share)
	places := make([]gridPlace, n)
	for k := range places {
		pixel := (float64(k) + 0.5) / float64(n)
		i := max(0, min(sort.SearchFloat64s(at, pixel)-1, len(at)-2))
		share := (pixel - at[i]) / (at[i+1] - at[i])
		if g.integer && -1 < share && share < 2 {
			share = math.Round(max(0, min(share, 1)))
		}
		if places[k] = (gridPlace{i, share}); !(0 <= share && share <= 1) {
			places[k].node = -1
		}
	}
	return places
}

func newRelief(s *subject, i, j int, maximized bool) *relief {
	r := &relief{x: newGridAxis(s.bounds[i]), y: newGridAxis(s.bounds[j]), maximized: maximized}
	for _, y := range r.y.nodes {
		for _, x := range r.x.nodes {
			value, feasible := s.at([]int{i, j}, x, y)
			r.values, r.barred = append(r.values, value), append(r.barred, !feasible)
		}
	}
	r.chooseLevels()
	return r
}

// chooseLevels divides the map by area, not by value, so that one steep corner
// cannot take all the colours. The best bands are the narrowest.
func (r *relief) chooseLevels() {
	sorted := slices.DeleteFunc(slices.Clone(r.values), func(v float64) bool { return !finite(v) })
	if len(sorted) == 0 {
		return
	}
	slices.Sort(sorted)
	raw := make([]float64, reliefBands+1)
	for k := range raw {
		if r.maximized {
			raw[reliefBands-k] = quantile(sorted, 1-math.Pow(float64(k)/reliefBands, 1.8))
		} else {
			raw[k] = quantile(sorted, math.Pow(float64(k)/reliefBands, 1.8))
		}
	}
	if raw = slices.Compact(raw); len(raw) > 1 && len(raw) < reliefBands/2 {
		raw = spaced(spanOf(raw), reliefBands+1, false) // a plateau has most of the area
	}
	for k := 1; k < len(raw)-1; k++ {
		r.levels = append(r.levels, rounded(raw[k], min(raw[k]-raw[k-1], raw[k+1]-raw[k])/4))
	}
}

// rounded returns x to the fewest digits that are within the tolerance.
func rounded(x, tolerance float64) float64 {
	for digits := 1; digits < 17; digits++ {
		if short, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64); math.Abs(short-x) <= tolerance {
			return short
		}
	}
	return x
}

func (r *relief) bandColor(band int) color.NRGBA {
	share := float64(band) / float64(max(len(r.levels), 1))
	if r.maximized {
		share = 1 - share
	}
	return rampColor(share)
}

func (r *relief) draw(fr frame) {
	const pixelsPerPoint, hatchPeriod = 2, 12
	// After a blank come the bands' colours, and then those of their hatching.
	bands := len(r.levels) + 1
	palette := make(color.Palette, 1+2*bands)
	palette[0] = color.NRGBA{}
	for band := range bands {
		c := r.bandColor(band)
		palette[1+band], palette[1+bands+band] = c, color.NRGBA{R: c.R/4 + 110, G: c.G/4 + 100, B: c.B/4 + 100, A: 0xff}
	}
	columns, rows := r.x.places(fr.x, 1+int(fr.Size().X*pixelsPerPoint)), r.y.places(fr.y, 1+int(fr.Size().Y*pixelsPerPoint))
	img := image.NewPaletted(image.Rect(0, 0, len(columns), len(rows)), palette)
	for row, y := range rows {
		for column, x := range columns {
			value, barred := r.sample(x, y)
			if !finite(value) {
				continue
			}
			index := 1 + sort.SearchFloat64s(r.levels, value)
			if barred && (row+column)%hatchPeriod < hatchPeriod/3 {
				index += bands
			}
			img.SetColorIndex(column, len(rows)-1-row, uint8(index))
		}
	}
	fr.DrawImage(fr.Rectangle, img)
	r.drawColorBar(fr)
}

// sample interpolates the grid, or beside a hole in it takes the nearest node.
func (r *relief) sample(x, y gridPlace) (value float64, barred bool) {
	if x.node < 0 || y.node < 0 {
		return math.NaN(), false
	}
	width := len(r.x.nodes)
	at := y.node*width + x.node
	nearest := at + int(x.share+0.5) + width*int(y.share+0.5)
	value = between(between(r.values[at], r.values[at+1], x.share), between(r.values[at+width], r.values[at+width+1], x.share), y.share)
	if !finite(value) {
		value = r.values[nearest]
	}
	return value, r.barred[nearest]
}

func (r *relief) drawColorBar(fr frame) {
	const gap, width = 10, 10
	sty := textStyle(smallSize, muted)
	sty.YAlign = text.YCenter
	left, height := fr.Max.X+gap, fr.Size().Y/vg.Length(len(r.levels)+1)
	every := int(lineHeight/height) + 1
	for band := range len(r.levels) + 1 {
		bottom := fr.Min.Y + vg.Length(band)*height
		fr.SetColor(r.bandColor(band))
		fr.Fill(vg.Rectangle{Min: vg.Point{X: left, Y: bottom}, Max: vg.Point{X: left + width, Y: min(bottom+height+0.5, fr.Max.Y)}}.Path())
		if band > 0 && band%every == 0 {
			fr.FillText(sty, vg.Point{X: left + width + 3, Y: bottom + 1.5}, number(r.levels[band-1], -1))
		}
	}
	label := "f"
	if all := spanOf(r.values); all.lo == all.hi {
		label = "f = " + number(all.lo, 3)
	}
	fr.FillText(textStyle(labelSize, ink), vg.Point{X: left + 3, Y: fr.Min.Y - lineHeight}, label)
}
