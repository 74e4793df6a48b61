// The generic standard library, on the program's own types.
package main

import (
	"cmp"
	"crypto/hkdf"
	"crypto/sha256"
	"errors"
	"fmt"
	"hash/maphash"
	"io/fs"
	"iter"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unique"
	"weak"
)

type Kelvin float64

type Sample struct {
	Group int
	name  string
}

type Samples []Sample

type RangeError struct{ Value float64 }

func (e *RangeError) Error() string { return fmt.Sprint("out of range: ", e.Value) }

// kept makes its argument escape, since the compiler gives other slices spare room on the stack.
var kept any

func show[S ~[]E, E any](s S) {
	kept = s
	fmt.Printf("%T %[1]v %d %t\n", s, cap(s), s == nil)
}

func try(f func()) {
	defer func() { fmt.Println("panic:", recover()) }()
	f()
}

func countdown(n int) iter.Seq[int] {
	return func(yield func(int) bool) {
		defer fmt.Println("countdown ends")
		for ; n > 0 && yield(n); n-- {
		}
	}
}

func sorting() {
	random := rand.New(rand.NewPCG(1, 2))
	var samples Samples
	for i := range 70 {
		samples = append(samples, Sample{random.IntN(4), fmt.Sprint(i)})
	}
	byGroup := func(a, b Sample) int { return cmp.Compare(a.Group, b.Group) }
	show(slices.SortedStableFunc(slices.Values(samples), byGroup)[:70:70])
	slices.SortFunc(samples, byGroup)
	show(slices.Clip(samples))
	fmt.Println(slices.BinarySearchFunc(samples, 2, func(s Sample, group int) int { return s.Group - group }))
	fmt.Println(slices.MaxFunc(samples, byGroup), slices.IsSortedFunc(samples, byGroup), len(slices.CompactFunc(samples, func(a, b Sample) bool { return a.Group == b.Group })))

	k := []Kelvin{3, Kelvin(math.NaN()), 0, Kelvin(math.Copysign(0, -1)), -1}
	fmt.Println(slices.Min(k), slices.Max(k[2:]), slices.Min(k[2:4]), slices.Index(k, k[1]), cmp.Or(0, k[3], k[0]))
	slices.Sort(k)
	show(k)
}

func editing() {
	s := slices.Grow([]int16{1, 2, 3}, 30)
	show(s)
	show(slices.Insert(s, 1, s[1:]...))
	show(slices.Insert(slices.Clip(s), 1, 7, 8, 9, 10, 11))
	show(slices.Replace(s, 0, 2, 5))
	show(slices.Delete(s, 0, 1))
	show(slices.Concat(s, s, nil, s))
	show(slices.Repeat([]string{"a", "b"}, 3))
	show(slices.Clone([]Sample(nil)))
	show(slices.Clone(make([]Sample, 11)))
	for part := range slices.Chunk([]int{1, 2, 3, 4, 5}, 2) {
		show(part)
	}
	try(func() { slices.Max([]int{}) })
	try(func() { _ = slices.Delete(s, 2, 9) })
	try(func() { _ = slices.Insert(s, -1, 0) })
	try(func() { rand.N(time.Duration(0)) })
}

func iterating() {
	lengths := map[string]Kelvin{}
	for word := range strings.FieldsSeq("the quick brown fox") {
		lengths[word] = Kelvin(len(word))
	}
	other := maps.Clone(lengths)
	maps.DeleteFunc(other, func(_ string, n Kelvin) bool { return n > 3 })
	fmt.Println(slices.Sorted(maps.Keys(lengths)), other, maps.Equal(other, lengths), maps.Collect(slices.All([]bool{true, false})))
	fmt.Println(slices.Collect(strings.SplitSeq("a,b", ",")))
	fmt.Printf("%T %T\n", strings.Lines(""), slices.Values(Samples{}))

	next, stop := iter.Pull(countdown(5))
	fmt.Println(next())
	fmt.Println(next())
	stop()
	fmt.Println(next())
	pair, stop := iter.Pull2(slices.Backward([]string{"x", "y"}))
	defer stop()
	for i, v, ok := pair(); ok; i, v, ok = pair() {
		fmt.Println(i, v)
	}
}

func others() {
	_, err := os.Open("/no/such/file")
	err = errors.Join(fmt.Errorf("fit: %w", &RangeError{2}), err)
	fmt.Println(errors.AsType[*RangeError](err))
	_, found := errors.AsType[*fs.PathError](err)
	fmt.Println(found, reflect.TypeFor[Samples](), reflect.TypeFor[error]().Kind())
	fmt.Println(reflect.TypeAssert[Kelvin](reflect.ValueOf(Kelvin(2))))

	once := sync.OnceValues(func() (Sample, error) { fmt.Println("once"); return Sample{Group: 1}, nil })
	fmt.Println(once())
	fmt.Println(once())
	var best atomic.Pointer[Sample]
	sample := &Sample{2, "two"}
	fmt.Println(best.Load(), best.CompareAndSwap(nil, sample), best.Load(), weak.Make(sample).Value() == sample)

	seed := maphash.MakeSeed()
	fmt.Println(unique.Make(*sample) == unique.Make(Sample{2, "two"}), unique.Make(*sample).Value(),
		maphash.Comparable(seed, *sample) == maphash.Comparable(seed, Sample{2, "two"}))
	fmt.Println(hkdf.Key(sha256.New, []byte("secret"), nil, "", 4))
}

func main() {
	sorting()
	editing()
	iterating()
	others()
}
