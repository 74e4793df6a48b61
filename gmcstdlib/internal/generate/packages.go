package main

import (
	"path/filepath"
	"slices"
	"strings"
)

const (
	ownPrefix   = "github.com/gmckernel/gmckernel/gmcstdlib/"
	hostPath    = ownPrefix + "internal/overlay/host"
	gonumModule = "gonum.org/v1/gonum"
	plotModule  = "gonum.org/v1/plot"
	symbolsDir  = "internal/symbols"
	overlayDir  = "internal/overlay"
)

// ownFolders are the project's packages for cells. Those that hold no Go file are skipped.
var ownFolders = []string{"bench", "curve", "dataset", "display", "gmc", "plot"}

var gonumFolders = []string{"floats", "integrate", "integrate/quad", "mat", "stat", "stat/distuv"}

var plotFolders = []string{"", "/palette", "/palette/moreland", "/plotter", "/plotutil", "/vg", "/vg/draw"}

// excluded gives the reason that a standard package, with those below it, cannot be imported.
var excluded = map[string]string{
	"embed":          "a cell has no files to embed; use os.ReadFile",
	"expvar":         "importing it registers an HTTP handler in the kernel",
	"log/syslog":     "it does not exist on every platform",
	"net/http/pprof": "importing it registers HTTP handlers in the kernel",
	"plugin":         "it needs cgo",
	"runtime/cgo":    "it needs cgo",
	"runtime/pprof":  "it would profile the interpreter, not the cell",
	"runtime/race":   "it has no API",
	"syscall":        "it differs on every platform; use os, os/exec or os/signal",
	"testing":        "it works only under go test",
	"time/tzdata":    "it only adds time zones to a compiled program",
}

// overlays names the folder that holds the generic code of a package.
var overlays = map[string]string{
	"cmp":           "cmp",
	"crypto/hkdf":   "hkdf",
	"crypto/pbkdf2": "pbkdf2",
	"errors":        "errors",
	"hash/maphash":  "maphash",
	"iter":          "iter",
	"maps":          "maps",
	"math/rand/v2":  "rand",
	"reflect":       "reflect",
	"slices":        "slices",
	"sync":          "sync",
	"sync/atomic":   "atomic",
	"unique":        "unique",
	"weak":          "weak",
}

func importablePaths() ([]string, error) {
	std, err := goCommand(platforms[0], "list", "std")
	if err != nil {
		return nil, err
	}
	paths := slices.DeleteFunc(strings.Fields(string(std)), func(path string) bool {
		return !isPublic(path) || isExcluded(path)
	})
	for _, folder := range gonumFolders {
		paths = append(paths, gonumModule+"/"+folder)
	}
	for _, folder := range plotFolders {
		paths = append(paths, plotModule+folder)
	}
	for _, folder := range presentOwnFolders() {
		paths = append(paths, ownPrefix+folder)
	}
	slices.Sort(paths)
	return paths, nil
}

func presentOwnFolders() []string {
	return slices.DeleteFunc(slices.Clone(ownFolders), func(folder string) bool {
		files, _ := filepath.Glob(folder + "/*.go") // fails only on a malformed pattern
		return len(files) == 0
	})
}

// isPublic reports whether the symbol tables may import path.
func isPublic(path string) bool {
	elements := strings.Split(path, "/")
	return path == hostPath || !slices.Contains(elements, "internal") && elements[0] != "vendor"
}

func isExcluded(path string) bool {
	for prefix := range excluded {
		if path == prefix || strings.HasPrefix(path, prefix+"/") {
			return true
		}
	}
	return false
}
