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
	c := pngCanvas{vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dpi))}
	d(draw.New(c))
	return c.Image()
}

type pngCanvas struct{ *vgimg.Canvas }

func (c pngCanvas) FillString(face font.Face, at vg.Point, text string) {
	spell(face, at, text, c.Canvas.FillString)
}

// DrawImage does not blend the flat colours of a paletted image, which would
// make the file several times larger.
func (c pngCanvas) DrawImage(r vg.Rectangle, img image.Image) {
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
