package show

import (
	"fmt"
	"html"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

// Progress is a snapshot of a job.
type Progress struct {
	// Done is the share of the job that is finished, up to 1. At 0 the end is
	// unknown, and the bar sweeps to and fro.
	Done    float64
	Evals   int     // 0 leaves out the count and the rate
	Best    float64 // NaN leaves it out
	Elapsed time.Duration
	// Note is any further text, such as "run 3 of 10" or "native, 2 workers".
	Note string
	// Curve is the best value so far, at rising counts of evaluations. Drawing
	// it takes a time that does not grow with its length.
	Curve []gmc.TracePoint
}

// The sizes of the bar and the curve, in pixels and in terminal columns.
const (
	barPixels, curvePixels, curveHeight = 120, 90, 28
	barColumns, curveColumns            = 12, 8
)

// Bundle draws p for a notebook.
func (p Progress) Bundle() map[string]any {
	var b strings.Builder
	b.WriteString(`<div class="gmc-progress gmc-volatile tex2jax_ignore mathjax_ignore" ` +
		`style="display:flex;align-items:center;gap:1em;margin:0.3em 0;font-variant-numeric:tabular-nums">`)
	from, to := p.span()
	fmt.Fprintf(&b, `<div role="progressbar" style="flex:none;width:%dpx;height:8px;border-radius:4px;background-color:rgba(128,128,128,0.3)">`+
		`<div style="margin-left:%.1f%%;width:%.1f%%;height:8px;border-radius:4px;background-color:#2b8cce"></div></div>`,
		barPixels, 100*from, 100*(to-from))
	fmt.Fprintf(&b, `<svg style="flex:none" width="%d" height="%d"><polyline fill="none" stroke="#2b8cce" stroke-width="1.5" points="`, curvePixels, curveHeight)
	for i, level := range p.levels(curvePixels / 2) {
		fmt.Fprintf(&b, "%d,%.1f ", 2*i+1, 2+(1-level)*(curveHeight-4))
	}
	// Text that wrapped at one update and not at the next would shake the page.
	b.WriteString(`"/></svg><span style="white-space:nowrap;overflow:hidden;text-overflow:ellipsis">` + html.EscapeString(strings.Join(p.facts(), " · ")) + "</span></div>")
	return map[string]any{Plain: "⏱ " + p.Line(math.MaxInt), HTML: b.String()}
}

// Line draws p as one line of fewer than the given columns, with no control characters.
func (p Progress) Line(columns int) string {
	var b strings.Builder
	from, to := p.span()
	for i := range barColumns {
		if middle := (float64(i) + 0.5) / barColumns; from <= middle && middle <= to {
			b.WriteRune('█')
		} else {
			b.WriteRune('░')
		}
	}
	if levels := p.levels(curveColumns); levels != nil {
		b.WriteByte(' ')
		for _, level := range levels {
			b.WriteRune('▁' + rune(math.Round(7*level)))
		}
	}
	b.WriteString(" " + strings.Join(p.facts(), ", "))
	line := slices.DeleteFunc([]rune(b.String()), func(c rune) bool { return c < ' ' })
	return string(line[:max(0, min(len(line), columns-1))])
}

// span returns the filled part of the bar.
func (p Progress) span() (from, to float64) {
	if p.Done > 0 {
		return 0, min(p.Done, 1)
	}
	const width, seconds = 0.25, 3
	from = (1 - width) * math.Abs(2*math.Mod(p.Elapsed.Seconds()/seconds, 1)-1)
	return from, from + width
}

func (p Progress) facts() []string {
	var facts []string
	if p.Done > 0 {
		facts = append(facts, fmt.Sprintf("%d%%", int(100*min(p.Done, 1))))
	}
	if !math.IsNaN(p.Best) {
		facts = append(facts, fmt.Sprintf("best %.6g", p.Best))
	}
	if p.Evals > 0 && p.Elapsed > 0 {
		facts = append(facts, compact(float64(p.Evals))+" evals", compact(float64(p.Evals)/p.Elapsed.Seconds())+"/s")
	}
	facts = append(facts, p.Elapsed.Round(time.Second).String())
	if p.Note != "" {
		facts = append(facts, p.Note)
	}
	return facts
}

// compact writes x to three digits, as in 12.3k.
func compact(x float64) string {
	for _, prefix := range []string{"", "k", "M", "G"} {
		if x < 999.5 {
			return fmt.Sprintf("%.3g%s", x, prefix)
		}
		x /= 1000
	}
	return fmt.Sprintf("%.3gT", x)
}

// levels samples the curve at n counts, evenly spaced in their logarithm, as
// heights from 0 to 1. A height grows with the logarithm of the distance from
// the latest value, so that late, small gains still show.
func (p Progress) levels(n int) []float64 {
	if len(p.Curve) == 0 {
		return nil
	}
	first, last := p.Curve[0], p.Curve[len(p.Curve)-1]
	from := float64(max(first.Evals, 1))
	ratio := float64(max(p.Evals, last.Evals, 1)) / from
	levels := make([]float64, n)
	nearest, farthest := math.Inf(1), 0.0
	for i := range levels {
		evals := int(math.Round(from * math.Pow(ratio, float64(i)/float64(n-1))))
		after, _ := slices.BinarySearchFunc(p.Curve, evals+1, func(t gmc.TracePoint, e int) int { return t.Evals - e })
		if gap := math.Abs(p.Curve[max(after-1, 0)].F - last.F); gap > 0 && gap <= math.MaxFloat64 {
			levels[i], nearest, farthest = gap, min(nearest, gap), max(farthest, gap)
		}
	}
	floor := math.Log(nearest) - 1
	for i, gap := range levels {
		if gap > 0 {
			levels[i] = (math.Log(gap) - floor) / (math.Log(farthest) - floor)
		}
		if last.F > first.F { // a maximum is sought
			levels[i] = 1 - levels[i]
		}
	}
	return levels
}
