// Package nist reads the nonlinear regression problems of NIST's Statistical
// Reference Datasets, for the tests and the benchmark of package curve.
package nist

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/gmckernel/gmckernel/gmcstdlib/curve"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

// A Problem is one file: its data, NIST's two starts and the certified answer.
type Problem struct {
	Name           string
	Y              []float64
	X              [2][]float64 // the second predictor is Nelson's alone
	Starts         [2][]float64
	Params, StdErr []float64
	RSS            float64
}

// ReadAll reads the 27 files from a folder, in the order of their names.
func ReadAll(dir string) ([]Problem, error) {
	paths, err := filepath.Glob(filepath.Join(dir, "*.dat"))
	if err != nil || len(paths) != len(models)+1 {
		return nil, fmt.Errorf("%s has %d .dat files, not NIST's %d", dir, len(paths), len(models)+1)
	}
	problems := make([]Problem, len(paths))
	for i, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		problems[i] = parse(strings.TrimSuffix(filepath.Base(path), ".dat"), string(text))
	}
	return problems, nil
}

func parse(name, text string) Problem {
	const headerLines = 60
	p := Problem{Name: name}
	for i, line := range strings.Split(text, "\n") {
		var numbers []float64
		for field := range strings.FieldsSeq(line) {
			if x, err := strconv.ParseFloat(field, 64); err == nil {
				numbers = append(numbers, x)
			}
		}
		switch {
		case i >= headerLines && len(numbers) > 0:
			p.Y = append(p.Y, numbers[0])
			for j, x := range numbers[1:] {
				p.X[j] = append(p.X[j], x)
			}
		case strings.HasPrefix(strings.TrimSpace(line), fmt.Sprintf("b%d =", len(p.Params)+1)):
			p.Starts[0], p.Starts[1] = append(p.Starts[0], numbers[0]), append(p.Starts[1], numbers[1])
			p.Params, p.StdErr = append(p.Params, numbers[2]), append(p.StdErr, numbers[3])
		case strings.HasPrefix(line, "Residual Sum of Squares:"):
			p.RSS = numbers[0]
		}
	}
	return p
}

// Fit fits the problem's model.
func (p Problem) Fit(o curve.Options) (*curve.Result, error) {
	if p.X[1] == nil {
		return curve.Fit(models[p.Name], p.X[0], p.Y, o)
	}
	return curve.FitResiduals(func(b []float64) []float64 {
		residuals := make([]float64, len(p.Y))
		for i, y := range p.Y {
			residuals[i] = math.Log(y) - (b[0] - b[1]*p.X[0][i]*math.Exp(-b[2]*p.X[1][i]))
		}
		return residuals
	}, o)
}

// RoughBounds returns bounds that lie a random factor, uniform from 2 to 100,
// below and above each certified value.
func (p Problem) RoughBounds(rng *rand.Rand) []gmc.Bound {
	bounds := make([]gmc.Bound, len(p.Params))
	for i, value := range p.Params {
		a, b := value/(2+98*rng.Float64()), value*(2+98*rng.Float64())
		bounds[i] = gmc.Bound{Lo: min(a, b), Hi: max(a, b)}
	}
	return bounds
}

// Exact reports whether the certified RSS, and so the standard errors, lie
// below what double precision resolves. That is so for Lanczos1.
func (p Problem) Exact() bool { return p.RSS < 1e-20 }

// Reached reports whether rss is the certified one to 6 digits, or lower.
func (p Problem) Reached(rss float64) bool { return rss <= max(p.RSS*(1+1e-6), 1e-20) }

// Digits returns the fewest significant digits to which the values agree.
func Digits(got, want []float64) float64 {
	digits := 11.0 // as many as are certified
	for i := range want {
		digits = min(digits, -math.Log10(math.Abs(got[i]/want[i]-1)))
	}
	return digits
}
