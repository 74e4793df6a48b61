package curve

import (
	"time"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

// Options describes a fit. Bounds or Start is required; every other zero value
// is a sound default.
type Options struct {
	// Bounds has an entry for each parameter: its name, its range, and whether
	// it is log-scaled. Lo == Hi fixes a parameter, and an end may be infinite.
	// The model never sees a value outside them.
	Bounds []gmc.Bound
	// Start is a rough guess. Of several equally good fits, the nearest to it
	// is returned.
	Start []float64
	// Local skips the global search and only descends from Start.
	Local bool

	// Sigma is the standard deviation of each y. Residuals are divided by it,
	// so a row's weight is 1/Sigma².
	Sigma []float64
	// AbsoluteSigma takes Sigma at its word. Otherwise only its ratios count,
	// and standard errors are scaled to the scatter of the residuals.
	AbsoluteSigma bool
	// DropMissing leaves out rows in which x, y or Sigma is NaN, and lists them
	// in Result.Dropped. Without it such a row is an error.
	DropMissing bool

	// Loss says how residuals are summed. All but Squares resist outliers.
	Loss Loss
	// LossScale is the size of residual, after division by Sigma, from which a
	// robust loss gives way. With 0 it is estimated from the residuals.
	LossScale float64

	// Confidence is the level of intervals and bands; 0 means 0.95.
	Confidence float64
	// Bootstrap is how many resampled data sets to fit for Result.Bootstrap.
	Bootstrap int

	// Seed selects the random numbers. 0 is a seed like any other.
	Seed uint64
	// MaxEvals limits the evaluations of the model over the data, those of the
	// bootstrap aside. The search then uses most of them. With 0 it stops by
	// itself.
	MaxEvals int
	// TimeLimit ends the search and the bootstrap. The best fit so far is still
	// finished.
	TimeLimit time.Duration
	// Workers is the most goroutines that call the model at once; 0 means 1.
	// It never changes the result.
	Workers int
	// Progress is called each time the count of evaluations has doubled, and
	// ten times a second besides. Calls never overlap. X is the best parameters
	// and F their loss; during the bootstrap, Runs and RunsDone count its fits.
	// Returning true acts like the end of TimeLimit.
	Progress func(gmc.Progress) (stop bool)
	// ObjectiveID names the model in Result.Provenance, in place of the hash
	// that the kernel supplies.
	ObjectiveID string
}
