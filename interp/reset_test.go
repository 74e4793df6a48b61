package interp_test

import (
	"image"
	"runtime"
	"strings"
	"testing"
)

func liveMegabytes() int {
	for range 3 { // pooled frames outlive a collection
		runtime.GC()
	}
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc >> 20)
}

func TestResetFreesTheVariables(t *testing.T) {
	n := newNotebook(t)
	n.mustRun(t, `
type Series []float64
func (s Series) String() string { return fmt.Sprint(len(data)) }
data := make(Series, 8<<20)
fmt.Println(data)`)
	before := liveMegabytes()
	n.mustRun(t, "%reset")
	if freed := before - liveMegabytes(); freed < 60 {
		t.Errorf("%d of 64 MB were freed", freed)
	}
}

func TestMethodOfAForgottenTypeFails(t *testing.T) {
	defer func(original error) { image.ErrFormat = original }(image.ErrFormat) //nolint:reassign // undoes what the cell does
	n := newNotebook(t)
	n.mustRun(t, `
import "image"
type Kept struct{}
func (Kept) Error() string { return "kept" }
image.ErrFormat = Kept{}`)
	n.mustRun(t, "%reset")
	liveMegabytes()
	o := n.run(t.Context(), "import \"image\"\nimage.ErrFormat.Error()")
	if o.err == nil || !strings.Contains(strings.Join(o.err.Traceback, "\n"), "%reset has forgotten") {
		t.Errorf("got %q and %v", o.result, o.err)
	}
}
