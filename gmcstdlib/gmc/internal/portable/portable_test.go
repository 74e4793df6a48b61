package portable

import (
	"math"
	"testing"
)

func TestExpAndLogAgreeWithTheStandardOnes(t *testing.T) {
	rng := NewRand(1, 0)
	for range 10_000 {
		x := 700 * rng.Signed()
		if got, want := Exp(x), math.Exp(x); math.Abs(got-want) > 1e-15*want {
			t.Fatalf("Exp(%v) is %v, not %v", x, got, want)
		}
		y := math.Exp(x * rng.Float64() * rng.Float64())
		if got, want := Log(y), math.Log(y); math.Abs(got-want) > 1e-15*math.Abs(want) {
			t.Fatalf("Log(%v) is %v, not %v", y, got, want)
		}
	}
	if Exp(0) != 1 || Log(1) != 0 || Exp(-800) != 0 || !math.IsInf(Exp(800), 1) || !math.IsNaN(Log(-1)) {
		t.Error("a special case is wrong")
	}
}

func TestNeighbouringSeedsAndStreamsAreUnrelated(t *testing.T) {
	const n = 10_000
	var bySeed, byStream float64
	for i := range uint64(n) {
		bySeed += NewRand(i, 0).Signed() * NewRand(i+1, 0).Signed()
		byStream += NewRand(0, i).Signed() * NewRand(0, i+1).Signed()
	}
	if limit := 4 * math.Sqrt(n) / 3; math.Abs(bySeed) > limit || math.Abs(byStream) > limit {
		t.Errorf("the first draws are correlated: %v and %v, against a limit of %v", bySeed, byStream, limit)
	}
}
