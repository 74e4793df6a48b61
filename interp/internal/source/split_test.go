package source

import (
	"go/parser"
	"go/token"
	"slices"
	"strings"
	"testing"
)

func declarations(t *testing.T, text string) []string {
	t.Helper()
	spans, err := Split(&Cell{Text: text})
	if err != nil {
		t.Fatal(err)
	}
	var texts []string
	for _, s := range spans {
		texts = append(texts, strings.TrimSpace(text[s.Start:s.End]))
	}
	return texts
}

var samples = map[string][]string{
	"import \"fmt\"; x := 1; func f() {}; f()":          {`import "fmt"`, "func f() {}"},
	"func() { var a int }()\nfunc (t T) M() {}":         {"func (t T) M() {}"},
	"func(x int) T[int] { return nil }(1)":              nil,
	"for i := 0; func() bool { return true }(); {}":     nil,
	"var s = `a\r\nfunc f() {}\r\n`\r\ns += \"type\"":   {"var s = `a\r\nfunc f() {}\r\n`"},
	"#!/usr/bin/env gmckernel\npackage main\ntype (\n)": {"package main", "type (\n)"},
	"\uFEFFconst a = 1 /* b\n*/ a":                      {"const a = 1"},
}

func TestSplit(t *testing.T) {
	for text, want := range samples {
		if got := declarations(t, text); !slices.Equal(got, want) {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestLimits(t *testing.T) {
	for want, text := range map[string]string{"nest more than": strings.Repeat("(", MaxNesting+1), "the limit is": strings.Repeat(" ", MaxBytes+1)} {
		if _, err := Split(&Cell{Text: text}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// FuzzSplit checks that spans are in order and in range, and that a valid Go file splits into its
// own declarations with no statement left over.
func FuzzSplit(f *testing.F) {
	for text := range samples {
		f.Add(text)
	}
	f.Add("package p // c\nvar x = 1 /* c */\nfunc (T) m() {} /* c\n*/ const y = 2")
	f.Fuzz(func(t *testing.T, text string) {
		cell := &Cell{Text: text}
		spans, err := Split(cell)
		if err != nil {
			return
		}
		end := 0
		for _, s := range spans {
			if s.Doc < end || s.Start < s.Doc || s.End <= s.Start || s.End > len(text) {
				t.Fatalf("span %+v after %d", s, end)
			}
			end = s.End
			Location{cell, s.End}.Excerpt()
		}
		file, err := parser.ParseFile(token.NewFileSet(), "", text, parser.SkipObjectResolution)
		if err != nil || len(spans) != len(file.Decls)+1 {
			return // the parser accepts some malformed methods that the checker refuses
		}
		for _, s := range spans[1:] {
			if _, err := parser.ParseFile(token.NewFileSet(), "", "package p;"+text[s.Start:s.End], parser.SkipObjectResolution); err != nil {
				t.Fatalf("%q: %v", text[s.Start:s.End], err)
			}
		}
		rest := "package p; func _() {" + Statements(cell, spans) + "\n}"
		if _, err := parser.ParseFile(token.NewFileSet(), "", rest, parser.SkipObjectResolution); err != nil {
			t.Fatalf("%q: %v", rest, err)
		}
	})
}
