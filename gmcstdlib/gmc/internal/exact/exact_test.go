package exact

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
)

func roundTrip[T any](t *testing.T, v T) (back T) {
	t.Helper()
	data, err := Append(nil, v)
	if err != nil || !json.Valid(data) {
		t.Fatalf("%.200s: %v", data, err)
	}
	if err := Unmarshal(data, &back); err != nil {
		t.Fatal(err)
	}
	return back
}

func TestFloatsKeepEveryBit(t *testing.T) {
	numbers := []float64{
		0, math.Copysign(0, -1), math.NaN(), -math.NaN(), math.Inf(1), math.Inf(-1), 1e-4, 1e15, 0.1,
		math.MaxFloat64, math.SmallestNonzeroFloat64, math.Float64frombits(0xfff8_0000_0000_0000),
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		numbers = append(numbers, math.Float64frombits(rng.Uint64()), rng.NormFloat64())
	}
	for i, back := range roundTrip(t, numbers) {
		if math.Float64bits(back) != math.Float64bits(numbers[i]) {
			t.Errorf("%x came back as %x", math.Float64bits(numbers[i]), math.Float64bits(back))
		}
	}
}

type sample struct {
	Texts       []string
	Nil, Empty  []int
	Seed        uint64
	Least       int64
	Some, None  *float64
	Named       map[string]bool
	Pair        [2]int8
	Constraints []func()
}

func TestOtherValuesComeBackAlike(t *testing.T) {
	want := sample{
		Texts: []string{"", "NaN", "a\"b\\c\n\x00", "<ü>\u2028", "\xff\xfe"}, Empty: []int{}, Seed: math.MaxUint64, Least: math.MinInt64,
		Some: new(0.0), Named: map[string]bool{"b": true, "a": false}, Pair: [2]int8{-1, 1}, Constraints: make([]func(), 2),
	}
	if got := roundTrip(t, want); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestMisfitsAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		``:                          "empty",
		`{"X":[1,2`:                 "truncated",
		`{"X":[],"N":1}}`:           "more after",
		`{"X":[]}`:                  "N: the field is missing",
		`{"X":[],"N":1,"M":2}`:      `"M": there is no such field`,
		`{"X":[1,"two"],"N":1}`:     `X[1]: "two" is not a valid float64`,
		`{"X":[null],"N":1}`:        "X[0]: null",
		`{"X":[1e999],"N":1}`:       "X[0]",
		`{"X":["NaN:0"],"N":1}`:     "X[0]",
		`{"X":[],"N":1.5}`:          "N: 1.5 is not a valid int",
		strings.Repeat("[", 20_000): "not valid JSON",
	} {
		v := struct {
			X []float64
			N int
		}{N: 9}
		if err := Unmarshal([]byte(text), &v); err == nil || !strings.Contains(err.Error(), want) || v.N != 9 || v.X != nil {
			t.Errorf("%.40s gave %+v and %v; want an error with %q", text, v, err, want)
		}
	}
}

func TestCycleIsAnError(t *testing.T) {
	type link struct{ Next *link }
	l := new(link)
	l.Next = l
	if _, err := Append(nil, l); err == nil {
		t.Error("no error")
	}
}
