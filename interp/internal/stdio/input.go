package stdio

import "context"

// An Input is standard input that asks for a line whenever it has run dry, as a terminal does.
type Input struct {
	readLine func(context.Context) (string, error)
	// unread holds the rest of the last line while no Read is using it.
	unread chan string
}

// NewInput returns an Input of the lines that readLine gives, each without its line end.
func NewInput(readLine func(context.Context) (string, error)) *Input {
	in := &Input{readLine: readLine, unread: make(chan string, 1)}
	in.unread <- ""
	return in
}

// Read is io.Reader's Read, but gives up when ctx is done. It never reads past the end of a line.
// An error, io.EOF included, holds for this call only: the next one asks again.
func (in *Input) Read(ctx context.Context, p []byte) (int, error) {
	if len(p) == 0 {
		return 0, nil
	}
	var text string
	select {
	case text = <-in.unread:
		defer func() { in.unread <- text }()
	case <-ctx.Done():
		return 0, ctx.Err()
	}
	if text == "" {
		line, err := in.readLine(ctx)
		if err != nil {
			return 0, err
		}
		text = line + "\n"
	}
	n := copy(p, text)
	text = text[n:]
	return n, nil
}
