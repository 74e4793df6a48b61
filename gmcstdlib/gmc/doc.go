// Package gmc finds the global minimum or maximum of a function of real or
// integer variables, without derivatives.
//
//	res, err := gmc.Minimize(f, gmc.Options{Bounds: gmc.Box(2, -5, 5), Runs: 3})
//
// A call makes one or more runs of a [Method]. [Auto], the default, has nothing
// to tune. [Paper] is the guided Monte Carlo search of Delgoda and Pulfer
// (J. Chem. Inf. Comput. Sci. 1998), and [Guided] is that search scaled to the
// variables' ranges. [Search] is the form for an objective that is measured
// outside the program.
//
// Every method keeps the same contract:
//   - The objective and the constraints see only points inside the bounds, with
//     whole numbers for integer variables. They may overwrite their argument,
//     but must not keep it.
//   - The result is the best point evaluated. NaN never wins, nor does an
//     infinity of the wrong sign.
//   - The same options give the same result, whatever the number of workers.
//     Only a time limit, a progress callback or a context can change that.
//
// A result records its [Provenance] and can be kept with [Result.Save]. With
// Options.Checkpoint, a search that was interrupted or killed continues.
//
// The package imports only the standard library and its own folders, so
// that its source can be compiled into a worker quickly and offline.
package gmc
