package repair

import (
	"context"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/dft/repair/internal/cone"
	"github.com/faultline-eda/faultline/dft/repair/internal/cover"
)

const (
	// The work that a survey of the nets may take, and so much more for each gate.
	surveyWork        = 1 << 29
	surveyWorkPerGate = 1 << 13

	surveyStep   = 256 // Nets between two looks at the work done.
	surveyDepth  = 2   // How many gates behind a hidden fault a tap is looked for.
	prunedRounds = 4   // Rounds in which taps may be dropped. Later ones only add to them, so that they end.
)

// addTaps adds taps until no fault is hidden. That ends: a fault on a unate gate either changes the count at that
// gate or changes nothing, and a cell that is not unate is mended, with at most so many controls in all.
func (s *search) addTaps(ctx context.Context, b *board, controls int) {
	s.refresh(ctx, b)
	for checked := false; ctx.Err() == nil; {
		s.spellOut(ctx, b)
		if b.keepsCells() && s.mendCells(ctx, b, controls) {
			checked = false
			continue
		}
		switch {
		case s.tapHidden(ctx, b):
			checked = false
		case checked || !s.proved.Load() && len(b.network.Buses()) == 0:
			return
		default: // The budgets of an analysis of the whole, which is what users run, may end elsewhere than those of a cone.
			clear(b.states)
			s.refresh(ctx, b)
			checked = true
		}
	}
}

// tapper chooses the taps of one board, as a cover of its hidden faults.
type tapper struct {
	*search
	b       *board
	open    []fault.Fault // Those that are not testable. The cover knows them by their indices.
	first   []int32       // By gate: the index in numbers of its first fault.
	numbers []int32       // By fault: its index in open.
	problem cover.Problem
	offers  []offer    // Beside the sets of the problem.
	offerAt map[id]int // By net.
	live    []bool     // By net of the network: whether it feeds an output. Nothing bounds the support of one that does not.
}

// offer is a net that could be tapped.
type offer struct {
	net   id
	exact bool
}

// tapHidden adds few taps that reveal the hidden faults, as far as taps can, and reports whether it added any.
func (s *search) tapHidden(ctx context.Context, b *board) bool {
	if !slices.ContainsFunc(b.ids, b.hides) {
		return false
	}
	t := newTapper(s, b)
	t.survey(ctx)
	chosen := t.choose(ctx)
	if len(chosen) == 0 || ctx.Err() != nil {
		return false
	}
	slices.SortFunc(chosen, func(x, y int) int { return int(b.nets[t.offers[x].net] - b.nets[t.offers[y].net]) })
	for _, i := range chosen {
		b.tap(t.offers[i].net)
		shows := b.Outputs[len(b.Outputs)-1].Net
		for _, f := range t.problem.Sets[i].Raises {
			if b.state(t.open[f]).verdict == redundant {
				b.set(t.open[f], state{verdict: untestable})
			}
		}
		for _, f := range t.problem.Sets[i].Covers {
			b.set(t.open[f], state{testable, shows})
		}
	}
	s.refresh(ctx, b)
	s.report(b.count(untestable))
	return true
}

func newTapper(s *search, b *board) *tapper {
	t := &tapper{search: s, b: b, first: make([]int32, len(b.Gates)), offerAt: map[id]int{}}
	for _, at := range b.ids {
		t.first[at] = int32(len(t.numbers))
		for slot, known := range b.states[at] {
			t.numbers = append(t.numbers, int32(len(t.open)))
			if known.verdict != testable {
				t.open, t.problem.Needed = append(t.open, faultAt(at, slot)), append(t.problem.Needed, b.isHidden(at, known))
			}
		}
	}
	for _, net := range b.taps {
		t.offerAt[net] = -1
	}
	var shown []id
	for _, o := range b.network.Outputs() {
		shown = append(shown, o.Net)
	}
	t.live = b.network.Cone(shown...)
	return t
}

// isNew reports whether a net could be tapped, and has not been looked at.
func (t *tapper) isNew(net id) bool {
	_, offered := t.offerAt[net]
	return !offered && t.b.shown[net] == nil && t.live[t.b.nets[net]]
}

// survey estimates what taps on the hidden lines, and a little behind them, would reveal. It starts at the outputs, where a tap sees most.
func (t *tapper) survey(ctx context.Context) {
	b := t.b
	var nets []id
	near := make([]int, len(b.Gates)) // 1 + the gates that may still follow.
	for _, at := range b.ids {
		for _, pin := range b.Gates[at].Pins {
			near[at] = max(near[at], near[pin]-1)
		}
		if b.hides(at) {
			near[at] = 1 + surveyDepth
		}
		_, onBus := b.onBus[at]
		if near[at] > 0 && t.isNew(at) && !onBus && !b.isBehindBus(at) && !b.isInsideCell(at) {
			nets = append(nets, at)
		}
	}
	slices.Reverse(nets)
	limit := t.work() + surveyWork + surveyWorkPerGate*int64(len(b.order))
	for part := range slices.Chunk(nets, surveyStep) {
		if t.work() < limit {
			t.measure(ctx, t.offer(part), false)
		}
	}
}

// offer adds an empty set for each net, and returns their indices.
func (t *tapper) offer(nets []id) (added []int) {
	for _, net := range nets {
		t.offerAt[net], added = len(t.offers), append(added, len(t.offers))
		t.offers, t.problem.Sets = append(t.offers, offer{net: net}), append(t.problem.Sets, cover.Set{})
	}
	return added
}

// measure finds which faults some offers reveal, and which redundant ones they expose but hide.
func (t *tapper) measure(ctx context.Context, offers []int, exactly bool) {
	t.each(ctx, len(offers), func(w *worker, k int) {
		o := &t.offers[offers[k]]
		w.cone.Load(t.b.Gates, cone.Patch{}, o.net)
		faults := w.pick(t.b, func(at id, _ int, s state) bool { return s.verdict == redundant || t.b.isHidden(at, s) })
		estimate := w.cone.Estimate
		if exactly {
			estimate = w.effects
		}
		var set cover.Set
		for i, effect := range estimate(ctx, faults) {
			number := t.numbers[int(t.first[faults[i].Net])+slotOf(faults[i])]
			switch {
			case effect >= cone.SeemsToMove:
				set.Covers = append(set.Covers, number)
			case effect != cone.None && !t.problem.Needed[number]:
				set.Raises = append(set.Raises, number)
			}
		}
		t.problem.Sets[offers[k]], o.exact = set, exactly || w.cone.Support <= cone.SampleInputs
	})
}

// choose returns offers that are measured exactly, and reveal all that any can.
func (t *tapper) choose(ctx context.Context) (chosen []int) {
	for round := 0; ctx.Err() == nil; round++ {
		chosen = t.problem.Extend(chosen)
		if round < prunedRounds {
			chosen = t.problem.Prune(chosen)
		}
		unsure := slices.DeleteFunc(slices.Clone(chosen), func(i int) bool { return t.offers[i].exact })
		if len(unsure) == 0 {
			unsure = t.lastResorts(t.problem.Missed(chosen))
		}
		if len(unsure) == 0 {
			break
		}
		t.measure(ctx, unsure, true)
	}
	return t.problem.Prune(chosen)
}

// lastResorts returns offers, still to be measured, on the very gates of some faults. A tap helps only the lines
// that feed it, so it leaves out the gates that feed another.
func (t *tapper) lastResorts(missed []int32) (offers []int) {
	b := t.b
	wanted, helped := make([]bool, len(b.Gates)), make([]bool, len(b.Gates))
	for _, f := range missed {
		at := t.open[f].Net
		bus, onBus := b.onBus[at]
		if onBus {
			at = bus
		}
		i, offered := t.offerAt[at]
		wanted[at] = t.isNew(at) || offered && i >= 0 && !t.offers[i].exact
	}
	for _, at := range slices.Backward(b.ids) {
		for _, pin := range b.Gates[at].Pins {
			helped[pin] = helped[pin] || helped[at] || wanted[at]
		}
		if !wanted[at] || helped[at] {
			continue
		}
		if t.isNew(at) {
			t.offer([]id{at})
		}
		offers = append(offers, t.offerAt[at])
	}
	return offers
}
