package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/gmckernel/gmckernel/examples"
	"github.com/gmckernel/gmckernel/internal/lab"
)

func newLabCommand() *cobra.Command {
	o := lab.Options{Examples: examples.Notebooks()}
	cmd := &cobra.Command{
		Use:   "lab [FOLDER] [-- JupyterLab options]",
		Short: "Open the example notebooks in JupyterLab",
		Long: `Register the kernel, copy the example notebooks to FOLDER (~/gmckernel-examples unless given),
and open the quick start in JupyterLab, on this machine's loopback address only.
Files that FOLDER has already are left as they are. Where there is no JupyterLab,
one is installed in a private virtual environment, which needs Python 3.`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if dash := cmd.ArgsLenAtDash(); dash >= 0 {
				args, o.JupyterArgs = args[:dash], args[dash:]
			}
			if len(args) > 1 {
				return errors.New("lab takes one folder; options for JupyterLab go after --")
			}
			if len(args) == 1 {
				o.Dir = args[0]
			}
			o.Log = cmd.ErrOrStderr()
			return lab.Open(o)
		},
	}
	cmd.Flags().BoolVar(&o.NoBrowser, "no-browser", false, "print the address and open no browser")
	cmd.Flags().Uint16Var(&o.Port, "port", 0, "listen on this `port` (default: the first free one from 8888)")
	return cmd
}
