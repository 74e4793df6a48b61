// Package repl runs cells that are typed at a prompt.
package repl

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"

	"github.com/peterh/liner"

	"github.com/gmckernel/gmckernel/internal/console"
	"github.com/gmckernel/gmckernel/internal/version"
	"github.com/gmckernel/gmckernel/interp"
)

// A repl is also the front end of its session.
type repl struct {
	*console.Printer
	session *interp.Session
	input   *input
	// typed holds the lines so far of the cell that is being typed.
	typed string
	// interrupt stops the cell that is running.
	interrupt context.CancelFunc
}

// Run reads cells from standard input and runs them, until the input ends.
func Run() (err error) {
	stdout, stderr := os.Stdout, os.Stderr
	r := &repl{Printer: &console.Printer{Stdout: stdout, Stderr: stderr}}
	r.input = newInput(r.complete)
	defer func() { err = errors.Join(err, r.input.close()) }()
	if r.input.editor != nil {
		// A Ctrl-C that comes just after its cell has ended must not end the session.
		late := make(chan os.Signal, 1)
		signal.Notify(late, os.Interrupt)
		defer signal.Stop(late)
		fmt.Fprintf(stdout, "%s\nTab completes, name? explains, %%help lists the magics, and Ctrl-D leaves.\n", version.Long())
	}
	r.session = interp.New(interp.Options{Args: []string{"gmckernel"}, Terminal: console.ProgressWriter(stderr)})
	defer func() { err = errors.Join(err, r.session.Close()) }()

	for count := 1; ; count++ {
		name := fmt.Sprintf("In[%d]", count)
		code, err := r.readCell(name + ": ")
		if errors.Is(err, io.EOF) || r.asksToLeave(code) {
			return nil
		} else if err != nil {
			return err
		}
		r.execute(interp.Cell{Name: name, Code: code})
	}
}

func (r *repl) asksToLeave(code string) bool {
	word := strings.TrimSuffix(strings.TrimSpace(code), "()")
	if word != "exit" && word != "quit" {
		return false
	}
	_, declared := r.session.Inspect(word, len(word), 0)
	return !declared
}

// readCell reads lines until they make a whole cell.
func (r *repl) readCell(firstPrompt string) (string, error) {
	for r.typed = ""; ; {
		prompt := firstPrompt
		if r.typed != "" {
			prompt = fmt.Sprintf("%*s", len(firstPrompt), "...: ")
		}
		line, err := r.input.readLine(context.Background(), prompt)
		switch {
		case errors.Is(err, liner.ErrPromptAborted):
			r.typed = ""
			continue
		case errors.Is(err, io.EOF) && r.typed != "":
			return r.typed, nil
		case err != nil:
			return "", err
		case r.typed == "" && strings.TrimSpace(line) == "":
			continue
		}
		r.input.remember(line)
		if status, _ := interp.IsComplete(r.typed + line); status != "incomplete" {
			return r.typed + line, nil
		}
		r.typed += line + "\n"
	}
}

func (r *repl) execute(cell interp.Cell) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	r.interrupt = stop
	result, err := r.session.Execute(ctx, cell, r)
	r.Display(result, "", false)
	r.EndLine()
	if failure, ok := errors.AsType[*interp.Error](err); ok {
		fmt.Fprintln(r.Stderr, strings.Join(failure.Traceback, "\n"))
	} else if err != nil {
		fmt.Fprintln(r.Stderr, err)
	}
}

// ReadLine serves a cell's os.Stdin. What the cell has printed on the line is the prompt.
func (r *repl) ReadLine(ctx context.Context) (string, error) {
	prompt := ""
	if r.input.editor != nil {
		prompt = r.TakeOpenLine()
	}
	line, err := r.input.readData(ctx, prompt)
	if errors.Is(err, liner.ErrPromptAborted) {
		r.interrupt()
		<-ctx.Done()
		return "", ctx.Err()
	}
	return line, err
}

// complete is a liner.WordCompleter. Its cursor, like the session's, counts code points.
func (r *repl) complete(line string, cursor int) (head string, completions []string, tail string) {
	runes := []rune(line)
	head, tail = string(runes[:cursor]), string(runes[cursor:])
	// Here Tab indents, as it does in pasted code.
	if head == "" || strings.HasSuffix(head, " ") {
		return head, []string{"    "}, tail
	}
	before := len([]rune(r.typed))
	c := r.session.Complete(r.typed+line, before+cursor)
	start, end := c.Start-before, c.End-before
	if start < 0 || start > end || end > len(runes) {
		return head, nil, tail
	}
	for _, match := range c.Matches {
		completions = append(completions, match.Text)
	}
	return string(runes[:start]), completions, string(runes[end:])
}
