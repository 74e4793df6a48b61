package kernel

import (
	"context"
	"os"
	"os/signal"
	"strconv"
	"syscall"
	"time"
)

const launcherPoll = 250 * time.Millisecond

// handleSignals acts on the process's signals until the returned function is called.
func (k *kernel) handleSignals() (release func()) {
	signals := make(chan os.Signal, 8)
	// SIGPIPE is caught so that logging to a dead launcher does not end the process before it tidies up.
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGPIPE)
	go func() {
		for s := range signals {
			switch s {
			case os.Interrupt:
				k.interrupt()
			case syscall.SIGTERM:
				k.stop()
			}
		}
	}()
	return func() {
		signal.Stop(signals)
		close(signals)
	}
}

// watchLauncher stops the kernel when the process that launched it has died.
func (k *kernel) watchLauncher(ctx context.Context) {
	l := findLauncher()
	tick := time.NewTicker(launcherPoll)
	defer tick.Stop()
	for l.alive() {
		if l.interrupted() {
			k.interrupt()
		}
		select {
		case <-tick.C:
		case <-ctx.Done():
			return
		}
	}
	k.stop()
	k.log.Warn("stopping: the process that launched the kernel has ended")
}

// numberFromJupyter returns a process id or handle from the environment, or 0.
func numberFromJupyter(name string) int {
	n, err := strconv.Atoi(os.Getenv(name))
	if err != nil {
		return 0
	}
	return max(n, 0)
}
