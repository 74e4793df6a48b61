package bench

import (
	"math"
	"sync"
	"time"
)

// Rate is a share of successes, with its 95% confidence interval by Wilson's
// score method. Value, Lo and Hi are NaN if there is no trial to judge.
type Rate struct {
	Successes, Trials int
	Value, Lo, Hi     float64
}

func newRate(successes, trials int) Rate {
	if trials == 0 {
		return Rate{0, 0, none, none, none}
	}
	const z = 1.959963984540054 // the normal distribution's 97.5th percentile
	n, k := float64(trials), float64(successes)
	centre, reach := (k+z*z/2)/(n+z*z), z*math.Sqrt(k*(n-k)/n+z*z/4)/(n+z*z)
	rate := Rate{successes, trials, k / n, centre - reach, centre + reach}
	if successes == 0 {
		rate.Lo = 0
	}
	if successes == trials {
		rate.Hi = 1
	}
	return rate
}

// Timing holds what differs between two calls with the same options. The times
// are means over the trials, by the clock, so a busy machine lengthens them.
type Timing struct {
	Seconds float64
	// Shekels is the paper's unit: the time of 1000 evaluations of S5 at
	// (4, 4, 4, 4), measured on the machine that made the trial.
	Shekels    float64
	Efficiency float64 // evaluations per shekel
}

func timingOf[T any](trials []*timed[T]) Timing {
	seconds, shekels, evals := 0.0, 0.0, 0
	for _, t := range trials {
		seconds, shekels, evals = seconds+t.Seconds, shekels+t.Shekels, evals+t.Evals
	}
	timing := Timing{ratio(seconds, len(trials)), ratio(shekels, len(trials)), none}
	if shekels > 0 {
		timing.Efficiency = float64(evals) / shekels
	}
	return timing
}

type stopwatch struct{ began time.Time }

func startWatch() stopwatch { return stopwatch{time.Now()} }

func (w stopwatch) read() (seconds, shekels float64) {
	seconds = time.Since(w.began).Seconds()
	return seconds, seconds / shekelSeconds()
}

// shekelSeconds takes the best of a few rounds, each long enough for a coarse clock.
var shekelSeconds = sync.OnceValue(func() float64 {
	f, x, best := paperProblem("S5").F, all(4, 4), math.Inf(1)
	for range 5 {
		began, thousands := time.Now(), 0
		for ; time.Since(began) < 200*time.Microsecond; thousands++ {
			for range 1000 {
				f(x)
			}
		}
		best = min(best, time.Since(began).Seconds()/float64(thousands))
	}
	return best
})
