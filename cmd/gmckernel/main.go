// Command gmckernel is a Jupyter kernel and scripting host for global optimization in Go.
// Run "gmckernel help" for its commands.
package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/gmckernel/gmckernel/internal/version"
)

func main() {
	// A session redirects os.Stderr.
	stderr := os.Stderr
	root := newRootCommand()
	root.SetArgs(scriptShorthand(os.Args[1:]))
	err := root.Execute()
	if status, ok := errors.AsType[exitError](err); ok {
		os.Exit(int(status))
	}
	if err != nil {
		fmt.Fprintln(stderr, "gmckernel:", err)
		os.Exit(1)
	}
}

// An exitError ends the program with its value as the status. The cause has been shown already.
type exitError int

func (e exitError) Error() string { return fmt.Sprintf("exit status %d", int(e)) }

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "gmckernel",
		Short:         "Global optimization in Go, from Jupyter, a script or a prompt",
		Version:       version.Long(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.SetVersionTemplate("{{.Version}}\n")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w (see %q)", err, cmd.CommandPath()+" --help")
	})
	root.AddCommand(
		newBenchCommand(),
		newInstallCommand(),
		newUninstallCommand(),
		newLabCommand(),
		newRunCommand(),
		newReplCommand(),
		newKernelCommand(),
		newVersionCommand(),
	)
	return root
}

func newVersionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  cobra.NoArgs,
		Run:   func(cmd *cobra.Command, _ []string) { fmt.Fprintln(cmd.OutOrStdout(), version.Long()) },
	}
}
