package notebook

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// unusual is laid out as Jupyter does it, and holds what a decoder that is not careful would change.
const unusual = `{
 "cells": [
  {
   "attachments": {
    "a.png": {
     "image/png": "AAAA"
    }
   },
   "cell_type": "markdown",
   "id": "a",
   "metadata": {},
   "source": "<b>é</b> \ud83d"
  },
  {
   "cell_type": "code",
   "execution_count": 7,
   "future": [],
   "id": "b",
   "metadata": {
    "big": 12345678901234567890,
    "tags": [
     "parameters"
    ],
    "whole": 1.0
   },
   "outputs": [
    {
     "output_type": "hologram"
    }
   ],
   "source": [
    "x := 1\n",
    "x"
   ]
  }
 ],
 "extra": null,
 "metadata": {
  "authors": []
 },
 "nbformat": 4,
 "nbformat_minor": 9
}
`

func encoded(t *testing.T, nb *Notebook) string {
	t.Helper()
	data, err := nb.Encode()
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func parsed(t *testing.T, text string) *Notebook {
	t.Helper()
	nb, err := Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return nb
}

func TestUnknownFieldsSurvive(t *testing.T) {
	nb := parsed(t, unusual)
	if c := nb.Cells[1]; c.Source != "x := 1\nx" || !c.Has("parameters") || c.Count != 7 {
		t.Errorf("read %+v", c)
	}
	if diff := cmp.Diff(unusual, encoded(t, nb)); diff != "" {
		t.Error(diff)
	}
}

func TestOutputsSurviveSaving(t *testing.T) {
	bundle, err := NewBundle(map[string]any{"text/plain": "a\nb", "image/png": []byte{1}, "application/json": []string{"a", "b"}})
	if err != nil {
		t.Fatal(err)
	}
	cell := NewCell(Code, "x")
	cell.Outputs = []*Output{
		{Type: Stream, Name: "stdout", Text: []byte("1\n2")},
		{Type: Result, Data: bundle, Count: 3, Text: []byte{}},
		{Type: Error, Name: "Panic", Text: []byte("boom"), Traceback: []string{"boom"}},
	}
	got := parsed(t, encoded(t, New(cell))).Cells[0].Outputs
	got[1].Data["application/json"] = strings.Join(strings.Fields(got[1].Data["application/json"]), "")
	if diff := cmp.Diff(cell.Outputs, got); diff != "" {
		t.Error(diff)
	}
}

func TestPythonsNumbersAreRead(t *testing.T) {
	nb := parsed(t, `{"nbformat": 4, "cells": [], "metadata": {"p": [-Infinity, "\" NaN", NaN]}}`)
	if got, want := string(nb.metadata["p"]), `[-1e999, "\" NaN", null]`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestCellIDs(t *testing.T) {
	const cell = `{"cell_type": "raw", "source": ""%s}`
	cells := fmt.Sprintf(cell+","+cell+","+cell+","+cell, "", "", `,"id":"a"`, `,"id":"a"`)
	nb := parsed(t, encoded(t, parsed(t, `{"nbformat": 4, "nbformat_minor": 5, "cells": [`+cells+`]}`)))
	ids := map[string]bool{}
	for _, c := range nb.Cells {
		ids[string(c.fields["id"])] = true
	}
	if len(ids) != 4 || ids[""] || string(nb.Cells[2].fields["id"]) != `"a"` {
		t.Errorf("ids %v", ids)
	}
	old := parsed(t, `{"nbformat": 4, "nbformat_minor": 4, "cells": [`+fmt.Sprintf(cell, "")+`]}`)
	if text := encoded(t, old); strings.Contains(text, `"id"`) {
		t.Errorf("format 4.4 has no ids, but got %s", text)
	}
}

func TestParseNamesTheFault(t *testing.T) {
	for text, want := range map[string]string{
		``:                                  "not a notebook",
		`[]`:                                "cannot be a JSON array",
		`null`:                              `lacks "nbformat"`,
		"{\n \"cells\": [\n  {":             "line 3: unexpected end",
		"{\n<<<<<<< HEAD\n":                 "line 2: an unresolved merge conflict",
		`{"nbformat": 3, "worksheets": []}`: "too old",
		`{"nbformat": 5, "cells": []}`:      "newer",
		`{"nbformat": 4, "cells": [null]}`:  "cell 1: it lacks",
		`{"nbformat": 4, "cells": [{"source": 1}]}`:       "cell 1: source cannot be a JSON number",
		`{"nbformat": 4, "x":` + strings.Repeat("[", 1e5): "depth",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Parse(%.40q) = %v, want %q", text, err, want)
		}
	}
}

func TestFromScript(t *testing.T) {
	script := "#!/usr/bin/env gmckernel\n\na\n" +
		"// %% Parameters\nb\n\n" +
		"//%% Title tags=[\"y\", \"x\"]\n\n`\n// %%\n`\n" +
		"// %%\n" +
		"// %% [markdown]\n// # Head\n//\n// text\n" +
		"// %% [markdown]\n// not only prose\nc\n// %%time"
	var got []string
	for _, c := range FromScript(script, func(code string) bool { return strings.Count(code, "`")%2 == 1 }).Cells {
		got = append(got, fmt.Sprintf("%s %d %v %s", c.Type, c.Line, c.Tags, c.Source))
	}
	want := []string{
		"code 2 [] a",
		"code 4 [parameters] b",
		"code 8 [x y] `\n// %%\n`",
		"markdown 13 [] # Head\n\ntext",
		"code 17 [] // not only prose\nc\n// %%time",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}
