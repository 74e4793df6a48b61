package dataset

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode/utf32"
)

// foreignFormats are told by their first bytes, to be refused by name.
var foreignFormats = []struct{ magic, advice string }{
	{"\xd0\xcf\x11\xe0", "this is an old .xls file, or an xlsx with a password; save it as plain xlsx or CSV"},
	{"\x1f\x8b", "this is a gzip file; unpack it first"},
	{"%PDF-", "this is a PDF file, not a table"},
	{"<?xml", "this is an XML file; save it as xlsx or CSV"},
	{"<html", "this is an HTML page; save it as xlsx or CSV"},
	{"<!DOCTYPE", "this is an HTML page; save it as xlsx or CSV"},
}

// decode returns a file as UTF-8 whose lines end in "\n", and the name of the
// encoding that it had.
func decode(content, given string) (text, name string, err error) {
	for _, format := range foreignFormats {
		if strings.HasPrefix(content, format.magic) {
			return "", "", errors.New(format.advice)
		}
	}
	code, name := byteOrderMark(content)
	switch {
	case name != "":
	case given != "":
		if code, err = htmlindex.Get(given); err != nil {
			return "", "", fmt.Errorf("Options.Encoding %q is unknown; use a name such as \"windows-1250\" or \"shift_jis\"", given)
		}
		name = given
	default:
		code, name = guessEncoding(content)
	}
	text = content
	if code != nil {
		if text, err = toUTF8(content, code); err != nil {
			return "", "", fmt.Errorf("the file is not valid %s: %w", name, err)
		}
	}
	// Old programs end a file with Ctrl-Z, and loggers pad it with zeros.
	text = strings.TrimRight(strings.TrimLeft(text, "\ufeff"), "\x00\x1a")
	text = unifyLineEnds(text)
	if at := strings.IndexByte(text, 0); at >= 0 {
		return "", "", fmt.Errorf("line %d has a zero byte, so this is a binary or damaged file; if it is text, set Options.Encoding", lineAt(text, at))
	}
	return text, name, nil
}

// toUTF8 streams, since Decoder.String would copy its output each time that it grows.
func toUTF8(content string, code encoding.Encoding) (string, error) {
	var b strings.Builder
	b.Grow(len(content) - strings.Count(content, "\x00"))
	_, err := io.Copy(&b, code.NewDecoder().Reader(strings.NewReader(content)))
	return b.String(), err
}

func unifyLineEnds(text string) string {
	if strings.IndexByte(text, '\r') < 0 {
		return text
	}
	var b strings.Builder
	b.Grow(len(text))
	for i := strings.IndexByte(text, '\r'); i >= 0; i = strings.IndexByte(text, '\r') {
		b.WriteString(text[:i])
		b.WriteByte('\n')
		text = strings.TrimPrefix(text[i+1:], "\n")
	}
	b.WriteString(text)
	return b.String()
}

// byteOrderMark returns the encoding that a file declares; nil stands for UTF-8.
func byteOrderMark(content string) (encoding.Encoding, string) {
	switch has := func(mark string) bool { return strings.HasPrefix(content, mark) }; {
	case has("\xef\xbb\xbf"):
		return nil, "UTF-8"
	case has("\xff\xfe\x00\x00"), has("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.ExpectBOM), "UTF-32"
	case has("\xff\xfe"):
		return littleUTF16, "UTF-16"
	case has("\xfe\xff"):
		return bigUTF16, "UTF-16"
	}
	return nil, ""
}

// guessEncoding cannot get a number wrong, since digits are the same in every
// code page. UTF-16 shows by the zero half of each digit.
func guessEncoding(content string) (encoding.Encoding, string) {
	head := content[:min(len(content), 4096)]
	var zeros [2]int
	for i := range len(head) {
		if head[i] == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > len(head)/4 && zeros[0] <= zeros[1]/8:
		return littleUTF16, "UTF-16"
	case zeros[0] > len(head)/4 && zeros[1] <= zeros[0]/8:
		return bigUTF16, "UTF-16"
	case utf8.ValidString(content):
		return nil, "UTF-8"
	}
	return charmap.Windows1252, "Windows-1252"
}

// lineAt returns the number of the line that holds a byte.
func lineAt(text string, offset int) int { return 1 + strings.Count(text[:offset], "\n") }
