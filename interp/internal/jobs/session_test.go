package jobs_test

import (
	"context"
	"io"
	"strings"
	"testing"

	"github.com/gmckernel/gmckernel/interp"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/slurm/slurmtest"
)

type silent struct{}

func (silent) Stream(string, string)                    {}
func (silent) Display(map[string]any, string, bool)     {}
func (silent) ClearOutput(bool)                         {}
func (silent) ReadLine(context.Context) (string, error) { return "", io.EOF }

// TestCellOnSlurm sends real cells to the cluster, where the other tests have a stand-in for the interpreter.
func TestCellOnSlurm(t *testing.T) {
	slurmtest.Start(t)
	t.Chdir(t.TempDir())
	session := interp.New(interp.Options{Terminal: io.Discard})
	defer session.Close()
	run := func(code string) string {
		t.Helper()
		bundle, err := session.Execute(t.Context(), interp.Cell{Name: "In", Code: code}, silent{})
		if err != nil {
			t.Fatalf("%s: %v", code, err)
		}
		text, _ := bundle["text/plain"].(string)
		return text
	}
	run(`centre := map[string]float64{"a": 1, "b": -2}
func f(x []float64) float64 { return math.Hypot(x[0]-centre["a"], x[1]-centre["b"]) + math.Sin(5*x[0]) }
o := gmc.Options{Bounds: gmc.Box(2, -5, 5), Runs: 12, MaxEvals: 200}
%native off
here, err := gmc.Minimize(f, o)
%native auto
%cluster slurm --partition=main
there, err := gmc.Minimize(f, o)`)
	if how := run("there.Execution"); !strings.Contains(how, "Slurm") {
		t.Errorf("it ran as %s", how)
	}
	if same := run("import \"reflect\"\nthere.Execution = here.Execution\nreflect.DeepEqual(here, there)"); same != "true" {
		t.Errorf("here:\n%s\nthere:\n%s", run("here"), run("there"))
	}
}
