package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"runtime"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/gmckernel/gmckernel/internal/version"
	"github.com/gmckernel/gmckernel/interp"
	"github.com/gmckernel/gmckernel/kernel"
)

func newKernelCommand() *cobra.Command {
	var config kernel.Config
	cmd := &cobra.Command{
		Use:   "kernel -f FILE",
		Short: "Serve Jupyter clients (Jupyter runs this for you)",
		// Some clients, such as "jupyter run", pass their own arguments on to every kernel.
		Args:               cobra.ArbitraryArgs,
		FParseErrWhitelist: cobra.FParseErrWhitelist{UnknownFlags: true},
		RunE: func(cmd *cobra.Command, _ []string) error {
			if config.ConnectionFile == "" {
				return errors.New("kernel needs -f FILE, a Jupyter connection file")
			}
			return serveKernel(cmd.Context(), config)
		},
	}
	cmd.Flags().StringVarP(&config.ConnectionFile, "connection-file", "f", "", "the `FILE` in which Jupyter gives the addresses and the key")
	cmd.Flags().BoolVar(&config.Independent, "independent", false, "keep running after the launching process has ended")
	return cmd
}

func serveKernel(ctx context.Context, config kernel.Config) error {
	config.Log = slog.New(slog.NewTextHandler(os.Stderr, nil)) // before the session redirects it
	config.Info = kernel.Info{
		Implementation: "gmckernel",
		Version:        version.String(),
		Banner:         version.Long() + "\nGlobal optimization in Go. Type %help for an overview.",
		Language: kernel.Language{
			Name:           "go",
			Version:        strings.TrimPrefix(runtime.Version(), "go"),
			MIMEType:       "text/x-go",
			FileExtension:  ".go",
			PygmentsLexer:  "go",
			CodeMirrorMode: "go",
		},
	}
	cells := sessionInterpreter{sync.OnceValue(func() *interp.Session { return interp.New(interp.Options{}) })}
	go cells.session() // while clients connect
	config.Interpreter = cells
	return errors.Join(kernel.Serve(ctx, config), cells.close())
}

// A sessionInterpreter is an interp.Session as package kernel wants it.
type sessionInterpreter struct{ session func() *interp.Session }

func (s sessionInterpreter) Execute(ctx context.Context, c kernel.Cell, f kernel.Frontend) (map[string]any, error) {
	name := "In[ ]"
	if c.Count > 0 {
		name = fmt.Sprintf("In[%d]", c.Count)
	}
	result, err := s.session().Execute(ctx, interp.Cell{Name: name, Code: c.Code}, f)
	return result, kernelError(err)
}

func (s sessionInterpreter) Evaluate(ctx context.Context, expr string) (map[string]any, error) {
	result, err := s.session().Evaluate(ctx, expr)
	return result, kernelError(err)
}

func (s sessionInterpreter) Complete(code string, cursor int) kernel.Completion {
	found := s.session().Complete(code, cursor)
	matches := make([]kernel.Match, len(found.Matches))
	for i, m := range found.Matches {
		matches[i] = kernel.Match(m)
	}
	return kernel.Completion{Matches: matches, Start: found.Start, End: found.End}
}

func (s sessionInterpreter) Inspect(code string, cursor, detail int) (string, bool) {
	return s.session().Inspect(code, cursor, detail)
}

func (sessionInterpreter) IsComplete(code string) (status, indent string) {
	return interp.IsComplete(code)
}

// close does not let a cell that ignores its interrupt keep the process alive.
func (s sessionInterpreter) close() error {
	closed := make(chan error, 1)
	go func() { closed <- s.session().Close() }()
	select {
	case err := <-closed:
		return err
	case <-time.After(time.Second):
		return nil
	}
}

func kernelError(err error) error {
	if e, ok := errors.AsType[*interp.Error](err); ok {
		return &kernel.Error{Name: e.Kind, Value: e.Message, Traceback: e.Traceback}
	}
	return err
}
