package interp_test

import (
	"fmt"
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"
	"time"

	yaegi "github.com/traefik/yaegi/interp"
)

// The code of each defines f and the n that it takes, in Go that plain yaegi also gets right.
var objectives = []struct {
	name  string
	batch int
	code  string
}{
	{"Rosenbrock-10", 5000, `
const n = 10
func f(x []float64) float64 {
	s := 0.0
	for i := 0; i < len(x)-1; i++ {
		a, b := x[i+1]-x[i]*x[i], 1-x[i]
		s += 100*a*a + b*b
	}
	return s
}`},
	{"Rastrigin-10", 5000, `
const n = 10
func f(x []float64) float64 {
	s := 10 * float64(len(x))
	for _, v := range x {
		s += v*v - 10*math.Cos(2*math.Pi*v)
	}
	return s
}`},
	{"fit-200", 250, fitData + `
func f(p []float64) float64 {
	s := 0.0
	for i, t := range ts {
		r := ys[i] - (p[0]*math.Exp(-p[1]*t) + p[2])
		s += r * r
	}
	return s
}`},
	{"fit-200-with-helper", 250, fitData + `
func model(t float64, p []float64) float64 { return p[0]*math.Exp(-p[1]*t) + p[2] }
func f(p []float64) float64 {
	s := 0.0
	for i, t := range ts {
		r := ys[i] - model(t, p)
		s += r * r
	}
	return s
}`},
}

const fitData = `
const n = 3
func ramp(step float64) []float64 {
	v := make([]float64, 200)
	for i := range v {
		v[i] = float64(i) * step
	}
	return v
}
var ts = ramp(0.05)
var ys = ramp(0.01)`

const driver = `
func repeat(count int) float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = float64(i+1) / 8
	}
	last := 0.0
	for i := 0; i < count; i++ {
		last = f(x)
	}
	return last
}`

func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}

// BenchmarkAgainstPlainYaegi alternates batches of the same objective, lowered and on plain yaegi.
func BenchmarkAgainstPlainYaegi(b *testing.B) {
	for _, objective := range objectives {
		var ratios, times []float64
		b.Run(objective.name, func(b *testing.B) {
			plain := yaegi.New(yaegi.Options{})
			if err := plain.Use(yaegi.Exports{"math/math": {"Cos": reflect.ValueOf(math.Cos), "Exp": reflect.ValueOf(math.Exp), "Pi": reflect.ValueOf(math.Pi)}}); err != nil {
				b.Fatal(err)
			}
			if _, err := plain.Eval("package main\nimport \"math\"\nvar _ = math.Pi" + objective.code + driver); err != nil {
				b.Fatal(err)
			}
			value, err := plain.Eval("repeat")
			if err != nil {
				b.Fatal(err)
			}
			repeat := value.Interface().(func(int) float64)
			n := newNotebook(b)
			n.mustRun(b, objective.code+driver)
			count := objective.batch
			for b.Loop() {
				start := time.Now()
				want := repeat(count)
				middle := time.Now()
				got := n.mustRun(b, fmt.Sprintf("repeat(%d)", count)).result
				lowered := time.Since(middle).Seconds()
				ratios, times = append(ratios, lowered/middle.Sub(start).Seconds()), append(times, lowered/float64(count))
				if got != fmt.Sprint(want) {
					b.Fatalf("lowered %s, plain %v", got, want)
				}
			}
			b.ReportMetric(median(ratios), "lowered/plain")
			b.ReportMetric(median(times)*1e6, "µs/eval")
			b.ReportMetric(0, "ns/op")
		})
	}
}

// BenchmarkLongSession compares a trivial cell before and after 2,000 cells that define and redefine things.
func BenchmarkLongSession(b *testing.B) {
	var ratios, times []float64
	for b.Loop() {
		n := newNotebook(b)
		trivial := func() float64 {
			var samples []float64
			for range 200 {
				start := time.Now()
				n.mustRun(b, "1 + 1")
				samples = append(samples, time.Since(start).Seconds())
			}
			return median(samples)
		}
		before := trivial()
		for i := range 500 {
			name := i % 100
			n.mustRun(b, fmt.Sprintf("const k%d = %d\ndata%[1]d := []float64{1, %[2]d}", name, i))
			n.mustRun(b, fmt.Sprintf("type T%d struct{ x float64 }\nfunc (t T%[1]d) Get() float64 { return t.x * k%[1]d }", name))
			n.mustRun(b, fmt.Sprintf("func f%d() float64 { return T%d{data%[2]d[1]}.Get() }", i, name))
			n.mustRun(b, fmt.Sprintf("g%d := func() float64 { return f%d() }\ng%[1]d()", name, i))
		}
		after := trivial()
		ratios, times = append(ratios, after/before), append(times, after)
		if err := n.Close(); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(median(ratios), "after/before")
	b.ReportMetric(median(times)*1e6, "µs/cell")
}

// BenchmarkMemoryPerCell reports what a session keeps of each cell.
func BenchmarkMemoryPerCell(b *testing.B) {
	live := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	for _, code := range []string{"1 + 1", "x := 1", "func f() int { return 1 }"} {
		b.Run(code, func(b *testing.B) {
			n := newNotebook(b)
			before := live()
			for b.Loop() {
				n.mustRun(b, code)
			}
			b.ReportMetric((live()-before)/float64(b.N), "kept-B/cell")
		})
	}
}
