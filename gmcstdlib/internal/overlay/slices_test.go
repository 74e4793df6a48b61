package overlay_test

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	ourcmp "github.com/gmckernel/gmckernel/gmcstdlib/internal/overlay/cmp"
	ourmaps "github.com/gmckernel/gmckernel/gmcstdlib/internal/overlay/maps"
	our "github.com/gmckernel/gmckernel/gmcstdlib/internal/overlay/slices"
)

type floats = []float64

// A trial is the input of one call. Its slices share one array, so that they may overlap.
type trial struct {
	array, s, v floats
	i, j        int
	x           float64
	calls       []float64
}

// onHeap keeps the compiler from giving appends room on the stack, which changes capacities.
var onHeap any

func newTrial(seed uint64) *trial {
	random := rand.New(rand.NewPCG(seed, 0))
	value := func() float64 {
		if special := (floats{math.NaN(), math.Copysign(0, -1), 0, math.Inf(1)}); random.IntN(8) == 0 {
			return special[random.IntN(len(special))]
		}
		return float64(random.IntN(12)) / 2
	}
	c := &trial{array: make(floats, random.IntN(2<<random.IntN(7))), x: value()}
	for i := range c.array {
		c.array[i] = value()
	}
	part := func() floats {
		if random.IntN(20) == 0 {
			return nil
		}
		ends := []int{random.IntN(len(c.array)/2 + 1), random.IntN(len(c.array) + 1), random.IntN(len(c.array) + 1)}
		slices.Sort(ends)
		return c.array[ends[0]:ends[1]:ends[2]]
	}
	c.s, c.v = part(), part()
	c.i = random.IntN(len(c.s)+3) - 1
	c.j = c.i + random.IntN(5) - 1
	return c
}

// order sees only whole parts, so that distinct elements tie. It records its calls.
func (c *trial) order(a, b float64) int {
	c.calls = append(c.calls, a, b)
	return 3 * cmp.Compare(math.Floor(a), math.Floor(b))
}

func (c *trial) near(a, b float64) bool { return c.order(a, b) == 0 || a-b == 1 }
func (c *trial) picks(a float64) bool   { return c.order(a, c.x) < 0 }

func (c *trial) table(of floats) map[float64]int {
	if of == nil {
		return nil
	}
	m := map[float64]int{}
	for i, key := range of {
		if !math.IsNaN(key) {
			m[key] = i % 2
		}
	}
	return m
}

// outcome describes all that a call returned and did.
func outcome[F any](seed uint64, f F, call func(*trial, F) any) (text string) {
	c := newTrial(seed)
	defer func() { text += fmt.Sprint(" panic:", recover(), " array:", c.array, " calls:", c.calls) }()
	onHeap = call(c, f)
	if s, ok := onHeap.(floats); ok {
		return fmt.Sprint(s == nil, len(s), s[:cap(s)])
	}
	return fmt.Sprintf("%#v", onHeap)
}

func same[F any](t *testing.T, theirs, ours F, call func(*trial, F) any) {
	t.Helper()
	for seed := range uint64(400) {
		if got, want := outcome(seed, ours, call), outcome(seed, theirs, call); got != want {
			t.Errorf("seed %d:\n got %s\nwant %s", seed, got, want)
			return
		}
	}
}

func pair[A, B any](a A, b B) any { return []any{a, b} }

type (
	ordering = func(a, b float64) int
	test     = func(float64) bool
)

func TestSlicesEditLikeTheRealOnes(t *testing.T) {
	edit := func(c *trial, f func(floats) floats) any { return f(c.s) }
	same(t, slices.Clone[floats], our.Clone[floats], edit)
	same(t, slices.Clip[floats], our.Clip[floats], edit)
	same(t, slices.Compact[floats], our.Compact[floats], edit)
	count := func(c *trial, f func(floats, int) floats) any { return f(c.s, c.i) }
	same(t, slices.Grow[floats], our.Grow[floats], count)
	same(t, slices.Repeat[floats], our.Repeat[floats], count)
	same(t, slices.Repeat[floats], our.Repeat[floats], func(c *trial, f func(floats, int) floats) any { return f(c.s, math.MaxInt/2+1) })
	same(t, slices.Insert[floats], our.Insert[floats], func(c *trial, f func(floats, int, ...float64) floats) any { return f(c.s, c.i, c.v...) })
	same(t, slices.Delete[floats], our.Delete[floats], func(c *trial, f func(floats, int, int) floats) any { return f(c.s, c.i, c.j) })
	same(t, slices.Replace[floats], our.Replace[floats], func(c *trial, f func(floats, int, int, ...float64) floats) any { return f(c.s, c.i, c.j, c.v...) })
	same(t, slices.DeleteFunc[floats], our.DeleteFunc[floats], func(c *trial, f func(floats, test) floats) any { return f(c.s, c.picks) })
	same(t, slices.CompactFunc[floats], our.CompactFunc[floats], func(c *trial, f func(floats, func(a, b float64) bool) floats) any { return f(c.s, c.near) })
	same(t, slices.Concat[floats], our.Concat[floats], func(c *trial, f func(...floats) floats) any { return f(c.s, nil, c.v) })
}

func TestSlicesSortLikeTheRealOnes(t *testing.T) {
	plain := func(c *trial, f func(floats)) any { f(c.array); return nil }
	same(t, slices.Sort[floats], our.Sort[floats], plain)
	same(t, slices.Reverse[floats], our.Reverse[floats], plain)
	ordered := func(c *trial, f func(floats, ordering)) any { f(c.array, c.order); return nil }
	same(t, slices.SortFunc[floats], our.SortFunc[floats], ordered)
	same(t, slices.SortStableFunc[floats], our.SortStableFunc[floats], ordered)
	same(t, slices.IsSorted[floats], our.IsSorted[floats], func(c *trial, f func(floats) bool) any { return f(c.s) })
	same(t, slices.IsSortedFunc[floats], our.IsSortedFunc[floats], func(c *trial, f func(floats, ordering) bool) any { return f(c.s, c.order) })

	type name string
	sorts[int](t, 3, -1, 2)
	sorts[int8](t, 3, -1, 2)
	sorts[int16](t, 3, -1, 2)
	sorts[int32](t, 3, -1, 2)
	sorts[int64](t, 3, -1, 2)
	sorts[uint](t, math.MaxUint, 1, 2)
	sorts[uint8](t, math.MaxUint8, 1, 2)
	sorts[uint16](t, math.MaxUint16, 1, 2)
	sorts[uint32](t, math.MaxUint32, 1, 2)
	sorts[uint64](t, math.MaxUint64, 1, 2)
	sorts[uintptr](t, 3, 1, 2)
	sorts[float32](t, 3, -1, -2)
	sorts[name](t, "b", "", "ab")
}

func sorts[E cmp.Ordered](t *testing.T, s ...E) {
	want := slices.Sorted(slices.Values(s))
	if our.Sort(s); !slices.Equal(s, want) {
		t.Errorf("sorted %T to %[1]v", s)
	}
}

func TestSlicesSearchLikeTheRealOnes(t *testing.T) {
	same(t, slices.Index[floats], our.Index[floats], func(c *trial, f func(floats, float64) int) any { return f(c.s, c.x) })
	same(t, slices.Contains[floats], our.Contains[floats], func(c *trial, f func(floats, float64) bool) any { return f(c.s, c.x) })
	same(t, slices.IndexFunc[floats], our.IndexFunc[floats], func(c *trial, f func(floats, test) int) any { return f(c.s, c.picks) })
	same(t, slices.ContainsFunc[floats], our.ContainsFunc[floats], func(c *trial, f func(floats, test) bool) any { return f(c.s, c.picks) })
	same(t, slices.Equal[floats], our.Equal[floats], func(c *trial, f func(a, b floats) bool) any { return pair(f(c.s, c.v), f(c.s, c.s)) })
	same(t, slices.EqualFunc[floats, floats], our.EqualFunc[floats, floats], func(c *trial, f func(a, b floats, eq func(a, b float64) bool) bool) any { return f(c.s, c.v, c.near) })
	same(t, slices.Compare[floats], our.Compare[floats], func(c *trial, f func(a, b floats) int) any { return f(c.s, c.v) })
	same(t, slices.CompareFunc[floats, floats], our.CompareFunc[floats, floats], func(c *trial, f func(a, b floats, o ordering) int) any { return f(c.s, c.v, c.order) })
	same(t, slices.BinarySearch[floats], our.BinarySearch[floats], func(c *trial, f func(floats, float64) (int, bool)) any { return pair(f(c.s, c.x)) })
	same(t, slices.BinarySearchFunc[floats, float64, float64], our.BinarySearchFunc[floats, float64, float64],
		func(c *trial, f func(floats, float64, ordering) (int, bool)) any { return pair(f(c.s, c.x, c.order)) })
	extreme := func(c *trial, f func(floats) float64) any { return f(c.s) }
	same(t, slices.Min[floats], our.Min[floats], extreme)
	same(t, slices.Max[floats], our.Max[floats], extreme)
	extremeBy := func(c *trial, f func(floats, ordering) float64) any { return f(c.s, c.order) }
	same(t, slices.MinFunc[floats], our.MinFunc[floats], extremeBy)
	same(t, slices.MaxFunc[floats], our.MaxFunc[floats], extremeBy)
}

func TestCmpIsLikeTheRealOne(t *testing.T) {
	same(t, cmp.Compare[float64], ourcmp.Compare[float64], func(c *trial, f ordering) any { return pair(f(c.x, c.array[0]), f(c.x, c.x)) })
	same(t, cmp.Less[float64], ourcmp.Less[float64], func(c *trial, f func(a, b float64) bool) any { return pair(f(c.x, c.array[0]), f(c.x, c.x)) })
	same(t, cmp.Or[float64], ourcmp.Or[float64], func(c *trial, f func(...float64) float64) any { return f(c.s...) })
}

func TestMapsAreLikeTheRealOnes(t *testing.T) {
	type table = map[float64]int
	same(t, maps.Clone[table], ourmaps.Clone[table], func(c *trial, f func(table) table) any { return f(c.table(c.s)) })
	same(t, maps.Equal[table, table], ourmaps.Equal[table, table], func(c *trial, f func(a, b table) bool) any { return f(c.table(c.s), c.table(c.v)) })
	same(t, maps.Copy[table, table], ourmaps.Copy[table, table], func(c *trial, f func(a, b table)) any {
		m := c.table(c.s)
		f(m, c.table(c.v))
		return len(m)
	})
	same(t, maps.DeleteFunc[table], ourmaps.DeleteFunc[table], func(c *trial, f func(table, func(float64, int) bool)) any {
		m := c.table(c.s)
		f(m, func(key float64, value int) bool { return key < c.x || value == 1 })
		return m
	})
}
