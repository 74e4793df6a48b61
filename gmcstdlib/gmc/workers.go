package gmc

import "github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/parallel"

func inParallel(workers, count int, abort func(), do func(worker, i int)) {
	parallel.For(workers, count, abort, do)
}
