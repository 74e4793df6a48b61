package slices

import (
	"cmp"
	"sort"

	"github.com/gmckernel/gmckernel/gmcstdlib/internal/overlay/host"
)

// Sort puts x in ascending order, NaN first.
func Sort[S ~[]E, E cmp.Ordered](x S) { host.Sort(x) }

// SortFunc puts x in the order that cmp gives. Equal elements may change places.
func SortFunc[S ~[]E, E any](x S, cmp func(a, b E) int) {
	// Package sort runs the same algorithms, so equal elements end where slices would leave them.
	sort.Slice(x, func(i, j int) bool { return cmp(x[i], x[j]) < 0 })
}

// SortStableFunc is SortFunc that keeps equal elements in their order.
func SortStableFunc[S ~[]E, E any](x S, cmp func(a, b E) int) {
	sort.SliceStable(x, func(i, j int) bool { return cmp(x[i], x[j]) < 0 })
}

// IsSorted reports whether x is in ascending order.
func IsSorted[S ~[]E, E cmp.Ordered](x S) bool { return IsSortedFunc(x, cmp.Compare[E]) }

// IsSortedFunc reports whether x is in the order that cmp gives.
func IsSortedFunc[S ~[]E, E any](x S, cmp func(a, b E) int) bool {
	return sort.SliceIsSorted(x, func(i, j int) bool { return cmp(x[i], x[j]) < 0 })
}

// Reverse turns s around in place.
func Reverse[S ~[]E, E any](s S) {
	last := len(s) - 1
	for at := range len(s) / 2 {
		s[at], s[last-at] = s[last-at], s[at]
	}
}
