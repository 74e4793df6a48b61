// Package lab opens the example notebooks in JupyterLab.
package lab

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/gmckernel/gmckernel/internal/atomicfile"
	"github.com/gmckernel/gmckernel/internal/toolchain"
	"github.com/gmckernel/gmckernel/kernelspec"
)

// Options say what to open, and how.
type Options struct {
	Examples fs.FS
	// Dir is where the examples are copied to; "" means ~/gmckernel-examples.
	Dir       string
	NoBrowser bool
	// Port 0 leaves the choice to JupyterLab.
	Port        uint16
	JupyterArgs []string
	// Log is told what is being done.
	Log io.Writer
}

const firstNotebook = "quickstart.ipynb"

// Open registers the kernel, copies the examples and runs JupyterLab until it ends.
// Where the system allows, JupyterLab takes over this process, and Open returns only an error.
func Open(o Options) error {
	dir, err := examplesDir(o.Dir)
	if err != nil {
		return err
	}
	dataDir, err := kernelspec.UserDir()
	if err != nil {
		return err
	}
	specDir, err := kernelspec.Install(dataDir)
	if err != nil {
		return err
	}
	fmt.Fprintln(o.Log, "The kernel is registered in", specDir)
	toolchain.Prepare(o.Log)

	copied, kept, err := copyExamples(o.Examples, dir)
	if err != nil {
		return err
	}
	fmt.Fprintln(o.Log, "The examples are in", dir)
	for _, name := range kept {
		fmt.Fprintf(o.Log, "Kept your %s; delete it to get the original.\n", name)
	}

	jupyterLab, err := findOrInstall(o.Log)
	if err != nil {
		return err
	}
	trust(jupyterLab, copied)
	if err := os.Chdir(dir); err != nil {
		return err
	}
	return become(jupyterLab, jupyterArgs(o, dir))
}

func examplesDir(dir string) (string, error) {
	if dir != "" {
		return filepath.Abs(dir)
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return "", fmt.Errorf("%w; name a folder for the examples", err)
	}
	return filepath.Join(home, "gmckernel-examples"), nil
}

// copyExamples adds the files that dir lacks. It returns the paths of the notebooks among them,
// and the names of the files that dir has in another form.
func copyExamples(examples fs.FS, dir string) (copied, kept []string, err error) {
	err = fs.WalkDir(examples, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		path := filepath.Join(dir, filepath.FromSlash(name))
		if entry.IsDir() {
			return os.MkdirAll(path, 0o777)
		}
		content, err := fs.ReadFile(examples, name)
		if err != nil {
			return err
		}
		if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) {
			if theirs, _ := os.ReadFile(path); !bytes.Equal(theirs, content) {
				kept = append(kept, name)
			}
			return nil
		}
		if filepath.Ext(name) == ".ipynb" {
			copied = append(copied, path)
		}
		return atomicfile.Write(path, bytes.NewReader(content), 0o666)
	})
	return copied, kept, err
}

// trust signs our own notebooks, or JupyterLab would hide their saved figures until they had run.
// That is all that a failure costs.
func trust(jupyterLab string, notebooks []string) {
	if len(notebooks) > 0 {
		_ = exec.Command(filepath.Join(filepath.Dir(jupyterLab), "jupyter-trust"), notebooks...).Run()
	}
}

func jupyterArgs(o Options, dir string) []string {
	args := []string{
		"--ip=127.0.0.1",
		"--ServerApp.root_dir=" + dir,
		"--LabApp.default_url=/lab/tree/" + firstNotebook,
		"--MappingKernelManager.default_kernel_name=" + kernelspec.Name,
	}
	if o.NoBrowser {
		args = append(args, "--no-browser")
	}
	if o.Port != 0 {
		args = append(args, fmt.Sprintf("--port=%d", o.Port), "--port-retries=0")
	}
	// Containers often have no other user.
	if os.Geteuid() == 0 {
		args = append(args, "--ServerApp.allow_root=True")
	}
	return append(args, o.JupyterArgs...)
}
