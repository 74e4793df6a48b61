package canvas

import (
	"bytes"
	"cmp"
	"image"
	"image/color"
	"image/png"
	"maps"
	"math"
	"slices"

	xdraw "golang.org/x/image/draw"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// PNG returns the drawing on white, at 300 dots an inch.
func PNG(d Drawing, width, height vg.Length) []byte { return encodePNG(raster(d, width, height, 300)) }

// Preview returns a small PNG of the drawing, which a notebook shows at the size
// of the SVG. Jupyter falls back on it in a notebook that is not yet trusted.
func Preview(d Drawing, width, height vg.Length) []byte {
	return encodePNG(withPalette(raster(d, width, height, 96)))
}

func raster(d Drawing, width, height vg.Length, dpi int) image.Image {
	c := &pngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dpi))}
	d(draw.New(c))
	return c.Image()
}

type pngCanvas struct {
	*vgimg.Canvas
	dashed bool
}

func (c *pngCanvas) SetLineDash(dashes []vg.Length, offset vg.Length) {
	c.dashed = len(dashes) > 0
	c.Canvas.SetLineDash(dashes, offset)
}

// The rasteriser's time grows with the square of the edges that cross a row, so
// Stroke and Fill hand it a long path in pieces.
const longPath, pieceLength = 200, 16

func (c *pngCanvas) Stroke(path vg.Path) {
	if len(path) <= longPath || c.dashed || slices.ContainsFunc(path, func(p vg.PathComp) bool { return p.Type > vg.LineComp }) {
		c.paintShapes(path, c.Canvas.Stroke)
		return
	}
	// Pieces share a segment, so that their joints leave no notch.
	for i := 0; i < len(path); i += pieceLength {
		piece := slices.Clone(path[max(i-2, 0):min(i+pieceLength, len(path))])
		piece[0].Type = vg.MoveComp
		c.Canvas.Stroke(piece)
	}
}

func (c *pngCanvas) Fill(path vg.Path) { c.paintShapes(path, c.Canvas.Fill) }

// paintShapes paints a long path of small shapes, such as dots, one shape at a time.
func (c *pngCanvas) paintShapes(path vg.Path, paint func(vg.Path)) {
	var shapes []vg.Path
	for start, i := 0, 1; i <= len(path); i++ {
		if i == len(path) || path[i].Type == vg.MoveComp {
			shapes, start = append(shapes, path[start:i]), i
		}
	}
	if len(path) <= longPath || slices.ContainsFunc(shapes, func(s vg.Path) bool { return len(s) > pieceLength }) {
		shapes = []vg.Path{path} // one may be a hole in another
	}
	for _, shape := range shapes {
		paint(shape)
	}
}

func (c *pngCanvas) FillString(face font.Face, at vg.Point, text string) {
	spell(face, at, text, c.Canvas.FillString)
}

// DrawImage does not blend the flat colours of a paletted image, which would
// make the file several times larger.
func (c *pngCanvas) DrawImage(r vg.Rectangle, img image.Image) {
	if _, flat := img.(*image.Paletted); !flat {
		c.Canvas.DrawImage(r, img)
		return
	}
	dots := func(l vg.Length) int { return int(math.Round(l.Dots(c.DPI()))) }
	_, height := c.Size()
	area := image.Rect(dots(r.Min.X), dots(height-r.Max.Y), dots(r.Max.X), dots(height-r.Min.Y))
	xdraw.NearestNeighbor.Scale(c.Image(), area, img, img.Bounds(), xdraw.Over, nil)
}

// withPalette reduces an image to its commonest colours, passing over those that
// are close to one already taken.
func withPalette(img image.Image) image.Image {
	const size, alike = 256, 5
	bounds := img.Bounds()
	pixels := make([]color.RGBA, 0, bounds.Dx()*bounds.Dy())
	counts := map[color.RGBA]int{}
	for y := range bounds.Dy() {
		for x := range bounds.Dx() {
			c, _ := img.At(x, y).(color.RGBA)
			pixels = append(pixels, c)
			counts[c]++
		}
	}
	colors := slices.SortedFunc(maps.Keys(counts), func(a, b color.RGBA) int {
		return cmp.Or(counts[b]-counts[a], cmp.Compare(a.R, b.R), cmp.Compare(a.G, b.G), cmp.Compare(a.B, b.B))
	})
	var palette color.Palette
	apart := func(a, b uint8) bool { return max(a, b)-min(a, b) > alike }
	for _, c := range colors {
		if len(palette) == size {
			break
		}
		if near, _ := palette.Convert(c).(color.RGBA); near.A == 0 || apart(near.R, c.R) || apart(near.G, c.G) || apart(near.B, c.B) {
			palette = append(palette, c)
		}
	}
	index := make(map[color.RGBA]uint8, len(colors))
	for _, c := range colors {
		index[c] = uint8(palette.Index(c))
	}
	out := image.NewPaletted(bounds, palette)
	for i, c := range pixels {
		out.Pix[i] = index[c]
	}
	return out
}

func encodePNG(img image.Image) []byte {
	var b bytes.Buffer
	if png.Encode(&b, img) != nil {
		return nil // the image is empty
	}
	return b.Bytes()
}
