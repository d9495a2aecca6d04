// Package parallel spreads numbered tasks over a few goroutines.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Workers returns jobs, or the number of cores if that is not positive.
func Workers(jobs int) int {
	if jobs > 0 {
		return jobs
	}
	return runtime.GOMAXPROCS(0)
}

// Each calls do for the tasks 0 to tasks-1, starting them in order, on at most so many workers.
// Calls with the same worker never overlap. It starts no task after ctx ends.
func Each(ctx context.Context, workers, tasks int, do func(worker, task int)) {
	var next atomic.Int64
	work := func(worker int) {
		for task := int(next.Add(1)) - 1; task < tasks && ctx.Err() == nil; task = int(next.Add(1)) - 1 {
			do(worker, task)
		}
	}
	var others sync.WaitGroup
	for worker := 1; worker < min(workers, tasks); worker++ {
		others.Go(func() { work(worker) })
	}
	work(0)
	others.Wait()
}

// Counter returns the way for several goroutines to count one more of some tasks. Its calls of progress never overlap.
func Counter(total int, progress func(done, total int)) (tick func()) {
	var mutex sync.Mutex
	done := 0
	return func() {
		mutex.Lock()
		defer mutex.Unlock()
		done++
		progress(done, total)
	}
}
