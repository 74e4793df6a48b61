package kernel

import (
	"context"
	"encoding/json"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"testing"

	"github.com/go-zeromq/zmq4"
	"github.com/google/go-cmp/cmp"
	"go.uber.org/goleak"

	"github.com/gmckernel/gmckernel/kernel/internal/wire"
	"github.com/gmckernel/gmckernel/kernel/internal/zmtptest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var check = zmtptest.Check

type object = map[string]any

func text(s string) object { return object{"text/plain": s} }

// cells is an interpreter whose language is a list of named functions. Other code is its own value.
type cells map[string]func(ctx context.Context, f Frontend) (object, error)

func (c cells) Execute(ctx context.Context, cell Cell, f Frontend) (object, error) {
	if run, ok := c[cell.Code]; ok {
		return run(ctx, f)
	}
	return text(cell.Code), nil
}

func (c cells) Evaluate(ctx context.Context, expr string) (object, error) {
	return c.Execute(ctx, Cell{Code: expr}, nil)
}

func (cells) Complete(code string, cursor int) Completion {
	switch code {
	case "":
		return Completion{Start: 5, End: 9}
	case "bug":
		panic("a bug")
	}
	return Completion{[]Match{{"Sqrt", "function", "func(x float64) float64"}}, 1, cursor}
}

func (cells) Inspect(code string, cursor, detail int) (string, bool) {
	return fmt.Sprint(code, cursor, detail), code != ""
}

func (cells) IsComplete(code string) (status, indent string) { return code, "" }

// A testKernel is a kernel on ipc, which needs no free ports.
type testKernel struct {
	t       *testing.T
	prefix  string
	log     zmtptest.Log
	stopped chan struct{}
}

func connectionFile(t *testing.T, changes object) (path, prefix string) {
	dir, err := os.MkdirTemp("", "gmc") //nolint:usetesting // t.TempDir can be too long for a socket's path
	check(t, err)
	t.Cleanup(func() { check(t, os.RemoveAll(dir)) })
	path, prefix = filepath.Join(dir, "kernel.json"), filepath.Join(dir, "k")
	fields := object{"transport": "ipc", "ip": prefix, "key": "secret", "signature_scheme": "hmac-sha256",
		"shell_port": 1, "control_port": 2, "stdin_port": 3, "iopub_port": 4, "hb_port": 5}
	for name, value := range changes {
		fields[name] = value
	}
	data, err := json.Marshal(fields)
	check(t, err)
	check(t, os.WriteFile(path, data, 0o600))
	return path, prefix
}

func start(t *testing.T, interpreter cells) *testKernel {
	path, prefix := connectionFile(t, nil)
	k := &testKernel{t: t, prefix: prefix, stopped: make(chan struct{})}
	go func() {
		defer close(k.stopped)
		err := Serve(t.Context(), Config{
			ConnectionFile: path,
			Interpreter:    interpreter,
			Info:           Info{Implementation: "test", Language: Language{Name: "cells"}},
			Log:            slog.New(slog.NewTextHandler(&k.log, nil)),
		})
		if err != nil {
			t.Error(err)
		}
	}()
	t.Cleanup(func() { <-k.stopped })
	zmtptest.Eventually(t, "the last socket", func() bool {
		_, err := os.Stat(prefix + "-5")
		return err == nil
	})
	return k
}

type client struct {
	t                            *testing.T
	codec                        *wire.Codec
	shell, control, stdin, iopub zmtptest.Peer
}

func (k *testKernel) open(port int, kind zmq4.SocketType, identity string) zmtptest.Peer {
	return zmtptest.Open(k.t, zmtptest.Dial(k.t, "unix", fmt.Sprint(k.prefix, "-", port)), kind, identity)
}

func (k *testKernel) connect(identity string) *client {
	codec, err := wire.NewCodec("hmac-sha256", "secret")
	check(k.t, err)
	c := &client{k.t, codec, k.open(1, zmq4.Dealer, identity), k.open(2, zmq4.Dealer, identity),
		k.open(3, zmq4.Dealer, identity), k.open(4, zmq4.Sub, "")}
	c.iopub.Send([]byte{1})
	c.expect(c.iopub, "", "iopub_welcome", `{"subscription":""}`)
	return c
}

func (c *client) encode(msgType string, parent *wire.Message, content object) ([][]byte, string) {
	if content == nil {
		content = object{}
	}
	frames, id, err := c.codec.Encode(nil, msgType, parent, content)
	check(c.t, err)
	return frames, id
}

func (c *client) send(channel zmtptest.Peer, msgType string, content object) (id string) {
	frames, id := c.encode(msgType, nil, content)
	channel.Send(frames...)
	return id
}

func (c *client) execute(code string) (id string) {
	return c.send(c.shell, "execute_request", object{"code": code, "allow_stdin": true})
}

// next returns the next message about a request. On iopub it skips those about others.
func (c *client) next(channel zmtptest.Peer, request string) *wire.Message {
	c.t.Helper()
	for {
		m, err := c.codec.Decode(channel.Receive())
		check(c.t, err)
		if m.Parent.ID == request {
			return m
		}
		if channel != c.iopub {
			c.t.Fatalf("got %s %s, which answers another request", m.Type, m.Content)
		}
	}
}

// expect reads the next message about a request. Its content must have the members of want.
func (c *client) expect(channel zmtptest.Peer, request, msgType, want string) *wire.Message {
	c.t.Helper()
	m := c.next(channel, request)
	var got, wanted object
	check(c.t, json.Unmarshal(m.Content, &got))
	check(c.t, json.Unmarshal([]byte(want), &wanted))
	for name, value := range wanted {
		if member, ok := got[name]; !ok || !cmp.Equal(member, value) {
			c.t.Fatalf("got %s %s\nwant %s %s", m.Type, m.Content, msgType, want)
		}
	}
	if m.Type != msgType {
		c.t.Fatalf("got %s %s, want %s", m.Type, m.Content, msgType)
	}
	return m
}

// expectPublished takes the type and content of each message that a request publishes between busy and idle.
func (c *client) expectPublished(request string, typesAndContents ...string) {
	c.t.Helper()
	c.expect(c.iopub, request, "status", `{"execution_state":"busy"}`)
	for i := 0; i < len(typesAndContents); i += 2 {
		c.expect(c.iopub, request, typesAndContents[i], typesAndContents[i+1])
	}
	c.expect(c.iopub, request, "status", `{"execution_state":"idle"}`)
}

// awaitRunning returns when a cell has begun.
func (c *client) awaitRunning(request string) {
	c.t.Helper()
	c.expect(c.iopub, request, "status", `{"execution_state":"busy"}`)
	c.expect(c.iopub, request, "execute_input", `{}`)
}
