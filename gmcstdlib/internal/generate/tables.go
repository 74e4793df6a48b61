package main

import (
	"fmt"
	"go/constant"
	"go/format"
	"go/types"
	"maps"
	"slices"
	"strings"
	"unicode"
)

const symbolsPath = ownPrefix + symbolsDir

// files renders the catalog. The project's own tables go in a Go package apart from the rest,
// so that a change to the optimizer does not recompile the standard library's.
func (c *catalog) files() (map[string][]byte, error) {
	files := map[string][]byte{}
	index := map[string]string{}
	for _, path := range slices.Sorted(maps.Keys(c.entries)) {
		e := c.entries[path]
		slices.SortFunc(e.objects, func(a, b types.Object) int { return strings.Compare(a.Name(), b.Name()) })
		group, base := "external", fileBase(path)
		if strings.HasPrefix(path, ownPrefix) {
			group = "own"
		}
		dir := symbolsDir + "/" + group + "/"
		files[dir+"stubs/"+base+".txt"] = c.stub(e)
		// The suffix keeps a name such as go_test or os_windows from acting as a build constraint.
		files[dir+base+"_symbols.go"] = c.table(e, group)
		index[group] += c.indexEntry(e)
	}
	for group, entries := range index {
		files[symbolsDir+"/"+group+"/index.go"] = fmt.Appendf(nil, indexFormat, header, group, symbolsPath, entries)
	}
	var err error
	if files["catalog_generated.go"], err = c.summary(); err != nil {
		return nil, err
	}
	for name, content := range files {
		if strings.HasSuffix(name, ".go") {
			if files[name], err = format.Source(content); err != nil {
				return nil, fmt.Errorf("%s: %w", name, err)
			}
		}
	}
	return files, nil
}

const indexFormat = `%s// Package %[2]s holds the stubs and symbol tables of the %[2]s packages.
package %[2]s

import (
	"embed"

	%q
)

//go:embed stubs
var stubs embed.FS

// Packages is sorted by path. The linker lays it out, so it costs nothing at start-up.
var Packages = []symbols.Package{
%s}
`

func fileBase(path string) string {
	path = strings.TrimPrefix(path, ownPrefix)
	path = strings.Replace(path, gonumModule, "gonum", 1)
	path = strings.Replace(path, plotModule, "gonumplot", 1)
	return strings.NewReplacer("/", "_", ".", "_", "-", "_").Replace(path)
}

func lookupName(path string) string {
	name := "lookup"
	for word := range strings.SplitSeq(fileBase(path), "_") {
		name += string(unicode.ToUpper(rune(word[0]))) + word[1:]
	}
	return name
}

func (c *catalog) indexEntry(e *entry) string {
	path := e.pkg.Path()
	line := fmt.Sprintf("{Path: %q, Stubs: &stubs, Stub: %q, Lookup: %s", path, "stubs/"+fileBase(path)+".txt", lookupName(path))
	if slices.Contains(c.importable, path) {
		line += ", Importable: true"
	}
	if overlays[path] != "" {
		line += fmt.Sprintf(", Overlay: %q", overlays[path])
	}
	return line + "},\n"
}

// table prints the function that finds a package's symbols: see symbols.Package.Lookup.
func (c *catalog) table(e *entry, group string) []byte {
	imports := importSet{}
	var cases strings.Builder
	for _, obj := range e.objects {
		if expr := c.symbol(obj, imports); expr != "" {
			fmt.Fprintf(&cases, "case %q:\nreturn %s\n", obj.Name(), expr)
		}
	}
	parameter, body := "string", ""
	if cases.Len() > 0 {
		parameter, body = "name string", "switch name {\n"+cases.String()+"}\n"
	}
	return fmt.Appendf(nil, "%spackage %s\n\n%sfunc %s(%s) any {\n%sreturn nil\n}\n",
		header, group, imports, lookupName(e.pkg.Path()), parameter, body)
}

func (c *catalog) symbol(obj types.Object, imports importSet) string {
	if k, ok := obj.(*types.Const); ok {
		if !c.variesByPlatform(k) {
			return ""
		}
		return platformValue(k, reference(k, imports))
	}
	if isNameable(obj) {
		return reference(obj, imports)
	}
	r := c.routes[obj]
	imports.name("reflect", "reflect")
	if strings.HasPrefix(r.format, "symbols.") {
		imports.name(symbolsPath, "symbols")
	}
	return fmt.Sprintf(r.format, reference(r.start, imports))
}

// reference returns an expression for a function or constant, or a pointer to a variable or type.
func reference(obj types.Object, imports importSet) string {
	name := imports.name(obj.Pkg().Path(), obj.Pkg().Name()) + "." + obj.Name()
	switch obj.(type) {
	case *types.TypeName:
		return "(*" + name + ")(nil)"
	case *types.Var:
		return "&" + name
	}
	return name
}

// platformValue converts a constant to one of the types that symbols.Literal knows.
func platformValue(k *types.Const, name string) string {
	switch {
	case k.Val().Kind() == constant.String:
		return "string(" + name + ")"
	case k.Type() == types.Typ[types.UntypedRune]:
		return "rune(" + name + ")"
	case constant.Sign(k.Val()) < 0:
		return "int64(" + name + ")"
	}
	return "uint64(" + name + ")"
}

// summary prints what package gmcstdlib needs besides the tables.
func (c *catalog) summary() ([]byte, error) {
	versions, err := goCommand(platforms[0], "list", "-m", "-f", `{{printf "{%q, %q}," .Path .Version}}`, gonumModule, plotModule)
	if err != nil {
		return nil, err
	}
	var omissions strings.Builder
	for _, path := range slices.Sorted(maps.Keys(excluded)) {
		fmt.Fprintf(&omissions, "{Path: %q, Reason: %q},\n", path, excluded[path])
	}
	for _, path := range slices.Sorted(maps.Keys(c.entries)) {
		reasons := c.entries[path].unsupported
		for _, name := range slices.Sorted(maps.Keys(reasons)) {
			fmt.Fprintf(&omissions, "{Path: %q, Name: %q, Reason: %q},\n", path, name, reasons[name])
		}
	}
	embedded := ""
	if folders := presentOwnFolders(); len(folders) > 0 {
		embedded = "//go:embed " + strings.Join(folders, " ") + "\n"
	}
	return fmt.Appendf(nil, summaryFormat, header, symbolsPath, versions, embedded, &omissions), nil
}

const summaryFormat = `%spackage gmcstdlib

import (
	"embed"

	%q
)

var modules = []struct{ path, version string }{
%s}

%svar ownSource embed.FS

var omissions = []symbols.Omission{
%s}
`
