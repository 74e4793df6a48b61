package main

import (
	"github.com/spf13/cobra"

	"github.com/gmckernel/gmckernel/internal/repl"
)

func newReplCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "repl",
		Short: "Type cells at a prompt",
		Args:  cobra.NoArgs,
		RunE:  func(*cobra.Command, []string) error { return repl.Run() },
	}
}
