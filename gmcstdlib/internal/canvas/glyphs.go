package canvas

import (
	"slices"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// scripts gives the plain forms of the raised and lowered signs that the fonts lack.
var scripts = map[rune]struct {
	plain string
	rise  vg.Length // in ems
}{'⁻': {"−", 0.35}, '⁺': {"+", 0.35}, '₋': {"−", -0.15}, '₊': {"+", -0.15}}

// spell draws text with only the glyphs that the font has. A missing one must
// leave a mark: without it, s⁻¹ would read s¹.
func spell(face font.Face, at vg.Point, text string, fill func(font.Face, vg.Point, string)) {
	missing := func(c rune) bool {
		glyph, err := face.Face.GlyphIndex(nil, c)
		return err != nil || glyph == 0
	}
	put := func(face font.Face, rise vg.Length, s string) {
		fill(face, at.Add(vg.Point{Y: rise}), s)
		at.X += face.Width(s)
	}
	runes := []rune(text)
	for i := slices.IndexFunc(runes, missing); i >= 0; i = slices.IndexFunc(runes, missing) {
		put(face, 0, string(runes[:i]))
		if script, ok := scripts[runes[i]]; ok {
			small := face
			small.Font.Size *= 0.65
			put(small, script.rise*face.Font.Size, script.plain)
		} else {
			put(face, 0, "□")
		}
		runes = runes[i+1:]
	}
	put(face, 0, string(runes))
}
