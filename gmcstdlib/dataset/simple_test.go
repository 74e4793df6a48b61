package dataset

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestScaledRoundsAsStrconvDoes(t *testing.T) {
	rng, quick := rand.New(rand.NewPCG(1, 2)), 0
	for range 100_000 {
		mantissa, power := rng.Uint64()>>rng.IntN(16), rng.IntN(30)-24
		if rng.IntN(2) == 0 { // at or beside the midpoint of two float64s
			power = -1 - rng.IntN(3)
			mantissa = (1<<53|rng.Uint64N(1<<53)|1)*uint64(powersOfTen[-power]) + rng.Uint64N(3) - 1
		}
		got, ok := scaled(mantissa, power)
		if !ok {
			continue
		}
		quick++
		number := fmt.Sprint(mantissa, "e", power)
		if want, err := strconv.ParseFloat(number, 64); err != nil || got != want {
			t.Fatalf("%s is read as %v, not %v (%v)", number, got, want, err)
		}
	}
	if quick < 50_000 {
		t.Errorf("only %d numbers took the quick way", quick)
	}
}
