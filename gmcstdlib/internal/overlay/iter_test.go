package overlay_test

import (
	"iter"
	"maps"
	"slices"
	"testing"

	ouriter "github.com/gmckernel/gmckernel/gmcstdlib/internal/overlay/iter"
	ourmaps "github.com/gmckernel/gmckernel/gmcstdlib/internal/overlay/maps"
	our "github.com/gmckernel/gmckernel/gmcstdlib/internal/overlay/slices"
)

// take returns the first n pairs, or all of them if n is negative.
func take[K, V any](seq iter.Seq2[K, V], n int) (taken []any) {
	for k, v := range seq {
		if len(taken) == n {
			break
		}
		taken = append(taken, pair(k, v))
	}
	return taken
}

func withCapacity[V any](seq iter.Seq[V]) iter.Seq2[V, int] {
	return func(yield func(V, int) bool) {
		seq(func(v V) bool {
			s, _ := any(v).(floats)
			return yield(v, cap(s))
		})
	}
}

func TestSliceIteratorsAreLikeTheRealOnes(t *testing.T) {
	type seq = iter.Seq[float64]
	indexed := func(c *trial, f func(floats) iter.Seq2[int, float64]) any { return take(f(c.s), c.i) }
	same(t, slices.All[floats], our.All[floats], indexed)
	same(t, slices.Backward[floats], our.Backward[floats], indexed)
	same(t, slices.Values[floats], our.Values[floats], func(c *trial, f func(floats) seq) any { return take(withCapacity(f(c.s)), c.i) })
	same(t, slices.Chunk[floats], our.Chunk[floats], func(c *trial, f func(floats, int) iter.Seq[floats]) any {
		return take(withCapacity(f(c.array, c.j)), c.i)
	})
	same(t, slices.AppendSeq[floats], our.AppendSeq[floats], func(c *trial, f func(floats, seq) floats) any { return f(c.s, slices.Values(c.v)) })
	collect := func(c *trial, f func(seq) floats) any { return f(slices.Values(c.s)) }
	same(t, slices.Collect[float64], our.Collect[float64], collect)
	same(t, slices.Sorted[float64], our.Sorted[float64], collect)
	collectBy := func(c *trial, f func(seq, ordering) floats) any { return f(slices.Values(c.s), c.order) }
	same(t, slices.SortedFunc[float64], our.SortedFunc[float64], collectBy)
	same(t, slices.SortedStableFunc[float64], our.SortedStableFunc[float64], collectBy)
}

func TestMapIterators(t *testing.T) {
	m := map[string]int{"a": 1, "b": 2, "c": 3}
	if !maps.Equal(ourmaps.Collect(ourmaps.All(m)), m) ||
		!slices.Equal(slices.Sorted(ourmaps.Keys(m)), []string{"a", "b", "c"}) ||
		!slices.Equal(slices.Sorted(ourmaps.Values(m)), []int{1, 2, 3}) {
		t.Error("an iterator misses entries")
	}
	if len(take(ourmaps.All(m), 1))+len(take(withCapacity(ourmaps.Keys(m)), 1))+len(take(withCapacity(ourmaps.Values(m)), 1)) != 3 {
		t.Error("an iterator does not stop")
	}
}

func TestPullIsLikeTheRealOne(t *testing.T) {
	source := func(c *trial) func(func(int, float64) bool) {
		return func(yield func(int, float64) bool) {
			for i, v := range c.s {
				if c.calls = append(c.calls, v); !yield(i, v) {
					return
				}
			}
			_ = c.s[c.j] // sometimes panics
		}
	}
	type next2 = func() (int, float64, bool)
	pulled := func(c *trial, pull func(*trial) (next2, func())) any {
		next, stop := pull(c)
		defer stop()
		var got []any
		for n := range len(c.s) + 2 {
			if n == c.i {
				stop()
			}
			i, v, ok := next()
			got = append(got, i, v, ok)
		}
		return got
	}
	same(t, func(c *trial) (next2, func()) { return iter.Pull2(source(c)) },
		func(c *trial) (next2, func()) { return ouriter.Pull2(source(c)) }, pulled)

	values := func(c *trial) func(func(float64) bool) {
		return func(yield func(float64) bool) { source(c)(func(_ int, v float64) bool { return yield(v) }) }
	}
	widen := func(next func() (float64, bool), stop func()) (next2, func()) {
		return func() (int, float64, bool) { v, ok := next(); return 0, v, ok }, stop
	}
	same(t, func(c *trial) (next2, func()) { return widen(iter.Pull(values(c))) },
		func(c *trial) (next2, func()) { return widen(ouriter.Pull(values(c))) }, pulled)
}
