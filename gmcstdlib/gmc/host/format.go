package host

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/atomicfile"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/exact"
)

// maxStoredBytes is the size of the largest file that is saved or loaded.
const maxStoredBytes = 1 << 30

// A Format stores one type as versioned JSON, exactly. It holds the exported
// fields under their Go names, so changing those needs a new version.
type Format struct {
	Name    string // the type, such as "gmc.Result"
	Version int
}

// Marshal returns the JSON of what v points to.
func (f Format) Marshal(v any) ([]byte, error) {
	data := fmt.Appendf(nil, `{"format":%q,"version":%d,"value":`, f.Name, f.Version)
	start := len(data)
	data, err := exact.Append(data, v)
	if err != nil {
		return nil, fmt.Errorf("cannot store the %s: %w", f.Name, err)
	}
	if bytes.Equal(data[start:], []byte("null")) {
		return nil, fmt.Errorf("cannot store a nil %s", f.Name)
	}
	return append(data, '}'), nil
}

// Unmarshal is the inverse of Marshal. After an error v is as it was.
func (f Format) Unmarshal(data []byte, v any) error {
	if err := f.read(data, v); err != nil {
		return fmt.Errorf("cannot read the %s: %w", f.Name, err)
	}
	return nil
}

// Save writes a file whole, or leaves the one that was there as it was.
func (f Format) Save(path string, v any) error {
	data, err := f.Marshal(v)
	if err != nil {
		return err
	}
	if len(data) >= maxStoredBytes {
		err = errTooLarge
	} else {
		err = atomicfile.Write(path, append(data, '\n'))
	}
	if err != nil {
		return fmt.Errorf("cannot save %s: %w", path, err)
	}
	return nil
}

// Load is the inverse of Save.
func (f Format) Load(path string, v any) error {
	if info, err := os.Stat(path); err == nil && info.Size() > maxStoredBytes {
		return fmt.Errorf("cannot load %s: %w", path, errTooLarge)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if err := f.read(data, v); err != nil {
		return fmt.Errorf("cannot load %s: %w", path, err)
	}
	return nil
}

var errTooLarge = errors.New("it is larger than the limit of 1 GiB")

func (f Format) read(data []byte, v any) error {
	if bytes.HasPrefix(data, []byte("gmckernel checkpoint")) {
		return errors.New("it is a checkpoint; give it as the Checkpoint of the call that made it")
	}
	tree, err := exact.Parse(data)
	if err != nil {
		return err
	}
	top, _ := tree.(map[string]any)
	name, _ := top["format"].(string)
	number, _ := top["version"].(json.Number)
	version, err := number.Int64()
	switch {
	case name == "" || err != nil || version < 1 || top["value"] == nil:
		return fmt.Errorf("it is not a saved %s: it lacks a format, a version or a value", f.Name)
	case name != f.Name:
		return fmt.Errorf("it holds a %.40q, not a %s", name, f.Name)
	case version > int64(f.Version):
		return fmt.Errorf("it has format version %d, and gmckernel %s reads up to %d; use a newer gmckernel", version, Version, f.Version)
	}
	if err := exact.Assign(top["value"], v); err != nil {
		return fmt.Errorf("it is damaged: %w", err)
	}
	return nil
}
