package gmcstdlib

import (
	"cmp"
	"context"
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
	"sync"
	"time"
)

var docCache sync.Map // import path to documents

// A Document is what the source of a package says about one name.
type Document struct {
	Comment string
	// Source is the declaration of a function or method.
	Source string
}

// Doc returns the Document of a package (name ""), or of "Func", "Type", "Type.Method" or
// "Type.Field" in it. The source of the standard library and gonum is looked for on this machine,
// through the environment, the go command ($GMCKERNEL_GO, or on PATH) and the folders of the build.
// Without it, only the names that have an overlay have a Document.
func Doc(importPath, name string) Document {
	docs, ok := docCache.Load(importPath)
	if !ok {
		docs, _ = docCache.LoadOrStore(importPath, readDocs(sourceOf(importPath)))
	}
	return docs.(documents)[name]
}

// sourceOf returns the folder of a package of the catalog, or nil.
func sourceOf(importPath string) fs.FS {
	data := find(importPath)
	if importPath != "unsafe" && importPath != "builtin" && data == nil {
		return nil
	}
	if folder, ok := strings.CutPrefix(importPath, ownPrefix); ok {
		dir, _ := fs.Sub(Source(), folder) // nil if the path is not valid
		return dir
	}
	if dir := installedSource(importPath); dir != nil || data == nil || data.Overlay == "" {
		return dir
	}
	dir, _ := fs.Sub(overlays, "internal/overlay/"+data.Overlay)
	return dir
}

// installedSource is a variable so that a test can be without Go.
var installedSource = func(importPath string) fs.FS {
	variable, fallback, folder := "GOROOT", build.Default.GOROOT, "src/"+importPath
	for _, m := range modules {
		if rest, ok := strings.CutPrefix(importPath+"/", m.path+"/"); ok {
			gopath, _, _ := strings.Cut(build.Default.GOPATH, string(filepath.ListSeparator))
			variable, fallback, folder = "GOMODCACHE", filepath.Join(gopath, "pkg", "mod"), m.path+"@"+m.version+"/"+rest
		}
	}
	for _, root := range []func() string{
		func() string { return os.Getenv(variable) },
		func() string { return fallback },
		func() string { return goEnv(os.Getenv("GMCKERNEL_GO"), variable) },
		func() string { return goEnv("go", variable) },
	} {
		dir := filepath.Join(root(), filepath.FromSlash(folder))
		if info, err := os.Stat(dir); err == nil && info.IsDir() && filepath.IsAbs(dir) {
			return os.DirFS(dir)
		}
	}
	return nil
}

// goEnv asks a go command for one of its settings. It returns "" if that fails.
func goEnv(goCommand, variable string) string {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	cmd := exec.CommandContext(ctx, goCommand, "env", variable)
	cmd.Env = append(os.Environ(), "GOTOOLCHAIN=local") // never download a toolchain for a tooltip
	out, err := cmd.Output()
	if err != nil {
		return ""
	}
	return strings.TrimSpace(string(out))
}

// documents holds those of one package by the names that [Doc] takes.
type documents map[string]Document

// readDocs skips what it cannot read: a missing comment is no reason to fail an inspection.
func readDocs(dir fs.FS) documents {
	docs := documents{}
	if dir == nil {
		return docs
	}
	platform := build.Default
	platform.JoinPath = path.Join
	platform.OpenFile = func(name string) (io.ReadCloser, error) { return dir.Open(name) }
	names, _ := fs.Glob(dir, "*.go")
	for _, name := range names {
		if isForTests(name) {
			continue
		}
		if match, _ := platform.MatchFile(".", name); !match {
			continue
		}
		source, err := fs.ReadFile(dir, name)
		if err != nil {
			continue
		}
		if file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ParseComments|parser.SkipObjectResolution); err == nil {
			docs.addFile(file, source)
		}
	}
	return docs
}

// add records the first of the comments that exists.
func (d documents) add(name string, comments ...*ast.CommentGroup) {
	if text := cmp.Or(comments...).Text(); text != "" && d[name].Comment == "" {
		d[name] = Document{Comment: text}
	}
}

func (d documents) addFile(file *ast.File, source []byte) {
	d.add("", file.Doc)
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			name := decl.Name.Name
			if decl.Recv.NumFields() > 0 {
				name = typeName(decl.Recv.List[0].Type) + "." + name
			}
			if ast.IsExported(decl.Name.Name) || file.Name.Name == "builtin" {
				d[name] = Document{decl.Doc.Text(), string(source[decl.Pos()-file.FileStart : decl.End()-file.FileStart])}
			}
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				d.addSpec(spec, decl.Doc)
			}
		}
	}
}

func (d documents) addSpec(spec ast.Spec, group *ast.CommentGroup) {
	switch spec := spec.(type) {
	case *ast.ValueSpec:
		for _, name := range spec.Names {
			d.add(name.Name, spec.Doc, spec.Comment, group)
		}
	case *ast.TypeSpec:
		d.add(spec.Name.Name, spec.Doc, group, spec.Comment)
		var members []*ast.Field
		switch t := spec.Type.(type) {
		case *ast.StructType:
			members = t.Fields.List
		case *ast.InterfaceType:
			members = t.Methods.List
		}
		for _, m := range members {
			d.add(spec.Name.Name+"."+fieldName(m), m.Doc, m.Comment)
			for _, name := range m.Names {
				d.add(spec.Name.Name+"."+name.Name, m.Doc, m.Comment)
			}
		}
	}
}
