package dataset

import (
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// quickUTF16 is x/text's UTF-16 with a short cut for ASCII, on which a large
// file would otherwise spend more time than on its numbers.
type quickUTF16 struct {
	encoding.Encoding
	low int // which byte of a pair is the less significant
}

var (
	littleUTF16 = quickUTF16{unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), 0}
	bigUTF16    = quickUTF16{unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), 1}
)

func (e quickUTF16) NewDecoder() *encoding.Decoder {
	return &encoding.Decoder{Transformer: asciiFirst{e.Encoding.NewDecoder(), e.low}}
}

type asciiFirst struct {
	transform.Transformer
	low int
}

func (t asciiFirst) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	n, high := 0, 1-t.low
	for end := min(len(dst), len(src)/2); n < end && src[2*n+high]|src[2*n+t.low]>>7 == 0; n++ {
		dst[n] = src[2*n+t.low]
	}
	written, read, err = t.Transformer.Transform(dst[n:], src[2*n:], atEOF)
	return n + written, 2*n + read, err
}
