package curve_test

import (
	"math/rand/v2"
	"testing"

	"github.com/gmckernel/gmckernel/gmcstdlib/curve"
	"github.com/gmckernel/gmckernel/internal/nist"
	"github.com/gmckernel/gmckernel/internal/testenv"
)

func nistProblems(t *testing.T) []nist.Problem {
	problems, err := nist.ReadAll(testenv.Shared(t, "data/nist"))
	if err != nil {
		t.Fatal(err)
	}
	return problems
}

func TestNISTFromBothStarts(t *testing.T) {
	for _, p := range nistProblems(t) {
		for i, start := range p.Starts {
			res, err := p.Fit(curve.Options{Start: start})
			if err != nil {
				t.Fatal(err)
			}
			params, errors := nist.Digits(res.Params, p.Params), nist.Digits(res.StdErr, p.StdErr)
			if !(params >= 6) || !(errors >= 3) && !p.Exact() || len(res.Undetermined) > 0 {
				t.Errorf("%s, start %d: parameters to %.1f digits and errors to %.1f\n%v", p.Name, i+1, params, errors, res)
			}
		}
	}
}

func TestNISTFromRoughBounds(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var missed []string
	for _, p := range nistProblems(t) {
		res, err := p.Fit(curve.Options{Bounds: p.RoughBounds(rng)})
		if err != nil {
			t.Fatal(err)
		}
		if !p.Reached(res.RSS) {
			missed = append(missed, p.Name)
		}
	}
	if len(missed) > 2 {
		t.Errorf("missed the certified RSS of %v", missed)
	}
}
