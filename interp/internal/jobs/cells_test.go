package jobs

import (
	"math"
	"os"
	"strings"
	"time"
)

// This file stands for a notebook: the tests' host calls its functions slowly, and also gives its
// text to the compiler. A trap springs only near the optimum, where the slow calls never get to.

// compiled is true in a worker.
var compiled bool

func cellFuncs(data []byte) ([]any, error) { //nolint:unused // workers call it
	compiled = true
	var funcs []any
	for _, name := range strings.Fields(string(data)) {
		funcs = append(funcs, notebook[name])
	}
	return funcs, nil
}

func rastrigin(x []float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += float64(v*v) + 10 - float64(10*math.Cos(2*math.Pi*v))
	}
	return sum
}

func trapped(trap func(x []float64) float64) func([]float64) float64 {
	return func(x []float64) float64 {
		if f := rastrigin(x); f > 1e-6 {
			return f
		}
		return trap(x)
	}
}

var notebook = map[string]any{
	"rastrigin": rastrigin,
	"above":     func(x []float64) float64 { return 1 - x[0] },
	"decay":     func(t float64, p []float64) float64 { return p[0] * math.Exp(-p[1]*t) },
	"panics":    trapped(func(x []float64) float64 { return x[4] }),
	"exits":     trapped(func([]float64) float64 { os.Exit(3); return 0 }),
	"hangs":     trapped(func([]float64) float64 { time.Sleep(time.Hour); return 0 }),
	"differsLate": trapped(func([]float64) float64 {
		if compiled {
			return -1
		}
		return 0
	}),
	"differs": func(x []float64) float64 {
		if compiled {
			return math.Nextafter(rastrigin(x), 0)
		}
		return rastrigin(x)
	},
	// A worker waits while the file $HOLD exists, so that a test can catch it at work.
	"lingers": func(x []float64) float64 {
		for hold := os.Getenv("HOLD"); compiled && hold != ""; time.Sleep(20 * time.Millisecond) {
			if _, err := os.Stat(hold); err != nil {
				break
			}
		}
		return rastrigin(x)
	},
}
