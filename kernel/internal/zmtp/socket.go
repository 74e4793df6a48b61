// Package zmtp provides the listening ZeroMQ sockets of a kernel.
//
// The handshake and the framing are zmq4's. Its own sockets let one silent, stalled or broken peer
// block or kill the process, so this package accepts the connections itself: each has a goroutine
// that reads, one that writes, a bounded queue and limits on what it may send.
package zmtp

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"slices"
	"sync"
	"time"

	"github.com/go-zeromq/zmq4"
)

// Limits protect a socket from its peers.
type Limits struct {
	Handshake    time.Duration // for a new connection to introduce itself
	MessageBytes int           // in one incoming message
	QueueBytes   int           // waiting for one peer, above which its queue is full
	// A peer with a full queue is dropped when it has stopped reading for Stall while another peer
	// waits for more, and for LoneStall in any case.
	Stall, LoneStall time.Duration
}

// A socket is the set of peers that have connected to one listener.
type socket struct {
	kind     zmq4.SocketType
	listener net.Listener
	limits   Limits
	log      *slog.Logger
	receive  func(p *peer, frames [][]byte) error // called by the peer's reading goroutine

	mu      sync.Mutex
	changed sync.Cond             // a queue has shrunk, or a peer has come or gone
	conns   map[net.Conn]struct{} // those still shaking hands included
	peers   []*peer               // oldest first
	closing bool
}

func newSocket(kind zmq4.SocketType, l net.Listener, limits Limits, log *slog.Logger) *socket {
	s := &socket{kind: kind, listener: l, limits: limits, log: log, conns: map[net.Conn]struct{}{}}
	s.changed.L = &s.mu
	return s
}

func (s *socket) accept() {
	for {
		conn, err := s.listener.Accept()
		switch {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil:
			// Usually no file descriptor is free, which passes.
			s.log.Warn("cannot accept a connection", "cause", err)
			time.Sleep(time.Second)
		default:
			go s.serve(conn)
		}
	}
}

func (s *socket) serve(conn net.Conn) {
	defer conn.Close()
	s.mu.Lock()
	closing := s.closing
	s.conns[conn] = struct{}{}
	s.mu.Unlock()

	p := newPeer(s, conn)
	if !closing {
		if err := p.run(); !isHangUp(err) {
			s.log.Warn("dropped a connection", "peer", conn.RemoteAddr(), "cause", err)
		}
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.conns, conn)
	p.remove()
}

// Close stops listening, gives queued messages until the deadline to leave, and disconnects the peers.
func (s *socket) Close(deadline time.Time) error {
	err := s.listener.Close()
	expired := false
	timer := time.AfterFunc(time.Until(deadline), func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		expired = true
		s.changed.Broadcast()
	})
	defer timer.Stop()

	s.mu.Lock()
	defer s.mu.Unlock()
	s.closing = true
	for !expired && s.backlogAbove(0) {
		s.changed.Wait()
	}
	for len(s.peers) > 0 {
		s.peers[0].remove()
	}
	for conn := range s.conns {
		_ = conn.Close() // its own goroutine may have closed it already
	}
	if err != nil {
		return fmt.Errorf("closing the %s socket: %w", s.kind, err)
	}
	return nil
}

// backlogAbove reports whether more than so many bytes wait for some peer. The caller holds mu.
func (s *socket) backlogAbove(bytes int) bool {
	return slices.ContainsFunc(s.peers, func(p *peer) bool { return p.backlog > bytes })
}

// wake makes the goroutines that wait on changed look again.
func (s *socket) wake() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.changed.Broadcast()
}
