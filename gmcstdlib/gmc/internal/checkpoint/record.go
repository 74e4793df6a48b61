package checkpoint

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"strconv"
)

const (
	magic   = "gmckernel checkpoint "
	version = 1
)

// The kinds of record.
const (
	identityRecord = 'I' // what the file is for; always the first
	sampleRecord   = 'P' // replaces a sample of an objective
	stateRecord    = 'S' // replaces the state of a run, and drops its values
	valuesRecord   = 'V' // adds to the values of a run
	outcomeRecord  = 'U' // completes a unit, and drops its runs
)

// A record is stored as the length of its data, a checksum of all that follows,
// its kind, its key and its data. The numbers are little-endian.
type record struct {
	kind byte
	key  Key
	data []byte
}

const (
	checkedFrom = 8 + 4
	recordHead  = checkedFrom + 1 + 4 + 4
)

func (r record) appendTo(b []byte) []byte {
	start := len(b)
	b = binary.LittleEndian.AppendUint64(b, uint64(len(r.data)))
	b = append(b, 0, 0, 0, 0, r.kind)
	b = binary.LittleEndian.AppendUint32(b, uint32(r.key.Unit))
	b = binary.LittleEndian.AppendUint32(b, uint32(r.key.Run))
	b = append(b, r.data...)
	binary.LittleEndian.PutUint32(b[start+8:], crc32.ChecksumIEEE(b[start+checkedFrom:]))
	return b
}

// cutRecord takes the first record from b, unless that is torn or damaged.
func cutRecord(b []byte) (r record, rest []byte, ok bool) {
	if len(b) < recordHead || binary.LittleEndian.Uint64(b) > uint64(len(b)-recordHead) {
		return record{}, b, false
	}
	end := recordHead + int(binary.LittleEndian.Uint64(b))
	if crc32.ChecksumIEEE(b[checkedFrom:end]) != binary.LittleEndian.Uint32(b[8:]) {
		return record{}, b, false
	}
	key := Key{int(binary.LittleEndian.Uint32(b[checkedFrom+1:])), int(binary.LittleEndian.Uint32(b[checkedFrom+5:]))}
	return record{b[checkedFrom], key, b[recordHead:end:end]}, b[end:], true
}

func firstLine() []byte { return fmt.Appendf(nil, "%s%d\n", magic, version) }

var (
	errForeign = errors.New("the file exists and is not a checkpoint; give another name")
	errDamaged = errors.New("its beginning is truncated or damaged; remove it to start again")
)

// cutFirstLine checks the line that names the format, and returns the rest.
func cutFirstLine(b []byte) ([]byte, error) {
	rest, found := bytes.CutPrefix(b, []byte(magic))
	if !found {
		return nil, errForeign
	}
	digits, rest, found := bytes.Cut(rest, []byte("\n"))
	switch n, err := strconv.Atoi(string(digits)); {
	case !found || err != nil || n < 1:
		return nil, errDamaged
	case n > version:
		return nil, fmt.Errorf("it has format version %d, and this gmckernel reads up to %d; use a newer one", n, version)
	}
	return rest, nil
}
