// Package slurm runs the units of a job as a Slurm job array, over a shared folder.
//
// Slurm does the scheduling, and the kernel keeps no state: an array is named after its job's
// content, and each task appends its finished units to a file. Any kernel that starts the same job
// therefore finds the array and the units. When the array is gone and units are missing, those
// are submitted again.
package slurm

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gmckernel/gmckernel/interp/internal/jobs/wire"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/worker"
)

const (
	// Retries is how often missing units are submitted again.
	Retries = 3
	// patience is how long the controller may fail to answer, as it does while it restarts.
	patience = 10 * time.Minute
	// format is part of a folder's name, and changes with its layout.
	format = "v1-"
)

// Job is a set of independent units.
type Job struct {
	Options Options
	Key     string // names the job's content
	Shared  string // a folder that the compute nodes see under the same path
	Program string // the worker
	Request *worker.Request
	Units   []int // the numbers of the units wanted

	// Receive is given every message of every task. An error from it ends the job.
	Receive func(task string, m *worker.Message) error
	// Watch is told of the queue, and Note of submissions.
	Watch func(Queue)
	Note  func(format string, args ...any)

	missing map[int]bool
	offsets map[string]int64 // how much has been read of each task's file
}

func (j *Job) path(elem ...string) string {
	return filepath.Join(j.Shared, format+j.Key, filepath.Join(elem...))
}

// Run returns once all units were received. When ctx ends it leaves the array alone: see Cancel.
func (j *Job) Run(ctx context.Context) error {
	j.missing, j.offsets = map[int]bool{}, map[string]int64{}
	for _, unit := range j.Units {
		j.missing[unit] = true
	}
	q, err := queue(ctx, jobName(j.Key))
	if err != nil {
		return err
	}
	_ = j.collect(true) // it passes over all that could fail
	if !q.empty() {
		j.Note("picked up Slurm array %s", q.Array)
	}
	for attempt := 0; ; attempt++ {
		if err := j.follow(ctx, q); err != nil {
			return err
		}
		if len(j.missing) == 0 {
			_ = os.RemoveAll(j.path()) // a task that is just ending may keep its log open
			_ = os.Remove(j.Shared)    // unless other jobs are in it
			return nil
		}
		if attempt > Retries {
			return fmt.Errorf("%d of %d runs are missing after %d attempts on Slurm: %s\nThe finished runs and the logs are kept in %s",
				len(j.missing), len(j.Units), attempt, j.lastLog(), j.path())
		}
		if attempt > 0 {
			j.Note("%d runs were lost, and are tried again: %s", len(j.missing), j.lastLog())
		}
		if q, err = j.submit(ctx); err != nil {
			return err
		}
	}
}

// follow collects units until none is missing or the array is gone. The longer that takes, the
// less often it looks, since the controller and the file server are shared by everyone.
func (j *Job) follow(ctx context.Context, q Queue) error {
	began := time.Now()
	asked, answered := began, began
	for {
		if err := j.collect(false); err != nil {
			_ = Cancel(j.Key) // the first error matters more
			return err
		}
		if j.Watch(q); len(j.missing) == 0 || q.empty() {
			return nil
		}
		age := time.Since(began)
		select {
		case <-ctx.Done():
			return cmp.Or(j.collect(false), ctx.Err())
		case <-time.After(min(max(age/50, 250*time.Millisecond), 10*time.Second)):
		}
		if time.Since(asked) < min(max(age/5, 2*time.Second), time.Minute) {
			continue
		}
		latest, err := queue(ctx, jobName(j.Key))
		if asked = time.Now(); err == nil {
			q, answered = latest, asked
		} else if time.Since(answered) > patience {
			return fmt.Errorf("%w\nArray %s was left running; run the cell again to pick it up", err, q.Array)
		}
	}
}

// collect reads what the tasks have written since the last time. Of an earlier attempt it takes
// only the good units, since the cause of a failure may have been mended.
func (j *Job) collect(earlier bool) error {
	entries, _ := os.ReadDir(j.path("units")) // absent before the first submission
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && info.Size() > j.offsets[entry.Name()] {
			if err := j.read(entry.Name(), earlier); err != nil {
				return err
			}
		}
	}
	return nil
}

func (j *Job) read(task string, earlier bool) error {
	file, err := os.Open(j.path("units", task))
	if err != nil {
		return nil //nolint:nilerr // file servers have lapses, and the next look tries again
	}
	defer file.Close()
	r := bufio.NewReader(io.NewSectionReader(file, j.offsets[task], 1<<62))
	for {
		var m worker.Message
		size, err := wire.Read(r, &m)
		if err != nil {
			return nil //nolint:nilerr // the end: still being written, or cut off with its task
		}
		j.offsets[task] += int64(size)
		if earlier && m.Unit == nil {
			continue
		}
		switch err := j.Receive(task, &m); {
		case err != nil && !earlier:
			return err
		case err == nil && m.Unit != nil:
			delete(j.missing, m.Unit.Index)
		}
	}
}

// lastLog returns the start of the newest log that has any text.
func (j *Job) lastLog() string {
	text, newest := "the tasks left no message; check that the compute nodes can see "+j.Shared, time.Time{}
	entries, _ := os.ReadDir(j.path("logs"))
	for _, entry := range entries {
		info, err := entry.Info()
		if err != nil || info.Size() == 0 || info.ModTime().Before(newest) {
			continue
		}
		if log, err := os.ReadFile(j.path("logs", entry.Name())); err == nil {
			lines := slices.Collect(strings.Lines(strings.TrimSpace(string(log[:min(len(log), 1000)]))))
			text = strings.Join(strings.Fields(strings.Join(lines[:min(len(lines), 3)], " ")), " ")
			newest = info.ModTime()
		}
	}
	return text
}
