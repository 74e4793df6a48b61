package canvas

import (
	"encoding/base64"
	"fmt"
	"html"
	"image"
	"image/color"
	"math"
	"strconv"
	"strings"
	"unicode"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// SVGOptions describes an SVG document.
type SVGOptions struct {
	// Title is what a screen reader says.
	Title string
	// Dark pairs colours with those that replace them where the page around the
	// image has a dark theme.
	Dark [][2]color.NRGBA
}

// SVG returns the drawing as a document with no script and no link. It paints
// its own background, so it is legible even where the theme is misjudged.
func SVG(d Drawing, width, height vg.Length, o SVGOptions) string {
	c := &svgCanvas{pen: newPen(height)}
	w, h := coordinate(float64(width)), coordinate(float64(height))
	fmt.Fprintf(&c.out, `<svg xmlns="http://www.w3.org/2000/svg" class="gmc-figure" role="img" width="%spt" height="%spt" viewBox="0 0 %[1]s %[2]s"`+
		` font-family="Liberation Sans,Arial,Helvetica,sans-serif" fill="none" stroke-linejoin="round">`+"\n<title>%s</title>\n", w, h, escapeXML(o.Title))
	if len(o.Dark) > 0 {
		c.out.WriteString("<style>@media (prefers-color-scheme:dark){")
		for _, pair := range o.Dark {
			fmt.Fprintf(&c.out, `.gmc-figure [fill="%s"]{fill:%s}.gmc-figure [stroke="%[1]s"]{stroke:%[2]s}`, hex(pair[0]), hex(pair[1]))
		}
		c.out.WriteString("}</style>\n")
	}
	fmt.Fprintf(&c.out, `<rect width="%s" height="%s" fill="#ffffff"/>`+"\n", w, h)
	d(draw.NewCanvas(c, width, height))
	c.out.WriteString("</svg>\n")
	return c.out.String()
}

type svgCanvas struct {
	pen
	out strings.Builder
}

func (c *svgCanvas) Fill(path vg.Path) { c.path(path, c.paint("fill")) }

func (c *svgCanvas) Stroke(path vg.Path) {
	if c.width <= 0 {
		return
	}
	attributes := c.paint("stroke") + fmt.Sprintf(` stroke-width="%.3g"`, c.scaled(c.width))
	if len(c.dashes) > 0 {
		dashes := make([]string, len(c.dashes))
		for i, dash := range c.dashes {
			dashes[i] = coordinate(c.scaled(dash))
		}
		attributes += fmt.Sprintf(` stroke-dasharray="%s" stroke-dashoffset="%s"`, strings.Join(dashes, " "), coordinate(c.scaled(c.dashOffset)))
	}
	c.path(path, attributes)
}

// path writes each point relative to the one before, which takes fewer digits.
// It subtracts rounded points, so that no error builds up.
func (c *svgCanvas) path(path vg.Path, attributes string) {
	if len(path) == 0 {
		return
	}
	var data []byte
	var x, y, startX, startY float64
	for _, s := range c.trace(path) {
		data = append(data, s.command+'a'-'A')
		fromX, fromY := x, y
		for _, p := range s.points {
			x, y = math.Round(10*float64(p.X)), math.Round(10*float64(p.Y))
			data = appendTenths(appendTenths(data, x-fromX), y-fromY)
		}
		switch s.command {
		case 'M':
			startX, startY = x, y
		case 'Z':
			x, y = startX, startY
		}
	}
	fmt.Fprintf(&c.out, `<path%s d="%s"/>`+"\n", attributes, data)
}

func appendTenths(data []byte, tenths float64) []byte {
	if afterNumber := data[len(data)-1] <= '9'; afterNumber && tenths >= 0 {
		data = append(data, ' ')
	}
	return append(data, coordinate(tenths/10)...)
}

func (c *svgCanvas) FillString(face font.Face, at vg.Point, text string) {
	p := c.onPage(at)
	x, y := coordinate(float64(p.X)), coordinate(float64(p.Y))
	fmt.Fprintf(&c.out, `<text x="%s" y="%s" font-size="%s"%s`, x, y, coordinate(c.scaled(face.Font.Size)), c.paint("fill"))
	if angle := coordinate(c.degrees()); angle != "0" {
		fmt.Fprintf(&c.out, ` transform="rotate(%s %s %s)"`, angle, x, y)
	}
	switch face.Font.Variant {
	case "Serif":
		c.out.WriteString(` font-family="Liberation Serif,Times New Roman,serif"`)
	case "Mono":
		c.out.WriteString(` font-family="Liberation Mono,Courier New,monospace"`)
	}
	if face.Font.Weight >= xfont.WeightBold {
		c.out.WriteString(` font-weight="bold"`)
	}
	if face.Font.Style != xfont.StyleNormal {
		c.out.WriteString(` font-style="italic"`)
	}
	c.out.WriteString(">" + escapeXML(text) + "</text>\n")
}

func (c *svgCanvas) DrawImage(r vg.Rectangle, img image.Image) {
	corner, size := c.onPage(vg.Point{X: r.Min.X, Y: r.Max.Y}), r.Size()
	fmt.Fprintf(&c.out, `<image x="%s" y="%s" width="%s" height="%s" preserveAspectRatio="none" href="data:image/png;base64,%s"/>`+"\n",
		coordinate(float64(corner.X)), coordinate(float64(corner.Y)), coordinate(c.scaled(size.X)), coordinate(c.scaled(size.Y)),
		base64.StdEncoding.EncodeToString(encodePNG(img)))
}

// paint returns the attributes that give a fill or a stroke the current colour.
func (c *svgCanvas) paint(property string) string {
	attributes := " " + property + `="` + hex(c.color) + `"`
	if c.color.A < 0xff {
		attributes += fmt.Sprintf(` %s-opacity="%.2f"`, property, float64(c.color.A)/0xff)
	}
	return attributes
}

func hex(c color.NRGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

// coordinate rounds to a tenth of a point, which is finer than any screen.
func coordinate(x float64) string {
	if x = math.Round(10*x) / 10; x == 0 {
		return "0"
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// escapeXML also replaces the characters that XML forbids.
func escapeXML(s string) string {
	return html.EscapeString(strings.Map(func(c rune) rune {
		if unicode.IsControl(c) || c == 0xfffe || c == 0xffff {
			return unicode.ReplacementChar
		}
		return c
	}, s))
}
