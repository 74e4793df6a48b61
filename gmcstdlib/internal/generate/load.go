package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

type platform struct{ os, arch string }

// The first platform is described. The others, one of them 32-bit, show what is not portable.
var platforms = []platform{{"linux", "amd64"}, {"darwin", "arm64"}, {"windows", "386"}}

// A world holds the packages of one platform by path.
type world map[string]*types.Package

func (w world) lookup(obj types.Object) types.Object {
	if pkg := w[obj.Pkg().Path()]; pkg != nil {
		return pkg.Scope().Lookup(obj.Name())
	}
	return nil
}

type listedPackage struct {
	ImportPath, Dir string
	GoFiles         []string
	ImportMap       map[string]string
}

type importerFunc func(path string) (*types.Package, error)

func (f importerFunc) Import(path string) (*types.Package, error) { return f(path) }

// A loader type-checks declarations. It parses each file once for all platforms.
type loader struct {
	fset   *token.FileSet
	parsed map[string]*ast.File
}

func loadWorlds(paths []string) ([]world, error) {
	l := loader{token.NewFileSet(), map[string]*ast.File{}}
	var worlds []world
	for _, p := range platforms {
		w, err := l.load(p, paths)
		if err != nil {
			return nil, fmt.Errorf("%s/%s: %w", p.os, p.arch, err)
		}
		worlds = append(worlds, w)
	}
	return worlds, nil
}

func (l loader) load(p platform, paths []string) (world, error) {
	// go list prints a package after all of its dependencies.
	out, err := goCommand(p, append([]string{"list", "-e", "-deps", "-json=ImportPath,Dir,GoFiles,ImportMap"}, paths...)...)
	if err != nil {
		return nil, err
	}
	w := world{"unsafe": types.Unsafe}
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		var listed listedPackage
		if err := decoder.Decode(&listed); err != nil {
			return nil, err
		}
		if listed.ImportPath == "unsafe" {
			continue
		}
		if w[listed.ImportPath], err = l.check(p, w, listed); err != nil {
			return nil, err
		}
	}
	return w, nil
}

func (l loader) check(p platform, w world, listed listedPackage) (*types.Package, error) {
	var files []*ast.File
	for _, name := range listed.GoFiles {
		file, err := l.parse(filepath.Join(listed.Dir, name))
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	var problems []error
	config := types.Config{
		IgnoreFuncBodies: true,
		Sizes:            types.SizesFor("gc", p.arch),
		Error:            func(err error) { problems = append(problems, err) },
		Importer: importerFunc(func(path string) (*types.Package, error) {
			if mapped, ok := listed.ImportMap[path]; ok {
				path = mapped
			}
			if w[path] == nil {
				return nil, errors.New("go list did not find it")
			}
			return w[path], nil
		}),
	}
	pkg, _ := config.Check(listed.ImportPath, l.fset, files, nil) // config.Error has seen the error
	if p != platforms[0] {
		return pkg, nil // only names and constants are read, and not all code suits 32 bits
	}
	return pkg, errors.Join(problems...)
}

func (l loader) parse(name string) (*ast.File, error) {
	if file := l.parsed[name]; file != nil {
		return file, nil
	}
	file, err := parser.ParseFile(l.fset, name, nil, parser.SkipObjectResolution)
	l.parsed[name] = file
	return file, err
}

// overlayNames returns the names that the overlay of a package declares.
func overlayNames(path string) (map[string]bool, error) {
	names := map[string]bool{}
	if overlays[path] == "" {
		return names, nil
	}
	files, err := filepath.Glob(overlayDir + "/" + overlays[path] + "/generic*.go")
	if err != nil {
		return nil, err
	}
	for _, name := range files {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		ast.Inspect(file, func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.FuncDecl:
				if n.Recv == nil {
					names[n.Name.Name] = true
				}
				return false
			case *ast.TypeSpec:
				names[n.Name.Name] = true
			}
			return true
		})
	}
	return names, nil
}

func goCommand(p platform, args ...string) ([]byte, error) {
	cmd := exec.Command("go", args...)
	cmd.Env = append(os.Environ(), "GOOS="+p.os, "GOARCH="+p.arch, "CGO_ENABLED=0", "GOEXPERIMENT=")
	var stderr strings.Builder
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("go %s: %w\n%s", args[0], err, &stderr)
	}
	return out, nil
}
