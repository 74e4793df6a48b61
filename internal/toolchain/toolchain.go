// Package toolchain finds, records and prepares the Go toolchain that builds native jobs.
package toolchain

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"time"
)

const goVariable = "GMCKERNEL_GO"

// Environment returns the variables with which a kernel finds the go command and its caches,
// although Jupyter often starts kernels with a bare environment.
func Environment() map[string]string {
	env := map[string]string{}
	if path, err := Find(); err == nil {
		env[goVariable] = path
		for _, name := range []string{"GOCACHE", "GOMODCACHE", "GOPATH"} {
			if value := os.Getenv(name); value != "" {
				env[name] = value
			}
		}
	}
	return env
}

// ErrMissing says that the go command was not found.
var ErrMissing = errors.New("no Go toolchain was found; install Go and run \"gmckernel install\" again")

// Find returns the path of the go command. Jupyter often gives kernels a bare PATH, so it also
// tries where the kernel's installation saw it and where installers put it.
func Find() (string, error) {
	candidates := []string{os.Getenv(goVariable), "go"}
	if root := os.Getenv("GOROOT"); root != "" {
		candidates = append(candidates, filepath.Join(root, "bin", "go"))
	}
	if runtime.GOOS == "windows" {
		candidates = append(candidates, filepath.Join(os.Getenv("ProgramFiles"), "Go", "bin", "go"))
	} else {
		candidates = append(candidates, "/usr/local/go/bin/go", "/opt/homebrew/bin/go", "/usr/local/bin/go", "/snap/bin/go")
	}
	for _, name := range candidates {
		if path, err := exec.LookPath(name); err == nil {
			return filepath.Abs(path)
		}
	}
	return "", ErrMissing
}

const (
	gonum = "gonum.org/v1/gonum"
	// timeout bounds each step of Prepare.
	timeout = 30 * time.Second
)

// Prepare does now what a first native job would wait for, or fail at offline. Nothing but speed
// depends on its success, so it only tells log what is lacking.
func Prepare(log io.Writer) {
	goCommand, err := Find()
	if err != nil {
		fmt.Fprintln(log, "No Go toolchain was found, so long jobs will run in the interpreter. Install Go and run this again to speed them up.")
		return
	}
	fetchGonum(goCommand, log)
	warmBuildCache(log)
}

func fetchGonum(goCommand string, log io.Writer) {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return
	}
	for _, dep := range info.Deps {
		download := []string{goCommand, "mod", "download", dep.Path + "@" + dep.Version}
		if dep.Path != gonum || run(download, "", "GOPROXY=off", "GOSUMDB=off") == nil {
			continue
		}
		fmt.Fprintln(log, "Downloading gonum for compiled objectives")
		if run(download, "") != nil {
			fmt.Fprintln(log, "That failed. Objectives that use gonum will run in the interpreter until you run this again with the network.")
		}
	}
}

const trivialJob = `%native on
gmc.Minimize(func(x []float64) float64 { return x[0] }, gmc.Options{Start: []float64{0}, MaxEvals: 1})`

// warmBuildCache compiles the optimizer once. It leaves alone an account that has never built Go,
// such as a throwaway one, where that would take long and fill a cache that no one may use.
func warmBuildCache(log io.Writer) {
	userCache, _ := os.UserCacheDir()
	built, _ := filepath.Glob(filepath.Join(cmp.Or(os.Getenv("GOCACHE"), filepath.Join(userCache, "go-build")), "0?", "*"))
	self, err := os.Executable()
	if len(built) == 0 || err != nil {
		return
	}
	slow := time.AfterFunc(time.Second, func() { fmt.Fprintln(log, "Compiling the optimizer for native jobs") })
	defer slow.Stop()
	_ = run([]string{self, "run", "-"}, trivialJob)
}

func run(argv []string, stdin string, env ...string) error {
	ctx, cancel := context.WithTimeout(context.Background(), timeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, argv[0], argv[1:]...)
	// Outside any module of the user's, whose go.sum would be changed.
	cmd.Dir = filepath.VolumeName(argv[0]) + string(filepath.Separator)
	cmd.Env = append(os.Environ(), env...)
	cmd.Stdin = strings.NewReader(stdin)
	return cmd.Run()
}
