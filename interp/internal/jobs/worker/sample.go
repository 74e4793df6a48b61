package worker

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Func is an objective, a constraint, a model or a residual function in one form.
// Only a model uses x, and only a residual function gives ys.
type Func func(x float64, p []float64) (y float64, ys []float64)

type (
	objective = func([]float64) float64
	model     = func(float64, []float64) float64
	residuals = func([]float64) []float64
)

// Uniform returns fn as a Func, or nil if it is of another type.
func Uniform(fn any) Func {
	switch fn := fn.(type) {
	case objective:
		return func(_ float64, p []float64) (float64, []float64) { return fn(p), nil }
	case model:
		return func(x float64, p []float64) (float64, []float64) { return fn(x, p), nil }
	case residuals:
		return func(_ float64, p []float64) (float64, []float64) { return 0, fn(p) }
	}
	return nil
}

// Like is the inverse of Uniform: it returns f with the type of fn.
func (f Func) Like(fn any) any {
	switch fn.(type) {
	case objective:
		return func(p []float64) float64 { y, _ := f(0, p); return y }
	case model:
		return func(x float64, p []float64) float64 { y, _ := f(x, p); return y }
	}
	return func(p []float64) []float64 { _, ys := f(0, p); return ys }
}

// NaNs is what a Func returns in place of n residuals, or of one value, that it never computed.
func NaNs(n int) (float64, []float64) { return math.NaN(), slices.Repeat([]float64{math.NaN()}, n) }

// Sample is one call of one of the cell's functions.
type Sample struct {
	Cell int
	X    float64
	P    []float64
	Y    float64
	Ys   uint64 // a digest, since there may be millions
}

// Record enters what the function returned.
func (s *Sample) Record(y float64, ys []float64) {
	s.Y, s.Ys = y, uint64(len(ys))
	for _, y := range ys {
		s.Ys = (s.Ys<<7 | s.Ys>>57 ^ bits(y)) * 0x9e3779b97f4a7c15
	}
}

// bits makes all NaNs one, since Go leaves their sign and payload to the compiler.
func bits(y float64) uint64 {
	if math.IsNaN(y) {
		y = math.NaN()
	}
	return math.Float64bits(y)
}

// Repeat returns the sample as f computes it.
func (s Sample) Repeat(f Func) Sample {
	s.Record(f(s.X, slices.Clone(s.P)))
	return s
}

// Compare says how two samples of fn at one point differ, or returns "".
func Compare(fn any, interpreted, compiled Sample) string {
	switch {
	case bits(interpreted.Y) != bits(compiled.Y):
		return fmt.Sprintf("%s the interpreter gives %v and compiled code %v", interpreted.Where(fn), interpreted.Y, compiled.Y)
	case interpreted.Ys != compiled.Ys:
		return interpreted.Where(fn) + " the interpreter and compiled code give different residuals"
	}
	return ""
}

// Where shows the arguments of a call of fn.
func (s Sample) Where(fn any) string {
	switch fn.(type) {
	case model:
		return fmt.Sprintf("at x = %v, p = %s", s.X, Point(s.P))
	case residuals:
		return "at p = " + Point(s.P)
	}
	return "at x = " + Point(s.P)
}

// Point shows a point with every digit, and abridges a long one.
func Point(p []float64) string {
	const most = 50
	if len(p) <= most {
		return fmt.Sprint(p)
	}
	return fmt.Sprintf("%s … and %d more]", strings.TrimSuffix(fmt.Sprint(p[:most]), "]"), len(p)-most)
}
