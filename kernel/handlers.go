package kernel

import (
	"context"
	"unicode/utf8"

	"github.com/gmckernel/gmckernel/kernel/internal/wire"
)

func (k *kernel) kernelInfo(context.Context, *request, empty) any {
	return kernelInfoReply{Status: statusOK, ProtocolVersion: wire.Version, Info: k.info}
}

func (k *kernel) interruptCell(context.Context, *request, empty) any {
	k.interrupt()
	return statusReply{statusOK}
}

// shutDown's reply still leaves: Serve closes the sockets after the handlers have returned.
func (k *kernel) shutDown(_ context.Context, r *request, c shutdownRequest) any {
	reply := shutdownReply{statusOK, c.Restart}
	k.announce(r.Message, "shutdown_reply", reply) // for the other clients
	k.stop()
	return reply
}

// cursor returns a position within the code, by default its end.
func (c codeRequest) cursor() int {
	end := utf8.RuneCountInString(c.Code)
	if c.CursorPos == nil {
		return end
	}
	return min(max(*c.CursorPos, 0), end)
}

func (k *kernel) complete(_ context.Context, _ *request, c codeRequest) any {
	found := k.interpreter.Complete(c.Code, c.cursor())
	if len(found.Matches) == 0 {
		found.Start, found.End = c.cursor(), c.cursor()
	}
	reply := completeReply{Status: statusOK, CursorStart: found.Start, CursorEnd: found.End}
	reply.Matches = make([]string, len(found.Matches))
	reply.Metadata.Types = make([]typedMatch, len(found.Matches))
	for i, m := range found.Matches {
		reply.Matches[i] = m.Text
		reply.Metadata.Types[i] = typedMatch{found.Start, found.End, m.Text, m.Kind, m.Signature}
	}
	return reply
}

func (k *kernel) inspect(_ context.Context, _ *request, c codeRequest) any {
	text, found := k.interpreter.Inspect(c.Code, c.cursor(), c.DetailLevel)
	reply := inspectReply{Status: statusOK, Found: found, Data: map[string]string{}}
	if found {
		reply.Data["text/plain"] = text
	}
	return reply
}

func (k *kernel) isComplete(_ context.Context, _ *request, c codeRequest) any {
	status, indent := k.interpreter.IsComplete(c.Code)
	if status == "incomplete" {
		return isCompleteReply{status, &indent}
	}
	return isCompleteReply{Status: status}
}

func (k *kernel) commInfo(context.Context, *request, empty) any {
	return commInfoReply{Status: statusOK}
}

// refuseComm closes a comm at once, since the kernel has no targets.
func (k *kernel) refuseComm(_ context.Context, r *request, c commOpen) any {
	k.announce(r.Message, "comm_close", commClose{CommID: c.CommID})
	return nil
}

// ignoreComm accepts what a client sent before it learned that its comm was closed.
func (k *kernel) ignoreComm(context.Context, *request, empty) any { return nil }
