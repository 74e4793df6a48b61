// Package checkpoint keeps the work of a job in a file that survives a kill at
// any moment, and a full disk.
//
// The file is a line of text and then records, each with a checksum. Records
// are only ever appended, so a failure can tear the last but harm no other.
// When most have been replaced by later ones, a shorter file is written beside
// it and renamed into its place. What the records mean is up to the caller.
package checkpoint

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/atomicfile"
)

const (
	// A job saves after a hundredth of the time that it has run, within these limits.
	shortestInterval = 100 * time.Millisecond
	longestInterval  = 5 * time.Second

	slack    = 1 << 20 // bytes of replaced records that are not worth a rewrite
	maxBytes = 4 << 30
)

// ErrClosed is the error of a save after Close.
var ErrClosed = errors.New("another search has taken the file over")

// A File is an open checkpoint. Its methods are safe for concurrent use.
type File struct {
	path   string
	unlock func()
	tick   atomic.Uint32
	timer  *time.Timer

	mu sync.Mutex
	content
	changes   map[change]bool // not yet written
	disk      *os.File        // nil until it is needed
	size      int             // of the whole records on disk
	rewriteAt int             // the least size at which to try another rewrite
	unsynced  bool
	failure   error // of the latest save
	closed    bool
}

// Open locks and reads the file at path, which need not exist. It waits for
// another holder of the lock until ctx ends. It writes nothing before Start.
func Open(ctx context.Context, path string) (*File, error) {
	path, err := Resolve(path)
	if err != nil {
		return nil, err
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, errors.New("it is not a regular file")
	}
	f := &File{path: path, content: newContent(), changes: map[change]bool{}}
	if f.unlock, err = lock(ctx, path+".gmc-lock"); err != nil {
		return nil, atomicfile.Cause(err)
	}
	if err := f.read(); err != nil {
		f.unlock()
		return nil, atomicfile.Cause(err)
	}
	return f, nil
}

// Resolve returns the name by which a file is known whatever the working directory.
func Resolve(path string) (string, error) {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	} else if folder, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
		path = filepath.Join(folder, filepath.Base(path))
	}
	return filepath.Abs(path)
}

func (f *File) read() error {
	data, err := readAll(f.path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && len(data) == 0 {
		return nil
	}
	if err != nil {
		return err
	}
	rest, err := cutFirstLine(data)
	if err != nil {
		return err
	}
	for {
		r, after, ok := cutRecord(rest)
		if !ok {
			break
		}
		f.apply(r)
		rest = after
	}
	if f.identity == nil {
		return errDamaged
	}
	f.markSaved(f.everything())
	f.size = len(data) - len(rest)
	return nil
}

// readAll refuses a foreign or huge file without reading it.
func readAll(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	head := make([]byte, len(magic))
	n, _ := io.ReadFull(file, head) // ReadFile reports a real failure
	if n > 0 && string(head[:n]) != magic {
		return nil, errForeign
	}
	if info, err := file.Stat(); err == nil && info.Size() > maxBytes {
		return nil, errors.New("it is larger than the limit of 4 GiB")
	}
	return os.ReadFile(path)
}

// Identity returns what Start was given when the file was new, or nil if it is new.
func (f *File) Identity() []byte { return f.identity }

// Start creates the file if it is new, and makes it ready for saving.
func (f *File) Start(identity []byte) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.identity == nil {
		f.apply(record{kind: identityRecord, data: identity})
		return f.rewrite()
	}
	return f.openDisk()
}

// SaveOften saves and syncs in the background until Close.
func (f *File) SaveOften() {
	f.mu.Lock()
	defer f.mu.Unlock()
	began := time.Now()
	f.timer = time.AfterFunc(shortestInterval, func() {
		f.tick.Add(1)
		_ = f.Sync() // Failure tells of it
		f.mu.Lock()
		defer f.mu.Unlock()
		if !f.closed {
			f.timer.Reset(min(max(time.Since(began)/100, shortestInterval), longestInterval))
		}
	})
}

// Tick returns a number that changes whenever it is time to save.
func (f *File) Tick() uint32 { return f.tick.Load() }

// Samples returns what SetSample has stored.
func (f *File) Samples() map[Key][]byte {
	f.mu.Lock()
	defer f.mu.Unlock()
	return maps.Clone(f.samples)
}

// Outcome returns what SetOutcome has stored, or nil.
func (f *File) Outcome(unit int) []byte {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.outcomes[unit]
}

// Run returns the latest state of a run, if any, and the values added since.
func (f *File) Run(key Key) (state, values []byte) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if run := f.runs[key.Unit][key.Run]; run != nil {
		return run.state, run.values
	}
	return nil, nil
}

// SetSample stores data under a key of its own. One that is there stays unless replace is set.
func (f *File) SetSample(key Key, data []byte, replace bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if replace || f.samples[key] == nil {
		f.apply(record{sampleRecord, key, data})
		f.changes[change{sampleRecord, key}] = true
	}
}

// SetState replaces all that is stored of a run. It keeps state.
func (f *File) SetState(key Key, state []byte) { f.put(record{stateRecord, key, state}, stateRecord) }

// AddValues adds a copy of values to those of a run.
func (f *File) AddValues(key Key, values []byte) {
	f.put(record{valuesRecord, key, values}, stateRecord)
}

// SetOutcome replaces all that is stored of a unit's runs. It keeps outcome.
func (f *File) SetOutcome(unit int, outcome []byte) {
	f.put(record{outcomeRecord, Key{Unit: unit}, outcome}, outcomeRecord)
}

func (f *File) put(r record, kind byte) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.apply(r)
	f.changes[change{kind, r.key}] = true
}

// Close saves, and releases the file. It may be called again.
func (f *File) Close() error {
	err := f.Sync()
	f.mu.Lock()
	defer f.mu.Unlock()
	if !f.closed {
		f.closed = true
		if f.timer != nil {
			f.timer.Stop()
		}
		f.closeDisk()
		f.unlock()
	}
	return err
}
