// Command fitting is the Go side of the benchmarks nist.py and reading.py. It
// answers each line of JSON on its standard input with one line of JSON.
package main

import (
	"encoding/json"
	"errors"
	"io"
	"log"
	"math/rand/v2"
	"os"
	"slices"
	"time"

	"github.com/gmckernel/gmckernel/gmcstdlib/curve"
	"github.com/gmckernel/gmckernel/gmcstdlib/dataset"
	"github.com/gmckernel/gmckernel/internal/nist"
)

// A request asks for one of three things.
type request struct {
	Problems string // the NIST problems in this folder
	Fit      string // a fit of this problem, from Start or else within rough bounds
	Start    []float64
	Seed     uint64
	Read     string // the sum of each column of this file
}

type answer struct {
	Problems       []nist.Problem `json:",omitempty"`
	Params, StdErr []float64
	Bounds         [][2]float64
	RSS            float64
	Evals          int
	Sums           []float64
	Refusal        string
	Seconds        float64
}

func main() {
	var problems []nist.Problem
	in, out := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	for {
		var r request
		err := in.Decode(&r)
		var a answer
		began := time.Now()
		switch {
		case errors.Is(err, io.EOF):
			return
		case err != nil:
		case r.Problems != "":
			problems, err = nist.ReadAll(r.Problems)
			a.Problems = problems
		case r.Fit != "":
			i := slices.IndexFunc(problems, func(p nist.Problem) bool { return p.Name == r.Fit })
			a, err = fit(problems[i], i, r)
		default:
			a = read(r.Read)
		}
		a.Seconds = time.Since(began).Seconds()
		if err = errors.Join(err, out.Encode(a)); err != nil {
			log.Fatal(err)
		}
	}
}

func fit(p nist.Problem, index int, r request) (a answer, err error) {
	o := curve.Options{Start: r.Start, Seed: r.Seed}
	if r.Start == nil {
		o.Bounds = p.RoughBounds(rand.New(rand.NewPCG(r.Seed, uint64(index))))
	}
	res, err := p.Fit(o)
	if err != nil {
		return a, err
	}
	for _, b := range o.Bounds {
		a.Bounds = append(a.Bounds, [2]float64{b.Lo, b.Hi})
	}
	a.Params, a.RSS, a.Evals = res.Params, res.RSS, res.Evals
	if len(res.Undetermined) == 0 { // JSON has no Inf
		a.StdErr = res.StdErr
	}
	return a, nil
}

func read(path string) (a answer) {
	table, err := dataset.Read(path)
	if err != nil {
		return answer{Refusal: err.Error()}
	}
	for _, name := range table.Names() {
		values, err := table.Column(name)
		if err != nil {
			return answer{Refusal: err.Error()}
		}
		sum := 0.0
		for _, x := range values {
			sum += x
		}
		a.Sums = append(a.Sums, sum)
	}
	return a
}
