package gmc

import (
	"cmp"
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"strconv"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/table"
)

// revisions counts, for each method, the releases that changed its seeded results.
var revisions = [...]int{Auto: 1, Guided: 1, Paper: 1}

// Revision returns a number that rises whenever a release changes the method's
// seeded results. That of Paper never will.
func (m Method) Revision() int {
	if m < 0 || int(m) >= len(revisions) {
		return 0
	}
	return revisions[m]
}

// Provenance records what made a result.
type Provenance struct {
	Version  string // of gmckernel
	Go       string // such as "go1.26.0"
	Platform string // such as "linux/amd64"
	Revision int    // of Options.Method
	// Options are those of the call, with its method and seed. Workers and
	// Checkpoint cannot change a result, and are zero. Functions cannot be kept:
	// Progress and each of the constraints are nil.
	Options Options
	// Objective is Options.ObjectiveID, or else the kernel's hash of the source
	// and captured data of the objective and the constraints. It is empty in a
	// compiled program that gives no ObjectiveID.
	Objective string
}

// String lists the record, with the options that were set.
func (p Provenance) String() string { return p.table().String() }

// HTML returns the list of String, for notebooks.
func (p Provenance) HTML() string { return p.table().HTML() }

func (p Provenance) table() table.Table {
	t := table.Table{Facts: []table.Fact{
		{Label: "method", Text: fmt.Sprintf("%v, revision %d", p.Options.Method, p.Revision)},
		{Label: "seed", Text: strconv.FormatUint(p.Options.Seed, 10)},
		{Label: "objective", Text: cmp.Or(p.Objective, "not identified")},
	}}
	for field, value := range reflect.ValueOf(p.Options).Fields() {
		if !value.IsZero() && !slices.Contains([]string{"Method", "Seed", "ObjectiveID"}, field.Name) {
			t.Facts = append(t.Facts, table.Fact{Label: field.Name, Text: describeOption(reflect.Indirect(value))})
		}
	}
	t.Facts = append(t.Facts, table.Fact{Label: "made by", Text: fmt.Sprintf("gmckernel %s, %s, %s", p.Version, p.Go, p.Platform), Volatile: true})
	return t
}

func describeOption(v reflect.Value) string {
	switch value := v.Interface().(type) {
	case []Bound:
		return list(len(value), shownCoordinates, func(i int) string { return "(" + describe(value[i]) + ")" })
	case []float64:
		return list(len(value), shownCoordinates, func(i int) string { return number(value[i], 8) })
	case []func([]float64) float64:
		return strconv.Itoa(len(value))
	}
	return fmt.Sprint(v)
}

func (p *problem) provenance(source string) Provenance {
	return Provenance{
		Version: host.Version, Go: runtime.Version(), Platform: runtime.GOOS + "/" + runtime.GOARCH,
		Revision: p.Method.Revision(), Options: p.given, Objective: cmp.Or(p.ObjectiveID, source),
	}
}

// recorded returns a copy of the options for a Provenance.
func (o Options) recorded() Options {
	o.Workers, o.Checkpoint, o.Progress = 0, "", nil
	o.Bounds, o.Start, o.Guides = copied(o.Bounds), copied(o.Start), copied(o.Guides)
	o.Constraints, o.Equalities = copied(o.Constraints), copied(o.Equalities)
	clear(o.Constraints)
	clear(o.Equalities)
	if o.Target != nil {
		o.Target = new(*o.Target)
	}
	return o
}

// copied clones a slice, and makes an empty one nil.
func copied[T any](s []T) []T {
	if len(s) == 0 {
		return nil
	}
	return slices.Clone(s)
}
