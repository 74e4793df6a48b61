package display

import (
	"bytes"
	"encoding/json"
	"fmt"
	"image"
	_ "image/gif" // for Image
	_ "image/jpeg"
	"os"
	"path/filepath"
	"strings"

	"github.com/gmckernel/gmckernel/gmcstdlib/internal/show"
)

// Text is shown as it is, without the quotes that a string gets.
type Text string

// String returns the text.
func (t Text) String() string { return string(t) }

// HTML is markup for the notebook to render. Nothing in it is escaped.
type HTML string

// HTML returns the markup.
func (h HTML) HTML() string { return string(h) }

// String returns the markup.
func (h HTML) String() string { return string(h) }

// Markdown is text for the notebook to render, with formulas between dollar signs.
type Markdown string

// Markdown returns the source.
func (m Markdown) Markdown() string { return string(m) }

// String returns the source.
func (m Markdown) String() string { return string(m) }

// LaTeX is a formula. It may leave out the dollar signs.
type LaTeX string

// LaTeX returns the formula with delimiters.
func (l LaTeX) LaTeX() string {
	s := strings.TrimSpace(string(l))
	if strings.Contains(strings.ReplaceAll(s, `\$`, ""), "$") {
		return s
	}
	for _, opening := range []string{`\begin{`, `\[`, `\(`} {
		if strings.HasPrefix(s, opening) {
			return s
		}
	}
	return "$$" + s + "$$"
}

// String returns the source.
func (l LaTeX) String() string { return string(l) }

// SVG is the source of a vector image.
type SVG string

// SVG returns the source, with the namespace that browsers need added if it has none.
func (s SVG) SVG() string {
	if strings.Contains(string(s), "http://www.w3.org/2000/svg") {
		return string(s)
	}
	return strings.Replace(string(s), "<svg", `<svg xmlns="http://www.w3.org/2000/svg"`, 1)
}

// String describes the image.
func (s SVG) String() string { return fmt.Sprintf("SVG image of %d bytes", len(s)) }

// PNG is the content of a PNG file.
type PNG []byte

// PNG returns the content.
func (p PNG) PNG() []byte { return p }

// String describes the image.
func (p PNG) String() string { return fmt.Sprintf("PNG image of %d bytes", len(p)) }

// JPEG is the content of a JPEG file.
type JPEG []byte

// JPEG returns the content.
func (j JPEG) JPEG() []byte { return j }

// String describes the image.
func (j JPEG) String() string { return fmt.Sprintf("JPEG image of %d bytes", len(j)) }

// Image reads an SVG, PNG, JPEG or GIF file, and returns a value that shows it.
func Image(path string) (any, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("display: %w", err)
	}
	if strings.EqualFold(filepath.Ext(path), ".svg") {
		return SVG(content), nil
	}
	_, format, err := image.DecodeConfig(bytes.NewReader(content))
	var img any
	switch format {
	case "png":
		img = PNG(content)
	case "jpeg":
		img = JPEG(content)
	default:
		img, _, err = image.Decode(bytes.NewReader(content))
	}
	if err != nil {
		return nil, fmt.Errorf("display: %s is not an SVG, PNG, JPEG or GIF image: %w", path, err)
	}
	return img, nil
}

// JSON returns a value that shows v as a tree that folds. A string or a []byte
// that holds a JSON object or array is taken as JSON already.
func JSON(v any) any {
	var source []byte
	switch v := v.(type) {
	case string:
		source = []byte(v)
	case []byte:
		source = v
	}
	if source = bytes.TrimSpace(source); len(source) > 0 && (source[0] == '{' || source[0] == '[') {
		v = json.RawMessage(source)
	}
	var out strings.Builder
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(v); err != nil {
		return show.Failed{Err: fmt.Errorf("display: %w", err)}
	}
	return jsonText(strings.TrimSpace(out.String()))
}

type jsonText string

func (j jsonText) JSON() string   { return string(j) }
func (j jsonText) String() string { return string(j) }
