package curve

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// data is the rows of a fit. sigma is nil if the rows are not weighted.
type data struct {
	x, y, sigma []float64
	dropped     []int
}

// newData checks and copies the user's rows.
func newData(xs, ys []float64, o *Options) (data, error) {
	var d data
	switch {
	case len(xs) != len(ys):
		return d, fmt.Errorf("xs has %d values but ys has %d", len(xs), len(ys))
	case len(xs) == 0:
		return d, errors.New("xs and ys are empty")
	case len(o.Sigma) > 0 && len(o.Sigma) != len(ys):
		return d, fmt.Errorf("Options.Sigma has %d values but ys has %d", len(o.Sigma), len(ys))
	}
	all := data{x: xs, y: ys, sigma: o.Sigma}
	kept := make([]int, 0, len(xs))
	var dropped []int
	largest := 0.0
	for i := range xs {
		switch sigma := all.sigmaAt(i); {
		case math.IsNaN(xs[i]) || math.IsNaN(ys[i]) || math.IsNaN(sigma):
			dropped = append(dropped, i)
		case !finite(xs[i]) || !finite(ys[i]):
			return d, fmt.Errorf("xs[%d] is %v and ys[%d] is %v; both must be finite", i, xs[i], i, ys[i])
		case !usableSigma(sigma):
			return d, sigmaError(i, sigma)
		default:
			kept = append(kept, i)
			largest = max(largest, math.Abs(ys[i]/sigma))
		}
	}
	switch {
	case len(dropped) > 0 && !o.DropMissing:
		return d, fmt.Errorf("%d of %d rows have a missing value (NaN), at index %s; set Options.DropMissing to fit without them",
			len(dropped), len(xs), listRows(dropped))
	case len(kept) == 0:
		return d, fmt.Errorf("all %d rows have a missing value (NaN)", len(xs))
	case largest > 1e120 || largest < 1e-120 && largest > 0:
		return d, fmt.Errorf("ys reach %.3g, too far from 1 for their squares to be summed; change their unit", largest)
	}
	d = all.pick(kept)
	d.dropped = dropped
	return d, nil
}

func usableSigma(sigma float64) bool { return sigma > 0 && finite(sigma) }

func sigmaError(i int, sigma float64) error {
	return fmt.Errorf("Options.Sigma[%d] is %v; a standard deviation must be positive and finite", i, sigma)
}

func (d data) sigmaAt(i int) float64 {
	if len(d.sigma) == 0 {
		return 1
	}
	return d.sigma[i]
}

func (d data) pick(rows []int) data {
	from := func(column []float64) []float64 {
		if len(column) == 0 {
			return nil
		}
		picked := make([]float64, len(rows))
		for i, row := range rows {
			picked[i] = column[row]
		}
		return picked
	}
	return data{x: from(d.x), y: from(d.y), sigma: from(d.sigma)}
}

// sample returns one random row from each of n equal stretches of the data. A
// fixed stride would alias periodic data.
func (d data) sample(n int, rng *rand.Rand) data {
	rows := make([]int, n)
	for i := range rows {
		from, to := i*len(d.x)/n, (i+1)*len(d.x)/n
		rows[i] = from + rng.IntN(to-from)
	}
	return d.pick(rows)
}

// objective returns the weighted residuals of a model on these rows.
func (d data) objective(model func(float64, []float64) float64) *objective {
	weighted := slices.Clone(d.y)
	d.weigh(weighted)
	return &objective{rows: len(d.x), x: d.x, share: 1, size: norm(weighted), fill: func(p, arg, residuals []float64) error {
		for i, x := range d.x {
			copy(arg, p) // the model may overwrite it
			residuals[i] = d.y[i] - model(x, arg)
		}
		d.weigh(residuals)
		return nil
	}}
}

func (d data) weigh(residuals []float64) {
	for i, sigma := range d.sigma {
		residuals[i] /= sigma
	}
}

// listRows spells out the first few indices.
func listRows(rows []int) string {
	const shown = 8
	var items []string
	for _, row := range rows[:min(len(rows), shown)] {
		items = append(items, strconv.Itoa(row))
	}
	if len(rows) > shown {
		items = append(items, "…")
	}
	return strings.Join(items, ", ")
}
