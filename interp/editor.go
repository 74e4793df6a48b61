package interp

import (
	"unicode/utf8"

	"github.com/gmckernel/gmckernel/interp/internal/check"
	"github.com/gmckernel/gmckernel/interp/internal/editor"
)

// Complete lists what could be typed at the cursor, which counts code points. It runs no code.
func (s *Session) Complete(code string, cursor int) (c Completion) {
	end := byteOffset(code, cursor)
	s.withEnv(func(env *check.Env) {
		matches, start := editor.Editor{Env: env, Magics: s.magics()}.Complete(code, end)
		c.Start, c.End = utf8.RuneCountInString(code[:start]), utf8.RuneCountInString(code[:end])
		for _, m := range matches {
			c.Matches = append(c.Matches, Match(m))
		}
	})
	return c
}

// Inspect describes the name at the cursor, which counts code points, or else the call or literal
// around it. A detail above 0 adds source text. It runs no code.
func (s *Session) Inspect(code string, cursor, detail int) (text string, found bool) {
	s.withEnv(func(env *check.Env) {
		text = editor.Editor{Env: env, Magics: s.magics()}.Inspect(code, byteOffset(code, cursor), detail > 0)
	})
	return text, text != ""
}

// IsComplete tells a prompt whether code is "complete", "invalid", or "incomplete". For the last it
// also gives the indent of the next line.
func IsComplete(code string) (status, indent string) { return editor.IsComplete(code) }

// byteOffset converts a count of code points, which may lie outside the text.
func byteOffset(text string, codePoints int) int {
	for offset := range text {
		if codePoints--; codePoints < 0 {
			return offset
		}
	}
	return len(text)
}
