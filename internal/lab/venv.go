package lab

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
)

const requirement = "jupyterlab>=4,<5"

// findOrInstall returns the path of jupyter-lab: the user's own, or else a private one.
func findOrInstall(log io.Writer) (string, error) {
	if path, err := exec.LookPath("jupyter-lab"); err == nil && starts(path) {
		return filepath.Abs(path)
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("JupyterLab was not found, and there is nowhere to install it: %w", err)
	}
	venv := filepath.Join(cache, "gmckernel", "jupyterlab")
	// The mark tells a finished installation from an interrupted one.
	path, mark := inVenv(venv, "jupyter-lab"), filepath.Join(venv, "installed")
	if _, err := os.Stat(mark); err == nil && starts(path) {
		return path, nil
	}

	python, err := findPython()
	if err != nil {
		return "", err
	}
	fmt.Fprintf(log, "JupyterLab was not found. Installing it in a private virtual environment, %s\nThis happens once, and takes a minute or two.\n", venv)
	if err := runLogged(log, python, "-m", "venv", "--clear", venv); err != nil {
		return "", fmt.Errorf("cannot create a virtual environment (on Debian and Ubuntu, install python3-venv): %w", err)
	}
	if err := runLogged(log, inVenv(venv, "python"), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", requirement); err != nil {
		return "", fmt.Errorf("pip could not install JupyterLab; mend the cause above and run this again: %w", err)
	}
	return path, os.WriteFile(mark, nil, 0o644)
}

// starts tells a working jupyter-lab from a version manager's stub, or one whose Python is gone.
func starts(jupyterLab string) bool { return exec.Command(jupyterLab, "--version").Run() == nil }

func findPython() (string, error) {
	for _, name := range []string{"python3", "python", "py"} {
		if exec.Command(name, "-c", "import sys; sys.exit(sys.version_info < (3, 9))").Run() == nil {
			return name, nil
		}
	}
	return "", errors.New(`JupyterLab was not found, and installing it needs Python 3.9 or later on PATH; "gmckernel run" and "gmckernel repl" need neither`)
}

func inVenv(venv, program string) string {
	if runtime.GOOS == "windows" {
		return filepath.Join(venv, "Scripts", program+".exe")
	}
	return filepath.Join(venv, "bin", program)
}

func runLogged(log io.Writer, program string, args ...string) error {
	cmd := exec.Command(program, args...)
	cmd.Stdout, cmd.Stderr = log, log
	return cmd.Run()
}
