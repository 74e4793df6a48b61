package plot

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// This file keeps the size of a figure from growing with that of its data.

const (
	maxDots       = 2000
	maxLinePoints = 12_000
	columnWidth   = 0.5 // in points: finer than a line is wide
	densityCell   = 3   // in points
)

// thinLine splits a line where points have no place. Of those that follow each
// other within one narrow column it keeps the first, lowest, highest and last,
// which look the same as all of them. Points with no neighbour are lone.
func thinLine(points []vg.Point) (pieces [][]vg.Point, lone []vg.Point) {
	column := func(p vg.Point) float64 { return math.Floor(float64(p.X) / columnWidth) }
	var piece []vg.Point
	total := 0
	flush := func() {
		if len(piece) == 1 {
			lone = append(lone, piece[0])
		} else if len(piece) > 1 {
			pieces = append(pieces, withoutLevelRuns(piece))
		}
		total, piece = total+len(piece), nil
	}
	for first := 0; first < len(points); {
		if !placed(points[first]) {
			flush()
			first++
			continue
		}
		low, high, last := first, first, first
		for i := first + 1; i < len(points) && (!placed(points[i]) || column(points[i]) == column(points[first])); i++ {
			if !placed(points[i]) {
				continue
			}
			if last = i; points[i].Y < points[low].Y {
				low = i
			} else if points[i].Y > points[high].Y {
				high = i
			}
		}
		for _, i := range slices.Compact([]int{first, min(low, high), max(low, high), last}) {
			piece = append(piece, points[i])
		}
		first = last + 1
	}
	flush()
	if total > maxLinePoints {
		// A line that keeps turning back has no thinner form with the same look,
		// and joining a sample of its points would draw lines that are not there.
		return nil, points
	}
	return pieces, lone
}

// withoutLevelRuns drops the points in the middle of a horizontal stretch.
func withoutLevelRuns(points []vg.Point) []vg.Point {
	var kept []vg.Point
	for _, p := range points {
		if n := len(kept); n >= 2 && kept[n-2].Y == p.Y && kept[n-1].Y == p.Y && kept[n-2].X <= kept[n-1].X == (kept[n-1].X <= p.X) {
			kept = kept[:n-1]
		}
		kept = append(kept, p)
	}
	return kept
}

// distinct drops the points that an earlier one hides.
func distinct(points []vg.Point) []vg.Point {
	seen := map[[2]int]bool{}
	return slices.DeleteFunc(points, func(p vg.Point) bool {
		cell := [2]int{int(p.X / columnWidth), int(p.Y / columnWidth)}
		hidden := seen[cell]
		seen[cell] = true
		return hidden
	})
}

// drawDensity shades each small square that has a point in it, more strongly
// the more it has, so that a single outlier still shows.
func drawDensity(c draw.Canvas, sty style, points []vg.Point) {
	columns, rows := int(c.Size().X/densityCell)+1, int(c.Size().Y/densityCell)+1
	counts := make([]int, columns*rows)
	for _, p := range points {
		counts[int((p.Y-c.Min.Y)/densityCell)*columns+int((p.X-c.Min.X)/densityCell)]++
	}
	const shades = 5
	var strips [shades][][]vg.Point
	logMost := math.Log(float64(slices.Max(counts)) + 1)
	for i, count := range counts {
		if count == 0 {
			continue
		}
		shade := int(shades * math.Log(float64(count)) / logMost)
		from := c.Min.Add(vg.Point{X: vg.Length(i % columns), Y: vg.Length(i/columns) + 0.5}.Scale(densityCell))
		to := from.Add(vg.Point{X: densityCell})
		if n := len(strips[shade]); n > 0 && strips[shade][n-1][1].Y == from.Y && strips[shade][n-1][1].X > from.X-1 {
			strips[shade][n-1][1] = to
		} else {
			strips[shade] = append(strips[shade], []vg.Point{from, to})
		}
	}
	for shade, lines := range strips {
		stroke(c, style{color: faded(sty.color, between(0.35, 1, float64(shade)/(shades-1))), size: densityCell}, lines...)
	}
}
