package wire

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
)

// MaxFrame is the size of the largest message.
const MaxFrame = 1<<31 - 1

// A frame is the length of a message, the checksums of that length and of the message, and the message.
const headerSize = 12

var errDamaged = errors.New("a message is damaged")

// Write sends *pointer as one frame, in one call of w.Write.
func Write(w io.Writer, pointer any) error {
	body, err := Encode(pointer, nil)
	if err != nil {
		return err
	}
	if len(body) > MaxFrame {
		return fmt.Errorf("a message of %d MB is over the limit of 2 GB", len(body)>>20)
	}
	frame := binary.LittleEndian.AppendUint32(make([]byte, 0, headerSize+len(body)), uint32(len(body)))
	frame = binary.LittleEndian.AppendUint32(frame, crc32.ChecksumIEEE(frame))
	frame = binary.LittleEndian.AppendUint32(frame, crc32.ChecksumIEEE(body))
	_, err = w.Write(append(frame, body...))
	return err
}

// Read fills *pointer from the next frame, and returns the frame's size.
func Read(r io.Reader, pointer any) (int, error) {
	var header [headerSize]byte
	if _, err := io.ReadFull(r, header[:]); err != nil {
		return 0, err
	}
	size := binary.LittleEndian.Uint32(header[:])
	if size > MaxFrame || crc32.ChecksumIEEE(header[:4]) != binary.LittleEndian.Uint32(header[4:]) {
		return 0, errDamaged
	}
	body := make([]byte, size)
	if _, err := io.ReadFull(r, body); err != nil {
		return 0, err
	}
	if crc32.ChecksumIEEE(body) != binary.LittleEndian.Uint32(header[8:]) {
		return 0, errDamaged
	}
	return headerSize + len(body), Decode(body, pointer, nil)
}
