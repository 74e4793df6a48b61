package overlay_test

import (
	"crypto/hkdf"
	"crypto/pbkdf2"
	"crypto/sha256"
	"errors"
	"fmt"
	"hash"
	"hash/maphash"
	"io/fs"
	"math/rand/v2"
	"reflect"
	"runtime"
	"sync"
	"testing"

	ouratomic "github.com/gmckernel/gmckernel/gmcstdlib/internal/overlay/atomic"
	ourerrors "github.com/gmckernel/gmckernel/gmcstdlib/internal/overlay/errors"
	ourhkdf "github.com/gmckernel/gmckernel/gmcstdlib/internal/overlay/hkdf"
	ourmaphash "github.com/gmckernel/gmckernel/gmcstdlib/internal/overlay/maphash"
	ourpbkdf2 "github.com/gmckernel/gmckernel/gmcstdlib/internal/overlay/pbkdf2"
	ourrand "github.com/gmckernel/gmckernel/gmcstdlib/internal/overlay/rand"
	ourreflect "github.com/gmckernel/gmckernel/gmcstdlib/internal/overlay/reflect"
	oursync "github.com/gmckernel/gmckernel/gmcstdlib/internal/overlay/sync"
	ourunique "github.com/gmckernel/gmckernel/gmcstdlib/internal/overlay/unique"
	ourweak "github.com/gmckernel/gmckernel/gmcstdlib/internal/overlay/weak"
)

func either[T any](c *trial, values ...T) T { return values[len(c.array)%len(values)] }

func TestSmallOverlaysAreLikeTheRealOnes(t *testing.T) {
	missing := &fs.PathError{Op: "open", Err: fs.ErrNotExist}
	same(t, errors.AsType[*fs.PathError], ourerrors.AsType[*fs.PathError], func(c *trial, f func(error) (*fs.PathError, bool)) any {
		return pair(f(either[error](c, nil, missing, fs.ErrClosed, errors.Join(fs.ErrClosed, fmt.Errorf("%w", missing)))))
	})
	same(t, rand.N[int8], ourrand.N[int8], func(c *trial, f func(int8) int8) any {
		n := f(int8(c.i))
		return 0 <= n && int(n) < c.i
	})
	same(t, reflect.TypeFor[error], ourreflect.TypeFor[error], func(_ *trial, f func() reflect.Type) any { return f().String() })
	same(t, reflect.TypeAssert[int], ourreflect.TypeAssert[int], func(c *trial, f func(reflect.Value) (int, bool)) any {
		return pair(f(either(c, reflect.Value{}, reflect.ValueOf(c.i), reflect.ValueOf(c.x), reflect.ValueOf(*c).FieldByName("i"))))
	})
	same(t, sync.OnceValue[float64], oursync.OnceValue[float64], func(c *trial, f func(func() float64) func() float64) any {
		get := f(func() float64 { c.picks(1); return c.s[c.i] })
		defer get()
		return get()
	})
	same(t, sync.OnceValues[int, bool], oursync.OnceValues[int, bool], func(c *trial, f func(func() (int, bool)) func() (int, bool)) any {
		get := f(func() (int, bool) { return c.i, c.picks(1) })
		return pair(pair(get()), pair(get()))
	})
}

func TestKeysAreLikeTheRealOnes(t *testing.T) {
	type hasher = func() hash.Hash
	secret, salt := []byte("secret"), []byte("salt")
	same(t, hkdf.Extract[hash.Hash], ourhkdf.Extract[hash.Hash], func(_ *trial, f func(hasher, []byte, []byte) ([]byte, error)) any {
		return fmt.Sprint(f(sha256.New, secret, salt))
	})
	same(t, hkdf.Expand[hash.Hash], ourhkdf.Expand[hash.Hash], func(c *trial, f func(hasher, []byte, string, int) ([]byte, error)) any {
		return fmt.Sprint(f(sha256.New, secret, "info", c.i))
	})
	same(t, hkdf.Key[hash.Hash], ourhkdf.Key[hash.Hash], func(c *trial, f func(hasher, []byte, []byte, string, int) ([]byte, error)) any {
		return fmt.Sprint(f(sha256.New, secret, salt, "info", c.i))
	})
	same(t, pbkdf2.Key[hash.Hash], ourpbkdf2.Key[hash.Hash], func(c *trial, f func(hasher, string, []byte, int, int) ([]byte, error)) any {
		return fmt.Sprint(f(sha256.New, "password", salt, 2, c.i))
	})
}

func TestAtomicPointer(t *testing.T) {
	var p, q ouratomic.Pointer[int]
	a, b := new(1), new(2)
	if p.Load() != nil || p.CompareAndSwap(a, b) || !p.CompareAndSwap(nil, a) || p.CompareAndSwap(nil, b) || p.Swap(nil) != a ||
		!p.CompareAndSwap(nil, b) || p.Load() != b || q.Swap(a) != nil {
		t.Error("a Pointer lost track of its value")
	}
}

func TestIdentityOverlays(t *testing.T) {
	type point struct{ x, y float64 }
	if h := ourunique.Make(point{1, 2}); h != ourunique.Make(point{1, 2}) || h == ourunique.Make(point{2, 1}) || h.Value() != (point{1, 2}) {
		t.Error("handles do not follow their values")
	}
	if ourunique.Make[any](nil).Value() != nil {
		t.Error("the handle of nil has a value")
	}

	seed := maphash.MakeSeed()
	var written maphash.Hash
	empty := written.Sum64()
	ourmaphash.WriteComparable(&written, point{1, 2})
	if h := ourmaphash.Comparable(seed, point{1, 2}); h != ourmaphash.Comparable(seed, point{1, 2}) || h == ourmaphash.Comparable(seed, point{}) || written.Sum64() == empty {
		t.Error("hashes do not follow their values")
	}

	strong := new([100]int)
	w := ourweak.Make(strong)
	runtime.GC()
	if w.Value() != strong || w != ourweak.Make(strong) || ourweak.Make[int](nil).Value() != nil {
		t.Error("a weak pointer lost its target")
	}
	runtime.GC()
	if w.Value() != nil {
		t.Error("a weak pointer kept its target alive")
	}
}
