package headless

import (
	"bytes"
	"slices"
	"sync"
	"time"

	"github.com/gmckernel/gmckernel/internal/console"
	"github.com/gmckernel/gmckernel/internal/notebook"
	"github.com/gmckernel/gmckernel/interp"
)

// A recorder is a front end that prints outputs, and puts them into a notebook's cells as Jupyter would.
type recorder struct {
	*console.Printer
	// discard spares the memory when no one will read the notebook.
	discard bool

	// mu guards the notebook, which is saved while cells run.
	mu   sync.Mutex
	nb   *notebook.Notebook
	cell *notebook.Cell
	// displays holds the outputs that can be updated, from any cell, by their ids.
	displays     map[string][]*notebook.Output
	clearPending bool
	// unsaved says that a cell has ended since the last save.
	unsaved bool
}

func (r *recorder) begin(cell *notebook.Cell, count int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	cell.Clear()
	cell.Count = count
	r.cell, r.clearPending = cell, false
}

// end records how the current cell ended.
func (r *recorder) end(result map[string]any, failure *interp.Error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(result) > 0 {
		r.Printer.Display(result, "", false)
		r.add(&notebook.Output{Type: notebook.Result, Data: r.bundle(result), Count: r.cell.Count})
	}
	if failure != nil {
		r.add(&notebook.Output{Type: notebook.Error, Name: failure.Kind, Text: []byte(failure.Message), Traceback: failure.Traceback})
	}
	r.unsaved = true
}

func (r *recorder) Stream(name, text string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.Printer.Stream(name, text)
	r.add(&notebook.Output{Type: notebook.Stream, Name: name, Text: []byte(text)})
}

func (r *recorder) Display(data map[string]any, id string, update bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.Printer.Display(data, id, update)
	if r.discard {
		return
	}
	bundle := r.bundle(data)
	for _, earlier := range r.displays[id] {
		earlier.Data = bundle
	}
	if update {
		return
	}
	output := &notebook.Output{Type: notebook.Display, Data: bundle}
	r.add(output)
	if id != "" {
		r.displays[id] = append(r.displays[id], output)
	}
}

func (r *recorder) ClearOutput(wait bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.clearPending = wait; !wait {
		r.clear()
	}
}

func (r *recorder) clear() {
	r.cell.Outputs, r.clearPending = nil, false
}

func (r *recorder) add(output *notebook.Output) {
	if r.discard {
		return
	}
	if r.clearPending {
		r.clear()
	}
	if n := len(r.cell.Outputs); n > 0 && output.Type == notebook.Stream {
		if last := r.cell.Outputs[n-1]; last.Type == notebook.Stream && last.Name == output.Name {
			last.Text = append(last.Text, output.Text...)
			return
		}
	}
	r.cell.Outputs = append(r.cell.Outputs, output)
}

func (r *recorder) bundle(data map[string]any) notebook.Bundle {
	bundle, err := notebook.NewBundle(data)
	if err != nil {
		return notebook.Bundle{"text/plain": "this display cannot be saved: " + err.Error()}
	}
	return bundle
}

// inject puts a cell at index i, in place of any that was injected before.
func (r *recorder) inject(i int, cell *notebook.Cell) {
	r.mu.Lock()
	defer r.mu.Unlock()
	after := slices.DeleteFunc(slices.Clone(r.nb.Cells[i:]), func(c *notebook.Cell) bool { return c.Has(injectedTag) })
	r.nb.Cells = slices.Concat(r.nb.Cells[:i], []*notebook.Cell{cell}, after)
}

// save passes the notebook as it stands to write.
func (r *recorder) save(write func(*bytes.Reader) error) error {
	r.mu.Lock()
	data, err := r.nb.Encode()
	r.unsaved = false
	r.mu.Unlock()
	if err != nil {
		return err
	}
	return write(bytes.NewReader(data))
}

// saveInterval is how long a finished cell may wait to be saved, if saving is quick.
const saveInterval = 250 * time.Millisecond

// keepSaving saves in the background as cells end, so that even a killed run keeps them, until stop is called.
func (r *recorder) keepSaving(write func(*bytes.Reader) error) (stop func()) {
	done := make(chan struct{})
	var saver sync.WaitGroup
	saver.Go(func() {
		for pause := saveInterval; ; {
			select {
			case <-done:
				return
			case <-time.After(pause):
			}
			r.mu.Lock()
			unsaved := r.unsaved
			r.mu.Unlock()
			start := time.Now()
			if unsaved {
				// The last save reports a fault that lasts.
				_ = r.save(write)
			}
			pause = max(saveInterval, 10*time.Since(start))
		}
	})
	return func() {
		close(done)
		saver.Wait()
	}
}
