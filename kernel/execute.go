package kernel

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"time"
)

// "Run all" sends its cells one by one, and the first can fail before the second has arrived. So a
// failed cell's reply waits until no request has come for abortQuiet, but at most abortLimit.
const (
	abortQuiet = 50 * time.Millisecond
	abortLimit = 2 * time.Second
)

func (k *kernel) execute(ctx context.Context, r *request, c executeRequest) any {
	reply := executeReply{Status: statusAborted, ExecutionCount: k.count, UserExpressions: map[string]any{}}
	if r.aborted {
		return reply
	}
	cell := Cell{Code: c.Code}
	if c.StoreHistory && !c.Silent {
		k.count++
		cell.Count, reply.ExecutionCount = k.count, k.count
	}

	out := &output{kernel: k, request: r, running: ctx, silent: c.Silent}
	out.show("execute_input", executeInput{c.Code, k.count})
	var result map[string]any
	reply.Error = k.guarded(func() (err error) {
		result, err = k.interpreter.Execute(ctx, cell, frontend{out, c.AllowStdin})
		return err
	})
	if len(result) > 0 {
		out.show("execute_result", executeResult{ExecutionCount: k.count, Data: result})
	}
	if cell.Count > 0 {
		text, _ := result["text/plain"].(string)
		k.history.add(historyEntry{cell.Count, c.Code, text})
	}

	if reply.Error != nil {
		reply.Status = statusError
		out.show("error", reply.Error)
		if c.StopOnError && !c.Silent {
			k.abortQueued()
		}
	} else {
		reply.Status = statusOK
		for _, name := range slices.Sorted(maps.Keys(c.UserExpressions)) {
			reply.UserExpressions[name] = k.evaluate(ctx, c.UserExpressions[name])
		}
	}
	out.flush()
	return reply
}

// evaluate returns the reply to one of user_expressions.
func (k *kernel) evaluate(ctx context.Context, expr string) any {
	reply := valueReply{Status: statusOK, Data: json.RawMessage("{}")}
	failure := k.guarded(func() error {
		data, err := k.interpreter.Evaluate(ctx, expr)
		if err != nil || data == nil {
			return err
		}
		// Encoded here so that a value with no JSON form fails alone, and not the whole reply.
		if reply.Data, err = json.Marshal(data); err != nil {
			return fmt.Errorf("cannot show the value: %w", err)
		}
		return nil
	})
	if failure != nil {
		return errorReply{statusError, failure}
	}
	return reply
}

// abortQueued marks the requests that were sent before their senders could know of a failure.
// Cells among them will not run; the others are answered as usual.
func (k *kernel) abortQueued() {
	for start := time.Now(); time.Since(start) < abortLimit; {
		select {
		case r := <-k.shell.requests:
			r.aborted = true
			k.overtaken = append(k.overtaken, r)
		case <-time.After(abortQuiet):
			if len(k.shell.requests) == 0 {
				return
			}
		}
	}
}
