package canvas

import (
	"bytes"
	"fmt"
	"image"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// PDF returns the drawing as a page of its size, with its fonts embedded.
func PDF(d Drawing, width, height vg.Length) ([]byte, error) {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: float64(width), Ht: float64(height)}})
	doc.SetCatalogSort(true)
	doc.SetCreationDate(time.Unix(0, 0).UTC())
	doc.SetModificationDate(time.Unix(0, 0).UTC())
	doc.AddPage()
	doc.SetLineJoinStyle("round")
	d(draw.NewCanvas(&pdfCanvas{pen: newPen(height), doc: doc, fonts: map[string]bool{}}, width, height))
	var out bytes.Buffer
	err := doc.Output(&out)
	return out.Bytes(), err
}

type pdfCanvas struct {
	pen
	doc    *fpdf.Fpdf
	fonts  map[string]bool // those embedded so far
	images int
}

func (c *pdfCanvas) Fill(path vg.Path) { c.path(path, "F") }

func (c *pdfCanvas) Stroke(path vg.Path) {
	if c.width <= 0 {
		return
	}
	dashes := make([]float64, len(c.dashes))
	for i, dash := range c.dashes {
		dashes[i] = c.scaled(dash)
	}
	c.doc.SetDashPattern(dashes, c.scaled(c.dashOffset))
	c.doc.SetLineWidth(c.scaled(c.width))
	c.path(path, "D")
}

func (c *pdfCanvas) path(path vg.Path, operator string) {
	if len(path) == 0 {
		return
	}
	c.useColor()
	for _, s := range c.trace(path) {
		var v [6]float64
		for i, p := range s.points {
			v[2*i], v[2*i+1] = float64(p.X), float64(p.Y)
		}
		switch s.command {
		case 'M':
			c.doc.MoveTo(v[0], v[1])
		case 'L':
			c.doc.LineTo(v[0], v[1])
		case 'Q':
			c.doc.CurveTo(v[0], v[1], v[2], v[3])
		case 'C':
			c.doc.CurveBezierCubicTo(v[0], v[1], v[2], v[3], v[4], v[5])
		default:
			c.doc.ClosePath()
		}
	}
	c.doc.DrawPath(operator)
}

func (c *pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	spell(face, at, text, c.text)
}

func (c *pdfCanvas) text(face font.Face, at vg.Point, text string) {
	name := face.Name()
	if !c.fonts[name] {
		var source bytes.Buffer
		_, err := face.Face.WriteSourceTo(nil, &source)
		c.doc.SetError(err)
		c.doc.AddUTF8FontFromBytes(name, "", source.Bytes())
		c.fonts[name] = true
	}
	c.doc.SetFont(name, "", c.scaled(face.Font.Size))
	c.useColor()
	p := c.onPage(at)
	c.doc.TransformBegin()
	c.doc.TransformRotate(-c.degrees(), float64(p.X), float64(p.Y))
	c.doc.Text(float64(p.X), float64(p.Y), text)
	c.doc.TransformEnd()
}

func (c *pdfCanvas) DrawImage(r vg.Rectangle, img image.Image) {
	c.images++
	name, options := fmt.Sprint("image", c.images), fpdf.ImageOptions{ImageType: "png"}
	c.doc.RegisterImageOptionsReader(name, options, bytes.NewReader(encodePNG(img)))
	corner, size := c.onPage(vg.Point{X: r.Min.X, Y: r.Max.Y}), r.Size()
	c.doc.SetAlpha(1, "Normal")
	c.doc.ImageOptions(name, float64(corner.X), float64(corner.Y), c.scaled(size.X), c.scaled(size.Y), false, options, 0, "")
}

func (c *pdfCanvas) useColor() {
	r, g, b := int(c.color.R), int(c.color.G), int(c.color.B)
	c.doc.SetDrawColor(r, g, b)
	c.doc.SetFillColor(r, g, b)
	c.doc.SetTextColor(r, g, b)
	c.doc.SetAlpha(float64(c.color.A)/0xff, "Normal")
}
