// Command optimizers is the Go side of compare.py. It reads
// one JSON task a line and writes one JSON answer a line.
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"github.com/gmckernel/gmckernel/gmcstdlib/bench"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

type task struct {
	Do       string // "describe", "evaluate", "bare", or the name of a method
	Suite    string // "bbob", "paper", "cluster" or "plain"
	Name     string
	Number   int // of the BBOB function, or of atoms
	Dim      int
	Instance int // also the seed
	Budget   int
	Gap      float64 // how near to the optimum counts as reaching it; 0 for no target
	Points   [][]float64
}

func main() {
	if err := serve(os.Stdin, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "optimizers:", err)
		os.Exit(1)
	}
}

func serve(in io.Reader, out io.Writer) error {
	decoder, encoder := json.NewDecoder(in), json.NewEncoder(out)
	for {
		var t task
		if err := decoder.Decode(&t); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		answer, err := t.answer()
		if err != nil {
			return err
		}
		if err := encoder.Encode(answer); err != nil {
			return err
		}
	}
}

func (t task) answer() (any, error) {
	p, err := t.problem()
	if err != nil {
		return nil, err
	}
	switch t.Do {
	case "describe":
		return t.describe(p)
	case "bare":
		return t.callOnly(p), nil
	case "evaluate":
		values := make([]float64, len(t.Points))
		for i, x := range t.Points {
			values[i] = p.F(x)
		}
		return values, nil
	}
	for _, method := range []gmc.Method{gmc.Auto, gmc.Guided, gmc.Paper} {
		if method.String() == t.Do {
			return t.solve(p, method)
		}
	}
	return nil, fmt.Errorf("unknown request %q", t.Do)
}

func (t task) problem() (bench.Problem, error) {
	switch t.Suite {
	case "bbob":
		return bench.BBOB(t.Number, t.Dim, t.Instance)
	case "cluster":
		return bench.LennardJones(t.Number)
	}
	p, err := bench.Lookup(t.Name, t.Dim)
	if err != nil || t.Suite == "plain" {
		return p, err
	}
	return bench.Shifted(p, uint64(t.Instance))
}

// description lets Python build the same problem: its value at x is the plain
// function's at Offset + Sign·x.
type description struct {
	Lo, Hi, Offset, Sign []float64
	Best                 float64
	Maximize             bool
	Optima               [][]float64
}

func (t task) describe(p bench.Problem) (description, error) {
	n := p.Dim()
	d := description{Offset: make([]float64, n), Sign: slices.Repeat([]float64{1}, n), Best: p.Best, Maximize: p.Maximize, Optima: p.Optima}
	for _, b := range p.Bounds {
		d.Lo, d.Hi = append(d.Lo, b.Lo), append(d.Hi, b.Hi)
	}
	if t.Suite != "paper" {
		return d, nil
	}
	// Shift a spy in place of the function, and watch where two points land.
	spy, err := bench.Lookup(t.Name, t.Dim)
	if err != nil {
		return d, err
	}
	var seen []float64
	spy.F = func(y []float64) float64 {
		seen = slices.Clone(y)
		return 0
	}
	if spy, err = bench.Shifted(spy, uint64(t.Instance)); err != nil {
		return d, err
	}
	spy.F(make([]float64, n))
	d.Offset = seen
	spy.F(slices.Repeat([]float64{1}, n))
	for i := range seen {
		d.Sign[i] = math.Round(seen[i] - d.Offset[i])
	}
	return d, nil
}

type outcome struct {
	Gap   float64 // between the best value and the optimum
	Evals int
}

// callOnly spends the budget on the objective alone, to time it.
func (t task) callOnly(p bench.Problem) outcome {
	for i := range t.Budget {
		p.F(t.Points[i%len(t.Points)])
	}
	return outcome{Evals: t.Budget}
}

// solve restarts a method that stops before its budget is spent, as the peers
// are restarted. With no budget it makes one run with default options.
func (t task) solve(p bench.Problem, method gmc.Method) (outcome, error) {
	sense, optimize := 1.0, gmc.Minimize
	if p.Maximize {
		sense, optimize = -1, gmc.Maximize
	}
	o := gmc.Options{Bounds: p.Bounds, Method: method}
	if t.Gap > 0 {
		o.Target = new(p.Best + sense*t.Gap)
	}
	out := outcome{Gap: math.Inf(1)}
	for restart := uint64(0); ; restart++ {
		o.Seed, o.MaxEvals = restart<<32+uint64(t.Instance)+1000*uint64(t.Number), t.Budget-out.Evals
		res, err := optimize(p.F, o)
		if err != nil {
			return out, err
		}
		out.Gap, out.Evals = min(out.Gap, sense*(res.F-p.Best)), out.Evals+res.Evals
		if out.Evals >= t.Budget || res.Stop == gmc.TargetReached {
			return out, nil
		}
	}
}
