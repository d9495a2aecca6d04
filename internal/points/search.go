package points

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/netlist"
)

// The work that the search may take at effort 1: so much for each gate, counting no fewer and no more gates than these.
const (
	workPerGate           = 150_000
	leastGates, mostGates = 2_000, 60_000
)

// search looks for few points with which the model misses nothing. Its result does not depend on the number of workers.
type search struct {
	*trial
	ctx       context.Context
	random    *rand.Rand
	effort    int
	budget    int64 // The work at which the search stops improving. It may go a little further to have an answer at all.
	timing    *timing
	depth     int32 // Of the circuit with no points.
	mostDepth int32
	pollsters []*pollster
	votes     []int64 // By move; 0 between polls.
	progress  func(missed int)
}

func newSearch(ctx context.Context, m *model, mostDepth int32, effort int) *search {
	s := &search{
		trial: m.trials[0], ctx: ctx, random: rand.New(rand.NewPCG(1, 1)), effort: effort, timing: newTiming(m),
		mostDepth: mostDepth, votes: make([]int64, int(m.lines())*(1+controlKinds)), progress: func(int) {},
	}
	for _, t := range m.trials {
		s.pollsters = append(s.pollsters, &pollster{trial: t, reach: map[netlist.Net]row{}, visited: make([]uint32, m.nets)})
	}
	s.budget = int64(effort) * workPerGate * int64(min(max(m.n.NumGates(), leastGates), mostGates))
	s.timing.measure()
	s.depth = s.timing.depth
	return s
}

// each spreads some tasks over the workers' trials, and takes back what each task tried.
func (s *search) each(tasks int, do func(t *trial, task int)) {
	parallel.Each(s.ctx, len(s.trials), tasks, func(worker, task int) {
		t := s.trials[worker]
		defer t.undo(t.mark())
		do(t, task)
	})
}

// workDone returns a measure of the time so far that repeats. A step costs as much to start as 32 words do to work on.
func (s *search) workDone() (work int64) {
	for _, t := range s.trials {
		work += t.work
	}
	return work * int64(32+s.Len())
}

// isWithin reports whether there is time left, and the work so far is less than a share of the budget.
func (s *search) isWithin(percent int64) bool {
	return s.ctx.Err() == nil && s.workDone() < s.budget/100*percent
}

// missed returns the faults that have a price and are missed.
func (s *search) missed() (faults []target) {
	for l, status := range s.status {
		for value := 0; status&bothMissed != 0 && value < 2; value++ {
			if f := line(l).stuckAt(value); s.isMissed(f) && s.price[f] > 0 {
				faults = append(faults, f)
			}
		}
	}
	return faults
}

func (t *trial) isMissed(f target) bool    { return t.status[f.line()]>>f.value()&missed != 0 }
func (t *trial) isUnexcited(f target) bool { return t.status[f.line()]>>f.value()&unexcited != 0 }

// mostGuesses is how many trades are tried at once, in the hope that all but the last fail.
const mostGuesses = 4

// attempt follows each of some trades in full, in order, and makes those that still apply and are good enough.
// Several are tried at once, but only what one worker would have tried counts.
func (s *search) attempt(trades []trade, isGood func(t *trial, i int) bool) {
	applies := func(offer trade) bool {
		return !slices.ContainsFunc(offer.out, func(m move) bool { return s.placed[m.line].with(m) != s.placed[m.line] })
	}
	for next := 0; next < len(trades) && s.ctx.Err() == nil; {
		batch := trades[next:min(next+len(s.trials), next+mostGuesses, len(trades))]
		var works [mostGuesses]int64
		parallel.Each(context.Background(), len(batch), len(batch), func(_, i int) {
			t := s.trials[i]
			works[i] = t.work
			if applies(batch[i]) {
				t.makeTrade(batch[i])
				t.settle()
			}
		})
		var winner *trial
		for i, offer := range batch {
			t := s.trials[i]
			if winner != nil {
				t.work = works[i]
				t.undo(mark{})
				continue
			}
			isMade := applies(offer) && s.timing.within(offer.in, s.mostDepth) && isGood(t, next)
			next++
			if !isMade {
				t.undo(mark{})
				continue
			}
			winner = t
			s.timing.added += int32(min(offer.in.control, 1))
		}
		if winner != nil {
			winner.commit()
		}
	}
}
