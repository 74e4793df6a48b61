// Package zmtptest is the client's end of a ZeroMQ connection, for tests. It has no queue and does not
// reconnect, so a test decides exactly when a peer reads, stalls or leaves.
package zmtptest

import (
	"bytes"
	"net"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"
)

// Patience is when a test gives up waiting. It detects a hang, and is no speed limit.
const Patience = time.Minute

// Dial opens a bare connection that lasts until the test ends.
func Dial(t testing.TB, network, address string) net.Conn {
	t.Helper()
	conn, err := net.Dial(network, address)
	Check(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	Check(t, conn.SetDeadline(time.Now().Add(Patience)))
	return conn
}

// A Peer is a connection that has shaken hands.
type Peer struct {
	*zmq4.Conn
	t testing.TB
}

// Open shakes hands on a connection.
func Open(t testing.TB, conn net.Conn, kind zmq4.SocketType, identity string) Peer {
	t.Helper()
	link, err := zmq4.Open(conn, null.Security(), kind, zmq4.SocketIdentity(identity), false, nil)
	Check(t, err)
	return Peer{link, t}
}

// Send sends one message.
func (p Peer) Send(frames ...[]byte) {
	p.t.Helper()
	Check(p.t, p.SendMsg(zmq4.NewMsgFrom(frames...)))
}

// Receive waits for the next message.
func (p Peer) Receive() [][]byte {
	p.t.Helper()
	msg, err := p.RecvMsg()
	Check(p.t, err)
	return msg.Frames
}

// Check ends the test at an error.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Eventually waits for a condition to hold.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for start := time.Now(); !holds(); time.Sleep(time.Millisecond) {
		if time.Since(start) > Patience {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// A Log collects what a server logs.
type Log struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (l *Log) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(p)
}

// Await waits until the log contains the text, and then empties it.
func (l *Log) Await(t testing.TB, text string) {
	t.Helper()
	Eventually(t, "the log to say "+text, func() bool {
		l.mu.Lock()
		defer l.mu.Unlock()
		found := strings.Contains(l.text.String(), text)
		if found {
			l.text.Reset()
		}
		return found
	})
}
