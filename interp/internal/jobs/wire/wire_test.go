package wire

import (
	"bytes"
	"math"
	"reflect"
	"strings"
	"testing"
)

type sample struct {
	Floats      []float64
	empty, none []int
	Bytes       []byte
	table       map[string][2]int8
	Next        *sample
	F           func(int) int
	z           complex128
	ok          bool
}

func TestRoundTripIsExact(t *testing.T) {
	double := func(n int) int { return 2 * n }
	in := sample{
		Floats: []float64{math.Float64frombits(0x7ff8000000000123), math.Inf(-1), math.Copysign(0, -1), 5e-324},
		empty:  []int{}, none: nil, Bytes: []byte{0, 255}, table: map[string][2]int8{"a": {-1, 2}, "b": {}, "c": {3}},
		Next: &sample{F: double}, z: 1 - 2i, ok: true,
	}
	number := func(fn any) (int, error) {
		if Identity(fn) != Identity(double) {
			t.Error("a function lost its identity")
		}
		return 1, nil
	}
	data, err := Encode(&in, number)
	if err != nil {
		t.Fatal(err)
	}
	var out sample
	if err := Decode(data, &out, []any{nil, double}); err != nil {
		t.Fatal(err)
	}
	for range 10 {
		if again, _ := Encode(&out, number); !bytes.Equal(again, data) {
			t.Fatal("equal values gave different bytes")
		}
	}
	for i, f := range in.Floats {
		if math.Float64bits(out.Floats[i]) != math.Float64bits(f) {
			t.Errorf("float %d changed its bits", i)
		}
	}
	if out.Next.F(4) != 8 {
		t.Error("wrong function")
	}
	in.Floats, out.Floats, in.Next.F, out.Next.F = nil, nil, nil, nil
	if !reflect.DeepEqual(in, out) {
		t.Errorf("got %+v, want %+v", out, in)
	}
	for n := range data {
		if Decode(data[:n], new(sample), []any{nil, double}) == nil {
			t.Errorf("the first %d bytes were accepted", n)
		}
	}
}

func TestRefusals(t *testing.T) {
	cycle := &sample{}
	cycle.Next = cycle
	for want, pointer := range map[string]any{"nested": cycle, "chan int": new(make(chan int)), "func(int) int": &sample{F: func(int) int { return 0 }}} {
		if _, err := Encode(pointer, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestDamagedFramesAreRefused(t *testing.T) {
	var buffer bytes.Buffer
	if err := Write(&buffer, new("some text")); err != nil {
		t.Fatal(err)
	}
	frame := buffer.Bytes()
	var text string
	if n, err := Read(bytes.NewReader(frame), &text); err != nil || n != len(frame) || text != "some text" {
		t.Fatalf("got %d, %v, %q", n, err, text)
	}
	for i := range frame {
		damaged := bytes.Clone(frame)
		damaged[i] ^= 0x40
		if _, err := Read(bytes.NewReader(damaged), new(string)); err == nil {
			t.Errorf("a change of byte %d went unnoticed", i)
		}
		if _, err := Read(bytes.NewReader(frame[:i]), new(string)); err == nil {
			t.Errorf("a cut at byte %d went unnoticed", i)
		}
	}
}
