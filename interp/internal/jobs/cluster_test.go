package jobs

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gmckernel/gmckernel/gmcstdlib/bench"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/slurm"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/slurm/slurmtest"
)

func TestSlurm(t *testing.T) {
	slurmtest.Start(t)
	for name, test := range map[string]func(*testing.T){
		"StudySurvivesAKilledTask": testKilledTask,
		"InterruptCancels":         testInterruptCancels,
		"RestartPicksUp":           testRestartPicksUp,
		"RetriesAreBounded":        testRetriesAreBounded,
		"Refusals":                 testRefusals,
	} {
		t.Run(name, func(t *testing.T) {
			dir := filepath.Join(t.TempDir(), "it's 100%a $HOME")
			must(0, os.Mkdir(dir, 0o700))
			t.Chdir(dir)
			test(t)
			slurmtest.WaitFor(t, "an empty queue", func() bool { return len(tasks("all")) == 0 })
		})
	}
}

func clusterHost(t *testing.T, options ...string) *fakeHost {
	h := crawlingHost(t)
	must(h.Cluster(append([]string{"slurm"}, options...)))
	return h
}

// tasks lists the tasks that have not ended: the running ones, or all.
func tasks(state string) []string {
	if state == "all" {
		state = "pending,running,completing"
	}
	return strings.Fields(slurmtest.Output("squeue", "--noheader", "--array", "--format=%i", "--states="+state))
}

// hold keeps the tasks of "lingers" at work until release is called.
func hold(t *testing.T) (release func()) {
	file := filepath.Join(t.TempDir(), "hold")
	must(0, os.WriteFile(file, nil, 0o600))
	t.Setenv("HOLD", file)
	return func() { must(0, os.Remove(file)) }
}

// inBackground starts a cell, and returns a function that waits for it.
func inBackground[T any](do func() (T, error)) (wait func() (T, error)) {
	var result T
	var err error
	done := make(chan string, 1)
	go func() { done <- panicOf(func() { result, err = do() }) }()
	return func() (T, error) {
		if text := <-done; text != "no panic" {
			err = errors.New(text)
		}
		return result, err
	}
}

func awaitRunning(t *testing.T, n int) {
	t.Helper()
	slurmtest.WaitFor(t, "running tasks", func() bool { return len(tasks("running")) == n })
}

func testKilledTask(t *testing.T) {
	h, release := clusterHost(t), hold(t)
	h.quiet = 0
	problem := bench.Problem{Name: "own", F: h.objective("lingers"), Bounds: search.Bounds, BestKnown: true}
	wait := inBackground(func() (*bench.Study, error) { return override(h, "bench", "Trials", bench.Trials)(problem, study) })
	awaitRunning(t, slurmtest.MaxArraySize)
	victim := tasks("running")[2]
	slurmtest.WaitFor(t, "the end of a task", func() bool {
		slurmtest.Output("scancel", "--full", "--signal=KILL", victim)
		return len(tasks("all")) < slurmtest.MaxArraySize
	})
	release()
	got := must(wait())

	problem.F = rastrigin
	sameBits(t, withoutTimes(got), withoutTimes(must(bench.Trials(problem, study))))
	contains(t, h.noted(), fmt.Sprintf("200 runs in %d tasks", slurmtest.MaxArraySize), "runs were lost, and are tried again")
	contains(t, got.Execution, "Slurm")
	contains(t, strings.Join(h.displays, " "), "show update", "erase")
	if left := must(os.ReadDir(".")); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func (h *fakeHost) startSearch() (wait func() (*gmc.Result, error)) {
	return inBackground(func() (*gmc.Result, error) { return h.minimize(h.objective("lingers"), search) })
}

func testInterruptCancels(t *testing.T) {
	h := clusterHost(t)
	hold(t)
	wait := h.startSearch()
	awaitRunning(t, search.Runs)
	h.interrupt()
	if _, err := wait(); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	slurmtest.WaitFor(t, "the cancellation", func() bool { return len(tasks("all")) == 0 })
}

func testRestartPicksUp(t *testing.T) {
	first, release := clusterHost(t), hold(t)
	wait := first.startSearch()
	awaitRunning(t, search.Runs)
	first.end() // Jupyter interrupts and shuts down at once; in this order there is no race
	first.interrupt()
	_, _ = wait()

	second := clusterHost(t)
	wait = second.startSearch()
	slurmtest.WaitFor(t, "a note", func() bool { return second.noted() != "" })
	release()
	sameBits(t, must(wait()), must(gmc.Minimize(rastrigin, search)))
	if notes := second.noted(); !strings.Contains(notes, "picked up") || strings.Contains(notes, "submitted") {
		t.Errorf("got %q", notes)
	}
}

func testRetriesAreBounded(t *testing.T) {
	h := clusterHost(t, "--array=1-1")
	contains(t, panicOf(func() { _, _ = h.minimize(h.objective("exits"), search) }), "runs are missing after 4 attempts", "ended with status 3")
	if n := strings.Count(h.noted(), "in 1 tasks"); n != 1+slurm.Retries {
		t.Errorf("%d submissions: %s", n, h.noted())
	}
}

func testRefusals(t *testing.T) {
	for _, c := range [][3]string{
		{"--partition=nowhere", "rastrigin", "invalid partition specified: nowhere"},
		{"--time=5", "panics", "index out of range"},
		{"--time=5", "differs", "MISMATCH"},
	} {
		h := clusterHost(t, c[0])
		contains(t, panicOf(func() { _, _ = h.minimize(h.objective(c[1]), search) }), c[2])
	}
	h := clusterHost(t)
	h.crawl.Store(false)
	h.export.Effect = "In[2]:7: prints"
	must(h.minimize(h.objective("rastrigin"), search))
	contains(t, h.noted(), "not on Slurm: In[2]:7: prints")
}
