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
	// passing holds the ids of the cell's progress displays, and lasting says that it has other output.
	passing map[string]bool
	lasting bool
}

func (o *output) direct(front Frontend) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.front, o.passing, o.lasting = front, map[string]bool{}, false
}

func (o *output) use(send func(Frontend)) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.front != nil {
		send(o.front)
	}
}

// keep is use, for output that must not be cleared along with progress.
func (o *output) keep(send func(Frontend)) {
	o.use(func(f Frontend) {
		o.lasting = true
		send(f)
	})
}

func (o *output) stream(name, text string) { o.keep(func(f Frontend) { f.Stream(name, text) }) }

// Display shows a MIME bundle, after the text that was written before it.
func (o *output) Display(data map[string]any, id string, update bool) {
	o.capture.Sync()
	o.keep(func(f Frontend) { f.Display(data, id, update) })
}

// showPassing is Display for progress, which erase takes away again.
func (o *output) showPassing(data map[string]any, id string, update bool) {
	o.capture.Sync()
	o.use(func(f Frontend) {
		if !update {
			o.passing[id] = true
		}
		f.Display(data, id, update)
	})
}

// erase empties a display. Jupyter can remove one only by clearing all of a cell's output.
func (o *output) erase(id string) {
	o.capture.Sync()
	o.use(func(f Frontend) {
		f.Display(map[string]any{}, id, true)
		if o.passing[id] && len(o.passing) == 1 && !o.lasting {
			f.ClearOutput(false)
		}
		delete(o.passing, id)
	})
}

// ClearOutput clears the cell's output.
func (o *output) ClearOutput(wait bool) {
	o.capture.Sync()
	o.use(func(f Frontend) { f.ClearOutput(wait) })
}

func (o *output) readLine(ctx context.Context) (string, error) {
	o.capture.Sync()
	var front Frontend
	if o.keep(func(f Frontend) { front = f }); front == nil {
		return "", io.EOF
	}
	return front.ReadLine(ctx)
}
