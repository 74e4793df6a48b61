package stdio

import (
	"maps"
	"slices"
	"unicode/utf8"
)

// A batch joins consecutive writes to one stream, and delivers them as valid UTF-8.
type batch struct {
	deliver func(name, text string)
	name    string
	text    []byte
	// unfinished holds, by stream, the first bytes of a character whose rest has not come.
	unfinished map[string]string
}

func (b *batch) add(name string, p []byte) {
	if name != b.name {
		b.flush()
		b.name = name
	}
	if len(b.text) == 0 {
		b.text = append(b.text, b.unfinished[name]...)
		delete(b.unfinished, name)
	}
	if room := batchSize - len(b.text); len(p) < room {
		b.text = append(b.text, p...)
	} else {
		b.addLarge(p)
	}
}

// addLarge delivers p in pieces, so that the batch never grows with the size of a write.
func (b *batch) addLarge(p []byte) {
	for len(p) > 0 {
		n := min(len(p), batchSize-len(b.text))
		b.text, p = append(b.text, p[:n]...), p[n:]
		if len(b.text) == batchSize {
			whole := wholeCharacters(b.text)
			b.send(b.name, b.text[:whole])
			b.text = append(b.text[:0], b.text[whole:]...)
		}
	}
}

// flush delivers the whole characters that the batch holds.
func (b *batch) flush() {
	whole := wholeCharacters(b.text)
	if whole < len(b.text) {
		if b.unfinished == nil {
			b.unfinished = map[string]string{}
		}
		b.unfinished[b.name] = string(b.text[whole:])
	}
	b.send(b.name, b.text[:whole])
	b.text = b.text[:0]
}

// finish delivers everything.
func (b *batch) finish() {
	b.flush()
	for _, name := range slices.Sorted(maps.Keys(b.unfinished)) {
		b.send(name, []byte(b.unfinished[name]))
	}
	clear(b.unfinished)
}

func (b *batch) send(name string, p []byte) {
	switch {
	case len(p) == 0:
	case utf8.Valid(p):
		b.deliver(name, string(p))
	default:
		// One U+FFFD for each bad byte, so that the text does not depend on where batches end.
		b.deliver(name, string([]rune(string(p))))
	}
}

// wholeCharacters returns the length of p without an unfinished character at its end.
func wholeCharacters(p []byte) int {
	for start := len(p) - 1; start >= 0 && start > len(p)-utf8.UTFMax; start-- {
		if utf8.RuneStart(p[start]) && !utf8.FullRune(p[start:]) {
			return start
		}
	}
	return len(p)
}
