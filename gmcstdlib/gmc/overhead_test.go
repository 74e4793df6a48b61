package gmc_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

func rastrigin(x []float64) float64 {
	sum := 10 * float64(len(x))
	for _, v := range x {
		sum += v*v - 10*math.Cos(2*math.Pi*v)
	}
	return sum
}

// BenchmarkPaperOverhead reports the time of a whole run on Rastrigin-10, as a
// multiple of the time that its evaluations take alone, at the same points. The
// two alternate, and the figure is the median of their ratios.
func BenchmarkPaperOverhead(b *testing.B) {
	o := gmc.Options{Method: gmc.Paper, Bounds: gmc.Box(10, -5.12, 5.12)}
	var points, ratios []float64
	var total float64
	for b.Loop() {
		o.Seed++
		points = points[:0]
		_, err := gmc.Minimize(func(x []float64) float64 {
			points = append(points, x...)
			return rastrigin(x)
		}, o)
		if err != nil {
			b.Fatal(err)
		}
		began := time.Now()
		for x := range slices.Chunk(points, 10) {
			total += rastrigin(x)
		}
		bare := time.Since(began)
		_, _ = gmc.Minimize(rastrigin, o) // it has just succeeded
		ratios = append(ratios, float64(time.Since(began)-bare)/float64(bare))
	}
	slices.Sort(ratios)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(ratios[len(ratios)/2], "run/bare")
}
