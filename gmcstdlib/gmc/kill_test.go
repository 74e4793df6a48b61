package gmc_test

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/gmckernel/gmckernel/gmcstdlib/bench"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

// mortalJobs return their result, less its timings.
var mortalJobs = map[string]func(f function, checkpoint string) (any, error){
	"single": func(f function, checkpoint string) (any, error) {
		return gmc.Minimize(f, gmc.Options{Bounds: gmc.Box(3, -5, 5), MaxEvals: 80_000, Checkpoint: checkpoint})
	},
	"multi-run": func(f function, checkpoint string) (any, error) {
		return gmc.Minimize(f, gmc.Options{Method: gmc.Guided, Bounds: gmc.Box(3, -5, 5), Runs: 8, Workers: 2, Checkpoint: checkpoint})
	},
	"trials": func(f function, checkpoint string) (any, error) {
		study, err := bench.Trials(bench.Problem{F: f, Bounds: gmc.Box(2, -5, 5)},
			bench.Options{Trials: 10, Search: gmc.Options{Method: gmc.Paper, Runs: 2}, Workers: 2, Checkpoint: checkpoint})
		if err == nil {
			study.Timing = bench.Timing{}
		}
		return study, err
	},
	"ask-tell": func(f function, checkpoint string) (any, error) {
		s, err := gmc.NewMinimizer(gmc.Options{Bounds: gmc.Box(3, -5, 5), MaxEvals: 250, Checkpoint: checkpoint})
		if err != nil {
			return nil, err
		}
		for x := s.Ask(); x != nil; x = s.Ask() {
			err = cmp.Or(err, s.Tell(f(x)))
		}
		res, finishErr := s.Finish()
		return res, cmp.Or(err, finishErr)
	},
}

// again returns a command that runs the current test in another process, with a variable set.
func again(t *testing.T, variable, value string) *exec.Cmd {
	cmd := exec.Command(os.Args[0], "-test.run=^"+strings.ReplaceAll(t.Name(), "/", "$/^")+"$")
	cmd.Env = append(os.Environ(), variable+"="+value, "GORACE=atexit_sleep_ms=0")
	return cmd
}

const (
	kills      = 20
	orderName  = "GMC_TEST_VICTIM"
	orderShape = "%q %d %d" // the checkpoint, the calls that it may make, and the one at which to be killed
)

func TestKilledJobEndsAsAnUnbrokenOne(t *testing.T) {
	for name, job := range mortalJobs {
		t.Run(name, func(t *testing.T) {
			if order := os.Getenv(orderName); order != "" {
				_, err := job(victim(t, order))
				t.Fatalf("the job ended before the kill: %v", err)
			}
			t.Parallel()
			finish := func(checkpoint string) (result []byte, calls int) {
				var count atomic.Int64
				res, err := job(func(x []float64) float64 { count.Add(1); return craters(x) }, checkpoint)
				if err != nil {
					t.Fatal(err)
				}
				return stored(t, res), int(count.Load())
			}
			want, total := finish("")
			path, allowance, rng := checkpointPath(t), total/(kills+1), rand.New(rand.NewPCG(8, 2))
			for range kills {
				killWhenReady(t, again(t, orderName, fmt.Sprintf(orderShape, path, allowance, 1+rng.IntN(allowance))))
			}
			got, calls := finish(path)
			t.Logf("%d of %d evaluations were left", calls, total)
			if !bytes.Equal(got, want) || calls > total*9/10 {
				t.Errorf("with %d of %d evaluations left, the results are equal: %v", calls, total, bytes.Equal(got, want))
			}
		})
	}
}

// victim returns an objective that takes long enough for several saves, asks to
// be killed on the way, and never lets the job finish.
func victim(t *testing.T, order string) (f function, checkpoint string) {
	var allowance, fatal int64
	if _, err := fmt.Sscanf(order, orderShape, &checkpoint, &allowance, &fatal); err != nil {
		t.Fatal(err)
	}
	var calls atomic.Int64
	naps := min(allowance, 50)
	return func(x []float64) float64 {
		switch call := calls.Add(1); {
		case call == fatal:
			fmt.Println("now")
		case call > allowance:
			time.Sleep(time.Minute)
		case call%(allowance/naps) == 0:
			time.Sleep(600 * time.Millisecond / time.Duration(naps))
		}
		return craters(x)
	}, checkpoint
}

func killWhenReady(t *testing.T, cmd *exec.Cmd) {
	t.Helper()
	out, err := cmd.StdoutPipe()
	if err = cmp.Or(err, cmd.Start()); err != nil {
		t.Fatal(err)
	}
	said, _ := bufio.NewReader(out).ReadString('w')
	_ = cmd.Process.Kill() // SIGKILL; it fails only if the process has ended, which said shows
	_ = cmd.Wait()
	if said != "now" {
		t.Fatalf("the job said %q", said)
	}
}
