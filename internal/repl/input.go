package repl

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"unicode"

	"github.com/peterh/liner"

	"github.com/gmckernel/gmckernel/internal/atomicfile"
	"github.com/gmckernel/gmckernel/internal/console"
)

// An input reads lines: with editing from a terminal, and with no prompts from anything else.
type input struct {
	// editor is nil unless there is a terminal.
	editor    *liner.State
	completer liner.WordCompleter
	plain     *bufio.Reader
	terminal  *os.File
	history   string

	mu sync.Mutex
	// pending delivers the line of a read that was given up. A read cannot be cancelled, so the next one takes it over.
	pending chan answer
}

type answer struct {
	line string
	err  error
}

func newInput(completer liner.WordCompleter) *input {
	if !console.IsTerminal(os.Stdin) || !console.IsTerminal(os.Stdout) {
		return &input{plain: bufio.NewReader(os.Stdin)}
	}
	in := &input{editor: liner.NewLiner(), completer: completer, terminal: os.Stdout}
	in.editor.SetCtrlCAborts(true)
	in.editor.SetMultiLineMode(true)
	in.editor.SetTabCompletionStyle(liner.TabPrints)
	// History is a convenience: the prompt works without it.
	if cache, err := os.UserCacheDir(); err == nil && os.MkdirAll(filepath.Join(cache, "gmckernel"), 0o700) == nil {
		in.history = filepath.Join(cache, "gmckernel", "history")
		if content, err := os.ReadFile(in.history); err == nil {
			_, _ = in.editor.ReadHistory(bytes.NewReader(content))
		}
	}
	return in
}

func (in *input) close() error {
	if in.editor == nil {
		return nil
	}
	return in.editor.Close()
}

// maxRemembered is the longest line that the editor reads back from its history.
const maxRemembered = 4000

func (in *input) remember(line string) {
	if in.editor == nil || strings.TrimSpace(line) == "" || len(line) > maxRemembered {
		return
	}
	in.editor.AppendHistory(line)
	var all bytes.Buffer
	if _, err := in.editor.WriteHistory(&all); err == nil && in.history != "" {
		_ = atomicfile.Write(in.history, &all, 0o600)
	}
}

// readLine reads a line of a cell.
func (in *input) readLine(ctx context.Context, prompt string) (string, error) {
	return in.read(ctx, prompt, in.completer)
}

// readData reads a line for a running cell, after the prompt that the cell has printed.
func (in *input) readData(ctx context.Context, printed string) (string, error) {
	// The editor refuses a prompt with control characters.
	prompt := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.C, r) {
			return ' '
		}
		return r
	}, printed)
	return in.read(ctx, prompt, nil)
}

func (in *input) read(ctx context.Context, prompt string, completer liner.WordCompleter) (string, error) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if in.editor != nil {
		// The editor draws on os.Stdout, which the session has redirected.
		defer func(redirected *os.File) { os.Stdout = redirected }(os.Stdout)
		os.Stdout = in.terminal
		fmt.Fprint(in.terminal, "\r")
	}
	if in.pending == nil {
		pending := make(chan answer, 1)
		in.pending = pending
		go func() { pending <- in.wait(prompt, completer) }()
	} else if in.editor != nil {
		fmt.Fprint(in.terminal, prompt)
	}
	select {
	case a := <-in.pending:
		in.pending = nil
		return a.line, a.err
	case <-ctx.Done():
		return "", ctx.Err()
	}
}

func (in *input) wait(prompt string, completer liner.WordCompleter) answer {
	if in.editor == nil {
		line, err := in.plain.ReadString('\n')
		if line != "" {
			err = nil
		}
		return answer{strings.TrimRight(line, "\r\n"), err}
	}
	in.editor.SetWordCompleter(completer)
	line, err := in.editor.Prompt(prompt)
	if errors.Is(err, io.EOF) {
		fmt.Fprintln(in.terminal)
	}
	return answer{line, err}
}
