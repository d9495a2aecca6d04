package repair

import (
	"context"
	"sync/atomic"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/syndrome"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/faultset"
)

// search is what one repair works with.
type search struct {
	opt      Options
	workers  []*worker
	before   int
	cutShort atomic.Bool // Whether time or memory ran out for some step.
	proved   atomic.Bool // Whether a cone was too wide to count, so that a whole analysis may give up on other faults.
}

func newSearch(opt Options) *search {
	s := &search{opt: opt}
	for range opt.Jobs {
		s.workers = append(s.workers, &worker{search: s})
	}
	return s
}

// each runs tasks side by side. They may read a board, but not change it.
func (s *search) each(ctx context.Context, tasks int, do func(w *worker, task int)) {
	parallel.Each(ctx, len(s.workers), tasks, func(w, task int) { do(s.workers[w], task) })
}

// work returns how much has been done in cones so far. It does not depend on which worker did what.
func (s *search) work() (work int64) {
	for _, w := range s.workers {
		work += w.cone.Work
	}
	return work
}

func (s *search) note(complete bool) {
	if !complete {
		s.cutShort.Store(true)
	}
}

func (s *search) report(left int) {
	if s.opt.Progress != nil {
		s.opt.Progress(max(s.before-left, 0), s.before)
	}
}

var verdicts = map[syndrome.Verdict]verdict{
	syndrome.Testable: testable, syndrome.Untestable: untestable, syndrome.Redundant: redundant, syndrome.Undecided: undecided,
}

// refresh catches up with any edits, and decides the faults that are unknown. Where there are buses it decides all,
// since only an analysis of the whole knows which counts can be trusted.
func (s *search) refresh(ctx context.Context, b *board) {
	b.index()
	// A proof at any output will do, which spares the search for one at a narrow output.
	opt := syndrome.Options{Jobs: s.opt.Jobs, Memory: s.opt.Memory, MaxSupport: b.network.NumInputs()}
	decisions := s.decide(ctx, b, opt)
	if ctx.Err() != nil { // They stay unknown, for a later call that has time.
		return
	}
	for _, d := range decisions {
		found := state{verdict: verdicts[d.Verdict]}
		if found.verdict == testable {
			found.witness = b.Outputs[d.Output].Net
		}
		d.Fault.Net = b.ids[d.Fault.Net]
		b.set(d.Fault, found)
	}
}

func (s *search) decide(ctx context.Context, b *board, opt syndrome.Options) []syndrome.Decision {
	if len(b.network.Buses()) > 0 {
		r, _, err := faultset.Syndromes(ctx, b.network, opt)
		s.note(r.Complete && err == nil)
		return r.Faults
	}
	var asked []fault.Fault
	for net, at := range b.ids {
		for slot, known := range b.states[at] {
			if known.verdict == unknown {
				asked = append(asked, faultAt(id(net), slot))
			}
		}
	}
	if len(asked) == 0 {
		return nil
	}
	decisions, complete := syndrome.Decide(ctx, b.network, asked, opt)
	s.note(complete)
	return decisions
}
