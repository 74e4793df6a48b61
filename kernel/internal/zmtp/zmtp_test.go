package zmtp

import (
	"bytes"
	"context"
	"encoding/binary"
	"io"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/google/go-cmp/cmp"
	"go.uber.org/goleak"

	"github.com/gmckernel/gmckernel/kernel/internal/zmtptest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var check = zmtptest.Check

// With these limits no deadline ever passes, unless a test shortens it.
var calm = Limits{Handshake: time.Hour, MessageBytes: 1 << 20, QueueBytes: 1 << 20, Stall: time.Hour, LoneStall: time.Hour}

// floodMessages of floodPayload are more than a queue and the system's buffers hold together.
const floodMessages = 512

var floodPayload = make([]byte, 64<<10)

type server struct {
	*socket
	t   *testing.T
	log *zmtptest.Log
}

func serve(t *testing.T, open func(net.Listener, *slog.Logger) *socket) server {
	l, err := ListenTCP("127.0.0.1", 0)
	check(t, err)
	log := new(zmtptest.Log)
	s := open(l, slog.New(slog.NewTextHandler(log, nil)))
	t.Cleanup(func() { _ = s.Close(time.Now()) })
	return server{s, t, log}
}

func (s server) dial() net.Conn { return zmtptest.Dial(s.t, "tcp", s.listener.Addr().String()) }

func (s server) connect(kind zmq4.SocketType, identity string) zmtptest.Peer {
	return zmtptest.Open(s.t, s.dial(), kind, identity)
}

func (s server) subscribe(topic string) zmtptest.Peer {
	p := s.connect(zmq4.Sub, "")
	p.Send([]byte("\x01" + topic))
	expect(s.t, p, topic, "welcome")
	return p
}

func (s server) awaitPeers(n int) {
	zmtptest.Eventually(s.t, strconv.Itoa(n)+" peers", func() bool {
		s.mu.Lock()
		defer s.mu.Unlock()
		return len(s.peers) == n
	})
}

func echoServer(t *testing.T, limits Limits) server {
	return serve(t, func(l net.Listener, log *slog.Logger) *socket { return NewEcho(l, limits, log).socket })
}

func routerServer(t *testing.T, limits Limits, receive func(string, [][]byte)) (s server, r *Router) {
	s = serve(t, func(l net.Listener, log *slog.Logger) *socket {
		r = NewRouter(l, limits, log, receive)
		return r.socket
	})
	return s, r
}

func publisherServer(t *testing.T, limits Limits) (s server, pub *Publisher) {
	s = serve(t, func(l net.Listener, log *slog.Logger) *socket {
		pub = NewPublisher(l, limits, log, func(topic string) [][]byte { return frames(topic, "welcome") })
		return pub.socket
	})
	return s, pub
}

func frames(texts ...string) [][]byte { return zmq4.NewMsgFromString(texts).Frames }

func expect(t *testing.T, p zmtptest.Peer, want ...string) {
	t.Helper()
	if diff := cmp.Diff(frames(want...), p.Receive(), cmp.Comparer(bytes.Equal)); diff != "" {
		t.Fatalf("message (-want +got):\n%s", diff)
	}
}

func (s server) expectEcho() {
	s.t.Helper()
	p := s.connect(zmq4.Req, "")
	p.Send(frames("", "ping")...)
	expect(s.t, p, "", "ping")
}

func frame(flags byte, body string) []byte {
	return append(longHeader(flags, uint64(len(body))), body...)
}

func longHeader(flags byte, length uint64) []byte {
	return binary.BigEndian.AppendUint64([]byte{flags | flagLong}, length)
}

func TestSilentConnectionsBlockNobody(t *testing.T) {
	s := echoServer(t, calm)
	s.dial()
	_, err := io.WriteString(s.dial(), "GET / HTTP/1.0\r\n\r\n")
	check(t, err)
	s.expectEcho()
}

func TestHandshakeHasDeadline(t *testing.T) {
	limits := calm
	limits.Handshake = 10 * time.Millisecond
	s := echoServer(t, limits)
	_, err := io.ReadAll(s.dial())
	check(t, err)
	s.log.Await(t, "timeout")
}

func TestBrokenTrafficCostsOnlyItsConnection(t *testing.T) {
	greeting := make([]byte, greetingBytes)
	copy(greeting, "\xff\x00\x00\x00\x00\x00\x00\x00\x00\x7f\x03\x00NULL")
	ready := func(metadata string) []byte { return slices.Concat(greeting, frame(flagCommand, "\x05READY"+metadata)) }
	hello := ready("\x0bSocket-Type\x00\x00\x00\x03REQ")
	half := string(make([]byte, calm.MessageBytes/2))

	s := echoServer(t, calm)
	for _, c := range []struct {
		traffic []byte
		logged  string
	}{
		{bytes.Repeat([]byte("x"), greetingBytes), "invalid greeting"},
		{slices.Concat(greeting, longHeader(flagCommand, 1<<40)), "over the limit"},
		{ready("\x0bSocket-Type\x00"), "malformed ZeroMQ traffic"},
		{ready("\x0bSocket-Type\x00\x00\x00\x03ODD"), "unknown socket-type"},
		{ready("\x0bSocket-Type\x00\x00\x00\x03PUB"), "not compatible"},
		{slices.Concat(hello, longHeader(0, 1<<40)), "over the limit"},
		{slices.Concat(hello, longHeader(0, 1<<64-1)), "over the limit"},
		{slices.Concat(hello, frame(flagMore, half), frame(flagMore, half), longHeader(0, 1)), "over the limit"},
		{slices.Concat(hello, bytes.Repeat([]byte{flagMore, 0}, maxFrames+1)), "more than 1024 frames"},
		{slices.Concat(hello, longHeader(flagCommand, 1<<40)), "a command of"},
		{slices.Concat(hello, frame(flagCommand, "\x09PING")), "shorter than its name"},
	} {
		_, err := s.dial().Write(c.traffic)
		check(t, err)
		s.log.Await(t, c.logged)
		s.expectEcho()
	}
}

func TestEchoKeepsEmptyFrames(t *testing.T) {
	p := echoServer(t, calm).connect(zmq4.Req, "")
	for _, message := range [][]string{{"", ""}, {""}, {"", "a", "", strings.Repeat("b", 300)}} {
		p.Send(frames(message...)...)
		expect(t, p, message...)
	}
}

func TestPingIsAnsweredInsideMessage(t *testing.T) {
	p := echoServer(t, calm).connect(zmq4.Req, "")
	_, err := p.Write(slices.Concat(frame(flagMore, "a"), frame(flagCommand, "\x04PING\x00\x00context"), frame(0, "b")))
	check(t, err)
	pong, err := p.RecvCmd()
	check(t, err)
	if pong.Name != zmq4.CmdPong || string(pong.Body) != "context" {
		t.Errorf("got %s %q, want PONG with the context", pong.Name, pong.Body)
	}
	expect(t, p, "a", "b")
}

func TestNewestConnectionOfIdentityWins(t *testing.T) {
	s, r := routerServer(t, calm, func(string, [][]byte) {})
	if r.Send("me", frames("lost")) {
		t.Error("sent to an identity that has not connected")
	}
	older := s.connect(zmq4.Dealer, "me")
	r.Await(t.Context(), "me")
	newer := s.connect(zmq4.Dealer, "me")
	s.awaitPeers(2)
	r.Send("me", frames("first"))
	expect(t, newer, "first")

	check(t, newer.Close())
	s.awaitPeers(1)
	r.Send("me", frames("second"))
	expect(t, older, "second")
}

func TestAnonymousPeersAreDistinct(t *testing.T) {
	senders := make(chan string, 1)
	s, r := routerServer(t, calm, func(identity string, _ [][]byte) { senders <- identity })
	a, b := s.connect(zmq4.Dealer, ""), s.connect(zmq4.Dealer, "")
	s.awaitPeers(2)
	for _, p := range []zmtptest.Peer{a, b} {
		p.Send([]byte("request"))
		r.Send(<-senders, frames("reply"))
		expect(t, p, "reply")
	}
}

func TestStalledClientDelaysNobodyAndIsDropped(t *testing.T) {
	limits := calm
	limits.Stall, limits.LoneStall = 10*time.Millisecond, 50*time.Millisecond
	s, r := routerServer(t, limits, func(string, [][]byte) {})
	s.connect(zmq4.Dealer, "stalled")
	healthy := s.connect(zmq4.Dealer, "healthy")
	s.awaitPeers(2)
	for range floodMessages {
		r.Send("stalled", [][]byte{floodPayload})
	}
	r.Send("healthy", frames("reply"))
	expect(t, healthy, "reply")
	s.log.Await(t, "stopped reading")
	s.awaitPeers(1)
}

func TestSubscriptionsFilterByPrefix(t *testing.T) {
	s, pub := publisherServer(t, calm)
	all, some := s.subscribe(""), s.subscribe("st")
	pub.Publish(frames("error"))
	pub.Publish(frames("stream"))
	expect(t, all, "error")
	expect(t, all, "stream")
	expect(t, some, "stream")

	some.Send([]byte("\x00st"))
	some.Send([]byte("\x01e"))
	expect(t, some, "e", "welcome")
	pub.Publish(frames("stream"))
	pub.Publish(frames("error"))
	expect(t, some, "error")
}

// flood publishes numbered messages in the background, and closes the channel when it has.
func flood(ctx context.Context, pub *Publisher) <-chan struct{} {
	done := make(chan struct{})
	go func() {
		defer close(done)
		for i := range floodMessages {
			pub.Throttle(ctx)
			pub.Publish([][]byte{[]byte(strconv.Itoa(i)), floodPayload})
		}
	}()
	return done
}

func expectFlood(t *testing.T, p zmtptest.Peer) {
	t.Helper()
	for i := range floodMessages {
		if got := p.Receive(); string(got[0]) != strconv.Itoa(i) || len(got[1]) != len(floodPayload) {
			t.Fatalf("message %d is number %s, of %d bytes", i, got[0], len(got[1]))
		}
	}
}

func (s server) backlogExceeds(bytes int) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.backlogAbove(bytes)
}

func TestPausedSubscriberHoldsSenderBackAndLosesNothing(t *testing.T) {
	limits := calm
	limits.Stall = time.Millisecond // passes many times, but nobody else is waiting
	s, pub := publisherServer(t, limits)
	p := s.subscribe("")
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	done := flood(ctx, pub)
	for _, limit := range []int{limits.QueueBytes, 2 * limits.QueueBytes} {
		zmtptest.Eventually(t, "a full queue", func() bool { return s.backlogExceeds(limit) })
		time.Sleep(50 * time.Millisecond)
		if s.backlogExceeds(limit + 2*len(floodPayload)) {
			t.Errorf("the queue has grown beyond %d bytes", limit)
		}
		interrupt()
	}
	expectFlood(t, p)
	<-done
}

func TestStalledSubscriberIsDroppedForOthers(t *testing.T) {
	limits := calm
	limits.Stall = 100 * time.Millisecond
	s, pub := publisherServer(t, limits)
	s.subscribe("")
	healthy := s.subscribe("")
	done := flood(t.Context(), pub)
	expectFlood(t, healthy)
	<-done
	s.log.Await(t, "stopped reading")
}

func TestCloseDeliversQueuedMessages(t *testing.T) {
	limits := calm
	limits.QueueBytes = 1 << 30
	s, pub := publisherServer(t, limits)
	p := s.subscribe("")
	<-flood(t.Context(), pub)
	closed := make(chan error)
	go func() { closed <- pub.Close(time.Now().Add(time.Hour)) }()
	expectFlood(t, p)
	check(t, <-closed)
}

func TestListenIPC(t *testing.T) {
	const path = "socket"
	dir := t.TempDir()
	t.Chdir(dir)
	stale, err := net.ListenUnix("unix", &net.UnixAddr{Name: path})
	check(t, err)
	stale.SetUnlinkOnClose(false)
	check(t, stale.Close())

	l, err := ListenIPC(path)
	check(t, err)
	info, err := os.Stat(path)
	check(t, err)
	if info.Mode().Perm() != 0o600 {
		t.Errorf("the socket's mode is %v", info.Mode())
	}
	if _, err := ListenIPC(path); err == nil || !strings.Contains(err.Error(), "another process") {
		t.Errorf("listening on a live socket: %v", err)
	}

	t.Chdir(t.TempDir())
	check(t, l.Close())
	if _, err := os.Stat(filepath.Join(dir, path)); err == nil {
		t.Error("the socket's file is left")
	}
}
