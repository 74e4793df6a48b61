package magic

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestSplit(t *testing.T) {
	// Each want lists the parts as kind@line, where the kind is go, sh, or the magic's name.
	for code, want := range map[string]string{
		"x := 1\n%who\ny := 2":                    "go@0 %who@1 go@2",
		"  %env A=1\n\n// c\n\t!ls -l\n":          "%env@0 go@1 sh@3",
		"x := 1 // c\n%who":                       "go@0 %who@1",
		"x := 1;\n%who":                           "go@0 %who@1",
		"!echo it's `\nx := 1\n!echo {\n%who":     "sh@0 go@1 sh@2 %who@3",
		"!echo a \\\n b\nx":                       "sh@0 go@2",
		"x := 7 %\ny":                             "go@0",
		"x := (7 +\n8\n%y)":                       "go@0",
		"x := a &&\n!b":                           "go@0",
		"s := `\n%who\n!ls\nx?\n`\n%who":          "go@0 %who@5",
		"/*\n%who\n*/\nx":                         "go@0",
		"x /*\n%who\n*/":                          "go@0",
		"f(\n!b,\n)":                              "go@0",
		"func f() bool {\n\treturn a ||\n\t!b\n}": "go@0",
		"x := 1 // why?":                          "go@0",
		"#!/usr/bin/env gmckernel\n%who":          "go@0 %who@1",
		"!ok":                                     "go@0",
		"! ok // c":                               "go@0",
		"!ok;":                                    "go@0",
		"!!ok":                                    "go@0",
		"!true":                                   "go@0",
		"!ok.Field && b":                          "go@0",
		"!ok[0] ||\nb":                            "go@0",
		"!(1 < x)":                                "go@0",
		"!(ok && b)":                              "go@0",
		"!math.IsNaN(x)":                          "go@0",
		"found := true\n!found":                   "go@0",
		"%time found := true\n!found":             "%time@0 go@1",
		"!ls":                                     "sh@0",
		"!ls\n!ls":                                "sh@0 sh@1",
		"!ok -l":                                  "sh@0",
		"!pwd && ls":                              "sh@0",
		"!(ls)":                                   "sh@0",
		"!run.sh":                                 "sh@0",
		"!./run":                                  "sh@0",
		"!ls *\nx":                                "sh@0 go@1",
		"!go version":                             "sh@0",
		"gmc.Box?\n??σ\n?\n%time?":                "?@0 ??@1 ?@2 ?@3",
		"%time r := f(T{\n\tA: 1,\n}) // c\nr":    "%time@0 go@3",
		"%time\nx":                                "%time@0 go@1",
		"%time for i := 0; i < 3; i++ {\n}\nx":    "%time@0 go@2",
		"%%time\nx := 1\n!ls":                     "%%time@0 go@1 sh@2",
		"%%writefile a\n%who\n!ls\nfunc f() {\n\n": "%%writefile@0",
	} {
		var got []string
		for _, p := range split(Source{Code: code}, func(name string) bool { return name == "ok" }) {
			name := map[partKind]string{goPart: "go", shellPart: "sh"}[p.kind] + p.name
			got = append(got, fmt.Sprintf("%s@%d", name, p.Line))
		}
		if got := strings.Join(got, " "); got != want {
			t.Errorf("split(%q) = %s, want %s", code, got, want)
		}
	}
}

func TestBlank(t *testing.T) {
	got := Blank("%cd é\nx := 1\n%timeit -n 3 f(x)\n!ls -l\n%%writefile a\nb")
	want := "      \nx := 1\n             f(x)\n      \n             \n "
	if got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestFields(t *testing.T) {
	got, err := Call{Args: `slurm  -p "a b" --x='c "d' "" C:\tmp`}.Fields()
	if diff := cmp.Diff([]string{"slurm", "-p", "a b", `--x=c "d`, "", `C:\tmp`}, got); diff != "" || err != nil {
		t.Error(diff, err)
	}
	if _, err := (Call{Args: `a "b`}).Fields(); err == nil {
		t.Error("an open quote was accepted")
	}
}

func FuzzSplit(f *testing.F) {
	for _, seed := range []string{"x := `\n%a`\n!ls \\\n-l\n%time f(\n)\nx?", "%%time\n!ok &&\nb;", "%timeit -n1 x; y\n%%writefile a\n"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, code string) {
		var joined strings.Builder
		for _, p := range split(Source{Code: code}, func(name string) bool { return name == "ok" }) {
			if p.Line != strings.Count(joined.String(), "\n") {
				t.Fatalf("part %q is at line %d", p.Code, p.Line)
			}
			joined.WriteString(p.Code)
			if p.name == "%timeit" {
				_, _ = timeitSource(Call{Args: p.args, part: p})
			}
		}
		if joined.String() != code || len(Blank(code)) != len(code) {
			t.Fatalf("the parts give %q, and Blank %q", joined.String(), Blank(code))
		}
	})
}
