package bench

import (
	"fmt"

	"github.com/gmckernel/gmckernel/gmcstdlib/bench/internal/bbob"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

const (
	maxBBOBDim      = 640     // a rotation takes dim³ steps to build
	maxBBOBInstance = 100_000 // keeps the instance's seeds within the generator's range
)

// BBOB gives function 1 to 24 of the noiseless Black-Box Optimization
// Benchmarking suite (Hansen, Finck, Ros and Auger, 2009) on [-5, 5]^dim, for 2
// to 640 variables. Instances count from 1 and are those of the COCO platform,
// whose own suite ends at 40 variables.
func BBOB(function, dim, instance int) (Problem, error) {
	switch {
	case function < 1 || function > bbob.Count:
		return Problem{}, fmt.Errorf("bench: BBOB has functions 1 to %d, not %d", bbob.Count, function)
	case dim < 2 || dim > maxBBOBDim:
		return Problem{}, fmt.Errorf("bench: BBOB takes 2 to %d variables, not %d", maxBBOBDim, dim)
	case instance < 1 || instance > maxBBOBInstance:
		return Problem{}, fmt.Errorf("bench: BBOB has instances 1 to %d, not %d", maxBBOBInstance, instance)
	}
	f := bbob.New(function, dim, instance)
	return Problem{
		Name:       fmt.Sprintf("f%d %s, %d-D, instance %d", function, f.Name, dim, instance),
		F:          f.Eval,
		Bounds:     gmc.Box(dim, -bbob.Edge, bbob.Edge),
		Optima:     [][]float64{f.XOpt},
		Best:       f.FOpt,
		BestKnown:  true,
		Everywhere: !f.LevelOutside,
	}.builtin(&recipe{Kind: "BBOB", Function: function, Size: dim, Instance: instance}, nil), nil
}

// BBOBSuite gives all 24 functions in each of the instances, function by
// function. With no instances it gives the first.
func BBOBSuite(dim int, instances ...int) ([]Problem, error) {
	if len(instances) == 0 {
		instances = []int{1}
	}
	var problems []Problem
	for function := range bbob.Count {
		for _, instance := range instances {
			p, err := BBOB(function+1, dim, instance)
			if err != nil {
				return nil, err
			}
			problems = append(problems, p)
		}
	}
	return problems, nil
}
