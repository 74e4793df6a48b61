package worker

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"
	"time"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/wire"
)

// runTask does one task of a job array. Its arguments are the files of the request and of the
// plan, its place in the plan, and the file for its messages.
func (w *worker) runTask(args []string) error {
	if len(args) != 4 {
		return errors.New("usage: worker REQUEST PLAN TASK OUTPUT")
	}
	var plan [][]int
	if err := errors.Join(load(args[0], &w.request), load(args[1], &plan)); err != nil {
		return err
	}
	task, err := strconv.Atoi(args[2])
	if err != nil || task < 0 || task >= len(plan) {
		return fmt.Errorf("the plan has no task %q", args[2])
	}
	file, err := os.OpenFile(args[3], os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	w.out = file
	w.prepare()

	began := time.Now()
	reported := began
	job := host.Job{
		Only: plan[task],
		Emit: func(unit int, outcome []byte) error {
			w.send(Message{Unit: &Unit{unit, outcome}})
			return nil
		},
		// Rarely, to spare the file server. Other machines see nothing until it is flushed.
		Progress: func(p host.Progress) {
			if time.Since(reported) > max(2*time.Second, time.Since(began)/50) {
				reported = time.Now()
				w.send(Message{Progress: &p})
				_ = file.Sync() // closing reports a lasting fault
			}
		},
	}
	cpus, _ := strconv.Atoi(os.Getenv("SLURM_CPUS_PER_TASK"))
	end := w.run(context.Background(), job, func(c Call) { c.Option("Workers").Set(max(cpus, 1)) })
	if end.Err != "" || end.Panic != nil {
		w.send(Message{End: &end})
	}
	return file.Close()
}

func load(path string, pointer any) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	if _, err := wire.Read(bufio.NewReader(file), pointer); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}
