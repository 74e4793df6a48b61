package worker

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"
	"runtime/debug"
	"sync"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/wire"
)

// Main is a worker's main function. call is such as gmc.MinimizeContext, and cellFuncs makes the
// cell's functions from their captured data.
func Main(call any, cellFuncs func(data []byte) ([]any, error)) {
	w := &worker{fn: reflect.ValueOf(call), cellFuncs: cellFuncs, out: os.Stdout}
	os.Stdout = os.Stderr        // no stray print may land among the messages
	debug.SetMaxStack(256 << 20) // so that endless recursion soon ends
	if len(os.Args) > 1 {
		exitOn(w.runTask(os.Args[1:]))
	} else {
		w.serve(bufio.NewReader(os.Stdin))
	}
	os.Exit(0)
}

func exitOn(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

type worker struct {
	fn        reflect.Value
	cellFuncs func([]byte) ([]any, error)
	request   Request
	cells     []any
	speed     speed

	ask func(Callback) bool // nil where there is no kernel to ask

	mu       sync.Mutex // guards the rest
	out      io.Writer
	panicked *Panic
}

func (w *worker) send(m Message) {
	w.mu.Lock()
	defer w.mu.Unlock()
	exitOn(wire.Write(w.out, &m))
}

// end sends the last message, from any goroutine.
func (w *worker) end(e End) {
	w.mu.Lock() // for good
	exitOn(wire.Write(w.out, &Message{End: &e}))
	os.Exit(0)
}

// must ends the worker after a fault of its own.
func (w *worker) must(err error) {
	if err != nil {
		w.end(End{Failure: err.Error()})
	}
}

func (w *worker) serve(in io.Reader) {
	_, err := wire.Read(in, &w.request)
	exitOn(err)
	ctx, cancel := context.WithCancelCause(context.Background())
	defer cancel(nil)
	start, answers := make(chan *Start, 1), make(chan bool, 1)
	go func() {
		for {
			var c Command
			_, err := wire.Read(in, &c)
			exitOn(err) // the kernel is gone
			switch {
			case c.Start != nil:
				start <- c.Start
			case c.Cancel != nil:
				cancel(errors.New(*c.Cancel))
			case c.Stop != nil:
				answers <- *c.Stop
			}
		}
	}()
	w.ask = func(c Callback) bool {
		w.send(Message{Callback: &c})
		return <-answers
	}
	w.prepare()
	w.send(Message{Ready: true})
	w.request.Start = *<-start
	w.end(w.run(ctx, host.Job{
		Progress: func(p host.Progress) { w.send(Message{Progress: &p}) },
	}, func(Call) {}))
}
