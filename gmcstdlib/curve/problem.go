package curve

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
)

// A problem is one call of Fit or FitResiduals.
type problem struct {
	Options
	monitor    *monitor
	provenance Provenance
	model      func(x float64, p []float64) float64 // nil in the residual form
	data       data

	bounds  []gmc.Bound // of every parameter, each with a name
	fixed   []float64   // every parameter, with the fixed ones filled in
	free    []parameter
	streams int // of random numbers, handed out so far
}

func newProblem(ctx context.Context, o Options) (*problem, error) {
	if err := o.validate(); err != nil {
		return nil, err
	}
	p := &problem{Options: o, provenance: newProvenance(o, host.From(ctx).Source)}
	p.Confidence = cmp.Or(o.Confidence, 0.95)
	for i := range max(len(o.Bounds), len(o.Start)) {
		b, start := gmc.Bound{Lo: math.Inf(-1), Hi: math.Inf(1)}, math.NaN()
		if len(o.Bounds) > 0 {
			b = o.Bounds[i]
		}
		if len(o.Start) > 0 {
			start = o.Start[i]
		}
		b.Name = cmp.Or(b.Name, "p["+strconv.Itoa(i)+"]")
		p.bounds, p.fixed = append(p.bounds, b), append(p.fixed, b.Lo)
		if b.Lo < b.Hi {
			p.free = append(p.free, newParameter(b, i, start))
		}
	}
	p.monitor = newMonitor(ctx, &p.Options)
	return p, nil
}

func (p *problem) checkRows(rows int) error {
	switch k := len(p.free); {
	case rows < k:
		return fmt.Errorf("%d rows cannot determine %d parameters; add data, or fix parameters with Lo == Hi", rows, k)
	case k > 0 && rows > maxDerivatives/k:
		return fmt.Errorf("%d rows times %d parameters is more than the limit of %d", rows, k, maxDerivatives)
	}
	return nil
}

// first returns the point to try first.
func (p *problem) first() []float64 {
	x := make([]float64, len(p.free))
	for j := range x {
		x[j] = p.free[j].first()
	}
	return x
}

// expand returns all parameters, given the free ones.
func (p *problem) expand(x []float64) []float64 { return p.spread(x, slices.Clone(p.fixed)) }

// spread puts a value for each free parameter in its place among all.
func (p *problem) spread(values, all []float64) []float64 {
	for j, v := range p.free {
		all[v.index] = values[j]
	}
	return all
}

// evals may be called only while no worker runs.
func (p *problem) evals() int { return p.monitor.state.Evals }

// allowance returns how many evaluations MaxEvals still allows.
func (p *problem) allowance() int {
	return cmp.Or(p.MaxEvals, math.MaxInt/2) - p.evals()
}

// reserveStreams returns the first of n unused streams of random numbers.
func (p *problem) reserveStreams(n int) int {
	p.streams += n
	return p.streams - n
}

func (p *problem) stream(i int) *rand.Rand {
	var key [32]byte
	for b := range 8 {
		key[b], key[8+b] = byte(p.Seed>>(8*b)), byte(uint64(i)>>(8*b))
	}
	return rand.New(rand.NewChaCha8(key))
}
