// Package slices is the overlay of the standard package slices.
package slices

import "cmp"

// Index returns the position of the first v in s, or -1.
func Index[S ~[]E, E comparable](s S, v E) int {
	for at, element := range s {
		if v == element {
			return at
		}
	}
	return -1
}

// IndexFunc returns the position of the first element that f picks, or -1.
func IndexFunc[S ~[]E, E any](s S, f func(E) bool) int {
	for at, element := range s {
		if f(element) {
			return at
		}
	}
	return -1
}

// Contains reports whether v is in s.
func Contains[S ~[]E, E comparable](s S, v E) bool { return Index(s, v) != -1 }

// ContainsFunc reports whether f picks any element of s.
func ContainsFunc[S ~[]E, E any](s S, f func(E) bool) bool { return IndexFunc(s, f) != -1 }

// Equal reports whether two slices hold the same elements in the same order.
func Equal[S ~[]E, E comparable](s1, s2 S) bool {
	same := len(s1) == len(s2)
	for at := 0; same && at < len(s1); at++ {
		same = s1[at] == s2[at]
	}
	return same
}

// EqualFunc is Equal with eq to compare the elements.
func EqualFunc[S1 ~[]E1, S2 ~[]E2, E1, E2 any](s1 S1, s2 S2, eq func(E1, E2) bool) bool {
	same := len(s1) == len(s2)
	for at := 0; same && at < len(s1); at++ {
		same = eq(s1[at], s2[at])
	}
	return same
}

// Compare orders two slices as a dictionary would, and returns -1, 0 or +1.
func Compare[S ~[]E, E cmp.Ordered](s1, s2 S) int { return CompareFunc(s1, s2, cmp.Compare[E]) }

// CompareFunc is Compare with cmp to order the elements. It returns cmp's first result that is not 0.
func CompareFunc[S1 ~[]E1, S2 ~[]E2, E1, E2 any](s1 S1, s2 S2, cmp func(E1, E2) int) int {
	for at := range min(len(s1), len(s2)) {
		if order := cmp(s1[at], s2[at]); order != 0 {
			return order
		}
	}
	return max(-1, min(len(s1)-len(s2), 1))
}

// BinarySearch returns where target is, or would go, in the sorted x, and whether it is there.
func BinarySearch[S ~[]E, E cmp.Ordered](x S, target E) (int, bool) {
	return BinarySearchFunc(x, target, cmp.Compare[E])
}

// BinarySearchFunc is BinarySearch with cmp to order an element and the target.
func BinarySearchFunc[S ~[]E, E, T any](x S, target T, cmp func(E, T) int) (int, bool) {
	first := 0
	for count := len(x); count > 0; {
		half := count / 2
		if cmp(x[first+half], target) < 0 {
			first += half + 1
			count -= half + 1
		} else {
			count = half
		}
	}
	return first, first < len(x) && cmp(x[first], target) == 0
}

// Min returns the least element, or NaN if there is one. It panics if x is empty.
func Min[S ~[]E, E cmp.Ordered](x S) E {
	least := head(x, "Min")
	for _, element := range x[1:] {
		least = min(least, element)
	}
	return least
}

// Max returns the greatest element, or NaN if there is one. It panics if x is empty.
func Max[S ~[]E, E cmp.Ordered](x S) E {
	greatest := head(x, "Max")
	for _, element := range x[1:] {
		greatest = max(greatest, element)
	}
	return greatest
}

// MinFunc returns the first of the least elements by cmp. It panics if x is empty.
func MinFunc[S ~[]E, E any](x S, cmp func(a, b E) int) E {
	least := head(x, "MinFunc")
	for _, element := range x[1:] {
		if cmp(element, least) < 0 {
			least = element
		}
	}
	return least
}

// MaxFunc returns the first of the greatest elements by cmp. It panics if x is empty.
func MaxFunc[S ~[]E, E any](x S, cmp func(a, b E) int) E {
	greatest := head(x, "MaxFunc")
	for _, element := range x[1:] {
		if cmp(element, greatest) > 0 {
			greatest = element
		}
	}
	return greatest
}

func head[E any](x []E, caller string) E {
	if len(x) == 0 {
		panic("slices." + caller + ": empty list")
	}
	return x[0]
}
