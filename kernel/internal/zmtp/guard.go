package zmtp

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
)

// The wire format is ZMTP 3.0, https://rfc.zeromq.org/spec/23/: a greeting and then frames, each with
// a byte of flags and a length of one or eight bytes.
const (
	greetingBytes = 64
	flagMore      = 1
	flagLong      = 2
	flagCommand   = 4

	maxCommandBytes = 8 << 10
	maxFrames       = 1024
)

// A guard stands between zmq4 and a connection. zmq4 allocates whatever length a frame declares,
// so the guard checks each header before zmq4 sees it.
type guard struct {
	net.Conn
	in  *bufio.Reader
	out io.Writer

	limit     int                            // on the bytes of one message
	onCommand func(name string, body []byte) // nil during the handshake, whose commands are zmq4's
	unread    int                            // bytes that may pass before the next header
	size      int                            // of the current message so far
	frames    int
}

func newGuard(conn net.Conn) *guard {
	return &guard{Conn: conn, in: bufio.NewReader(conn), out: conn, limit: maxCommandBytes, unread: greetingBytes}
}

// established ends the handshake. From here on commands go to onCommand: they may arrive between
// the frames of a message, which zmq4 does not expect.
func (g *guard) established(out io.Writer, limit int, onCommand func(name string, body []byte)) {
	g.out, g.limit, g.onCommand = out, limit, onCommand
}

func (g *guard) Write(p []byte) (int, error) { return g.out.Write(p) }

func (g *guard) Read(p []byte) (int, error) {
	for g.unread == 0 {
		if err := g.nextFrame(); err != nil {
			return 0, err
		}
	}
	n, err := g.in.Read(p[:min(len(p), g.unread)])
	g.unread -= n
	return n, err
}

// nextFrame admits one frame, or consumes one command.
func (g *guard) nextFrame() error {
	header, err := g.in.Peek(2)
	if err != nil {
		return err
	}
	flags, length := header[0], uint64(header[1])
	if flags&flagLong != 0 {
		if header, err = g.in.Peek(9); err != nil {
			return err
		}
		length = binary.BigEndian.Uint64(header[1:])
	}
	if flags&flagCommand != 0 && g.onCommand != nil {
		return g.consumeCommand(len(header), length)
	}
	if length > uint64(g.limit-g.size) {
		return fmt.Errorf("a frame of %d bytes takes its message over the limit of %d", length, g.limit)
	}
	if g.frames++; g.frames > maxFrames {
		return fmt.Errorf("a message has more than %d frames", maxFrames)
	}
	g.size += int(length)
	g.unread = len(header) + int(length)
	if flags&flagMore == 0 {
		g.size, g.frames = 0, 0
	}
	return nil
}

func (g *guard) consumeCommand(headerBytes int, length uint64) error {
	if length > maxCommandBytes {
		return fmt.Errorf("a command of %d bytes is over the limit of %d", length, maxCommandBytes)
	}
	frame := make([]byte, headerBytes+int(length))
	if _, err := io.ReadFull(g.in, frame); err != nil {
		return err
	}
	body := frame[headerBytes:]
	if len(body) == 0 || int(body[0]) >= len(body) {
		return errors.New("a command is shorter than its name")
	}
	nameEnd := 1 + int(body[0])
	g.onCommand(string(body[1:nameEnd]), body[nameEnd:])
	return nil
}
