// Command native is the hand-compiled program beside which speed.py times cells.
//
//	native plain|goroutines|unwatched|watched TASK
//
// TASK is a task in JSON.
package main

import (
	"context"
	"encoding/json"
	"log"
	"os"

	"golang.org/x/sync/errgroup"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
)

func main() {
	var t task
	if len(os.Args) != 3 || json.Unmarshal([]byte(os.Args[2]), &t) != nil {
		log.Fatal("usage: native plain|goroutines|unwatched|watched TASK")
	}
	report(map[string]func() (*gmc.Result, error){
		"plain":      t.minimize,
		"goroutines": t.onGoroutines,
		"unwatched":  t.hosted(nil),
		"watched":    t.hosted(func(host.Progress) {}),
	}[os.Args[1]])
}

// onGoroutines shares out single runs by hand.
func (t task) onGoroutines() (*gmc.Result, error) {
	var group errgroup.Group
	group.SetLimit(t.Workers)
	results := make([]*gmc.Result, t.Runs)
	for i := range results {
		group.Go(func() (err error) {
			f, o := t.setUp()
			o.Runs, o.Workers, o.Seed = 1, 1, uint64(i)
			results[i], err = gmc.Minimize(f, o)
			return err
		})
	}
	err := group.Wait()
	return results[0], err
}

// hosted returns the search as a worker makes it, with or without reports of progress.
func (t task) hosted(progress func(host.Progress)) func() (*gmc.Result, error) {
	return func() (*gmc.Result, error) {
		ctx, cancel := context.WithCancel(host.With(context.Background(), &host.Job{Progress: progress}))
		defer cancel()
		f, o := t.setUp()
		return gmc.MinimizeContext(ctx, f, o)
	}
}
