package slices

// Clone returns a shallow copy of s, which is nil if s is.
func Clone[S ~[]E, E any](s S) (clone S) {
	if s != nil {
		clone = append(make(S, 0), s...)
	}
	return clone
}

// Clip returns s without its spare capacity.
func Clip[S ~[]E, E any](s S) S {
	size := len(s)
	return s[:size:size]
}

// Grow returns s with room for n more elements. It panics if n is negative.
func Grow[S ~[]E, E any](s S, n int) S {
	mustNotBeNegative(n)
	spare := cap(s) - len(s)
	if n <= spare {
		return s
	}
	return extend(s[:cap(s)], n-spare)[:len(s)]
}

// Insert returns s with v put in at position i.
func Insert[S ~[]E, E any](s S, i int, v ...E) S { return splice(s, i, s[i:], v) }

// Delete returns s without s[i:j], and zeroes the elements that this frees.
func Delete[S ~[]E, E any](s S, i, j int) S {
	removed := s[i:j:len(s)]
	return splice(s, i, s[i+len(removed):], nil)
}

// Replace returns s with v in place of s[i:j], and zeroes the elements that this frees.
func Replace[S ~[]E, E any](s S, i, j int, v ...E) S {
	removed := s[i:j]
	return splice(s, i, s[i+len(removed):], v)
}

// splice returns s[:at], then middle, then tail, which is the end of s. It reuses s if that has room.
func splice[S ~[]E, E any](s S, at int, tail S, middle []E) S {
	tailAt := at + len(middle)
	size := tailAt + len(tail)
	if size <= cap(s) {
		middle = Clone(middle) // it may be part of s
	}
	result := s[:at]
	if size > cap(s) {
		result = extend(result, size-at)
	}
	result = result[:size]
	copy(result[tailAt:], tail)
	copy(result[at:], middle)
	truncate(s, min(size, len(s)))
	return result
}

// DeleteFunc returns s without the elements that del picks, and zeroes those that this frees.
func DeleteFunc[S ~[]E, E any](s S, del func(E) bool) S {
	kept := 0
	for at, element := range s {
		if del(element) {
			continue
		}
		if kept != at {
			s[kept] = element
		}
		kept++
	}
	return truncate(s, kept)
}

// Compact keeps the first of each run of equal elements, and zeroes those that this frees.
func Compact[S ~[]E, E comparable](s S) S {
	return CompactFunc(s, func(a, b E) bool { return a == b })
}

// CompactFunc is Compact with eq to compare neighbours.
func CompactFunc[S ~[]E, E any](s S, eq func(E, E) bool) S {
	kept := min(1, len(s))
	for at := 1; at < len(s); at++ {
		if eq(s[at], s[at-1]) {
			continue
		}
		if kept != at {
			s[kept] = s[at]
		}
		kept++
	}
	return truncate(s, kept)
}

// Concat returns a new slice of all the elements of its arguments.
func Concat[S ~[]E, E any](slices ...S) (joined S) {
	total := 0
	for _, part := range slices {
		if total += len(part); total < 0 {
			panic("len out of range")
		}
	}
	joined = extend(joined, total)
	at := 0
	for _, part := range slices {
		at += copy(joined[at:], part)
	}
	return joined
}

// Repeat returns a new slice of count copies of x. It panics if count is negative.
func Repeat[S ~[]E, E any](x S, count int) S {
	mustNotBeNegative(count)
	size := len(x) * count
	if count > 0 && (size < 0 || size/count != len(x)) {
		panic("the result of (len(x) * count) overflows")
	}
	repeated := make(S, size)
	copy(repeated, x)
	for filled := len(x); filled < size && filled > 0; filled *= 2 {
		copy(repeated[filled:], repeated[:filled])
	}
	return repeated
}

// extend adds n zero elements in one append, whose growth rule then decides the capacity.
func extend[S ~[]E, E any](s S, n int) S { return append(s, make(S, n)...) }

func truncate[S ~[]E, E any](s S, size int) S {
	clear(s[size:])
	return s[:size]
}

func mustNotBeNegative(n int) {
	if n < 0 {
		panic("cannot be negative")
	}
}
