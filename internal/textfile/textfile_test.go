package textfile

import (
	"strings"
	"testing"
)

func TestDecode(t *testing.T) {
	const refused = "line 2 is not UTF-8 text; save the file as UTF-8"
	for saved, want := range map[string]string{
		"é\nb":                              "é\nb",
		"\ufeffé\r\nb":                      "é\nb",
		"é\rb":                              "é\nb",
		"\xff\xfe\xe9\x00\r\x00\n\x00b\x00": "é\nb",
		"\xfe\xff\x00\xe9\x00\n\x00b":       "é\nb",
		"a\n\xe9":                           refused,
		"\n\x00a\x00":                       refused,
	} {
		got, err := Decode(strings.NewReader(saved))
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("Decode(%q) = %q, want %q", saved, got, want)
		}
	}
}
