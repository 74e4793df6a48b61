package check

import (
	"bytes"
	"encoding/base64"
	"image"
	"image/png"
	"strings"
	"testing"

	"github.com/gmckernel/gmckernel/internal/notebook"
)

type outputs = []*notebook.Output

func stream(name string, texts ...string) (list outputs) {
	for _, text := range texts {
		list = append(list, &notebook.Output{Type: notebook.Stream, Name: name, Text: []byte(text)})
	}
	return list
}

func out(texts ...string) outputs { return stream("stdout", texts...) }

// shown takes pairs of a MIME type and its content.
func shown(pairs ...string) outputs {
	bundle := notebook.Bundle{}
	for i := 0; i < len(pairs); i += 2 {
		bundle[pairs[i]] = pairs[i+1]
	}
	return outputs{{Type: notebook.Display, Data: bundle}}
}

func page(text string) outputs { return shown("text/html", text) }

func figure(body string) outputs { return shown("image/svg+xml", "<svg>"+body+"</svg>") }

func picture(t *testing.T, shade uint8, level png.CompressionLevel) string {
	img := image.NewGray(image.Rect(0, 0, 4, 4))
	img.Pix[5] = shade
	var file bytes.Buffer
	if err := (&png.Encoder{CompressionLevel: level}).Encode(&file, img); err != nil {
		t.Fatal(err)
	}
	return base64.StdEncoding.EncodeToString(file.Bytes())
}

func TestOutputs(t *testing.T) {
	exact, loose := Options{}, Options{Relative: 1e-3}
	pixels := func(shade uint8) outputs { return shown("image/png", picture(t, shade, png.NoCompression)) }
	embedded := func(shade uint8) outputs {
		return figure(`<image href="data:image/png;base64,` + picture(t, shade, png.BestSpeed) + `"/>`)
	}
	long := strings.Repeat("1.25 ", 200)
	for _, c := range []struct {
		name         string
		saved, fresh outputs
		options      Options
		want         string // part of the report; "" for a match
	}{
		{"batches", out("a", "b\n"), out("ab\n"), exact, ""},
		{"last digit", out("f = 1.0000000000000002"), out("f = 1"), exact, "- f = 1.0000000000000002\n  + f = 1"},
		{"large integer", out("9007199254740993"), out("9007199254740992"), exact, "+ 9007199254740992"},
		{"sign of zero", out("-0"), out("0"), exact, "- -0"},
		{"within tolerance", out("[1000 -2.5e-9] 3m (1+2i)"), out("[1000.9 -2.501e-09] 3.001m (1+2.001i)"), loose, ""},
		{"beyond tolerance", out("1000"), out("1001.1"), loose, "+ 1001.1"},
		{"unit", out("3m"), out("3km"), loose, "+ 3km"},
		{"digits in a name", out("x10000"), out("x10001"), loose, "+ x10001"},
		{"near zero", out("1e-17"), out("-3e-18"), loose, "+ -3e-18"},
		{"near zero, absolute", out("1e-17"), out("-3e-18"), Options{Absolute: 1e-12}, ""},
		{"NaN", out("NaN"), out("1"), Options{Absolute: 1e300}, "- NaN"},
		{"overflow", out("1e999"), out("1"), loose, "- 1e999"},
		{"joined numbers", out("1 2"), out("12"), exact, "+ 12"},
		{"alignment", out("a  b\n----\n"), out("a     b\n-------\n"), exact, ""},
		{"missing line", out("a\nb\nc\n"), out("a\nc\n"), exact, "stdout:\n  - b"},
		{"missing output", out("a"), nil, exact, "- a"},
		{"other stream", out("a"), stream("stderr", "a"), exact, "stderr:\n  + a"},
		{"long line", out(long + "7 " + long), out(long + "8 " + long), exact, "+ …1.25 1.25 1.25 1.25 8 1.25"},
		{"many lines", out(strings.Repeat("a\n", 100)), out(strings.Repeat("b\n", 100)), exact, "92 more lines"},
		{"carriage return", out("done\n"), out("10%\r99%\rdone\r\n"), exact, ""},
		{"marked", out("1 ⏱ 2 s\n⏱ native\n"), out("1 ⏱ 3 s\n"), exact, ""},
		{"before the mark", out("1 ⏱ 2 s"), out("2 ⏱ 2 s"), exact, "+ 2"},
		{"duration as a result", out("half-life 3.5s"), out("half-life 3.6s"), exact, "+ half-life 3.6s"},
		{"duration as a timing", out("took 812.5µs."), out("took 1m2.5s."), Options{Durations: true}, ""},
		{"log", stream("stderr", "2026/01/02 03:04:05 a\n"), stream("stderr", "2027/01/02 03:04:06 a\n"), exact, ""},

		{"table", page("<table><tr><th>f<td>1.5</table>"), page("<table><tr><th>f<td>1.6</table>"), exact, "- f  1.5\n  + f  1.6"},
		{"volatile element", page(`<p>1<div class="a gmc-volatile"><div>2</div>3</div>`), page(`<p>1`), exact, ""},
		{"after a volatile element", page(`<b class="gmc-volatile">2</b>3`), page(`<b class="gmc-volatile">2</b>4`), exact, "+ 4"},
		{"text beside HTML", shown("text/html", "a", "text/plain", "1"), shown("text/html", "a", "text/plain", "2"), exact, "+ 2"},
		{"text beside volatile HTML", shown("text/html", `a<i class="gmc-volatile">1</i>`, "text/plain", "a 1"), shown("text/html", `a<i class="gmc-volatile">2</i>`, "text/plain", "a 2"), exact, ""},
		{"finished progress", append(shown(), page(`<p class="gmc-volatile">99%`)...), nil, exact, ""},
		{"lost form", shown("text/plain", "a", "text/html", "a"), shown("text/plain", "a"), exact, "no longer shown as text/html"},
		{"extra display", nil, shown("text/plain", "a\nb"), exact, "displays (0 saved, 1 now):\n  + a"},
		{"JSON layout", shown("application/json", `{"a": 1, "b": 2}`), shown("application/json", `{"b":2,"a":1}`), exact, ""},
		{"JSON", shown("application/json", `[1]`), shown("application/json", `[2]`), exact, "+  2"},

		{"moved point", figure(`<path d="M0,0L9.9,5"/>`), figure(`<path d="M0,0L10,5"/>`), exact, "1 of its 1 elements"},
		{"point moved invisibly", figure(`<path d="M0,0L9.9,5"/>`), figure(`<path d="M0,0L10,5"/>`), loose, ""},
		{"point moved visibly", figure(`<path d="M0,0L9,5"/>`), figure(`<path d="M0,0L10,5"/>`), loose, "1 of its 1 elements"},
		{"colour", figure(`<path fill="#100000"/>`), figure(`<path fill="#200000"/>`), loose, "1 of its 1 elements"},
		{"extra point", figure(`<path d="M0,0"/>`), figure(`<path d="M0,0"/><path d="M1,1"/>`), loose, "now has 2"},
		{"label", figure(`<text>0.2</text>`), figure(`<text>0.4</text>`), loose, "+ 0.4"},
		{"compression", pixels(9), shown("image/png", picture(t, 9, png.BestCompression)), exact, ""},
		{"pixel", pixels(9), pixels(10), exact, "1 of its 16 pixels"},
		{"pixel changed invisibly", pixels(9), pixels(10), loose, ""},
		{"pixel changed visibly", pixels(9), pixels(90), loose, "1 of its 16 pixels"},
		{"image in a figure", embedded(9), embedded(90), loose, "1 of its 1 elements"},
		{"other file", shown("application/pdf", "AAAA"), shown("application/pdf", "AAAB"), loose, "content differs"},
	} {
		got := strings.Join(Outputs(c.saved, c.fresh, c.options), "\n")
		if !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%s: the report is\n%s\nwant %q", c.name, got, c.want)
		}
	}
}
