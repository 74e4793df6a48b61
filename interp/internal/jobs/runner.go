package jobs

import (
	"context"
	"fmt"
	"io"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gmckernel/gmckernel/interp/internal/jobs/build"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/slurm"
)

// Runner runs the jobs of one session.
type Runner struct {
	host     Host
	terminal *terminal // nil in Jupyter
	builder  *build.Builder
	active   atomic.Int32 // jobs that are running

	// patience is how long a job runs before it is worth compiling, and quiet how long before it
	// shows progress.
	patience, quiet time.Duration

	alive context.Context // ends every worker
	end   context.CancelFunc

	mu       sync.Mutex
	settings settings
	notedIn  context.Context        // the cell of the latest note
	noted    map[string]bool        // that cell's notes
	doomed   map[string]*time.Timer // Slurm jobs that are about to be cancelled, by key
}

// settings are what the magics choose.
type settings struct {
	native       string // "auto", "on" or "off"
	workersGiven bool   // believe Options.Workers, whatever the side effects
	slurm        *slurm.Options
	cluster      []string // as the user wrote it
}

// New returns a Runner, which must be closed. Progress is drawn on term if that is not nil, and
// is otherwise displayed.
func New(host Host, term io.Writer) *Runner {
	r := &Runner{
		host: host, builder: build.New(), patience: 100 * time.Millisecond, quiet: time.Second,
		settings: settings{native: "auto", cluster: []string{"local"}}, doomed: map[string]*time.Timer{},
	}
	if term != nil {
		r.terminal = &terminal{out: term}
	}
	r.alive, r.end = context.WithCancel(context.Background())
	return r
}

// Close ends all builds and local workers. Slurm arrays go on, for a later session to pick up.
func (r *Runner) Close() {
	r.end()
	r.builder.Close()
}

func (r *Runner) current() settings {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.settings
}

// Native is the magic %native. It returns the setting.
func (r *Runner) Native(args []string) (string, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch choice := strings.Join(args, " "); choice {
	case "on", "off", "auto":
		r.settings.native = choice
	case "":
	default:
		return "", fmt.Errorf("%q is not one of on, off and auto", choice)
	}
	return r.settings.native, nil
}

// Workers is the magic %workers. It returns the setting.
func (r *Runner) Workers(args []string) (string, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch choice := strings.Join(args, " "); choice {
	case "auto", "given":
		r.settings.workersGiven = choice == "given"
	case "":
	default:
		return "", fmt.Errorf("%q is neither auto nor given; the number of workers is set by Options.Workers", choice)
	}
	if r.settings.workersGiven {
		return "given", nil
	}
	return "auto", nil
}

// Cluster is the magic %cluster. It returns the setting.
func (r *Runner) Cluster(args []string) (string, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case len(args) == 0:
	case len(args) == 1 && (args[0] == "local" || args[0] == "off"):
		r.settings.slurm, r.settings.cluster = nil, []string{"local"}
	case args[0] == "slurm":
		options, err := slurm.ParseOptions(args[1:])
		if err == nil {
			err = slurm.Available()
		}
		if err != nil {
			return "", err
		}
		r.settings.slurm, r.settings.cluster = &options, args
	default:
		return "", fmt.Errorf("unknown cluster %q: use \"slurm [sbatch options]\" or \"local\"", strings.Join(args, " "))
	}
	return strings.Join(r.settings.cluster, " "), nil
}

// note writes a line, but only once in a cell, which may be a sweep of many jobs.
func (r *Runner) note(cell context.Context, text string) {
	r.mu.Lock()
	if r.notedIn != cell {
		r.notedIn, r.noted = cell, map[string]bool{}
	}
	repeated := r.noted[text]
	r.noted[text] = true
	r.mu.Unlock()
	if !repeated {
		r.terminal.clear()
		r.host.Note(text)
	}
}
