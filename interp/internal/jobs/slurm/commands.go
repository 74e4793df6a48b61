package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"os/user"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gmckernel/gmckernel/interp/internal/jobs/process"
)

const commandTimeout = 2 * time.Minute

// Available returns an error unless Slurm's commands are on PATH.
func Available() error {
	for _, name := range []string{"sbatch", "squeue", "scancel", "scontrol"} {
		if _, err := exec.LookPath(name); err != nil {
			return fmt.Errorf("%s is not on PATH: run the kernel on a machine that can submit to Slurm", name)
		}
	}
	return nil
}

// run returns a command's output, or an error in Slurm's own words.
func run(ctx context.Context, name string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, commandTimeout)
	defer cancel()
	cmd := process.Command(ctx, name, args...)
	// These variables are filters: they could hide an array, or spare it from being cancelled.
	cmd.Env = slices.DeleteFunc(cmd.Environ(), func(variable string) bool {
		return strings.HasPrefix(variable, "SQUEUE_") || strings.HasPrefix(variable, "SCANCEL_")
	})
	var stdout bytes.Buffer
	var stderr process.Head
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); err != nil {
		if message := stderr.String(); message != "" {
			return "", errors.New(message)
		}
		return "", fmt.Errorf("%s: %w", name, err)
	}
	return stdout.String(), nil
}

var limitPattern = regexp.MustCompile(`(?:MaxArraySize\s*=\s*|max_array_tasks=)([0-9]+)`)

// arrayLimit returns the most tasks that the cluster allows in an array.
func arrayLimit(ctx context.Context) (int, error) {
	config, err := run(ctx, "scontrol", "show", "config")
	if err != nil {
		return 0, err
	}
	limit := 1001 // Slurm's default
	for i, match := range limitPattern.FindAllStringSubmatch(config, -1) {
		if n, err := strconv.Atoi(match[1]); err == nil && (i == 0 || n < limit) {
			limit = n
		}
	}
	if limit == 0 {
		return 0, errors.New("this cluster has job arrays switched off (MaxArraySize is 0)")
	}
	return limit, nil
}

// Queue is what Slurm still holds of a job.
type Queue struct {
	Array            string // the id of the array
	Running, Waiting int
	Reason           string // why a task waits, in Slurm's words
}

func (q Queue) empty() bool { return q.Running+q.Waiting == 0 }

// selectJob gives the arguments by which squeue and scancel find the user's tasks of that name.
func selectJob(name string) []string {
	args := []string{"--name=" + name}
	if me, err := user.Current(); err == nil {
		args = append(args, "--user="+me.Uid)
	}
	return args
}

func queue(ctx context.Context, name string) (Queue, error) {
	output, err := run(ctx, "squeue", append(selectJob(name), "--all", "--noheader", "--array", "--format=%F|%T|%r")...)
	var q Queue
	for line := range strings.Lines(output) {
		fields := strings.SplitN(strings.TrimSpace(line), "|", 3)
		if len(fields) < 3 {
			continue
		}
		q.Array = fields[0]
		if fields[1] == "PENDING" {
			q.Waiting, q.Reason = q.Waiting+1, fields[2]
		} else {
			q.Running++
		}
	}
	return q, err
}

// Cancel ends the tasks of the job with that key. Units that are done stay in its folder.
func Cancel(key string) error {
	_, err := run(context.Background(), "scancel", selectJob(jobName(key))...)
	return err
}

func jobName(key string) string { return "gmckernel-" + key }
