package job

import (
	"fmt"
	"path/filepath"
	"sync"

	"github.com/faultline-eda/faultline/plugin/api"
)

// reporter passes on a job's progress one call at a time, and none once the job has returned.
type reporter struct {
	mutex sync.Mutex
	to    Progress
}

func (p *reporter) report(stage string, done, total int) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.to != nil {
		p.to(api.Progress{Stage: stage, Done: done, Total: max(total, 1)})
	}
}

func (p *reporter) close() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.to = nil
}

// enter names a step that has nothing to count.
func (r *run) enter(step string) { r.progress.report(step, 0, 1) }

// stage returns a callback for a library's Options.Progress.
func (r *run) stage(name string) func(done, total int) {
	return func(done, total int) { r.progress.report(name, done, total) }
}

// stages is stage for a library that names its own.
func (r *run) stages() func(stage string, done, total int) { return r.progress.report }

func (r *run) wrote(path string, bytes int64) {
	r.enter(fmt.Sprintf("writing %s, %d MiB so far", filepath.Base(path), bytes>>20))
}
