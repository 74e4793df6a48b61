package curve

import "github.com/gmckernel/gmckernel/gmcstdlib/gmc"

// Result is the outcome of a fit. All of it but Model is plain data.
type Result struct {
	// Names has the name of each parameter; an unnamed one is "p[i]".
	Names  []string
	Params []float64
	// StdErr is 0 for a fixed parameter, +Inf for one that can change with no
	// effect on the fit, and NaN where it could not be computed.
	StdErr []float64
	// Intervals holds each parameter's interval at the level Confidence. That
	// of a log-scaled parameter is symmetric in the logarithm.
	Intervals  []Interval
	Confidence float64
	// Covariance and Correlation have a row and a column for each parameter.
	Covariance, Correlation [][]float64
	// Axes are the principal axes of the covariance, each a change of Params
	// one standard deviation long. Directions that the data cannot determine
	// are left out.
	Axes [][]float64

	// RSS is the sum of the squared residuals, each divided by its Sigma if
	// there is one; it is then chi-square.
	RSS float64
	// DOF is the number of rows less the number of determined directions.
	DOF              int
	ReducedChiSquare float64 // RSS / DOF
	// AIC is n·ln(RSS/n) + 2k for n rows and k determined directions, or
	// RSS + 2k under AbsoluteSigma. Like RSS, it counts outliers in full
	// whatever the Loss.
	AIC float64

	// Warnings gives, in sentences, each reason to doubt the result.
	Warnings []string
	// Undetermined and OnBound name the parameters that the data cannot
	// determine, and those that ended on a bound.
	Undetermined, OnBound []string
	// Alternatives are the other distinct fits found that are about as good,
	// best first.
	Alternatives []Alternative
	// Bootstrap is nil unless Options.Bootstrap asked for it.
	Bootstrap *Bootstrap

	// X, Y and Sigma are the rows that were fitted. Sigma is nil if none was
	// given, and X and Y are nil after FitResiduals.
	X, Y, Sigma []float64
	// Residuals holds y - model(x) for each of those rows, not divided by
	// Sigma. It is nil if the fit was interrupted.
	Residuals []float64
	// Dropped lists the rows, counted from 0, that DropMissing left out.
	Dropped []int

	// Bounds has the range of each parameter, infinite where none was given.
	Bounds        []gmc.Bound
	Loss          Loss
	LossScale     float64 // as given or as estimated; 0 for Squares
	AbsoluteSigma bool
	Seed          uint64
	// Evals counts the evaluations of the model over the data.
	Evals int
	// Descents counts the local fits of the search, and Hits those that came
	// from elsewhere and ended as low as this fit.
	Descents, Hits int
	Stop           gmc.Stop
	// Execution says how a host such as the kernel ran the fit. This package
	// leaves it empty.
	Execution  string
	Provenance Provenance

	// Model is the function that was fitted, which Predict and Band call. It is
	// nil after FitResiduals, and in a loaded result until you set it.
	Model func(x float64, p []float64) float64
}

// Interval is a range of values.
type Interval struct{ Lo, Hi float64 }

// Alternative is a fit that the data cannot tell from the best one.
type Alternative struct {
	Params []float64
	RSS    float64
	// SameCurve is set if it predicts the same values, as when two terms of a
	// sum have changed places.
	SameCurve bool
}

// Bootstrap is the spread of fits to data sets that were made by adding
// resampled residuals to the fitted values.
type Bootstrap struct {
	Samples   [][]float64 // the parameters of each fit
	StdErr    []float64
	Intervals []Interval // percentiles, at the level Result.Confidence
}
