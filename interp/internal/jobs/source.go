package jobs

import (
	"context"
	"embed"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"strings"
	"sync"

	"github.com/gmckernel/gmckernel/gmcstdlib"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/build"
)

//go:embed wire/*.go worker/*.go
var workerSource embed.FS

// librarySource is all that a worker may import from this module.
var librarySource = sync.OnceValues(func() (build.Files, error) {
	files := build.Files{}
	add := func(from fs.FS, prefix string, folders ...string) error {
		for _, folder := range folders {
			err := fs.WalkDir(from, folder, func(name string, entry fs.DirEntry, err error) error {
				if err == nil && !entry.IsDir() && !strings.HasSuffix(name, "_test.go") {
					files[prefix+name], err = fs.ReadFile(from, name)
				}
				return err
			})
			if err != nil {
				return err
			}
		}
		return nil
	}
	if err := add(gmcstdlib.Source(), "gmcstdlib/", "gmc", "bench", "curve"); err != nil {
		return nil, err
	}
	return files, add(workerSource, "interp/internal/jobs/", "wire", "worker")
})

// mainSource has odd names because it shares its package with the user's.
const mainSource = `package main

import (
	gmcWorkerCall %q
	_ %q
	gmcWorker %q
)

func main() { gmcWorker.Main(gmcWorkerCall.%sContext, %s) }
`

// files returns the source of the job's worker.
func (j *job) files() (build.Files, error) {
	library, err := librarySource()
	if err != nil {
		return nil, err
	}
	for _, imported := range j.export.Imports {
		if name, own := strings.CutPrefix(imported, libraryPrefix); own && name != "gmc" && name != "bench" && name != "curve" {
			return nil, fmt.Errorf("package %s is not available to compiled code", name)
		}
	}
	files := maps.Clone(library)
	for name, content := range j.export.Files {
		if !strings.Contains(name, "/") {
			name = path.Join(build.MainDir, name)
		}
		files[name] = content
	}
	recipes, cellFuncs := "gmc", "nil"
	if j.usesBuiltin() {
		recipes = "bench"
	}
	if len(j.cells) > 0 {
		cellFuncs = "cellFuncs"
	}
	files[build.MainDir+"/gmcworker.go"] = fmt.Appendf(nil, mainSource,
		libraryPrefix+j.kind.pkg, libraryPrefix+recipes, build.Module+"/interp/internal/jobs/worker", j.kind.name, cellFuncs)
	return files, nil
}

// compile returns the path of the job's worker. The build goes on if ctx ends.
func (j *job) compile(ctx context.Context) (string, error) {
	if ctx.Err() != nil {
		return "", context.Cause(ctx)
	}
	files, err := j.files()
	if err != nil {
		return "", err
	}
	b, err := j.builder.Start(files, j.export.Imports)
	if err != nil {
		return "", err
	}
	select {
	case <-b.Done:
		return b.Path, b.Err
	case <-ctx.Done():
		return "", context.Cause(ctx)
	}
}
