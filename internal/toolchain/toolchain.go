// Package toolchain records and prepares the Go toolchain that builds native jobs.
package toolchain

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"time"
)

const goVariable = "GMCKERNEL_GO"

// Environment returns the variables with which a kernel finds the go command and its caches,
// although Jupyter often starts kernels with a bare environment.
func Environment() map[string]string {
	env := map[string]string{}
	if path := findGo(); path != "" {
		env[goVariable] = path
		for _, name := range []string{"GOCACHE", "GOMODCACHE", "GOPATH"} {
			if value := os.Getenv(name); value != "" {
				env[name] = value
			}
		}
	}
	return env
}

func findGo() string {
	candidates := []string{os.Getenv(goVariable), "go"}
	if root := os.Getenv("GOROOT"); root != "" {
		candidates = append(candidates, filepath.Join(root, "bin", "go"))
	}
	for _, candidate := range candidates {
		if path, err := exec.LookPath(candidate); err == nil {
			if path, err = filepath.Abs(path); err == nil {
				return path
			}
		}
	}
	return ""
}

const (
	gonum           = "gonum.org/v1/gonum"
	downloadTimeout = 20 * time.Second
)

// Prepare puts gonum in the module cache, so that objectives which use it compile offline later.
// Nothing depends on its success but speed, so it only tells log what is lacking.
func Prepare(log io.Writer) {
	path := findGo()
	if path == "" {
		fmt.Fprintln(log, "No Go toolchain was found, so long jobs will run in the interpreter. Install Go and run this again to speed them up.")
		return
	}
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return
	}
	for _, dep := range info.Deps {
		module := dep.Path + "@" + dep.Version
		if dep.Path != gonum || download(path, module, "GOPROXY=off", "GOSUMDB=off") == nil {
			continue
		}
		fmt.Fprintln(log, "Downloading", module, "for compiled objectives")
		if download(path, module) != nil {
			fmt.Fprintln(log, "That failed. Objectives that use gonum will need the network the first time that they are compiled.")
		}
	}
}

func download(goCommand, module string, env ...string) error {
	ctx, cancel := context.WithTimeout(context.Background(), downloadTimeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, goCommand, "mod", "download", module)
	// Outside any module of the user's, whose go.sum would be changed.
	cmd.Dir = filepath.VolumeName(goCommand) + string(filepath.Separator)
	cmd.Env = append(os.Environ(), env...)
	return cmd.Run()
}
