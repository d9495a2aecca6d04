package job

import (
	"cmp"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"time"
)

const (
	leastBudget  = 64 << 20  // A smaller budget binds only the proofs, since the program needs room of its own.
	programBytes = 16 << 20  // Resident, but unknown to the collector.
	mostGarbage  = 192 << 20 // Or a quarter of the live heap, if that is more.
	watchPeriod  = 10 * time.Millisecond
)

// watch holds the process to the sum of its jobs' budgets. The heap is shared, so there is just one.
var watch = memoryWatch{jobs: map[*reservation]bool{}}

// memoryWatch has the collector work harder near the budget. Each analysis plans by its own share, so it is only
// as a last resort, when what is live nearly fills the budget, that the watch stops the jobs.
type memoryWatch struct {
	mutex   sync.Mutex
	jobs    map[*reservation]bool
	timer   *time.Timer
	before  int64 // What was live before the jobs began, if that is too much to count against them.
	limit   int64
	percent int
}

type reservation struct {
	budget int64
	stop   func()
}

// usersLimit is the collector's limit from GOMEMLIMIT.
var usersLimit = debug.SetMemoryLimit(-1)

// reserve adds a job's budget. The collector's settings outlast the last job, since its result is still to be printed.
func (w *memoryWatch) reserve(budget int64, stop func()) (release func()) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	job := &reservation{max(budget, leastBudget), stop}
	if len(w.jobs) == 0 {
		w.before = 0
		if liveHeap() > job.budget/4 {
			runtime.GC()
			w.before = liveHeap()
		}
		w.timer = time.AfterFunc(watchPeriod, w.look)
	}
	w.jobs[job] = true
	w.setLimit()
	return sync.OnceFunc(func() {
		w.mutex.Lock()
		defer w.mutex.Unlock()
		delete(w.jobs, job)
		if len(w.jobs) > 0 {
			w.setLimit()
		} else {
			w.timer.Stop()
		}
	})
}

func (w *memoryWatch) setLimit() {
	w.limit = w.before - programBytes
	for job := range w.jobs {
		w.limit += min(job.budget, 1<<50)
	}
	debug.SetMemoryLimit(min(w.limit, usersLimit))
}

func (w *memoryWatch) look() {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if len(w.jobs) == 0 {
		return
	}
	live := liveHeap()
	if live > w.limit/10*9 {
		for job := range w.jobs {
			job.stop()
		}
	}
	w.boundGarbage(live)
	w.timer.Reset(watchPeriod)
}

func (w *memoryWatch) isPastBudget() bool {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	return liveHeap() > w.limit
}

// boundGarbage keeps the collector from letting a large heap double, as it would whatever the budget.
func (w *memoryWatch) boundGarbage(live int64) {
	percent := int(max(100*mostGarbage/max(live, mostGarbage), 25))
	if percent != cmp.Or(w.percent, 100) && os.Getenv("GOGC") == "" {
		w.percent = percent
		debug.SetGCPercent(percent)
	}
}

// liveHeap returns the bytes that the last collection kept.
func liveHeap() int64 {
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
