package kernel

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"time"
)

const (
	// endOfInput is the reply of a console whose user typed Ctrl-D.
	endOfInput = "\x04"
	// stdinPatience is how long a client has to connect its stdin channel, which may follow its shell.
	stdinPatience = 5 * time.Second
)

// A frontend adds input to a request's output.
type frontend struct {
	*output
	allowStdin bool
}

func (f frontend) ReadLine(ctx context.Context) (string, error) {
	// A goroutine that outlives its cell has nobody to ask.
	if !f.allowStdin || f.running.Err() != nil && ctx.Err() == nil {
		return "", io.EOF
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(f.running, cancel)()

	k := f.kernel
	select {
	case k.asking <- struct{}{}:
		defer func() { <-k.asking }()
	case <-ctx.Done():
		return "", ctx.Err()
	}
	f.flush() // the cell's own prompt
	question, err := k.ask(ctx, f.request)
	if err != nil {
		return "", err
	}
	for {
		select {
		case r := <-k.stdin.requests:
			line, err := answerTo(question, f.request.sender, r)
			if err != nil {
				k.log.Warn("dropped a message", "channel", "stdin", "cause", err)
				continue
			}
			if line == endOfInput {
				return "", io.EOF
			}
			return line, nil
		case <-ctx.Done():
			return "", ctx.Err()
		}
	}
}

// ask sends an input request to the client that sent r, and returns its id.
func (k *kernel) ask(ctx context.Context, r *request) (id string, err error) {
	for len(k.stdin.requests) > 0 {
		<-k.stdin.requests // the late answer to an interrupted question
	}
	frames, id, err := k.codec.Encode(r.Route, "input_request", r.Message, inputRequest{})
	if err != nil {
		return "", err
	}
	connecting, cancel := context.WithTimeout(ctx, stdinPatience)
	defer cancel()
	k.stdin.Await(connecting, r.sender)
	if err := ctx.Err(); err != nil {
		return "", err
	}
	if !k.stdin.Send(r.sender, frames) {
		return "", errors.New("the client that runs this cell has no stdin channel")
	}
	return id, nil
}

// answerTo returns the line in r, if r answers the question. Not every client says what it answers.
func answerTo(question, client string, r *request) (string, error) {
	if r.Type != "input_reply" || r.sender != client || r.Parent.Type == "input_request" && r.Parent.ID != question {
		return "", errors.New("not the answer to the open input request")
	}
	var reply inputReply
	err := json.Unmarshal(r.Content, &reply)
	return reply.Value, err
}
