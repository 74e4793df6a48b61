package plot

import (
	"image/color"
	"math"
	"strings"
	"unicode"

	xfont "golang.org/x/image/font"
	gonum "gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xff}
}

func faded(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(math.Round(0xff * opacity))
	return c
}

var (
	paper = rgb(0xffffff)
	ink   = rgb(0x222222)
	muted = rgb(0x666666)
	faint = rgb(0xe8e8e8)

	// The colours of Okabe and Ito, which stay apart under colour blindness.
	blue       = rgb(0x0072b2)
	vermilion  = rgb(0xd55e00)
	green      = rgb(0x009e73)
	purple     = rgb(0xcc79a7)
	orange     = rgb(0xe69f00)
	sky        = rgb(0x56b4e9)
	lineColors = []color.NRGBA{blue, vermilion, green, purple, orange, sky, muted}

	// A map looks the same in both themes, and so does what is drawn on it.
	mapWhite = rgb(0xfefefe)
	mapBlack = rgb(0x1a1a1a)
	// mapRamp runs from the best values to the worst, and gets lighter all the way.
	mapRamp = []color.NRGBA{rgb(0x14264f), rgb(0x1f5a96), rgb(0x3a93b4), rgb(0x8cc7c0), rgb(0xe4f0d9)}

	darkColors = [][2]color.NRGBA{
		{paper, rgb(0x111111)}, {ink, rgb(0xe0e0e0)}, {muted, rgb(0xa8a8a8)}, {faint, rgb(0x303030)},
		{blue, rgb(0x3d9fe0)}, {vermilion, rgb(0xf07d28)}, {green, rgb(0x1fbf92)}, {sky, rgb(0xb4dff7)},
	}
)

// rampColor returns the colour at a share of the way along mapRamp.
func rampColor(share float64) color.NRGBA {
	position := share * float64(len(mapRamp)-1)
	i := min(int(position), len(mapRamp)-2)
	mix := func(a, b uint8) uint8 { return uint8(math.Round(between(float64(a), float64(b), position-float64(i)))) }
	a, b := mapRamp[i], mapRamp[i+1]
	return color.NRGBA{R: mix(a.R, b.R), G: mix(a.G, b.G), B: mix(a.B, b.B), A: 0xff}
}

// A style is how a series looks.
type style struct {
	color  color.NRGBA
	size   vg.Length // the width of a line, or the radius of a dot
	dashes []vg.Length
	symbol symbol
	halo   color.NRGBA // outlines it against a busy background, unless transparent
}

const (
	lineWidth vg.Length = 1.5
	dotRadius vg.Length = 2.4
)

// nthLine and nthDots tell the series of a panel apart by more than colour.
func nthLine(n int) style {
	dashes := [][]vg.Length{nil, nil, {6, 2.5}, {1.5, 2}, {6, 2, 1.5, 2}}
	return style{color: lineColors[n%len(lineColors)], size: lineWidth, dashes: dashes[n%len(dashes)]}
}

func nthDots(n int) style {
	return style{color: lineColors[n%len(lineColors)], size: dotRadius, symbol: symbol(n) % star}
}

// The sizes of text.
const (
	titleSize vg.Length = 11.5
	labelSize vg.Length = 10
	smallSize vg.Length = 9
)

func textStyle(size vg.Length, c color.NRGBA) text.Style {
	face := font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
	if size == titleSize {
		face.Weight = xfont.WeightBold
	}
	return text.Style{Color: c, Font: face, Handler: gonum.DefaultTextHandler}
}

func oneLine(s string) string {
	return strings.Map(func(c rune) rune {
		if !unicode.IsGraphic(c) {
			return ' '
		}
		return c
	}, s)
}

// fitted returns s on one line, shortened to the width.
func fitted(s string, sty text.Style, width vg.Length) string {
	const longest = 300
	runes := []rune(oneLine(s))
	if len(runes) <= longest && sty.Width(string(runes)) <= width {
		return string(runes)
	}
	runes = runes[:min(len(runes), longest)]
	for len(runes) > 0 && sty.Width(string(runes)+"…") > width {
		runes = runes[:len(runes)-1]
	}
	return string(runes) + "…"
}
