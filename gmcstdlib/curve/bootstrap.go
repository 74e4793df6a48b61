package curve

import (
	"math"
	"slices"
)

// bootstrap fits resampled data sets, each from the best fit. It returns nil if
// there is nothing to resample, or fewer than two fits were made.
func (f *finished) bootstrap(res *Result) *Bootstrap {
	if f.uncertainty == nil || res.DOF == 0 {
		return nil
	}
	noise := f.noise(res.DOF)
	f.monitor.update(func() { f.monitor.state.Runs = f.Bootstrap })
	samples := make([][]float64, f.Bootstrap)
	first := f.reserveStreams(f.Bootstrap)
	f.newTeam(f.objective).each(f.Bootstrap, math.MaxInt, func(s *solver, i int) {
		if s.spent() {
			return
		}
		rng := f.stream(first + i)
		shift := make([]float64, len(noise))
		for row, r := range f.residuals {
			shift[row] = noise[rng.IntN(len(noise))] - r
		}
		s.objective = f.objective.shiftedBy(shift)
		if end := s.descend(f.x, plan{iterations: longDescent, bar: math.Inf(1)}); !s.spent() {
			samples[i] = f.expand(end.x)
			f.monitor.update(func() { f.monitor.state.RunsDone++ })
		}
	})
	b := &Bootstrap{Samples: slices.DeleteFunc(samples, func(p []float64) bool { return p == nil })}
	if len(b.Samples) < 2 {
		return nil
	}
	for i := range res.Params {
		deviation, interval := b.spread(i, res.Confidence)
		if math.IsInf(res.StdErr[i], 1) { // its fits stay where they began
			deviation, interval = res.StdErr[i], res.Intervals[i]
		}
		b.StdErr, b.Intervals = append(b.StdErr, deviation), append(b.Intervals, interval)
	}
	return b
}

// noise returns the values to resample: the residuals, enlarged by what the fit
// has absorbed, and centred.
func (f *finished) noise(dof int) []float64 {
	noise := slices.Clone(f.residuals)
	n := float64(len(noise))
	if f.objective.loss == Squares { // a robust fit's are centred in its own sense; their mean is the outliers'
		mean := 0.0
		for _, r := range noise {
			mean += r / n
		}
		for i := range noise {
			noise[i] -= mean
		}
	}
	divide(noise, math.Sqrt(float64(dof)/n))
	return noise
}

// shiftedBy returns the objective of other data, whose residuals differ by shift.
func (o *objective) shiftedBy(shift []float64) *objective {
	shifted := *o
	shifted.share = 0
	shifted.fill = func(p, arg, residuals []float64) error {
		err := o.fill(p, arg, residuals)
		addScaled(residuals, 1, shift)
		return err
	}
	return &shifted
}

// spread returns the standard deviation and the percentile interval of parameter i.
func (b *Bootstrap) spread(i int, confidence float64) (float64, Interval) {
	values := make([]float64, len(b.Samples))
	n := float64(len(values))
	mean := 0.0 // relative to the first, so that a constant has exactly no spread
	for s, sample := range b.Samples {
		values[s] = sample[i]
		mean += (sample[i] - values[0]) / n
	}
	mean += values[0]
	slices.Sort(values)
	interval := Interval{quantile(values, (1-confidence)/2), quantile(values, (1+confidence)/2)}
	for s := range values {
		values[s] -= mean
	}
	return norm(values) / math.Sqrt(n-1), interval
}
