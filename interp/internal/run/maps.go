package run

import (
	"reflect"
	"sync"
	"unicode/utf8"
)

// The runtime ends the process when it sees a map written by two goroutines at once. A race in a
// cell is a bug, but must not cost the session, so each access takes one of these locks.
var mapLocks [61]sync.RWMutex

func lockOf(m reflect.Value) *sync.RWMutex { return &mapLocks[m.Pointer()/16%uintptr(len(mapLocks))] }

// WithMap calls write while no cell is using the map.
func WithMap(m reflect.Value, write func()) {
	lock := lockOf(m)
	lock.Lock()
	defer lock.Unlock()
	write()
}

// MakeMap returns the op of make for a map. The hint is negative if there is none.
func MakeMap(to, hint int) func(*Frame) {
	return func(fr *Frame) {
		size := 0
		if hint >= 0 {
			size = min(max(fr.integer(hint), 0), 1<<20)
		}
		fr.values[to].Set(reflect.MakeMapWithSize(fr.typeOf(to), size))
	}
}

// Lookup returns the op of m[key]. The register ok may be negative.
func Lookup(to, ok, m, key int) func(*Frame) {
	return func(fr *Frame) {
		lock := lockOf(fr.values[m])
		lock.RLock()
		defer lock.RUnlock()
		v := fr.values[m].MapIndex(fr.values[key])
		if v.IsValid() {
			fr.values[to].Set(v)
		} else {
			fr.clear(to)
		}
		if ok >= 0 {
			*at[bool](fr, ok) = v.IsValid()
		}
	}
}

// MapUpdate returns the op of m[key] = value.
func MapUpdate(m, key, value int) func(*Frame) {
	return func(fr *Frame) {
		WithMap(fr.values[m], func() { fr.values[m].SetMapIndex(fr.values[key], fr.values[value]) })
	}
}

// An Iterator is the state of a range over a map or a string.
type Iterator struct {
	entries *reflect.MapIter
	lock    *sync.RWMutex
	text    string
	offset  int
}

// Range returns an op that starts the Iterator in a register.
func Range(to, over int) func(*Frame) {
	return func(fr *Frame) {
		if v := fr.values[over]; v.Kind() == reflect.String {
			*at[Iterator](fr, to) = Iterator{text: v.String()}
		} else {
			*at[Iterator](fr, to) = Iterator{entries: reflect.ValueOf(v.Interface()).MapRange(), lock: lockOf(v)}
		}
	}
}

// NextEntry returns the op of a step over a map. The registers key and value may be negative.
func NextEntry(ok, key, value, iterator int) func(*Frame) {
	return func(fr *Frame) {
		it := at[Iterator](fr, iterator)
		it.lock.RLock()
		defer it.lock.RUnlock()
		more := it.entries.Next()
		if *at[bool](fr, ok) = more; more && key >= 0 {
			fr.values[key].SetIterKey(it.entries)
		}
		if more && value >= 0 {
			fr.values[value].SetIterValue(it.entries)
		}
	}
}

// NextRune is like [NextEntry] for a string.
func NextRune(ok, key, value, iterator int) func(*Frame) {
	return func(fr *Frame) {
		it := at[Iterator](fr, iterator)
		r, size := utf8.DecodeRuneInString(it.text[it.offset:])
		if *at[bool](fr, ok) = size > 0; key >= 0 {
			*at[int](fr, key) = it.offset
		}
		if it.offset += size; value >= 0 {
			*at[rune](fr, value) = r
		}
	}
}
