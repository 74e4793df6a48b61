package canvas

import (
	"bytes"
	"image/color"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

var face = font.DefaultCache.Lookup(plot.DefaultFont, 10)

func TestSVGPutsMarksWhereGonumDoes(t *testing.T) {
	svg := SVG(func(c draw.Canvas) {
		c.Push()
		c.Translate(vg.Point{X: 50, Y: 10})
		c.Rotate(math.Pi / 2)
		c.SetColor(color.NRGBA{R: 255, A: 51})
		c.FillString(face, vg.Point{X: 5}, "a<\x00")
		c.Pop()
		c.Fill(slices.Concat(
			vg.Rectangle{Min: vg.Point{X: 1, Y: 2}, Max: vg.Point{X: 4, Y: 6.5}}.Path(),
			vg.Path{{Type: vg.MoveComp, Pos: vg.Point{X: 11, Y: 2}}},
		))
	}, 100, 80, SVGOptions{})
	for _, want := range []string{
		`<text x="50" y="65" font-size="10" fill="#ff0000" fill-opacity="0.20" transform="rotate(-90 50 65)"`, ">a&lt;\uFFFD</text>",
		`<path fill="#000000" d="m1 78l3 0l0-4.5l-3 0zm10 0"/>`,
	} {
		if !strings.Contains(svg, want) {
			t.Errorf("no %s in\n%s", want, svg)
		}
	}
}

func TestPreviewKeepsFlatColours(t *testing.T) {
	blue := color.RGBA{G: 0x72, B: 0xb2, A: 0xff}
	img, err := png.Decode(bytes.NewReader(Preview(func(c draw.Canvas) {
		c.SetColor(blue)
		c.Fill(vg.Rectangle{Max: vg.Point{X: 36, Y: 36}}.Path())
	}, 72, 72)))
	if err != nil {
		t.Fatal(err)
	}
	if img.Bounds().Dx() != 96 || img.At(10, 90) != blue || img.At(90, 10) != (color.RGBA{0xff, 0xff, 0xff, 0xff}) {
		t.Errorf("the image of %v has %v and %v in its corners", img.Bounds(), img.At(10, 90), img.At(90, 10))
	}
}

func TestMissingGlyphsLeaveAMark(t *testing.T) {
	var drawn string
	spell(face, vg.Point{}, "s⁻¹ 😀", func(f font.Face, _ vg.Point, text string) {
		for _, c := range text {
			if glyph, _ := f.Face.GlyphIndex(nil, c); glyph == 0 {
				t.Errorf("the font has no %c", c)
			}
		}
		drawn += text
	})
	if drawn != "s−¹ □" {
		t.Errorf("drew %q", drawn)
	}
}
