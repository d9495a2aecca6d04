package esop

import (
	"sync"

	"github.com/faultline-eda/faultline/internal/engine/parallel"
)

// pincer deals out the outputs from both ends of the list by width, with equal work for each. The widest is
// the likeliest to fail, but wide outputs that are only slow must not hide a narrow one that explodes.
type pincer struct {
	left   []int // The outputs not yet dealt, narrow ones first.
	lead   int64 // Steps spent at the wide end, less those at the narrow end.
	rows   int64
	failed bool
}

func (s *pincer) next() (output int, wide bool) {
	if s.lead > 0 {
		output, s.left = s.left[0], s.left[1:]
		return output, false
	}
	last := len(s.left) - 1
	output, s.left = s.left[last], s.left[:last]
	return output, true
}

func (s *pincer) record(a attempt, wide bool) {
	if wide {
		s.lead += a.steps
	} else {
		s.lead -= a.steps
	}
	s.rows += int64(a.rows)
	s.failed = s.failed || a.failed
}

// untilFailure is [problem.eachOutput] for [Options.FailFast]. An output's attempt does not depend on the
// others, so the order cannot change whether one fails or their rows are too many, only how soon that shows.
func (p *problem) untilFailure(kind Kind, try func(worker, output int) attempt) error {
	attempts := make([]attempt, len(p.byWidth)) // By output.
	s := pincer{left: p.byWidth}
	var mu sync.Mutex
	parallel.Each(p.ctx, p.bddJobs, len(attempts), func(worker, i int) {
		mu.Lock()
		o, wide := s.next()
		over := s.failed || p.hopeless(0, s.rows)
		mu.Unlock()
		if over {
			return
		}
		if worker == 0 {
			p.report(progressStarted * i / len(attempts))
		}
		attempts[o] = try(worker, o)
		attempts[o].tried = true
		mu.Lock()
		s.record(attempts[o], wide)
		mu.Unlock()
	})
	return p.firstFailure(kind, attempts, try)
}

// firstFailure replays the attempts as one thread would have made them, so that threads do not change the error.
func (p *problem) firstFailure(kind Kind, attempts []attempt, try func(worker, output int) attempt) error {
	sizes := make([]int, len(attempts))
	s := pincer{left: p.byWidth}
	for range attempts {
		o, wide := s.next()
		a := attempts[o]
		if !a.tried && p.ctx.Err() == nil {
			a = try(0, o)
		}
		s.record(a, wide)
		sizes[o] = a.rows
		switch {
		case p.ctx.Err() != nil: // Its end fails attempts too, and that is no explosion.
			return p.ctx.Err()
		case a.failed:
			return p.explosion(kind, []int{o})
		case p.hopeless(0, s.rows):
			return p.tooManyRows(kind, sizes)
		}
	}
	return p.ctx.Err()
}
