package curve

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
)

// revision rises whenever a release changes the seeded results of a fit.
const revision = 1

// Provenance records what made a fit.
type Provenance struct {
	Version  string // of gmckernel
	Go       string // such as "go1.26.0"
	Platform string // such as "linux/amd64"
	// Revision rises whenever a release changes this package's seeded results,
	// and SearchRevision is that of gmc.Auto, which the search calls.
	Revision, SearchRevision int
	// Options are those of the call, less Workers and Progress.
	Options Options
	// Objective is Options.ObjectiveID, or else the kernel's hash of the source
	// and captured data of the model.
	Objective string
}

func newProvenance(o Options, source string) Provenance {
	o.Workers, o.Progress = 0, nil
	o.Bounds, o.Start, o.Sigma = slices.Clone(o.Bounds), slices.Clone(o.Start), slices.Clone(o.Sigma)
	return Provenance{
		Version: host.Version, Go: runtime.Version(), Platform: runtime.GOOS + "/" + runtime.GOARCH,
		Revision: revision, SearchRevision: gmc.Auto.Revision(), Options: o, Objective: cmp.Or(o.ObjectiveID, source),
	}
}

var resultFormat = host.Format{Name: "curve.Result", Version: 1}

// Save writes all of the result but Model to a file as versioned JSON, which
// [Load] reads back exactly. If it fails, a file that was there is unharmed.
func (r *Result) Save(path string) error { return resultFormat.Save(path, r) }

// Load reads a file that [Result.Save] wrote. Set the result's Model before you
// call Predict or Band.
func Load(path string) (*Result, error) {
	r := new(Result)
	if err := resultFormat.Load(path, r); err != nil {
		return nil, err
	}
	if !r.wellFormed() {
		return nil, fmt.Errorf("cannot load %s: %w", path, errMalformed)
	}
	return r, nil
}

// MarshalJSON returns what Save writes.
func (r *Result) MarshalJSON() ([]byte, error) { return resultFormat.Marshal(r) }

// UnmarshalJSON reads what MarshalJSON returns.
func (r *Result) UnmarshalJSON(data []byte) error {
	var read Result
	if err := resultFormat.Unmarshal(data, &read); err != nil {
		return err
	}
	if !read.wellFormed() {
		return errMalformed
	}
	*r = read
	return nil
}

var errMalformed = errors.New("the lists of the fit differ in length, so the file has been changed")

// wellFormed reports whether the lists that are read side by side are as long as
// each other.
func (r *Result) wellFormed() bool {
	lengths := []int{len(r.StdErr), len(r.Intervals), len(r.Bounds)}
	if r.Params != nil {
		lengths = append(lengths, len(r.Params))
	}
	if r.Correlation != nil {
		lengths = append(lengths, len(r.Correlation))
	}
	for _, row := range slices.Concat(r.Correlation, r.Axes) {
		lengths = append(lengths, len(row))
	}
	if b := r.Bootstrap; b != nil {
		lengths = append(lengths, len(b.StdErr), len(b.Intervals))
	}
	return len(r.X) == len(r.Y) && !slices.ContainsFunc(lengths, func(n int) bool { return n != len(r.Names) })
}
