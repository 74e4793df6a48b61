package kernel

import (
	"context"
	"fmt"
	"sync"
	"time"
	"unicode/utf8"
)

// Printed text is sent in batches, since clients manage only about a thousand messages a second.
const (
	batchDelay = 50 * time.Millisecond
	batchBytes = 256 << 10
)

// An output publishes what one execute request produces, in order.
type output struct {
	kernel  *kernel
	request *request
	running context.Context
	silent  bool

	mu    sync.Mutex
	name  string // of the stream that text belongs to
	text  []byte
	timer *time.Timer // set while text waits
}

func (o *output) Stream(name, text string) {
	if o.silent {
		return
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	if name != o.name {
		o.sendText()
		o.name = name
	}
	for len(o.text)+len(text) > batchBytes {
		cut := runeBoundary(text, batchBytes-len(o.text))
		o.text, text = append(o.text, text[:cut]...), text[cut:]
		o.sendText()
	}
	o.text = append(o.text, text...)
	if o.timer == nil {
		o.timer = time.AfterFunc(batchDelay, o.flush)
	}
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
	if len(o.text) > 0 {
		o.send("stream", stream{o.name, string(o.text)})
		o.text = o.text[:0]
	}
}

func (o *output) send(msgType string, content any) {
	k := o.kernel
	k.iopub.Throttle(o.running)
	if err := k.publish(o.request.Message, msgType, content); err != nil {
		k.announce(o.request.Message, "stream", stream{"stderr", fmt.Sprintf("cannot show the value: %v\n", err)})
	}
}
