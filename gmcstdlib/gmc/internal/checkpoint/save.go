package checkpoint

import (
	"os"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/atomicfile"
)

// Save writes what has changed, so that it survives the process. What cannot
// be written now stays in memory for the next try.
func (f *File) Save() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.closed {
		return ErrClosed
	}
	if len(f.changes) > 0 {
		f.failure = f.write()
	}
	return f.failure
}

// Sync is Save, and also makes the file survive the machine.
func (f *File) Sync() error {
	if err := f.Save(); err != nil {
		return err
	}
	f.mu.Lock()
	disk, unsynced := f.disk, f.unsynced
	f.unsynced = false
	f.mu.Unlock()
	if disk == nil || !unsynced {
		return nil
	}
	err := disk.Sync() // slow, so the runs must not wait for it
	f.mu.Lock()
	defer f.mu.Unlock()
	if err != nil && disk == f.disk {
		// A network file system may tell of a full disk only now, and what it
		// has kept is then unknown.
		f.size, f.changes, f.failure = 0, f.everything(), atomicfile.Cause(err)
	}
	return f.failure
}

// Failure returns the error of the latest save.
func (f *File) Failure() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.failure
}

func (f *File) write() error {
	if _, err := os.Stat(f.path); err != nil || f.size == 0 {
		return f.rewrite() // it has been removed, or cannot be trusted
	}
	if f.size > max(2*f.bytes+slack, f.rewriteAt) {
		if f.rewrite() == nil {
			return nil
		}
		f.rewriteAt = 2 * f.size // there may be room to append, though not for a copy
	}
	if err := f.openDisk(); err != nil {
		return err
	}
	records := f.appendRecords(nil, f.changes, false)
	if _, err := f.disk.WriteAt(records, int64(f.size)); err != nil {
		f.closeDisk() // opening it again cuts off what was written
		return atomicfile.Cause(err)
	}
	f.size, f.unsynced = f.size+len(records), true
	f.markSaved(f.changes)
	f.changes = map[change]bool{}
	return nil
}

func (f *File) rewrite() error {
	all := f.everything()
	data := record{kind: identityRecord, data: f.identity}.appendTo(firstLine())
	data = f.appendRecords(data, all, true)
	f.closeDisk() // Windows cannot replace an open file
	draft := f.path + ".gmc-draft"
	_ = os.Remove(draft) // left by a kill, if it exists
	if err := atomicfile.WriteVia(f.path, draft, data); err != nil {
		return err
	}
	f.size, f.rewriteAt, f.unsynced = len(data), 0, false
	f.markSaved(all)
	f.changes = map[change]bool{}
	return nil
}

// openDisk opens the file for appending, and cuts off a torn record.
func (f *File) openDisk() error {
	if f.disk != nil {
		return nil
	}
	disk, err := os.OpenFile(f.path, os.O_WRONLY, 0)
	if err != nil {
		return atomicfile.Cause(err)
	}
	f.disk = disk
	if err := disk.Truncate(int64(f.size)); err != nil {
		f.closeDisk()
		return atomicfile.Cause(err)
	}
	return nil
}

func (f *File) closeDisk() {
	if f.disk != nil {
		_ = f.disk.Close() // Sync reports what did not reach the disk
		f.disk = nil
	}
}
