package check

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/net/html"
)

const volatileClass = "gmc-volatile"

// A markup is what counts of an HTML or SVG text.
type markup struct {
	// text is what a reader reads, a block or table row to a line.
	text []string
	// shapes are the elements that have attributes, which is where figures keep their content.
	shapes      []shape
	hasVolatile bool

	line strings.Builder
}

type shape struct {
	tag        string
	attributes []html.Attribute
	// drawn marks an element of a figure, whose numbers are mostly coordinates.
	drawn bool
}

func parseMarkup(text string) *markup {
	m := &markup{}
	root, err := html.Parse(strings.NewReader(text))
	if err != nil { // nested too deeply
		m.text = textLines(text)
		return m
	}
	m.visit(root)
	m.endLine()
	return m
}

var inline = strings.Fields("a b code em i small span strong sub sup td th tspan")

func (m *markup) visit(n *html.Node) {
	switch {
	case n.Type == html.TextNode:
		m.line.WriteString(n.Data)
		return
	case n.Type == html.ElementNode && n.Data == "style":
		return
	case slices.ContainsFunc(n.Attr, isVolatile):
		m.hasVolatile = true
		return
	}
	if attributes := slices.DeleteFunc(slices.Clone(n.Attr), isName); len(attributes) > 0 {
		slices.SortFunc(attributes, func(a, b html.Attribute) int { return cmp.Compare(a.Key, b.Key) })
		m.shapes = append(m.shapes, shape{n.Data, attributes, n.Namespace == "svg"})
	}
	block := !slices.Contains(inline, n.Data)
	if block {
		m.endLine()
	}
	for child := range n.ChildNodes() {
		m.visit(child)
	}
	if block {
		m.endLine()
	} else if n.Data == "td" || n.Data == "th" {
		m.line.WriteString("  ")
	}
}

func (m *markup) endLine() {
	m.text = append(m.text, textLines(m.line.String())...)
	m.line.Reset()
}

func isVolatile(a html.Attribute) bool {
	return a.Key == "class" && slices.Contains(strings.Fields(a.Val), volatileClass)
}

func isName(a html.Attribute) bool { return a.Key == "id" || a.Key == "class" }

func (o Options) diffMarkup(was, now *markup) []string {
	if diff := o.diff(was.text, now.text); len(diff) > 0 {
		return diff
	}
	if len(was.shapes) != len(now.shapes) {
		return []string{fmt.Sprintf("the figure or markup had %d elements, and now has %d", len(was.shapes), len(now.shapes))}
	}
	differing := 0
	for i, a := range was.shapes {
		if !o.sameShape(a, now.shapes[i]) {
			differing++
		}
	}
	if differing > 0 {
		return []string{fmt.Sprintf("the figure or markup differs in %d of its %d elements", differing, len(was.shapes))}
	}
	return nil
}

// invisibleShift is how far, in a figure's own units, a point may move when there is a tolerance.
const invisibleShift = 0.5

var (
	coordinates = strings.Fields("d points transform x y x1 y1 x2 y2 cx cy width height")
	coordinate  = regexp.MustCompile(`[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[^\s,]`)
)

func (o Options) sameShape(a, b shape) bool {
	return a.tag == b.tag && slices.EqualFunc(a.attributes, b.attributes, func(x, y html.Attribute) bool {
		_, imageX, okX := strings.Cut(x.Val, ";base64,")
		_, imageY, okY := strings.Cut(y.Val, ";base64,")
		switch {
		case x.Key != y.Key || x.Val == y.Val:
			return x == y
		case okX && okY:
			return o.diffImages(imageX, imageY) == nil
		case a.drawn && o.tolerant() && slices.Contains(coordinates, x.Key):
			return slices.EqualFunc(coordinate.FindAllString(x.Val, -1), coordinate.FindAllString(y.Val, -1),
				Options{Absolute: invisibleShift}.sameWord)
		default:
			return o.sameLine(x.Val, y.Val)
		}
	})
}
