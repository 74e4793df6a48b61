// Package atomicfile replaces a file whole or not at all.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write makes content the content of path. If it fails, or the process dies, the file is as it was.
// A file that exists keeps its permissions, and a symbolic link is followed; perm is for a new file.
// A device or a pipe is written to, not replaced.
func Write(path string, content io.Reader, perm fs.FileMode) error {
	return describe(path, write(resolve(path), content, perm))
}

// Probe reports the error that Write would meet at its start, and changes nothing.
func Probe(path string) error {
	target := resolve(path)
	if info, err := os.Stat(target); err == nil && info.IsDir() {
		return describe(path, errors.New("it is a folder"))
	} else if err == nil && !info.Mode().IsRegular() {
		return nil
	}
	temp, err := createBeside(target, 0o600)
	if err != nil {
		return describe(path, err)
	}
	return describe(path, errors.Join(temp.Close(), os.Remove(temp.Name())))
}

func write(path string, content io.Reader, perm fs.FileMode) (err error) {
	old, statErr := os.Stat(path)
	if statErr == nil && !old.Mode().IsRegular() {
		f, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		_, err = io.Copy(f, content)
		return errors.Join(err, f.Close())
	}
	temp, err := createBeside(path, perm)
	if err != nil {
		return err
	}
	defer func() {
		if err != nil {
			_ = temp.Close()
			_ = os.Remove(temp.Name())
		}
	}()
	if statErr == nil {
		// Some shared file systems have no permissions to set.
		_ = temp.Chmod(old.Mode().Perm())
	}
	if _, err := io.Copy(temp, content); err != nil {
		return err
	}
	if err := errors.Join(temp.Sync(), temp.Close()); err != nil {
		return err
	}
	return os.Rename(temp.Name(), path)
}

func resolve(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

// createBeside, unlike os.CreateTemp, leaves the permissions to perm and the umask.
func createBeside(path string, perm fs.FileMode) (*os.File, error) {
	name := filepath.Join(filepath.Dir(path), ".gmckernel-"+rand.Text()+".tmp")
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, perm)
}

// describe names the user's file in place of the temporary one.
func describe(path string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
