package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/gmckernel/gmckernel/internal/headless"
)

func newRunCommand() *cobra.Command {
	var o headless.Options
	cmd := &cobra.Command{
		Use:   "run FILE.go|FILE.ipynb [flags] [--] [arguments]",
		Short: "Run a script or a notebook, with no Jupyter",
		Long: `Run the cells of a script or a notebook in order, and exit non-zero at the first that fails.
A script gets all arguments but the flags below, and all that follow --. A notebook gets those after --.`,
		Example: `  gmckernel run study.go data.csv
  gmckernel run paper.ipynb -p seed=2 -o seed2.ipynb
  gmckernel run --check --tolerance 1e-6 paper.ipynb`,
		// A script's own flags are unknown here.
		DisableFlagParsing: true,
	}
	flags := cmd.Flags()
	flags.StringVarP(&o.Output, "output", "o", "", "write the executed notebook to `FILE`, or with - to standard output")
	flags.StringArrayVarP(&o.Parameters, "parameter", "p", nil, "override `name=value` in the cell tagged \"parameters\"; may be repeated")
	flags.BoolVar(&o.Check, "check", false, "compare the outputs with those saved in the notebook")
	flags.Float64Var(&o.Tolerance.Relative, "tolerance", 0, "with --check, the relative difference allowed in numbers")
	flags.Float64Var(&o.Tolerance.Absolute, "abs-tolerance", 0, "with --check, the absolute difference allowed in numbers")
	flags.StringVar(&o.Cluster, "cluster", "", "send runs and trials to a cluster: `'slurm [sbatch options]'`")

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		own, rest := divideArguments(flags, args)
		if err := flags.Parse(own); err != nil {
			return cmd.FlagErrorFunc()(cmd, err)
		}
		if help, _ := flags.GetBool("help"); help {
			return cmd.Help()
		}
		if err := completeRunOptions(&o, flags, rest); err != nil {
			return cmd.FlagErrorFunc()(cmd, err)
		}
		ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
		defer stop()
		// A second signal ends the process at once.
		context.AfterFunc(ctx, stop)
		if o.Output != "" {
			// The notebook matters more than its echo: "| head" must not end the run.
			signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
		}
		status, err := headless.Run(ctx, o)
		if err == nil && status != 0 {
			err = exitError(status)
		}
		return err
	}
	return cmd
}

// divideArguments separates run's own arguments from the rest, which are the file's to read.
func divideArguments(flags *pflag.FlagSet, args []string) (own, rest []string) {
	file := ""
	for i := 0; i < len(args); i++ {
		arg := args[i]
		if arg == "--" {
			return own, append(rest, args[i+1:]...)
		}
		name, _, hasValue := strings.Cut(arg, "=")
		flag := flags.Lookup(strings.TrimPrefix(name, "--"))
		if len(name) == 2 && name[0] == '-' {
			flag = flags.ShorthandLookup(name[1:])
		}
		switch isFlag := len(arg) > 1 && arg[0] == '-'; {
		case isFlag && flag != nil && !hasValue && flag.NoOptDefVal == "" && i+1 < len(args):
			own = append(own, arg, args[i+1])
			i++
		case file != "" && !headless.IsNotebook(file) && (!isFlag || flag == nil):
			rest = append(rest, arg)
		default:
			own = append(own, arg)
			if file == "" && !isFlag {
				file = arg
			}
		}
	}
	return own, rest
}

func completeRunOptions(o *headless.Options, flags *pflag.FlagSet, rest []string) error {
	switch files := flags.Args(); {
	case len(files) > 1:
		return fmt.Errorf("run takes one file, but %q follows %s; a notebook's own arguments go after --", files[1], files[0])
	case len(files) == 1:
		o.Path, o.Args = files[0], rest
	case len(rest) > 0:
		o.Path, o.Args = rest[0], rest[1:]
	default:
		return errors.New("run needs a script or a notebook")
	}
	o.Stdin, o.Stdout, o.Stderr = os.Stdin, os.Stdout, os.Stderr
	for _, name := range []string{"tolerance", "abs-tolerance"} {
		if value, _ := flags.GetFloat64(name); !(value >= 0) || math.IsInf(value, 0) {
			return fmt.Errorf("--%s must be a finite number, 0 or more", name)
		} else if flags.Changed(name) && !o.Check {
			return fmt.Errorf("--%s needs --check", name)
		}
	}
	for _, parameter := range o.Parameters {
		if strings.Index(parameter, "=") < 1 {
			return fmt.Errorf("-p takes name=value, not %q", parameter)
		}
	}
	if flags.Changed("output") && o.Output == "" {
		return errors.New("-o is empty")
	}
	return nil
}

// scriptShorthand turns "gmckernel FILE ..." into a run that passes all arguments on. It is what a
// "#!/usr/bin/env gmckernel" line asks for.
func scriptShorthand(args []string) []string {
	if len(args) == 0 || !strings.ContainsAny(args[0], `./\`) || strings.HasPrefix(args[0], "-") {
		return args
	}
	if headless.IsNotebook(args[0]) {
		return append([]string{"run"}, args...)
	}
	return append([]string{"run", "--"}, args...)
}
