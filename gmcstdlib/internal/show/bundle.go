package show

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"image"
	"image/png"
	"reflect"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg/draw"

	"github.com/gmckernel/gmckernel/gmcstdlib/internal/canvas"
)

// The MIME types of a bundle.
const (
	Plain    = "text/plain"
	HTML     = "text/html"
	Markdown = "text/markdown"
	LaTeX    = "text/latex"
	SVG      = "image/svg+xml"
	PNG      = "image/png"
	JPEG     = "image/jpeg"
	JSON     = "application/json"
)

const (
	maxFormBytes = 32 << 20
	maxPixels    = 1 << 25
	// The size of a gonum plot, in points.
	plotWidth, plotHeight, plotMargin = 480, 300, 7
)

// Shown is embedded in a value that needs no display, such as the handle of one.
type Shown struct{}

func (Shown) alreadyShown() {}

// Failed stands in for a value that could not be made ready to show.
type Failed struct{ Err error }

// Failure returns the error of a Failed or of a figure, and otherwise nil.
func Failure(v any) error {
	type figure interface {
		SVG() string
		Save(path string) error
		Err() error
	}
	switch v := v.(type) {
	case Failed:
		return v.Err
	case figure:
		if !isNil(v) {
			return v.Err()
		}
	}
	return nil
}

// Bundle returns every form of v by its MIME type, or nil if v embeds Shown.
func Bundle(v any) map[string]any {
	if _, ok := v.(interface{ alreadyShown() }); ok {
		return nil
	}
	if err := Failure(v); err != nil {
		return map[string]any{Plain: err.Error()}
	}
	b := builder{data: map[string]any{}}
	if !isNil(v) {
		b.addOwnForms(v)
		if len(b.data) == 0 {
			b.try("the display", func() { b.addKnownForms(v) })
		}
	}
	if b.text == "" || formatsItself(v) {
		b.text = Text(v)
	}
	b.data[Plain] = strings.ToValidUTF8(strings.Join(append([]string{b.text}, b.problems...), "\n"), "\uFFFD")
	return b.data
}

func isNil(v any) bool {
	value := reflect.ValueOf(v)
	return !value.IsValid() || value.Kind() == reflect.Pointer && value.IsNil()
}

type builder struct {
	data     map[string]any
	text     string   // the plain form, if there is a better one than Text's
	problems []string // why forms are missing
}

func (b *builder) try(what string, f func()) {
	defer func() {
		if p := recover(); p != nil {
			b.problems = append(b.problems, fmt.Sprintf("(%s panicked: %v)", what, p))
		}
	}()
	f()
}

func (b *builder) add(mime, content string) {
	switch {
	case content == "":
	case len(content) > maxFormBytes:
		b.problems = append(b.problems, fmt.Sprintf("(the %s form is left out: it is over %d MiB)", mime, maxFormBytes>>20))
	case mime == PNG || mime == JPEG:
		b.data[mime] = base64.StdEncoding.EncodeToString([]byte(content))
	case mime == JSON && !json.Valid([]byte(content)):
		b.problems = append(b.problems, "(the JSON method did not return valid JSON)")
	case mime == JSON:
		b.data[mime] = json.RawMessage(content)
	default:
		b.data[mime] = strings.ToValidUTF8(content, "\uFFFD")
	}
}

// addOwnForms calls v's display methods.
func (b *builder) addOwnForms(v any) {
	call := func(name, mime string, method func() string) {
		b.try("the "+name+" method", func() { b.add(mime, method()) })
	}
	if m, ok := v.(interface{ HTML() string }); ok {
		call("HTML", HTML, m.HTML)
	}
	// A table's other forms are exports, which are not abridged.
	if _, isTable := v.(interface{ CSV() string }); isTable && len(b.data) > 0 {
		return
	}
	if m, ok := v.(interface{ Markdown() string }); ok {
		call("Markdown", Markdown, m.Markdown)
	}
	if m, ok := v.(interface{ LaTeX() string }); ok {
		call("LaTeX", LaTeX, m.LaTeX)
	}
	if m, ok := v.(interface{ SVG() string }); ok {
		call("SVG", SVG, m.SVG)
	}
	if m, ok := v.(interface{ JSON() string }); ok {
		call("JSON", JSON, m.JSON)
	}
	if m, ok := v.(interface{ PNG() []byte }); ok {
		call("PNG", PNG, func() string { return string(m.PNG()) })
	}
	if m, ok := v.(interface{ JPEG() []byte }); ok {
		call("JPEG", JPEG, func() string { return string(m.JPEG()) })
	}
}

// addKnownForms covers the types that have a natural display but no method for it.
func (b *builder) addKnownForms(v any) {
	switch v := v.(type) {
	case *plot.Plot:
		b.text = strings.TrimSuffix("Figure: "+v.Title.Text, ": ")
		drawing := func(c draw.Canvas) { v.Draw(draw.Crop(c, plotMargin, -plotMargin, plotMargin, -plotMargin)) }
		b.add(SVG, canvas.SVG(drawing, plotWidth, plotHeight, canvas.SVGOptions{Title: b.text}))
		b.add(PNG, string(canvas.Preview(drawing, plotWidth, plotHeight)))
	case image.Image:
		b.addImage(v)
	default:
		if m, ok := asMatrix(v); ok {
			t := matrixTable(m)
			b.text = t.String()
			b.add(HTML, t.HTML())
		} else if t, ok := recordTable(v); ok {
			b.add(HTML, t.HTML())
		}
	}
}

func (b *builder) addImage(img image.Image) {
	size := img.Bounds().Size()
	b.text = fmt.Sprintf("Image of %d × %d pixels", size.X, size.Y)
	var encoded bytes.Buffer
	if float64(size.X)*float64(size.Y) > maxPixels {
		b.problems = append(b.problems, fmt.Sprintf("(not shown: the limit is %d pixels)", maxPixels))
	} else if err := png.Encode(&encoded, img); err != nil {
		b.problems = append(b.problems, fmt.Sprintf("(not shown: %v)", err))
	} else {
		b.add(PNG, encoded.String())
	}
}
