// Package examples holds the example notebooks, so that an installed gmckernel can open them.
package examples

import (
	"embed"
	"io/fs"
)

//go:embed notebooks
var files embed.FS

// Notebooks returns the example notebooks and their data files.
func Notebooks() fs.FS {
	notebooks, err := fs.Sub(files, "notebooks")
	if err != nil {
		panic(err) // only a malformed name fails
	}
	return notebooks
}
