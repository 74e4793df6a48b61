package differential

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/gmckernel/gmckernel/internal/testenv"
)

var objectives = flag.Int("objectives", 3, "how many generated objectives to run both natively and interpreted")

// search prints how it ran, then all that it found. The text of a float tells it from every other.
const search = `func search(f func([]float64) float64, method gmc.Method) {
	res, err := gmc.Minimize(f, gmc.Options{Bounds: gmc.Box(3, -9, 9), Method: method, Runs: 2, MaxEvals: 60})
	if err != nil {
		panic(err)
	}
	fmt.Println(res.Execution)
	fmt.Printf("%q\n", fmt.Sprint(res.X, res.F, res.Evals, res.Runs[0].F, res.Runs[1].F, res.Runs[0].Trace, res.Warnings))
}`

func TestNativeObjectives(t *testing.T) {
	testenv.Command(t, "go")
	t.Setenv("GMCKERNEL_CACHE", t.TempDir())
	for i := range uint64(*objectives) {
		seed := *first + i
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			p := NewObjective(seed)
			call := "search(objective, " + []string{"gmc.Guided", "gmc.Auto"}[seed%2] + ")"
			cells := tidy(slices.Concat([]string{Prelude + search}, p.Declarations, p.Statements, []string{"%native off", call, "%native on", call}))
			out, err := interpreted(t.Context(), cells)
			lines := strings.Split(out, "\n")
			if err != nil || len(lines) != 5 || lines[1] != lines[3] || !strings.HasPrefix(lines[0], "interpreted") || !strings.HasPrefix(lines[2], "native") {
				t.Errorf("interpreted, then native:\n%s\nerror: %v\n\n%s", out, err, script(cells))
			}
		})
	}
}
