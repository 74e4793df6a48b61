package kernel

import (
	"context"
	"path/filepath"
	"strings"
	"testing"

	"github.com/go-zeromq/zmq4"
)

func TestQueries(t *testing.T) {
	c := start(t, cells{"": func(context.Context, Frontend) (object, error) { return nil, nil }}).connect("a")
	for _, code := range []string{"a/b", "c\nd", "a/b", ""} {
		c.expect(c.shell, c.execute(code), "execute_reply", `{"status":"ok"}`)
	}
	for _, q := range []struct {
		name    string
		content object
		want    string
	}{
		{"kernel_info", nil, `{"status":"ok","protocol_version":"5.5","implementation":"test","supported_features":[]}`},
		{"comm_info", nil, `{"status":"ok","comms":{}}`},
		{"complete", object{"code": "𝑥.Sq", "cursor_pos": 3}, `{"matches":["Sqrt"],"cursor_start":1,"cursor_end":3,"metadata":
			{"_jupyter_types_experimental":[{"start":1,"end":3,"text":"Sqrt","type":"function","signature":"func(x float64) float64"}]}}`},
		{"complete", object{"code": "𝑥.Sq", "cursor_pos": 99}, `{"cursor_end":4}`},
		{"complete", object{"code": "𝑥.Sq"}, `{"cursor_end":4}`},
		{"complete", object{"code": "", "cursor_pos": -1}, `{"matches":[],"cursor_start":0,"cursor_end":0}`},
		{"inspect", object{"code": "abc", "cursor_pos": 2, "detail_level": 1}, `{"found":true,"data":{"text/plain":"abc2 1"},"metadata":{}}`},
		{"inspect", object{"code": ""}, `{"status":"ok","found":false,"data":{}}`},
		{"is_complete", object{"code": "incomplete"}, `{"status":"incomplete","indent":""}`},
		{"is_complete", object{"code": "invalid"}, `{"status":"invalid"}`},
		{"history", object{"hist_access_type": "tail", "n": 2, "output": true}, `{"history":[[1,3,["a/b","a/b"]],[1,4,["",null]]]}`},
		{"history", object{"hist_access_type": "tail", "n": -1}, `{"history":[]}`},
		{"history", object{"hist_access_type": "range", "start": 2, "stop": 3}, `{"history":[[1,2,"c\nd"]]}`},
		{"history", object{"hist_access_type": "range", "session": 1, "start": 4}, `{"history":[[1,4,""]]}`},
		{"history", object{"hist_access_type": "range", "session": -1}, `{"history":[]}`},
		{"history", object{"hist_access_type": "search", "pattern": "a*"}, `{"history":[[1,1,"a/b"],[1,3,"a/b"]]}`},
		{"history", object{"hist_access_type": "search", "pattern": "???", "unique": true}, `{"history":[[1,2,"c\nd"],[1,3,"a/b"]]}`},
		{"history", object{"hist_access_type": "search", "pattern": `[.\*`}, `{"status":"ok","history":[]}`},
		{"history", object{"hist_access_type": "other"}, `{"status":"error"}`},
	} {
		id := c.send(c.shell, q.name+"_request", q.content)
		c.expect(c.shell, id, q.name+"_reply", q.want)
		c.expectPublished(id)
	}
	c.expectPublished(c.send(c.shell, "comm_open", object{"comm_id": "7", "target_name": "jupyter.widget"}),
		"comm_close", `{"comm_id":"7","data":{}}`)
}

func TestHistoryForgetsTheOldest(t *testing.T) {
	var h history
	for i := range historyEntries + 5 {
		h.add(historyEntry{count: i + 1, input: "x"})
	}
	if len(h.entries) != historyEntries || h.entries[0].count != 6 {
		t.Errorf("%d entries from number %d", len(h.entries), h.entries[0].count)
	}
	h.add(historyEntry{input: strings.Repeat("x", historyBytes+1)})
	if len(h.entries) != 1 {
		t.Errorf("%d entries beside a huge one", len(h.entries)-1)
	}
}

func TestBadMessagesAreDroppedAndLogged(t *testing.T) {
	k := start(t, nil)
	c := k.connect("a")
	once, id := c.encode("execute_request", nil, object{"code": "1"})
	c.shell.Send(once...)
	c.expect(c.shell, id, "execute_reply", `{"execution_count":1}`)

	altered, _ := c.encode("execute_request", nil, object{"code": "1"})
	altered[5] = []byte(`{"code":"2"}`)
	mistyped, _ := c.encode("execute_request", nil, object{"code": 5})
	unknown, _ := c.encode("dance_request", nil, nil)
	for cause, frames := range map[string][][]byte{
		"replayed": once, "wrong signature": altered, "no delimiter": {[]byte("x")},
		"malformed content": mistyped, "no such request": unknown,
	} {
		c.shell.Send(frames...)
		k.log.Await(t, cause)
	}
	c.control.Send(once...)
	k.log.Await(t, "replayed")
	c.expect(c.shell, c.execute("1"), "execute_reply", `{"execution_count":2}`)
}

func TestReplyFollowsClientThatReconnects(t *testing.T) {
	k := start(t, cells{"wait": untilInterrupted})
	before, watcher := k.connect("a"), k.connect("b")
	id := before.execute("wait")
	watcher.awaitRunning(id)
	check(t, before.shell.Close())

	after := k.connect("a")
	check(t, after.shell.SendCmd("PING", []byte{0, 0})) // answered once the kernel knows the connection
	_, err := after.shell.RecvCmd()
	check(t, err)
	watcher.send(watcher.control, "interrupt_request", nil)
	after.expect(after.shell, id, "execute_reply", `{"ename":"KeyboardInterrupt"}`)
	watcher.expect(watcher.iopub, id, "error", `{}`)
	watcher.expect(watcher.shell, watcher.execute("1"), "execute_reply", `{"execution_count":2}`)
}

func TestShutdownDoesNotWaitForStuckCell(t *testing.T) {
	release := make(chan struct{})
	defer close(release)
	k := start(t, cells{"stuck": func(context.Context, Frontend) (object, error) {
		<-release
		return nil, nil
	}})
	c := k.connect("a")
	c.awaitRunning(c.execute("stuck"))
	heart := k.open(5, zmq4.Req, "")
	heart.Send(nil, []byte("beat"))
	if echo := heart.Receive(); string(echo[1]) != "beat" {
		t.Errorf("the heartbeat returned %q", echo)
	}

	id := c.send(c.control, "shutdown_request", object{"restart": true})
	<-k.stopped
	c.expect(c.control, id, "shutdown_reply", `{"status":"ok","restart":true}`)
	c.expectPublished(id, "shutdown_reply", `{"restart":true}`)
	expectNoSockets(t, k.prefix)
}

func expectNoSockets(t *testing.T, prefix string) {
	t.Helper()
	if left, err := filepath.Glob(prefix + "-*"); err != nil || len(left) > 0 {
		t.Errorf("sockets left: %v, %v", left, err)
	}
}

func TestBadConnectionFiles(t *testing.T) {
	for cause, changes := range map[string]object{
		`transport "udp"`:             {"transport": "udp"},
		`signature_scheme "crc"`:      {"signature_scheme": "crc"},
		"key is missing":              {"key": nil},
		"ip is empty":                 {"ip": ""},
		"CurveZMQ":                    {"curve_secretkey": "abc"},
		"hb_port: missing":            {"hb_port": nil},
		"shell_port of type int":      {"shell_port": "one"},
		"iopub_port: another process": {"iopub_port": 1},
	} {
		path, prefix := connectionFile(t, changes)
		err := Serve(t.Context(), Config{ConnectionFile: path})
		if err == nil || !strings.Contains(err.Error(), cause) || !strings.Contains(err.Error(), path) {
			t.Errorf("with %v: got %v, want %q", changes, err, cause)
		}
		expectNoSockets(t, prefix)
	}
}
