package slurm

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gmckernel/gmckernel/interp/internal/jobs/wire"
)

// script is one task. It runs in the job's folder, and its argument is the name of a plan.
// The shell stays, so that the log says what ended a worker.
const script = `#!/bin/sh
./worker request "$1" "$SLURM_ARRAY_TASK_ID" "units/$1-$SLURM_ARRAY_TASK_ID" ||
	{ echo "task ${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID ended with status $?" >&2; exit 1; }
`

// submit starts an array for the missing units, dealt out in turn to its tasks.
func (j *Job) submit(ctx context.Context) (Queue, error) {
	limit, err := arrayLimit(ctx)
	if err != nil {
		return Queue{}, err
	}
	plan := make([][]int, min(len(j.missing), limit, j.Options.tasks))
	for i, unit := range slices.Sorted(maps.Keys(j.missing)) {
		plan[i%len(plan)] = append(plan[i%len(plan)], unit)
	}
	planName := "plan-" + rand.Text()[:10]
	if err := j.stage(planName, plan); err != nil {
		return Queue{}, fmt.Errorf("cannot prepare the folder for Slurm: %w", err)
	}
	args := slices.Concat([]string{
		"--parsable", "--job-name=" + jobName(j.Key), "--chdir=" + j.path(),
		"--output=" + strings.ReplaceAll(j.path("logs"), "%", "%%") + "/%A_%a",
		fmt.Sprintf("--array=0-%d%s", len(plan)-1, j.Options.throttle),
		"--no-requeue", // Slurm would requeue a pre-empted task without limit
	}, j.Options.args, []string{j.path("task.sh"), planName})
	// An interrupt must not leave it unknown whether there is an array to cancel.
	output, err := run(context.WithoutCancel(ctx), "sbatch", args...)
	if err != nil {
		if len(j.offsets) == 0 {
			_ = os.RemoveAll(j.path())
			_ = os.Remove(j.Shared)
		}
		return Queue{}, err
	}
	lines := strings.Split(strings.TrimSpace(output), "\n")
	id, _, _ := strings.Cut(lines[len(lines)-1], ";")
	j.Note("submitted Slurm array %s: %d runs in %d tasks", id, len(j.missing), len(plan))
	return Queue{Array: id, Waiting: len(plan)}, nil
}

func (j *Job) stage(planName string, plan [][]int) error {
	return errors.Join(
		os.MkdirAll(j.path("units"), 0o700),
		os.MkdirAll(j.path("logs"), 0o700),
		replace(j.path("worker"), 0o700, func(w io.Writer) error {
			program, err := os.Open(j.Program)
			if err != nil {
				return err
			}
			defer program.Close()
			_, err = io.Copy(w, program)
			return err
		}),
		replace(j.path("request"), 0o600, func(w io.Writer) error { return wire.Write(w, j.Request) }),
		replace(j.path(planName), 0o600, func(w io.Writer) error { return wire.Write(w, &plan) }),
		os.WriteFile(j.path("task.sh"), []byte(script), 0o600),
	)
}

// replace writes a file so that no task sees half of it.
func replace(path string, mode fs.FileMode, write func(io.Writer) error) error {
	file, err := os.CreateTemp(filepath.Dir(path), "part-")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	if err := errors.Join(write(file), file.Chmod(mode), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}
