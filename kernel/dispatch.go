package kernel

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"runtime/debug"
	"strings"
)

// A handler returns the content of the reply, or nil if there is none. An error drops the request.
type handler func(k *kernel, ctx context.Context, r *request) (reply any, err error)

// Control handlers run beside a cell, so they use neither the interpreter nor the history.
var controlHandlers = map[string]handler{
	"kernel_info_request": typed((*kernel).kernelInfo),
	"interrupt_request":   typed((*kernel).interruptCell),
	"shutdown_request":    typed((*kernel).shutDown),
}

var shellHandlers = map[string]handler{
	"kernel_info_request": typed((*kernel).kernelInfo),
	"shutdown_request":    typed((*kernel).shutDown), // where clients older than protocol 5.4 send it
	"execute_request":     typed((*kernel).execute),
	"complete_request":    typed((*kernel).complete),
	"inspect_request":     typed((*kernel).inspect),
	"is_complete_request": typed((*kernel).isComplete),
	"history_request":     typed((*kernel).recall),
	"comm_info_request":   typed((*kernel).commInfo),
	"comm_open":           typed((*kernel).refuseComm),
	"comm_msg":            typed((*kernel).ignoreComm),
	"comm_close":          typed((*kernel).ignoreComm),
}

// typed makes a handler of a function that takes the decoded content.
func typed[Content any](handle func(*kernel, context.Context, *request, Content) any) handler {
	return func(k *kernel, ctx context.Context, r *request) (any, error) {
		var content Content
		if err := json.Unmarshal(r.Content, &content); err != nil {
			return nil, fmt.Errorf("malformed content: %w", err)
		}
		return handle(k, ctx, r, content), nil
	}
}

func (k *kernel) serveControl(ctx context.Context) {
	for {
		select {
		case r := <-k.control.requests:
			k.handle(ctx, controlHandlers, r)
		case <-ctx.Done():
			return
		}
	}
}

func (k *kernel) serveShell(ctx context.Context) {
	for r := k.nextOnShell(ctx); ctx.Err() == nil; r = k.nextOnShell(ctx) {
		// The context exists before busy is published: a client that has seen busy can interrupt.
		running, cancel := k.interruptible(ctx)
		k.handle(running, shellHandlers, r)
		cancel()
	}
}

// nextOnShell returns nil only when ctx has ended.
func (k *kernel) nextOnShell(ctx context.Context) *request {
	if len(k.overtaken) > 0 {
		r := k.overtaken[0]
		k.overtaken[0], k.overtaken = nil, k.overtaken[1:]
		return r
	}
	select {
	case r := <-k.shell.requests:
		return r
	case <-ctx.Done():
		return nil
	}
}

// handle answers one request, between a busy and an idle status.
func (k *kernel) handle(ctx context.Context, handlers map[string]handler, r *request) {
	k.publishStatus(r.Message, "busy")
	defer k.publishStatus(r.Message, "idle")
	if err := k.answer(ctx, handlers[r.Type], r); err != nil {
		k.log.Warn("dropped a message", "type", fmt.Sprintf("%.80s", r.Type), "cause", err)
	}
}

func (k *kernel) answer(ctx context.Context, h handler, r *request) error {
	if h == nil {
		return errors.New("no such request on this channel")
	}
	var reply any
	var dropped error
	if failure := k.guarded(func() error { reply, dropped = h(k, ctx, r); return nil }); failure != nil {
		reply = errorReply{statusError, failure}
	}
	if reply == nil {
		return dropped
	}
	frames, _, err := k.codec.Encode(r.Route, strings.TrimSuffix(r.Type, "_request")+"_reply", r.Message, reply)
	if err == nil {
		r.channel.Send(r.sender, frames) // a client that has left needs no reply
	}
	return err
}

// guarded calls f, and returns its error or its panic in the form that clients show.
func (k *kernel) guarded(f func() error) (failure *Error) {
	defer func() {
		if r := recover(); r != nil {
			k.log.Error("recovered from a panic", "value", r, "stack", string(debug.Stack()))
			text := fmt.Sprintf("internal error in the kernel: %v", r)
			failure = &Error{"InternalError", text, []string{text}}
		}
	}()
	return asError(f())
}

func asError(err error) *Error {
	if err == nil {
		return nil
	}
	shown := Error{Name: "Error", Value: err.Error()}
	if e, ok := errors.AsType[*Error](err); ok {
		shown = *e
	}
	if len(shown.Traceback) == 0 {
		shown.Traceback = []string{shown.Value}
	}
	return &shown
}
