// Package gmcstdlib is the catalog of the packages that cells can import: the standard library,
// part of gonum, and the project's own packages in the folders below this one.
//
// This API serves the interpreter and is not for users, who want packages gmc, bench and display.
// It may change in any release. All of it is safe for concurrent use, and none needs a Go toolchain.
//
// A package has up to three parts:
//
//   - A stub: generated Go source with declarations only, which [Import] type-checks on first use.
//     The loader completes each struct from its compiled type, so that it has the same fields in the
//     same order. An unexported field gets a placeholder type of the same layout and comparability.
//     Unexported methods appear, with no parameters, only where an interface asks for them.
//   - A symbol table: generated Go that gives the compiled function, variable or type for a name.
//     See [Value] and [Type].
//   - An overlay: hand-written bodies for the generic API, which cannot be compiled ahead of the
//     cell that instantiates it. See the folder internal/overlay.
package gmcstdlib

//go:generate go run ./internal/generate

import (
	"fmt"
	"go/types"
	"path"
	"reflect"
	"slices"
	"strings"

	"github.com/gmckernel/gmckernel/gmcstdlib/internal/symbols"
	"github.com/gmckernel/gmckernel/gmcstdlib/internal/symbols/external"
	"github.com/gmckernel/gmckernel/gmcstdlib/internal/symbols/own"
)

const (
	ownPrefix   = "github.com/gmckernel/gmckernel/gmcstdlib/"
	gonumPrefix = "gonum.org/v1/gonum/"
	plotPath    = "gonum.org/v1/plot"
)

// find returns the generated data of a package, or nil.
func find(importPath string) *symbols.Package {
	list := external.Packages
	if strings.HasPrefix(importPath, ownPrefix) {
		list = own.Packages
	}
	i, found := slices.BinarySearchFunc(list, importPath, func(p symbols.Package, target string) int {
		return strings.Compare(p.Path, target)
	})
	if !found {
		return nil
	}
	return &list[i]
}

// Paths returns the import paths that [Import] accepts, sorted.
func Paths() []string {
	paths := []string{"unsafe"}
	for _, p := range slices.Concat(external.Packages, own.Packages) {
		if p.Importable {
			paths = append(paths, p.Path)
		}
	}
	slices.Sort(paths)
	return paths
}

// Preloaded returns the import path of each package that cells may use with no import, by its name.
func Preloaded() map[string]string {
	preloaded := map[string]string{"rand": "math/rand/v2"}
	for _, p := range []string{
		"bufio", "bytes", "cmp", "context", "encoding/csv", "encoding/json", "errors", "fmt", "io", "iter",
		"log", "maps", "math", "math/big", "math/bits", "math/cmplx", "os", "path/filepath", "regexp",
		"slices", "sort", "strconv", "strings", "sync", "sync/atomic", "time", "unicode", "unicode/utf8",
	} {
		preloaded[path.Base(p)] = p
	}
	for _, p := range own.Packages {
		if p.Importable {
			preloaded[path.Base(p.Path)] = p.Path
		}
	}
	return preloaded
}

// Value returns the compiled form of a package-level function that has no body in its package's
// files, or a pointer to a package-level variable.
func Value(obj types.Object) (reflect.Value, bool) {
	switch obj.(type) {
	case *types.Func, *types.Var:
		if data := declaringPackage(obj); data != nil {
			v := reflect.ValueOf(data.Lookup(obj.Name()))
			return v, v.IsValid()
		}
	}
	return reflect.Value{}, false
}

// Type returns the compiled form of a type that a stub declares, exported or not.
// The types that overlays declare have none.
func Type(obj *types.TypeName) (reflect.Type, bool) {
	data := declaringPackage(obj)
	if data == nil {
		return nil, false
	}
	t := data.Type(obj.Name())
	return t, t != nil
}

// declaringPackage returns the data of the loaded package that has obj in its scope, or nil.
func declaringPackage(obj types.Object) *symbols.Package {
	if Loaded(obj.Pkg()) == nil || obj.Parent() != obj.Pkg().Scope() {
		return nil
	}
	return find(obj.Pkg().Path())
}

// Unsupported tells why an exported name of an importable package is left out.
func Unsupported(importPath, name string) (reason string, ok bool) {
	for _, o := range omissions {
		if o.Path == importPath && o.Name == name && name != "" {
			return o.Reason, true
		}
	}
	return "", false
}

// notImportable explains why cells cannot import a path, and what they can.
func notImportable(importPath string) error {
	var hint string
	var gonum, plot, ours, similar []string
	for _, p := range Paths() {
		if folder, ok := strings.CutPrefix(p, gonumPrefix); ok {
			gonum = append(gonum, folder)
		} else if folder, ok := strings.CutPrefix(p, plotPath+"/"); ok {
			plot = append(plot, folder)
		} else if folder, ok := strings.CutPrefix(p, ownPrefix); ok {
			ours = append(ours, folder)
		}
		if path.Base(p) == path.Base(importPath) {
			similar = append(similar, fmt.Sprintf("%q", p))
		}
	}
	if len(similar) > 0 {
		hint = " (did you mean " + strings.Join(similar, " or ") + "?)"
	}
	for _, o := range omissions {
		if o.Name == "" && strings.HasPrefix(importPath+"/", o.Path+"/") {
			hint = " (" + o.Reason + ")"
		}
	}
	return fmt.Errorf("package %q is not available%s; cells can import the standard library, %s{%s}, %s and its {%s}, and %s{%s}",
		importPath, hint, gonumPrefix, strings.Join(gonum, ","), plotPath, strings.Join(plot, ","), ownPrefix, strings.Join(ours, ","))
}
