package kernel

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"
	"unicode/utf8"
)

// Printed text is sent in batches, since clients manage only about a thousand messages a second.
const (
	batchDelay = 50 * time.Millisecond
	batchBytes = 256 << 10
	// Each change between stdout and stderr takes a message. Beyond so many in a second, each stream
	// keeps its own order, but their order within a batch is given up.
	switchesPerSecond = 500
)

// An output publishes what one execute request produces, in order.
type output struct {
	kernel  *kernel
	request *request
	running context.Context
	silent  bool

	mu       sync.Mutex
	batches  []batch     // the text that waits, oldest first
	timer    *time.Timer // set while text waits
	switches int         // since the time below
	since    time.Time
}

type batch struct {
	name string
	text []byte
}

func (o *output) Stream(name, text string) {
	if o.silent || text == "" {
		return
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	b := o.batchOf(name)
	for len(b.text)+len(text) > batchBytes {
		cut := runeBoundary(text, batchBytes-len(b.text))
		b.text, text = append(b.text, text[:cut]...), text[cut:]
		o.sendText()
		b = o.batchOf(name)
	}
	b.text = append(b.text, text...)
	if o.timer == nil {
		o.timer = time.AfterFunc(batchDelay, o.flush)
	}
}

// batchOf returns the batch that a stream's next text belongs in.
func (o *output) batchOf(name string) *batch {
	if n := len(o.batches); n > 0 && o.batches[n-1].name != name && o.maySwitch() {
		o.sendText()
	}
	i := slices.IndexFunc(o.batches, func(b batch) bool { return b.name == name })
	if i < 0 {
		i, o.batches = len(o.batches), append(o.batches, batch{name: name})
	}
	return &o.batches[i]
}

func (o *output) maySwitch() bool {
	if time.Since(o.since) > time.Second {
		o.switches, o.since = 0, time.Now()
	}
	o.switches++
	return o.switches <= switchesPerSecond
}

// runeBoundary moves an index back to the start of its character.
func runeBoundary(text string, i int) int {
	for back := 1; back < utf8.UTFMax && i > 0 && !utf8.RuneStart(text[i]); back++ {
		i--
	}
	return i
}

func (o *output) Display(data map[string]any, id string, update bool) {
	content := displayData{Data: data}
	content.Transient.DisplayID = id
	if data == nil {
		content.Data = map[string]any{}
	}
	if update && id != "" {
		o.show("update_display_data", content)
	} else {
		o.show("display_data", content)
	}
}

func (o *output) ClearOutput(wait bool) { o.show("clear_output", clearOutput{wait}) }

// show publishes a message after the text that was printed before it.
func (o *output) show(msgType string, content any) {
	if o.silent {
		return
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	o.sendText()
	o.send(msgType, content)
}

func (o *output) flush() {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.sendText()
}

func (o *output) sendText() {
	if o.timer != nil {
		o.timer.Stop()
		o.timer = nil
	}
	for _, b := range o.batches {
		o.send("stream", stream{b.name, string(b.text)})
	}
	o.batches = nil
}

func (o *output) send(msgType string, content any) {
	k := o.kernel
	k.iopub.Throttle(o.running)
	if err := k.publish(o.request.Message, msgType, content); err != nil {
		k.announce(o.request.Message, "stream", stream{"stderr", fmt.Sprintf("cannot show the value: %v\n", err)})
	}
}
