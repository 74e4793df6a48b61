package kernelspec

import (
	"cmp"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// UserDir returns the Jupyter data folder of the user, which "jupyter --data-dir" prints.
func UserDir() (string, error) { return userDir(runtime.GOOS, os.Getenv) }

func userDir(goos string, getenv func(string) string) (string, error) {
	if dir := getenv("JUPYTER_DATA_DIR"); dir != "" {
		return dir, nil
	}
	platformDirs := !slices.Contains([]string{"", "no", "n", "false", "off", "0", "0.0"}, strings.ToLower(getenv("JUPYTER_PLATFORM_DIRS")))
	base, rest := getenv("HOME"), ".local/share/jupyter"
	switch {
	case goos == "darwin" && platformDirs:
		rest = "Library/Application Support/Jupyter"
	case goos == "darwin":
		rest = "Library/Jupyter"
	case goos == "windows" && platformDirs:
		base, rest = getenv("LOCALAPPDATA"), "Jupyter"
	case goos == "windows" && getenv("APPDATA") != "":
		base, rest = getenv("APPDATA"), "jupyter"
	case goos == "windows" && getenv("JUPYTER_CONFIG_DIR") != "":
		base, rest = getenv("JUPYTER_CONFIG_DIR"), "data"
	case goos == "windows":
		base, rest = getenv("USERPROFILE"), ".jupyter/data"
	case getenv("XDG_DATA_HOME") != "":
		base, rest = getenv("XDG_DATA_HOME"), "jupyter"
	}
	if base == "" {
		return "", errors.New("cannot find your home folder; set JUPYTER_DATA_DIR or use --prefix")
	}
	return filepath.Join(base, filepath.FromSlash(rest)), nil
}

// PrefixDir returns the Jupyter data folder under an installation prefix, such as /usr/local.
func PrefixDir(prefix string) string { return filepath.Join(prefix, "share", "jupyter") }

// SysPrefixDir returns the Jupyter data folder of the active virtual or conda environment or,
// with neither active, of the Python on PATH.
func SysPrefixDir() (string, error) {
	if prefix := cmp.Or(os.Getenv("VIRTUAL_ENV"), os.Getenv("CONDA_PREFIX")); prefix != "" {
		return PrefixDir(prefix), nil
	}
	for _, python := range []string{"python3", "python"} {
		out, err := exec.Command(python, "-I", "-X", "utf8", "-c", "import sys; print(sys.prefix)").Output()
		if prefix := strings.TrimSpace(string(out)); err == nil && prefix != "" {
			return PrefixDir(prefix), nil
		}
	}
	return "", errors.New("no virtual or conda environment is active, and there is no Python on PATH; name the environment with --prefix")
}
