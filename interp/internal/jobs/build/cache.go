package build

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"time"
)

const (
	// CacheLimit bounds the bytes of all cached workers.
	CacheLimit = 256 << 20
	// abandoned is the age at which a scratch folder must be that of a killed kernel.
	abandoned = time.Hour
)

// cache is a folder that only its owner can enter. It holds workers, named by content.
type cache string

func (c cache) workers() string { return filepath.Join(string(c), "workers") }
func (c cache) scratch() string { return filepath.Join(string(c), "scratch") }

func (c cache) worker(key string) string {
	if runtime.GOOS == "windows" {
		key += ".exe"
	}
	return filepath.Join(c.workers(), key)
}

func (c cache) create() error {
	for _, dir := range []string{c.workers(), c.scratch()} {
		if err := os.MkdirAll(dir, 0o700); err != nil {
			return fmt.Errorf("cannot make the build cache: %w", err)
		}
		// Programs are run from here. This fails if the folder is someone else's.
		if err := os.Chmod(dir, 0o700); err != nil {
			return fmt.Errorf("cannot make the build cache private: %w", err)
		}
	}
	return nil
}

// touch reports whether a worker is there, and marks it as just used.
func (c cache) touch(key string) bool {
	now := time.Now()
	return os.Chtimes(c.worker(key), now, now) == nil
}

// trim removes the workers used longest ago, but never the newest. Whatever it cannot remove,
// the next build tries again.
func (c cache) trim(limit int64) {
	for i, worker := range newestFirst(c.workers()) {
		if limit -= worker.Size(); limit < 0 && i > 0 {
			_ = os.Remove(filepath.Join(c.workers(), worker.Name()))
		}
	}
	for _, dir := range newestFirst(c.scratch()) {
		if time.Since(dir.ModTime()) > abandoned {
			_ = os.RemoveAll(filepath.Join(c.scratch(), dir.Name()))
		}
	}
}

func newestFirst(dir string) []fs.FileInfo {
	entries, _ := os.ReadDir(dir)
	var infos []fs.FileInfo
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil {
			infos = append(infos, info)
		}
	}
	slices.SortFunc(infos, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	return infos
}
