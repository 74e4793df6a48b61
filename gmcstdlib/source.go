package gmcstdlib

import (
	"io/fs"
	"path"
	"slices"
	"strings"
)

// Source returns the source of the project's packages for cells, without tests or test data.
// Its top-level folders are those packages: "gmc/paper.go" is one of its files.
func Source() fs.FS { return withoutTests{ownSource} }

// withoutTests hides files, because go:embed has no way to leave them out.
type withoutTests struct{ all fs.FS }

func isForTests(name string) bool {
	return strings.HasSuffix(name, "_test.go") || slices.Contains(strings.Split(name, "/"), "testdata")
}

func (w withoutTests) Open(name string) (fs.File, error) {
	if isForTests(name) {
		return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist}
	}
	file, err := w.all.Open(name)
	if dir, ok := file.(fs.ReadDirFile); ok {
		return dirWithoutTests{dir, name}, err
	}
	return file, err
}

type dirWithoutTests struct {
	fs.ReadDirFile
	name string
}

func (d dirWithoutTests) ReadDir(n int) ([]fs.DirEntry, error) {
	for {
		entries, err := d.ReadDirFile.ReadDir(n)
		entries = slices.DeleteFunc(entries, func(e fs.DirEntry) bool { return isForTests(path.Join(d.name, e.Name())) })
		if len(entries) > 0 || err != nil || n <= 0 {
			return entries, err
		}
	}
}
