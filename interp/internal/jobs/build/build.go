// Package build compiles workers with the user's Go toolchain, and caches them by content.
// It needs neither a checkout nor the network.
package build

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/gmckernel/gmckernel/internal/toolchain"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/process"
)

// Builder compiles workers. A build goes on when the job that asked for it has ended, since the
// next job is likely to want it.
type Builder struct {
	// FindGo locates the go command.
	FindGo func() (string, error)

	ctx     context.Context
	cancel  context.CancelFunc
	running sync.WaitGroup

	mu        sync.Mutex
	pending   map[string]*Build
	temporary cache // stands in for the cache of a user who has no home
}

// Build is one worker. Path and Err may be read once Done is closed.
type Build struct {
	Done chan struct{}
	Path string
	Err  error
}

// New returns a Builder, which must be closed.
func New() *Builder {
	ctx, cancel := context.WithCancel(context.Background())
	return &Builder{FindGo: toolchain.Find, ctx: ctx, cancel: cancel, pending: map[string]*Build{}}
}

// Close ends all builds.
func (b *Builder) Close() {
	b.mu.Lock()
	b.cancel()
	temporary := b.temporary
	b.mu.Unlock()
	b.running.Wait()
	if temporary != "" {
		_ = os.RemoveAll(string(temporary)) // the system clears what is left
	}
}

// Start returns the build of the package in MainDir, which imports the given paths.
func (b *Builder) Start(files Files, imports []string) (*Build, error) {
	goPath, err := b.FindGo()
	if err != nil {
		return nil, err
	}
	info, err := os.Stat(goPath)
	if err != nil {
		return nil, err
	}
	needsGonum := slices.ContainsFunc(imports, func(path string) bool { return strings.HasPrefix(path, "gonum.org/") })
	key := files.Hash(goPath, gonum, fmt.Sprint(info.Size(), info.ModTime().Unix(), hostSettings()))

	b.mu.Lock()
	defer b.mu.Unlock()
	if b.ctx.Err() != nil {
		return nil, errors.New("the session is closed")
	}
	if build := b.pending[key]; build != nil {
		return build, nil
	}
	c, err := b.cache()
	if err != nil {
		return nil, err
	}
	build := &Build{Done: make(chan struct{}), Path: c.worker(key)}
	if c.touch(key) {
		close(build.Done)
		return build, nil
	}
	b.pending[key] = build
	b.running.Go(func() {
		build.Err = b.compile(c, goPath, files, needsGonum, build.Path)
		c.trim(CacheLimit)
		b.mu.Lock()
		defer b.mu.Unlock()
		delete(b.pending, key)
		close(build.Done)
	})
	return build, nil
}

func (b *Builder) cache() (cache, error) {
	if dir := os.Getenv("GMCKERNEL_CACHE"); dir != "" {
		dir, err := filepath.Abs(dir)
		if err != nil {
			return "", err
		}
		return cache(dir), cache(dir).create()
	}
	if dir, err := os.UserCacheDir(); err == nil {
		if c := cache(filepath.Join(dir, "gmckernel", "native")); c.create() == nil {
			return c, nil
		}
	}
	if b.temporary == "" {
		dir, err := os.MkdirTemp("", "gmckernel-")
		if err != nil {
			return "", fmt.Errorf("cannot make the build cache: %w", err)
		}
		b.temporary = cache(dir)
	}
	return b.temporary, b.temporary.create()
}

func (b *Builder) compile(c cache, goPath string, files Files, needsGonum bool, target string) error {
	scratch, err := os.MkdirTemp(c.scratch(), "")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	// Whoever could put real files beside the go command could as well replace it.
	library := filepath.Join(filepath.Dir(goPath), "gmckernel-source")
	if err := files.write(scratch, library, needsGonum); err != nil {
		return err
	}
	temporary := filepath.Join(scratch, "_tmp") // so that a killed build leaves nothing elsewhere
	if err := os.Mkdir(temporary, 0o700); err != nil {
		return err
	}
	program := filepath.Join(scratch, filepath.Base(target))
	s := hostSettings()
	cmd := process.Command(b.ctx, goPath, append([]string{"build", "-overlay", "overlay.json", "-o", program}, s.flags...)...)
	cmd.Dir = scratch
	cmd.Env = slices.Concat(cmd.Environ(), s.env, []string{"GOTMPDIR=" + temporary}, homelessEnv(c))
	var output process.Head
	cmd.Stdout, cmd.Stderr = &output, &output
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("the build failed: %s", explain(output.String(), err))
	}
	if err := os.Rename(program, target); err != nil {
		// Windows cannot replace the same worker while another kernel runs it.
		if _, statErr := os.Stat(target); statErr != nil {
			return err
		}
	}
	return nil
}

// homelessEnv gives the go command the folders that it would otherwise look for in a home.
func homelessEnv(c cache) (env []string) {
	if _, err := os.UserCacheDir(); err != nil && os.Getenv("GOCACHE") == "" {
		env = append(env, "GOCACHE="+filepath.Join(string(c), "go-build"))
	}
	if _, err := os.UserHomeDir(); err != nil && os.Getenv("GOPATH") == "" {
		env = append(env, "GOPATH="+filepath.Join(string(c), "go"))
	}
	return env
}

// explain picks from the go command's output the line that gives the cause.
func explain(output string, err error) string {
	if strings.Contains(output, "gonum") && strings.Contains(output, "GOPROXY=off") {
		return fmt.Sprintf("gonum is not in Go's module cache; run \"go mod download %s\" once", strings.Replace(gonum, " ", "@", 1))
	}
	for line := range strings.Lines(output) {
		if !strings.HasPrefix(line, "#") {
			return strings.TrimSpace(line)
		}
	}
	return err.Error()
}
