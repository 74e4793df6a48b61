package gmc

import (
	"context"
	"testing"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/checkpoint"
)

// LiveBytes returns the size of what a checkpoint holds of the runs of its first unit.
func LiveBytes(t *testing.T, path string) int {
	t.Helper()
	file, err := checkpoint.Open(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	total := 0
	for run := range 1000 {
		state, values := file.Run(checkpoint.Key{Run: run})
		total += len(state) + len(values)
	}
	return total
}

// WithoutStage returns a context in which Auto leaves out the named stage.
func WithoutStage(ctx context.Context, name string) context.Context {
	return context.WithValue(ctx, withoutStage{}, name)
}
