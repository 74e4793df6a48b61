// Package kernelspec registers the kernel with Jupyter, with no need of Python.
package kernelspec

//go:generate go run ./internal/logo

import (
	"bytes"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/gmckernel/gmckernel/internal/atomicfile"
	"github.com/gmckernel/gmckernel/internal/toolchain"
)

// Name is what Jupyter and notebooks call the kernel.
const Name = "gmc"

//go:embed files
var files embed.FS

const specFile = "kernel.json"

// Install registers the running program as the kernel in a Jupyter data folder, such as UserDir or
// PrefixDir gives, and returns the kernelspec's folder. It replaces an earlier one.
//
// If the program is the gmckernel on PATH the kernelspec points to it, and so follows its upgrades.
// Any other may vanish, as that of "go run" does, so the kernelspec gets a copy.
func Install(dataDir string) (string, error) {
	dir, err := filepath.Abs(specDir(dataDir))
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return "", err
	}
	program, err := lastingProgram(dir)
	if err != nil {
		return "", err
	}
	entries, err := files.ReadDir("files")
	if err != nil {
		return "", err
	}
	for _, entry := range entries {
		content, err := files.ReadFile("files/" + entry.Name())
		if err == nil && entry.Name() == specFile {
			content, err = fillSpec(content, program, dir)
		}
		if err == nil {
			err = atomicfile.Write(filepath.Join(dir, entry.Name()), bytes.NewReader(content), 0o644)
		}
		if err != nil {
			return "", err
		}
	}
	return dir, nil
}

// Uninstall removes the kernelspec from a Jupyter data folder, and returns the folder that it had.
// If there is none, the error matches fs.ErrNotExist.
func Uninstall(dataDir string) (string, error) {
	dir := specDir(dataDir)
	if _, err := os.Lstat(dir); err != nil {
		return dir, err
	}
	return dir, os.RemoveAll(dir)
}

func specDir(dataDir string) string { return filepath.Join(dataDir, "kernels", Name) }

func fillSpec(template []byte, program, dir string) ([]byte, error) {
	var spec map[string]any
	if err := json.Unmarshal(template, &spec); err != nil {
		return nil, err
	}
	spec["argv"].([]any)[0] = program

	// Keep the variables that the user has added to an earlier kernel.json.
	var earlier struct{ Env map[string]string }
	if content, err := os.ReadFile(filepath.Join(dir, specFile)); err != nil || json.Unmarshal(content, &earlier) != nil || earlier.Env == nil {
		earlier.Env = map[string]string{}
	}
	for name, value := range toolchain.Environment() {
		// Jupyter expands $NAME in these values.
		earlier.Env[name] = strings.ReplaceAll(value, "$", "$$")
	}
	spec["env"] = earlier.Env
	content, err := json.MarshalIndent(spec, "", "  ")
	return append(content, '\n'), err
}

// lastingProgram returns a path at which the running program will still be found tomorrow.
func lastingProgram(dir string) (string, error) {
	self, err := os.Executable()
	if err != nil {
		return "", fmt.Errorf("cannot find this program's own file: %w", err)
	}
	own := filepath.Join(dir, "gmckernel")
	if runtime.GOOS == "windows" {
		own += ".exe"
	}
	if sameFile(self, own) {
		return own, nil
	}
	if onPath, err := exec.LookPath("gmckernel"); err == nil && filepath.IsAbs(onPath) && sameFile(self, onPath) {
		if err := os.Remove(own); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return "", err
		}
		return onPath, nil
	}
	program, err := os.ReadFile(self)
	if err != nil {
		return "", err
	}
	// Windows cannot replace the file of a running kernel, so an equal one is left alone.
	if old, err := os.ReadFile(own); err == nil && bytes.Equal(old, program) {
		return own, nil
	}
	return own, atomicfile.Write(own, bytes.NewReader(program), 0o755)
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}
