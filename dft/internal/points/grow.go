package points

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/netlist"
)

// search looks for few points with which the model misses nothing. Its result does not depend on the number of workers.
type search struct {
	*trial
	ctx       context.Context
	random    *rand.Rand
	timing    *timing
	depth     int32 // Of the circuit with no points.
	mostDepth int32
	pollsters []*pollster
	votes     []int64 // By move.
}

func newSearch(ctx context.Context, m *model, mostDepth int32) *search {
	s := &search{
		trial: m.trials[0], ctx: ctx, random: rand.New(rand.NewPCG(1, uint64(x("SEED", 1)))), timing: newTiming(m.trials[0]),
		mostDepth: mostDepth, votes: make([]int64, int(m.lines())*(1+controlKinds)),
	}
	for _, t := range m.trials {
		s.pollsters = append(s.pollsters, &pollster{trial: t, reach: map[netlist.Net]row{}, visited: make([]uint32, m.nets)})
	}
	slight = x("SL", 0)
	s.timing.measure()
	s.depth = s.timing.depth
	return s
}

func (m move) index() int { return int(m.line)*(1+controlKinds) + int(m.control) }

// each spreads some tasks over the workers' trials, and takes back what each task tried.
func (s *search) each(tasks int, do func(t *trial, task int)) {
	parallel.Each(s.ctx, len(s.trials), tasks, func(worker, task int) {
		t := s.trials[worker]
		defer t.undo(t.mark())
		do(t, task)
	})
}

// effort returns the work so far.
func (s *search) effort() (work int64) {
	for _, t := range s.trials {
		work += t.work
	}
	return work * int64(16+s.Len())
}

// missed returns the faults that have a price and are missed.
func (s *search) missed() (faults []target) {
	for l, status := range s.status {
		for value := 0; status&bothMissed != 0 && value < 2; value++ {
			if f := line(l).stuckAt(value); status>>value&missed != 0 && s.price[f] > 0 {
				faults = append(faults, f)
			}
		}
	}
	return faults
}

// bid is a move, and what it is thought or known to gain.
type bid struct {
	move
	gain int64
}

func byGain(a, b bid) int {
	return cmp.Or(cmp.Compare(b.gain, a.gain), cmp.Compare(a.index(), b.index()))
}

// grow adds the points that gain most, a round at a time, until nothing is missed or no single point helps.
// A round takes only gains above a bar, which sinks, so that a move with a small gain waits for those that may make it needless.
func (s *search) grow() {
	tried, bar := map[move]int64{}, int64(math.MaxInt64)
	for stalls := 0; stalls < x("STALL", 3) && s.ctx.Err() == nil; {
		faults := s.missed()
		s.timing.measure()
		bids := s.nominate(faults, tried)
		if len(bids) == 0 {
			return
		}
		bar = max(min(bar, bids[0].gain/4), 1)
		bids = slices.DeleteFunc(bids, func(b bid) bool { return b.gain < bar })
		most := x("BIDS", 256)
		crowded := len(bids) > most
		bids = bids[:min(len(bids), most)]
		s.each(len(bids), func(t *trial, i int) {
			t.rough = slight > 0
			bids[i].gain, t.rough = s.try(t, bids[i].move), false
		})
		for i, b := range bids {
			bids[i].gain = s.weigh(b.move, b.gain)
			tried[b.move] = bids[i].gain
		}
		slices.SortFunc(bids, byGain)
		bar = max(bar, bids[0].gain*int64(x("BAR", 50))/100)
		made := s.accept(bids, bar, tried)
		if x("V", 0) > 1 {
			Log(len(faults), len(bids), bids[0].gain, bar, made, s.effort()>>20)
		}
		if !crowded || made < x("MADE", 8) {
			bar = bar * int64(x("SINK", 60)) / 100
		}
		switch {
		case made > 0:
			stalls = 0
		case bar < onePoint/256 || !crowded && bids[0].gain <= 0:
			stalls++
		}
	}
}

// try makes a move, and returns its gain.
func (s *search) try(t *trial, m move) int64 {
	before := t.spent
	t.add(m)
	t.settle()
	return before - t.spent
}

// weigh makes a move on the longest paths less attractive than one that does nearly as well elsewhere.
func (s *search) weigh(m move, gain int64) int64 {
	if gain > 0 && s.timing.path(m) > s.depth {
		return gain - gain/4
	}
	return gain
}

// accept makes those moves that still gain nearly what they did before the others were made.
func (s *search) accept(bids []bid, bar int64, tried map[move]int64) (made int) {
	for _, b := range bids {
		if b.gain < bar || s.ctx.Err() != nil {
			break
		}
		if !s.timing.within(b.move, s.mostDepth) {
			continue
		}
		start := s.mark()
		share := s.weigh(b.move, 4)
		gain := s.try(s.trial, b.move) * share / 4
		tried[b.move] = gain
		if gain < max(bar, b.gain*3/4) {
			s.undo(start)
			continue
		}
		s.commit()
		s.timing.added += int32(min(b.control, 1))
		made++
	}
	return made
}

// nominate polls some of the missed faults. Each names those of its moves that serve the most others.
func (s *search) nominate(faults []target, tried map[move]int64) (bids []bid) {
	total := len(faults)
	s.random.Shuffle(total, func(i, j int) { faults[i], faults[j] = faults[j], faults[i] })
	faults = faults[:min(total, x("POLL", 2048))]
	ballots := make([][]move, len(faults))
	parallel.Each(s.ctx, len(s.pollsters), len(faults), func(worker, i int) {
		ballots[i] = slices.DeleteFunc(slices.Clone(s.pollsters[worker].poll(faults[i])), func(m move) bool { return s.timing.path(m) > s.mostDepth })
	})
	for i, moves := range ballots {
		for _, m := range moves {
			s.votes[m.index()] += int64(s.price[faults[i]]) * int64(total) / int64(len(faults))
		}
	}
	hoped := map[move]int64{}
	for m, gain := range tried {
		if votes := &s.votes[m.index()]; *votes > 0 {
			*votes = min(*votes, max(gain, 0)*5/4)
		}
	}
	salt := s.random.Uint64()
	for _, moves := range ballots {
		var best [3]bid // An observation point, an AND or OR, and an XOR.
		var ranks [3]int64
		for _, m := range moves {
			gain := s.weigh(m, s.votes[m.index()])
			rank := gain * (1024 + int64((uint64(m.index())+salt)*0x9e3779b97f4a7c15>>32*0x9e3779b97f4a7c15>>uint(x("NOISE", 56))))
			if class := (int(m.control) + Controls - 1) / Controls; rank > ranks[class] {
				best[class], ranks[class] = bid{m, gain}, rank
			}
		}
		for _, b := range best {
			if b.gain > 0 {
				hoped[b.move] = b.gain
			}
		}
	}
	for _, moves := range ballots {
		for _, m := range moves {
			s.votes[m.index()] = 0
		}
	}
	for m, gain := range hoped {
		bids = append(bids, bid{m, gain})
	}
	slices.SortFunc(bids, byGain)
	return bids
}
