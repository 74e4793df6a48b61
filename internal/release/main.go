// Command release builds the archive that users unpack: gmckernel, the manual, the examples, and the
// licences of all that is compiled in. Run it in the root of a checkout:
//
//	go run ./internal/release [-os darwin] [-arch arm64] [-o dist]
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/gmckernel/gmckernel/internal/atomicfile"
	"github.com/gmckernel/gmckernel/internal/version"
)

const mainPackage = "./cmd/gmckernel"

var (
	goos     = flag.String("os", runtime.GOOS, "the system to build for")
	goarch   = flag.String("arch", runtime.GOARCH, "the processor to build for")
	outDir   = flag.String("o", "dist", "the `folder` for the archive")
	portable = flag.Bool("portable", true, "build without cgo and without this machine's paths; false shares the cache of an ordinary build")
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	path, err := release()
	if err != nil {
		log.Fatal("release: ", err)
	}
	fmt.Println(path)
}

func release() (string, error) {
	stage, err := os.MkdirTemp("", "gmckernel-release")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(stage)
	name := fmt.Sprintf("gmckernel-%s-%s-%s", version.Number, *goos, *goarch)
	if err := gather(filepath.Join(stage, name)); err != nil {
		return "", err
	}
	pack, extension := packTar, ".tar.gz"
	if *goos == "windows" {
		pack, extension = packZip, ".zip"
	}
	var archive bytes.Buffer
	if err := errors.Join(pack(&archive, os.DirFS(stage)), os.MkdirAll(*outDir, 0o777)); err != nil {
		return "", err
	}
	path := filepath.Join(*outDir, name+extension)
	return path, atomicfile.Write(path, &archive, 0o666)
}

func gather(dir string) error {
	// Given a folder, go build names the program as the system wants it.
	build := []string{"build", "-ldflags=-s -w", fmt.Sprint("-trimpath=", *portable), "-o", dir + string(filepath.Separator), mainPackage}
	if _, err := runGo(build...); err != nil {
		return err
	}
	for _, folder := range []string{"docs", "examples/notebooks"} {
		if err := os.CopyFS(filepath.Join(dir, folder), os.DirFS(folder)); err != nil {
			return fmt.Errorf("%s: %w", folder, err)
		}
	}
	if err := os.RemoveAll(filepath.Join(dir, "examples", "notebooks", ".ipynb_checkpoints")); err != nil {
		return err
	}
	for _, file := range []string{"README.md", "LICENSE"} {
		content, err := os.ReadFile(file)
		if err == nil {
			err = os.WriteFile(filepath.Join(dir, file), content, 0o644)
		}
		if err != nil {
			return err
		}
	}
	notices, err := licences()
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, "THIRD-PARTY-LICENSES"), notices, 0o644)
}

// licences joins the licence files of Go and of every module that the program uses.
func licences() ([]byte, error) {
	modules, err := runGo("list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{else}}Go {{.Root}}{{end}}", mainPackage)
	if err != nil {
		return nil, err
	}
	var all []byte
	for _, module := range slices.Compact(slices.Sorted(strings.SplitSeq(strings.TrimSpace(modules), "\n"))) {
		name, dir, _ := strings.Cut(module, " ")
		entries, _ := os.ReadDir(dir)
		for _, entry := range entries {
			upper := strings.ToUpper(entry.Name())
			if entry.IsDir() || !strings.HasPrefix(upper, "LICEN") && !strings.HasPrefix(upper, "COPYING") && !strings.HasPrefix(upper, "NOTICE") {
				continue
			}
			text, err := os.ReadFile(filepath.Join(dir, entry.Name()))
			if err != nil {
				return nil, err
			}
			all = fmt.Appendf(all, "==== %s: %s ====\n\n%s\n", name, entry.Name(), text)
		}
	}
	return all, nil
}

func runGo(args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	cmd.Env = append(os.Environ(), "GOOS="+*goos, "GOARCH="+*goarch)
	if *portable {
		cmd.Env = append(cmd.Env, "CGO_ENABLED=0")
	}
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w", args[0], err)
	}
	return string(out), nil
}

func packTar(w io.Writer, files fs.FS) error {
	compressed := gzip.NewWriter(w)
	archive := tar.NewWriter(compressed)
	return errors.Join(archive.AddFS(files), archive.Close(), compressed.Close())
}

func packZip(w io.Writer, files fs.FS) error {
	archive := zip.NewWriter(w)
	return errors.Join(archive.AddFS(files), archive.Close())
}
