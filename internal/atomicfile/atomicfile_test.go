package atomicfile

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"testing/iotest"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestFailedWriteLeavesTheFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "a")
	must(t, Write(path, strings.NewReader("old"), 0o666))
	err := Write(path, io.MultiReader(strings.NewReader("half"), iotest.ErrReader(syscall.ENOSPC)), 0o666)
	if err == nil || !strings.Contains(err.Error(), path) {
		t.Errorf("got the error %v", err)
	}
	content, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(dir); string(content) != "old" || len(entries) != 1 {
		t.Errorf("the file holds %q, in a folder of %v", content, entries)
	}
}

func TestWriteKeepsLinkAndPermissions(t *testing.T) {
	dir := t.TempDir()
	target, link := filepath.Join(dir, "target"), filepath.Join(dir, "link")
	must(t, os.WriteFile(target, []byte("old"), 0o600))
	if err := os.Symlink(target, link); err != nil {
		t.Skip("skipped, no symbolic links:", err)
	}
	before, _ := os.Stat(target)
	must(t, Write(link, strings.NewReader("new"), 0o666))
	content, _ := os.ReadFile(target)
	if after, _ := os.Stat(target); string(content) != "new" || after.Mode() != before.Mode() {
		t.Errorf("the target holds %q with mode %v", content, after.Mode())
	}
}
