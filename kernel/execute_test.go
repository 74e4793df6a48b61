package kernel

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"
)

func fail(context.Context, Frontend) (object, error) {
	return nil, fmt.Errorf("wrapped: %w", &Error{"Panic", "boom", []string{"boom", "line 1"}})
}

func untilInterrupted(ctx context.Context, _ Frontend) (object, error) {
	<-ctx.Done()
	return nil, &Error{Name: "KeyboardInterrupt", Value: "interrupted"}
}

func TestOutputComesInOrder(t *testing.T) {
	c := start(t, cells{"all": func(_ context.Context, f Frontend) (object, error) {
		f.Stream("stdout", "out")
		f.Stream("stderr", "err")
		f.Stream("stdout", "out again")
		f.Display(object{"image/png": []byte{1, 2, 3}}, "", false)
		f.Display(text("0%"), "bar", false)
		f.Display(text("50%"), "bar", true)
		f.Display(object{"application/json": math.NaN()}, "", false)
		f.ClearOutput(true)
		f.Stream("stdout", "last")
		return text("42"), nil
	}}).connect("a")
	id := c.execute("all")
	c.expectPublished(id,
		"execute_input", `{"code":"all","execution_count":1}`,
		"stream", `{"name":"stdout","text":"out"}`,
		"stream", `{"name":"stderr","text":"err"}`,
		"stream", `{"name":"stdout","text":"out again"}`,
		"display_data", `{"data":{"image/png":"AQID"},"metadata":{},"transient":{}}`,
		"display_data", `{"transient":{"display_id":"bar"}}`,
		"update_display_data", `{"data":{"text/plain":"50%"},"transient":{"display_id":"bar"}}`,
		"stream", `{"name":"stderr","text":"cannot show the value: json: unsupported value: NaN\n"}`,
		"clear_output", `{"wait":true}`,
		"stream", `{"text":"last"}`,
		"execute_result", `{"execution_count":1,"data":{"text/plain":"42"},"metadata":{}}`)
	c.expect(c.shell, id, "execute_reply", `{"status":"ok","execution_count":1,"user_expressions":{},"payload":[]}`)
}

func TestTextIsBatchedWhole(t *testing.T) {
	const lines = 50_000
	long := strings.Repeat("√", batchBytes) // no batch ends on a character's boundary by itself
	c := start(t, cells{"print": func(_ context.Context, f Frontend) (object, error) {
		for range lines {
			f.Stream("stdout", "line\n")
			f.Stream("stderr", "log\n")
		}
		f.Stream("stdout", long)
		return nil, nil
	}}).connect("a")
	id := c.execute("print")
	c.awaitRunning(id)
	got := map[string]*strings.Builder{"stdout": {}, "stderr": {}}
	batches := 0
	for m := c.next(c.iopub, id); m.Type == "stream"; m = c.next(c.iopub, id) {
		var s stream
		check(t, json.Unmarshal(m.Content, &s))
		got[s.Name].WriteString(s.Text)
		batches++
		if len(s.Text) > batchBytes {
			t.Errorf("a batch of %d bytes", len(s.Text))
		}
	}
	stdout, stderr := got["stdout"].String(), got["stderr"].String()
	if stdout != strings.Repeat("line\n", lines)+long || stderr != strings.Repeat("log\n", lines) || batches > lines/2 {
		t.Errorf("got %d and %d bytes in %d batches before idle", len(stdout), len(stderr), batches)
	}
}

func TestControlAnswersWhileCellRuns(t *testing.T) {
	c := start(t, cells{
		"wait": func(ctx context.Context, f Frontend) (object, error) {
			f.Stream("stdout", "live")
			return untilInterrupted(ctx, f)
		},
		"check": func(ctx context.Context, _ Frontend) (object, error) { return nil, ctx.Err() },
	}).connect("a")
	id := c.execute("wait")
	c.awaitRunning(id)
	c.expect(c.iopub, id, "stream", `{"text":"live"}`)
	c.expect(c.control, c.send(c.control, "kernel_info_request", nil), "kernel_info_reply", `{"status":"ok"}`)
	c.expect(c.control, c.send(c.control, "interrupt_request", nil), "interrupt_reply", `{"status":"ok"}`)
	c.expect(c.shell, id, "execute_reply", `{"status":"error","ename":"KeyboardInterrupt","traceback":["interrupted"]}`)

	// An interrupt of an idle kernel does not wait for the next cell.
	c.expect(c.control, c.send(c.control, "interrupt_request", nil), "interrupt_reply", `{}`)
	c.expect(c.shell, c.execute("check"), "execute_reply", `{"status":"ok"}`)
}

func TestSilentAndUnstoredCellsAreNotCounted(t *testing.T) {
	c := start(t, cells{"noisy": func(ctx context.Context, f Frontend) (object, error) {
		f.Stream("stdout", "text")
		f.Display(text("display"), "", false)
		return fail(ctx, f)
	}}).connect("a")
	id := c.send(c.shell, "execute_request", object{"code": "noisy", "silent": true})
	c.expectPublished(id)
	c.expect(c.shell, id, "execute_reply", `{"status":"error","execution_count":0}`)

	id = c.send(c.shell, "execute_request", object{"code": "x", "store_history": false})
	c.expectPublished(id, "execute_input", `{}`, "execute_result", `{"execution_count":0}`)
	c.expect(c.shell, id, "execute_reply", `{"status":"ok","execution_count":0}`)
	c.expect(c.shell, c.send(c.shell, "history_request", object{"hist_access_type": "tail"}), "history_reply", `{"history":[]}`)
}

func TestUserExpressionsFailOneByOne(t *testing.T) {
	c := start(t, cells{
		"fail": fail,
		"nan":  func(context.Context, Frontend) (object, error) { return object{"application/json": math.NaN()}, nil },
	}).connect("a")
	id := c.send(c.shell, "execute_request", object{"code": "", "user_expressions": object{"a": "1", "b": "fail", "c": "nan"}})
	const nan = `"cannot show the value: json: unsupported value: NaN"`
	c.expect(c.shell, id, "execute_reply", `{"status":"ok","user_expressions":{
		"a":{"status":"ok","data":{"text/plain":"1"},"metadata":{}},
		"b":{"status":"error","ename":"Panic","evalue":"boom","traceback":["boom","line 1"]},
		"c":{"status":"error","ename":"Error","evalue":`+nan+`,"traceback":[`+nan+`]}}}`)
}

func TestStopOnError(t *testing.T) {
	for stop, queued := range map[bool]string{true: `{"status":"aborted","execution_count":1}`, false: `{"status":"ok"}`} {
		release := make(chan struct{})
		c := start(t, cells{"fail": func(ctx context.Context, f Frontend) (object, error) {
			<-release
			return fail(ctx, f)
		}}).connect("a")
		failing := c.send(c.shell, "execute_request", object{"code": "fail", "stop_on_error": stop})
		second, info, third := c.execute("2"), c.send(c.shell, "kernel_info_request", nil), c.execute("3")
		// The PONG shows that the kernel has read all that came before.
		check(t, c.shell.SendCmd("PING", []byte{0, 0}))
		_, err := c.shell.RecvCmd()
		check(t, err)
		close(release)

		const failure = `{"ename":"Panic","evalue":"boom","traceback":["boom","line 1"]}`
		c.expectPublished(failing, "execute_input", `{}`, "error", failure)
		c.expect(c.shell, failing, "execute_reply", failure)
		c.expect(c.shell, second, "execute_reply", queued)
		c.expect(c.shell, info, "kernel_info_reply", `{"status":"ok"}`)
		c.expect(c.shell, third, "execute_reply", queued)
		if stop {
			c.expectPublished(second)
		}
		c.expect(c.shell, c.execute("4"), "execute_reply", `{"status":"ok"}`)
	}
}

func TestInterpreterPanicFailsOneRequest(t *testing.T) {
	c := start(t, cells{"bug": func(context.Context, Frontend) (object, error) { panic("a bug") }}).connect("a")
	const failure = `{"status":"error","ename":"InternalError","evalue":"internal error in the kernel: a bug"}`
	c.expect(c.shell, c.execute("bug"), "execute_reply", failure)
	c.expect(c.shell, c.send(c.shell, "complete_request", object{"code": "bug"}), "complete_reply", failure)
	c.expect(c.shell, c.execute("1"), "execute_reply", `{"status":"ok"}`)
}

func read(ctx context.Context, f Frontend) (object, error) {
	line, err := f.ReadLine(ctx)
	if errors.Is(err, io.EOF) {
		return text("EOF"), nil
	}
	return text(line), err
}

func (c *client) expectResult(request, want string) {
	c.t.Helper()
	c.expectPublished(request, "execute_input", `{}`, "execute_result", `{"data":{"text/plain":"`+want+`"}}`)
	c.expect(c.shell, request, "execute_reply", `{"status":"ok"}`)
}

func TestInput(t *testing.T) {
	k := start(t, cells{"read": read})
	c, other := k.connect("a"), k.connect("b")
	for answer, want := range map[string]string{"Ada": "Ada", "": "", endOfInput: "EOF"} {
		id := c.execute("read")
		c.expect(c.stdin, id, "input_request", `{"prompt":"","password":false}`)
		other.send(other.stdin, "input_reply", object{"value": "not asked"})
		k.log.Await(t, "not the answer")
		c.send(c.stdin, "input_reply", object{"value": answer})
		c.expectResult(id, want)
	}
	c.expectResult(c.send(c.shell, "execute_request", object{"code": "read", "allow_stdin": false}), "EOF")
}

func TestInterruptedInputIgnoresItsLateAnswer(t *testing.T) {
	c := start(t, cells{"read": read}).connect("a")
	id := c.execute("read")
	first := c.expect(c.stdin, id, "input_request", `{}`)
	c.send(c.control, "interrupt_request", nil)
	c.expect(c.shell, id, "execute_reply", `{"status":"error"}`)

	id = c.execute("read")
	second := c.expect(c.stdin, id, "input_request", `{}`)
	late, _ := c.encode("input_reply", first, object{"value": "late"})
	fresh, _ := c.encode("input_reply", second, object{"value": "fresh"})
	c.stdin.Send(late...)
	c.stdin.Send(fresh...)
	c.expectResult(id, "fresh")
}
