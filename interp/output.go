package interp

import (
	"context"
	"io"
	"sync"

	"github.com/gmckernel/gmckernel/interp/internal/stdio"
)

// output passes what cells produce to the frontend of the latest cell, one call at a time.
type output struct {
	capture *stdio.Capture

	mu    sync.Mutex
	front Frontend
}

func (o *output) direct(front Frontend) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.front = front
}

func (o *output) use(send func(Frontend)) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.front != nil {
		send(o.front)
	}
}

func (o *output) stream(name, text string) { o.use(func(f Frontend) { f.Stream(name, text) }) }

// Display shows a MIME bundle, after the text that was written before it.
func (o *output) Display(data map[string]any, id string, update bool) {
	o.capture.Sync()
	o.use(func(f Frontend) { f.Display(data, id, update) })
}

// ClearOutput clears the cell's output.
func (o *output) ClearOutput(wait bool) {
	o.capture.Sync()
	o.use(func(f Frontend) { f.ClearOutput(wait) })
}

func (o *output) readLine(ctx context.Context) (string, error) {
	o.capture.Sync()
	var front Frontend
	if o.use(func(f Frontend) { front = f }); front == nil {
		return "", io.EOF
	}
	return front.ReadLine(ctx)
}
