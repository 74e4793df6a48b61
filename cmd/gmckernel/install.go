package main

import (
	"errors"
	"fmt"
	"io/fs"

	"github.com/spf13/cobra"

	"github.com/gmckernel/gmckernel/internal/toolchain"
	"github.com/gmckernel/gmckernel/kernelspec"
)

func newInstallCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "install", Short: "Register the kernel with Jupyter", Args: cobra.NoArgs}
	withDataDir(cmd, func(dataDir string) error {
		dir, err := kernelspec.Install(dataDir)
		if err == nil {
			fmt.Fprintf(cmd.OutOrStdout(), "Installed the kernel %q in %s\n", kernelspec.Name, dir)
			toolchain.Prepare(cmd.ErrOrStderr())
		}
		return err
	})
	return cmd
}

func newUninstallCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "uninstall", Short: "Remove the kernel from Jupyter", Args: cobra.NoArgs}
	withDataDir(cmd, func(dataDir string) error {
		dir, err := kernelspec.Uninstall(dataDir)
		switch {
		case errors.Is(err, fs.ErrNotExist):
			fmt.Fprintf(cmd.OutOrStdout(), "Nothing to remove: the kernel is not installed in %s\n", dir)
		case err != nil:
			return err
		default:
			fmt.Fprintf(cmd.OutOrStdout(), "Removed %s\n", dir)
		}
		return nil
	})
	return cmd
}

// withDataDir gives cmd the flags that choose a Jupyter data folder, and makes it run on that folder.
func withDataDir(cmd *cobra.Command, run func(dataDir string) error) {
	flags := cmd.Flags()
	flags.Bool("user", true, "for the current user")
	prefix := flags.String("prefix", "", "under `DIR`/share/jupyter")
	sysPrefix := flags.Bool("sys-prefix", false, "in the active virtual or conda environment")
	cmd.MarkFlagsMutuallyExclusive("user", "prefix", "sys-prefix")
	cmd.RunE = func(*cobra.Command, []string) error {
		find := kernelspec.UserDir
		switch {
		case *prefix != "":
			return run(kernelspec.PrefixDir(*prefix))
		case flags.Changed("prefix"):
			return errors.New("--prefix is empty")
		case *sysPrefix:
			find = kernelspec.SysPrefixDir
		}
		dataDir, err := find()
		if err != nil {
			return err
		}
		return run(dataDir)
	}
}
