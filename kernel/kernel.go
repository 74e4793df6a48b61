// Package kernel speaks version 5.5 of the Jupyter messaging protocol for an [Interpreter].
//
// A kernel listens on five channels. One goroutine answers shell requests in order, and is the only
// one that calls the interpreter. Another answers control requests, so that a running cell can be
// interrupted or the kernel stopped. Output goes to every client on iopub, questions to the user on
// stdin, and heartbeat echoes whatever it is sent.
package kernel

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"sync"
	"time"
	"unicode/utf8"

	"github.com/gmckernel/gmckernel/kernel/internal/wire"
	"github.com/gmckernel/gmckernel/kernel/internal/zmtp"
)

// A Config describes a kernel.
type Config struct {
	// ConnectionFile is the path of the file in which Jupyter gives the addresses and the key.
	ConnectionFile string
	Interpreter    Interpreter
	Info           Info
	// Log is told of dropped messages and connections. Nil means slog.Default.
	Log *slog.Logger
	// Independent lets the kernel outlive the process that launched it.
	Independent bool
}

const (
	// queuedRequests may wait on a channel; further ones wait in their senders' connections.
	queuedRequests = 256
	// A kernel that is stopping waits stopGrace for its cell, and as long again for its last messages
	// to leave. Jupyter sends SIGTERM after 2.5 s.
	stopGrace = time.Second
	// smallMessageBytes limits subscriptions and heartbeats.
	smallMessageBytes = 1 << 20
)

var socketLimits = zmtp.Limits{
	Handshake:    10 * time.Second,
	MessageBytes: 64 << 20,
	QueueBytes:   8 << 20,
	Stall:        3 * time.Second,
	LoneStall:    30 * time.Second,
}

// Serve runs a kernel until a client shuts it down, ctx ends, the process is told to terminate, or
// the process that launched it dies. Meanwhile SIGINT interrupts the running cell.
// If a cell ignores its interrupt, Serve returns while the interpreter is still running it.
func Serve(ctx context.Context, c Config) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	k := &kernel{interpreter: c.Interpreter, info: c.Info, log: cmp.Or(c.Log, slog.Default()), stop: stop}

	var helpers sync.WaitGroup
	defer helpers.Wait()
	defer k.handleSignals()()
	if err := k.open(ctx, c.ConnectionFile); err != nil {
		return fmt.Errorf("connection file %s: %w", c.ConnectionFile, err)
	}
	if !c.Independent {
		helpers.Go(func() { k.watchLauncher(ctx) })
	}
	k.publishStatus(nil, "starting")

	shellDone := make(chan struct{})
	go func() {
		defer close(shellDone)
		k.serveShell(ctx)
	}()
	k.serveControl(ctx)
	select {
	case <-shellDone:
	case <-time.After(stopGrace):
		k.log.Warn("stopping although the running cell has not ended")
	}
	return k.close()
}

type kernel struct {
	interpreter Interpreter
	info        Info
	log         *slog.Logger
	stop        context.CancelFunc

	codec                 *wire.Codec
	shell, control, stdin *channel
	iopub                 *zmtp.Publisher
	heartbeat             *zmtp.Echo

	// These belong to the shell goroutine.
	count     int
	history   history
	overtaken []*request // taken from the queue by a failing cell, and still to be answered

	mu            sync.Mutex
	cancelRunning context.CancelFunc // of the latest shell request

	asking chan struct{} // holds a token while an input request is out
}

// A channel is a socket and the verified messages that it has received.
type channel struct {
	*zmtp.Router
	requests chan *request
}

// A request is a verified message and the way back to its sender.
type request struct {
	*wire.Message
	channel *channel
	sender  string
	aborted bool // it was queued behind a cell that failed
}

func (k *kernel) open(ctx context.Context, connectionFile string) error {
	conn, err := readConnection(connectionFile)
	if err != nil {
		return err
	}
	if k.codec, err = wire.NewCodec(conn.Scheme, *conn.Key); err != nil {
		return err
	}
	l, err := conn.listen()
	if err != nil {
		return err
	}
	if *conn.Key == "" {
		k.log.Warn("the key is empty: whoever can connect can run code")
	}
	small := socketLimits
	small.MessageBytes = smallMessageBytes
	k.asking = make(chan struct{}, 1)
	k.iopub = zmtp.NewPublisher(l.iopub, small, k.log.With("channel", "iopub"), k.welcome)
	k.heartbeat = zmtp.NewEcho(l.heartbeat, small, k.log.With("channel", "heartbeat"))
	k.shell = k.openChannel(ctx, "shell", l.shell)
	k.control = k.openChannel(ctx, "control", l.control)
	k.stdin = k.openChannel(ctx, "stdin", l.stdin)
	return nil
}

func (k *kernel) openChannel(ctx context.Context, name string, l net.Listener) *channel {
	log := k.log.With("channel", name)
	c := &channel{requests: make(chan *request, queuedRequests)}
	c.Router = zmtp.NewRouter(l, socketLimits, log, func(sender string, frames [][]byte) {
		m, err := k.codec.Decode(frames)
		if err != nil {
			log.Warn("dropped a message", "cause", err)
			return
		}
		select {
		case c.requests <- &request{Message: m, channel: c, sender: sender}:
		case <-ctx.Done():
		}
	})
	return c
}

func (k *kernel) close() error {
	deadline := time.Now().Add(stopGrace)
	return errors.Join(k.control.Close(deadline), k.shell.Close(deadline), k.iopub.Close(deadline),
		k.stdin.Close(deadline), k.heartbeat.Close(deadline))
}

// welcome tells a subscriber that it will miss nothing from here on.
func (k *kernel) welcome(topic string) [][]byte {
	if !utf8.ValidString(topic) {
		return nil
	}
	frames, _, err := k.codec.Encode([][]byte{[]byte(topic)}, "iopub_welcome", nil, iopubWelcome{topic})
	if err != nil {
		k.log.Error("cannot encode iopub_welcome", "cause", err)
	}
	return frames
}

// publish sends a message to every client, without waiting. The parent may be nil.
func (k *kernel) publish(parent *wire.Message, msgType string, content any) error {
	frames, _, err := k.codec.Encode([][]byte{[]byte(msgType)}, msgType, parent, content)
	if err == nil {
		k.iopub.Publish(frames)
	}
	return err
}

// announce publishes content that holds only the kernel's own values.
func (k *kernel) announce(parent *wire.Message, msgType string, content any) {
	if err := k.publish(parent, msgType, content); err != nil {
		k.log.Error("cannot encode "+msgType, "cause", err)
	}
}

func (k *kernel) publishStatus(parent *wire.Message, state string) {
	k.announce(parent, "status", kernelStatus{state})
}

// interruptible returns the context of a shell request.
func (k *kernel) interruptible(ctx context.Context) (context.Context, context.CancelFunc) {
	k.mu.Lock()
	defer k.mu.Unlock()
	ctx, k.cancelRunning = context.WithCancel(ctx)
	return ctx, k.cancelRunning
}

// interrupt cancels the shell request that is being handled. It has no effect on later ones.
func (k *kernel) interrupt() {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.cancelRunning != nil {
		k.cancelRunning()
	}
}
