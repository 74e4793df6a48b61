package build

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// Module is the path of this module, which workers share so as to import its internal packages.
const Module = "github.com/gmckernel/gmckernel"

// MainDir is the folder of a worker's main package, from the module's root.
const MainDir = "interp/internal/jobs/cell"

// gonumSums is the one outside module that a worker may import, as go.sum has it.
const (
	gonum     = "gonum.org/v1/gonum v0.17.0"
	gonumSums = gonum + " h1:VbpOemQlsSMrYmn7T2OUvQ4dqxQXU+ouZFQsZOx50z4=\n" +
		gonum + "/go.mod h1:El3tOrEuMpv2UdMrbNlKEh9vd86bmQ6vqIcDwxEOc1E=\n"
)

// Files holds source files by their paths from the module's root.
type Files map[string][]byte

// Hash returns a name for the files and the further facts that is the same on every machine.
func (f Files) Hash(facts ...string) string {
	h := sha256.New()
	fmt.Fprintf(h, "%q\n", facts)
	for _, name := range slices.Sorted(maps.Keys(f)) {
		fmt.Fprintf(h, "%q %d\n", name, len(f[name]))
		h.Write(f[name])
	}
	return hex.EncodeToString(h.Sum(nil)[:16])
}

// moduleFiles asks for gonum only if it is needed, since it may be missing from the module cache.
func moduleFiles(imports []string) Files {
	mod := "module " + Module + "\n\ngo 1.26.0\n"
	if slices.ContainsFunc(imports, func(path string) bool { return strings.HasPrefix(path, "gonum.org/") }) {
		return Files{"go.mod": []byte(mod + "\nrequire " + gonum + "\n"), "go.sum": []byte(gonumSums)}
	}
	return Files{"go.mod": []byte(mod)}
}

// writeOverlay saves the files in scratch, and returns the path of a file for "go build -overlay"
// that makes them appear below root. Builds can thus share root without sharing any file.
func (f Files) writeOverlay(scratch, root string) (string, error) {
	replace := map[string]string{}
	for name, content := range f {
		saved := filepath.Join(scratch, strconv.Itoa(len(replace))+".go")
		if err := os.WriteFile(saved, content, 0o600); err != nil {
			return "", err
		}
		replace[filepath.Join(root, filepath.FromSlash(name))] = saved
	}
	overlay, err := json.Marshal(struct{ Replace map[string]string }{replace})
	if err != nil {
		return "", err
	}
	path := filepath.Join(scratch, "overlay.json")
	return path, os.WriteFile(path, overlay, 0o600)
}
