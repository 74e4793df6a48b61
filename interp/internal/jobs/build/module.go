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

// Module is the path of this module.
const Module = "github.com/gmckernel/gmckernel"

// MainDir is the folder of a worker's main package, from the module's root.
// From there it may import the internal packages.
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

// write lays the files out for "go build -overlay overlay.json" in scratch.
//
// The main package is a module of its own there. The rest only appears to be in library, a folder
// that does not exist. Go's cache goes by a package's folder, so every build shares it that way,
// without sharing any file.
func (f Files) write(scratch, library string, needsGonum bool) error {
	const header = "module %s\n\ngo 1.26.0\n"
	mod := fmt.Appendf(nil, header+"require %s v0.0.0\nreplace %[2]s => %q\n", Module+"/"+MainDir, Module, library)
	if needsGonum { // only then, since it may be missing from the module cache
		mod = fmt.Appendf(mod, "require %s\n", gonum)
	}
	saved := Files{"go.mod": mod, "go.sum": []byte(gonumSums)}
	replace := map[string]string{}
	appear := func(name string, content []byte) {
		hidden := "_" + strconv.Itoa(len(replace))
		saved[hidden] = content
		replace[filepath.Join(library, filepath.FromSlash(name))] = filepath.Join(scratch, hidden)
	}
	appear("go.mod", fmt.Appendf(nil, header, Module))
	for name, content := range f {
		if base, inMain := strings.CutPrefix(name, MainDir+"/"); inMain {
			saved[base] = content
		} else {
			appear(name, content)
		}
	}
	var err error
	if saved["overlay.json"], err = json.Marshal(struct{ Replace map[string]string }{replace}); err != nil {
		return err
	}
	for name, content := range saved {
		if err := os.WriteFile(filepath.Join(scratch, name), content, 0o600); err != nil {
			return err
		}
	}
	return nil
}
