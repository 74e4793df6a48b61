package gmcstdlib

import (
	"embed"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"path"
	"runtime"
	"sync"

	"github.com/gmckernel/gmckernel/gmcstdlib/internal/symbols"
)

// Fset holds the positions of every loaded package. The interpreter adds the files of cells to it.
// A stub is named "PATH/stub.go" and an overlay "PATH/generic*.go", after the import path.
var Fset = token.NewFileSet()

// A Package is a type-checked package, ready for go/ssa. It is shared, and must not be changed.
type Package struct {
	Types *types.Package
	// Files holds the stub and the overlays. A function without a body is a compiled one.
	Files []*ast.File
	Info  *types.Info
}

//go:embed internal/overlay/*/generic*.go
var overlays embed.FS

var (
	loading sync.Mutex // held while packages are type-checked
	loaded  sync.Map   // import path to *Package
)

// Import returns an importable package. It loads the package, and those that it needs, once a process.
func Import(importPath string) (*Package, error) {
	if data := find(importPath); importPath != "unsafe" && (data == nil || !data.Importable) {
		return nil, notImportable(importPath)
	}
	loading.Lock()
	defer loading.Unlock()
	return load(importPath)
}

// Loaded returns the Package of p if [Import] has loaded it, even as a dependency, and otherwise nil.
func Loaded(p *types.Package) *Package {
	if p != nil {
		if pkg, ok := loaded.Load(p.Path()); ok && pkg.(*Package).Types == p {
			return pkg.(*Package)
		}
	}
	return nil
}

func load(importPath string) (*Package, error) {
	if pkg, ok := loaded.Load(importPath); ok {
		return pkg.(*Package), nil
	}
	pkg := &Package{Types: types.Unsafe, Info: &types.Info{
		Types:        map[ast.Expr]types.TypeAndValue{},
		Defs:         map[*ast.Ident]types.Object{},
		Uses:         map[*ast.Ident]types.Object{},
		Implicits:    map[ast.Node]types.Object{},
		Instances:    map[*ast.Ident]types.Instance{},
		Selections:   map[*ast.SelectorExpr]*types.Selection{},
		Scopes:       map[ast.Node]*types.Scope{},
		FileVersions: map[*ast.File]string{},
	}}
	if importPath != "unsafe" {
		if err := pkg.check(importPath); err != nil {
			return nil, fmt.Errorf("loading package %s: %w", importPath, err)
		}
	}
	loaded.Store(importPath, pkg)
	return pkg, nil
}

func (p *Package) check(importPath string) error {
	data := find(importPath)
	if data == nil {
		return fs.ErrNotExist
	}
	err := p.parse(data)
	if err != nil {
		return err
	}
	config := types.Config{GoVersion: "go1.26", Importer: dependencies{}, Sizes: types.SizesFor("gc", runtime.GOARCH)}
	p.Types, err = config.Check(importPath, Fset, p.Files, p.Info)
	return err
}

func (p *Package) parse(data *symbols.Package) error {
	if err := p.addFile(data.Stubs, data.Stub, data.Path+"/stub.go"); err != nil {
		return err
	}
	completeStub(p.Files[0], data)
	if data.Overlay == "" {
		return nil
	}
	dir := "internal/overlay/" + data.Overlay
	files, err := overlays.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, file := range files {
		if err := p.addFile(&overlays, path.Join(dir, file.Name()), path.Join(data.Path, file.Name())); err != nil {
			return err
		}
	}
	return nil
}

func (p *Package) addFile(from *embed.FS, name, shownAs string) error {
	source, err := from.ReadFile(name)
	if err != nil {
		return err
	}
	file, err := parser.ParseFile(Fset, shownAs, source, parser.SkipObjectResolution)
	p.Files = append(p.Files, file)
	return err
}

// dependencies imports any package of the catalog, for a caller that holds the loading lock.
type dependencies struct{}

func (dependencies) Import(importPath string) (*types.Package, error) {
	pkg, err := load(importPath)
	if err != nil {
		return nil, err
	}
	return pkg.Types, nil
}
