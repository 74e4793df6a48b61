package zmtp

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"slices"
	"sync"
	"syscall"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"
	"github.com/google/uuid"
)

const (
	// writeChunk is how much a peer must read to show that it has not stalled.
	writeChunk = 64 << 10
	// packetOverhead is roughly the memory that a queued message takes beside its frames.
	packetOverhead = 256
	// maxPackets bounds a queue whose senders do not wait for room.
	maxPackets = 1 << 18
	// maxPingContext is how much of a PING comes back in its PONG.
	maxPingContext = 16
)

// A packet is a queued message, or a command with its body as the only frame.
type packet struct {
	command string
	frames  [][]byte
}

func (p packet) size() int {
	size := packetOverhead
	for _, f := range p.frames {
		size += len(f)
	}
	return size
}

// A peer is one connection to a socket.
type peer struct {
	socket   *socket
	conn     net.Conn
	identity string

	// The socket's mutex guards the rest.
	queued  sync.Cond // the queue has grown, or the peer is gone
	queue   []packet
	backlog int // bytes queued or being written
	topics  []string
	gone    bool
}

func newPeer(s *socket, conn net.Conn) *peer {
	p := &peer{socket: s, conn: conn}
	p.queued.L = &s.mu
	return p
}

// run shakes hands, and then reads messages until the connection fails.
func (p *peer) run() (err error) {
	defer func() {
		// zmq4 panics on broken handshake metadata and on unknown socket types.
		if r := recover(); r != nil {
			err = fmt.Errorf("malformed ZeroMQ traffic: %v", r)
		}
	}()
	s := p.socket
	if err := p.conn.SetDeadline(time.Now().Add(s.limits.Handshake)); err != nil {
		return err
	}
	guard := newGuard(p.conn)
	link, err := zmq4.Open(guard, null.Security(), s.kind, nil, true, nil)
	if err != nil {
		return err
	}
	if err := p.conn.SetDeadline(time.Time{}); err != nil {
		return err
	}
	if p.identity = link.Peer.Meta["Identity"]; p.identity == "" {
		p.identity = uuid.NewString()
	}
	out := bufio.NewWriterSize(patientWriter{p}, writeChunk)
	guard.established(out, s.limits.MessageBytes, p.command)

	s.mu.Lock()
	s.peers = append(s.peers, p)
	s.changed.Broadcast()
	s.mu.Unlock()
	go p.write(link, out)

	for {
		msg, err := link.RecvMsg()
		if err != nil {
			return err
		}
		if err := s.receive(p, msg.Frames); err != nil {
			return err
		}
		p.awaitRoom()
	}
}

// command answers a PING. zmq4 would too, but in the middle of whatever is being written.
func (p *peer) command(name string, body []byte) {
	const timeToLive = 2 // bytes before the context
	if name == zmq4.CmdPing && len(body) >= timeToLive {
		echo := body[timeToLive:min(len(body), timeToLive+maxPingContext)]
		p.send(packet{command: zmq4.CmdPong, frames: [][]byte{echo}})
	}
}

// awaitRoom holds back the requests of a peer that does not read its replies.
func (p *peer) awaitRoom() {
	p.socket.mu.Lock()
	defer p.socket.mu.Unlock()
	for !p.gone && p.full() {
		p.socket.changed.Wait()
	}
}

func (p *peer) full() bool { return p.backlog > p.socket.limits.QueueBytes }

func (p *peer) send(pk packet) {
	p.socket.mu.Lock()
	defer p.socket.mu.Unlock()
	p.enqueue(pk)
}

// enqueue never waits. The caller holds the socket's mutex.
func (p *peer) enqueue(pk packet) {
	if len(p.queue) >= maxPackets {
		_ = p.conn.Close() // the writer fails, and removes the peer
		return
	}
	p.queue = append(p.queue, pk)
	p.backlog += pk.size()
	p.queued.Signal()
}

// remove forgets the peer and its queue. The caller holds the socket's mutex.
func (p *peer) remove() {
	s := p.socket
	s.peers = slices.DeleteFunc(s.peers, func(q *peer) bool { return q == p })
	p.gone, p.queue = true, nil
	p.queued.Signal()
	s.changed.Broadcast()
}

// write empties the queue until the peer is gone.
func (p *peer) write(link *zmq4.Conn, out *bufio.Writer) {
	s := p.socket
	for {
		batch, size := p.nextBatch()
		if batch == nil {
			return
		}
		err := writeBatch(link, out, batch)
		if errors.Is(err, os.ErrDeadlineExceeded) {
			s.log.Warn("dropped a peer that had stopped reading", "peer", p.conn.RemoteAddr())
		}
		s.mu.Lock()
		p.backlog -= size
		if err != nil {
			p.remove()
			_ = p.conn.Close() // ends the reader
		}
		s.changed.Broadcast()
		s.mu.Unlock()
	}
}

// nextBatch waits for packets and takes about one chunk of them. It returns nil once the peer is gone.
func (p *peer) nextBatch() (batch []packet, size int) {
	p.socket.mu.Lock()
	defer p.socket.mu.Unlock()
	for !p.gone && len(p.queue) == 0 {
		p.queued.Wait()
	}
	for !p.gone && len(p.queue) > 0 && size < writeChunk {
		batch = append(batch, p.queue[0])
		size += p.queue[0].size()
		p.queue[0] = packet{}
		p.queue = p.queue[1:]
	}
	return batch, size
}

func writeBatch(link *zmq4.Conn, out *bufio.Writer, batch []packet) (err error) {
	for _, pk := range batch {
		if pk.command != "" {
			err = link.SendCmd(pk.command, pk.frames[0])
		} else {
			err = link.SendMsg(zmq4.NewMsgFrom(pk.frames...))
		}
		if err != nil {
			return err
		}
	}
	return out.Flush()
}

// A patientWriter writes to a peer, and waits for one that is not reading as long as that harms nobody.
type patientWriter struct{ *peer }

func (w patientWriter) Write(data []byte) (written int, err error) {
	lastChunk := time.Now()
	for written < len(data) {
		if err := w.conn.SetWriteDeadline(time.Now().Add(w.socket.limits.Stall)); err != nil {
			return written, err
		}
		n, err := w.conn.Write(data[written:min(len(data), written+writeChunk)])
		written += n
		if err == nil {
			lastChunk = time.Now()
		} else if !errors.Is(err, os.ErrDeadlineExceeded) || w.inTheWay(time.Since(lastChunk)) {
			return written, err
		}
	}
	return written, nil
}

// inTheWay reports whether a peer that has been stalled for so long must go.
func (p *peer) inTheWay(stalled time.Duration) bool {
	s := p.socket
	s.mu.Lock()
	defer s.mu.Unlock()
	starved := func(q *peer) bool { return len(q.topics) > 0 && q.backlog == 0 }
	return p.full() && (stalled >= s.limits.LoneStall || slices.ContainsFunc(s.peers, starved))
}

// isHangUp reports whether a connection ended in the ordinary way.
func isHangUp(err error) bool {
	return errors.Is(err, io.EOF) || errors.Is(err, net.ErrClosed) || errors.Is(err, zmq4.ErrClosedConn) ||
		errors.Is(err, syscall.ECONNRESET) || errors.Is(err, syscall.EPIPE)
}
