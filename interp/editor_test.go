package interp

import (
	"reflect"
	"strings"
	"testing"
)

func TestCursorsCountCodePoints(t *testing.T) {
	s := New(Options{})
	defer s.Close()
	const code = `𝑥, _ := "🙂é", math.Hyp + 1`
	hypot := []Match{{"Hypot", "function", "(p float64, q float64) float64"}}
	if got, want := s.Complete(code, 22), (Completion{hypot, 19, 22}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if text, found := s.Inspect(code, 15, 0); !found || !strings.HasPrefix(text, "package math") {
		t.Errorf("got %q", text)
	}
	if got := s.Complete("math.Hyp", 99); !reflect.DeepEqual(got, Completion{hypot, 5, 8}) {
		t.Errorf("past the end: %v", got)
	}
	if got := s.Complete("math", -1); got.Start != 0 || got.End != 0 {
		t.Errorf("before the start: %v", got)
	}
}
