package lab

import (
	"os"
	"os/exec"
	"os/signal"
)

// become runs the program to its end. Ctrl-C reaches it from the console, and is its to handle.
func become(program string, args []string) error {
	signal.Notify(make(chan os.Signal, 1), os.Interrupt)
	cmd := exec.Command(program, args...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr
	return cmd.Run()
}
