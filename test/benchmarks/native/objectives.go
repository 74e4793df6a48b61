package main

// This file is compiled into the hand-built program, and is also run as a cell.

import (
	"fmt"
	"math"
	"time"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

func rosenbrock(x []float64) float64 {
	sum := 0.0
	for i := range len(x) - 1 {
		a, b := x[i+1]-x[i]*x[i], 1-x[i]
		sum += 100*a*a + b*b
	}
	return sum
}

func rastrigin(x []float64) float64 {
	sum := 10 * float64(len(x))
	for _, v := range x {
		sum += v*v - 10*math.Cos(2*math.Pi*v)
	}
	return sum
}

func decay(t float64, p []float64) float64 { return p[0]*math.Exp(-p[1]*t) + p[2] }

// misfit returns the sum of squares over 200 synthetic points.
func misfit() func(p []float64) float64 {
	ts, ys := make([]float64, 200), make([]float64, 200)
	for i := range ts {
		ts[i] = float64(i) / 20
		ys[i] = decay(ts[i], []float64{2.5, 0.7, 0.3}) + 0.02*math.Sin(float64(i*i))
	}
	return func(p []float64) float64 {
		sum := 0.0
		for i, t := range ts {
			r := decay(t, p) - ys[i]
			sum += r * r
		}
		return sum
	}
}

func lennardJones(x []float64) float64 {
	energy := 0.0
	for i := 0; i < len(x); i += 3 {
		for j := i + 3; j < len(x); j += 3 {
			dx, dy, dz := x[i]-x[j], x[i+1]-x[j+1], x[i+2]-x[j+2]
			r2 := dx*dx + dy*dy + dz*dz
			inverse6 := 1 / (r2*r2*r2 + 1e-300)
			energy += 4 * inverse6 * (inverse6 - 1)
		}
	}
	return energy
}

// A task is one search to time.
type task struct {
	Problem              string
	Guided               bool
	Evals, Runs, Workers int
}

func (t task) setUp() (func([]float64) float64, gmc.Options) {
	o := gmc.Options{MaxEvals: t.Evals, Runs: t.Runs, Workers: t.Workers, Seed: 1}
	if t.Guided {
		o.Method = gmc.Guided
	}
	switch t.Problem {
	case "Rosenbrock-10":
		o.Bounds = gmc.Box(10, -5, 10)
		return rosenbrock, o
	case "Rastrigin-30":
		o.Bounds = gmc.Box(30, -5.12, 5.12)
		return rastrigin, o
	case "200-point fit":
		o.Bounds = gmc.Box(3, 0, 10)
		return misfit(), o
	}
	o.Bounds = gmc.Box(39, -2, 2)
	return lennardJones, o
}

func (t task) minimize() (*gmc.Result, error) { return gmc.Minimize(t.setUp()) }

// report prints a line of JSON on a search.
func report(search func() (*gmc.Result, error)) {
	began := time.Now()
	res, err := search()
	if err != nil {
		panic(err)
	}
	fmt.Printf(`{"seconds": %v, "f": %v, "evals": %d, "trace": %d, "execution": %q}`+"\n",
		time.Since(began).Seconds(), res.F, res.Evals, len(res.Trace), res.Execution)
}
