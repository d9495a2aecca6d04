package points

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/parallel"
)

// trade is one point in place of one or two, such that nothing more is missed.
type trade struct {
	in  move
	out []move
}

// merge looks for a point that does the work of two, and where there is none, for one that does the same work
// elsewhere, so that the next round sees other pairs. No step loses a fault.
func (s *search) merge(duties []duty) {
	s.timing.measure()
	offers, found := s.offers(duties), make([]trade, len(duties))
	s.each(len(duties), func(t *trial, i int) {
		first := slices.IndexFunc(offers[i], t.canTrade)
		if first >= 0 {
			found[i] = offers[i][first]
		}
	})
	found = slices.DeleteFunc(found, func(offer trade) bool { return len(offer.out) == 0 })
	slices.SortStableFunc(found, func(a, b trade) int { return len(b.out) - len(a.out) })
	s.attempt(found, func(t *trial, _ int) bool { return t.isLossless() })
}

// So many trades of each size are offered for one point.
const (
	mergesOffered = 4
	swapsOffered  = 3
)

// offers returns, for each point, some trades that might do away with it, those that save a point first.
func (s *search) offers(duties []duty) [][]trade {
	standIns, salt := make([][]move, len(duties)), s.random.IntN(1<<30)
	parallel.Each(s.ctx, len(s.pollsters), len(duties), func(worker, i int) { standIns[i] = s.pollsters[worker].standIns(duties[i], salt) })
	serves := map[move][]move{}
	for i, d := range duties {
		standIns[i] = slices.DeleteFunc(standIns[i], func(m move) bool { return s.timing.path(m) > s.mostDepth || s.has(m) })
		for _, m := range standIns[i] {
			serves[m] = append(serves[m], d.move)
		}
	}
	offers := make([][]trade, len(duties))
	for i, moves := range standIns {
		own := duties[i].move
		s.random.Shuffle(len(moves), func(a, b int) { moves[a], moves[b] = moves[b], moves[a] })
		for _, m := range moves {
			if served := serves[m]; len(served) > 1 && len(offers[i]) < mergesOffered {
				other := (slices.Index(served, own) + 1 + s.random.IntN(len(served)-1)) % len(served)
				offers[i] = append(offers[i], trade{m, []move{own, served[other]}})
			}
		}
		// A swap saves nothing, so it must not make the circuit deeper.
		moves = slices.DeleteFunc(moves, func(m move) bool { return s.timing.path(m) > s.depth && m.line != own.line })
		for _, m := range moves[:min(len(moves), swapsOffered)] {
			offers[i] = append(offers[i], trade{m, []move{own}})
		}
	}
	return offers
}

// canTrade tries a trade, first in a sketch.
func (t *trial) canTrade(offer trade) bool {
	start := t.mark()
	defer t.undo(start)
	t.makeTrade(offer)
	t.sketch(512, t.gate[offer.in.line])
	if !t.isLossless() {
		return false
	}
	t.undo(start)
	t.makeTrade(offer)
	t.settle()
	return t.isLossless()
}

func (t *trial) has(m move) bool { return t.points[m.line].with(m) == t.points[m.line] }

func (t *trial) makeTrade(offer trade) {
	for _, m := range offer.out {
		t.remove(m)
	}
	t.add(offer.in)
}

func (t *trial) isLossless() bool { return t.spent <= 0 && len(t.lost()) == 0 }

// standIns returns the moves that might do a point's duty, as far as a few of its faults can tell.
func (p *pollster) standIns(d duty, salt int) (moves []move) {
	if len(d.faults) == 0 {
		return nil
	}
	defer p.undo(p.mark())
	p.remove(d.move)
	p.settle()
	counts := map[move]int{}
	polled := min(len(d.faults), 4)
	for i := range polled {
		moves = p.poll(d.faults[(salt+i*len(d.faults)/polled)%len(d.faults)])
		for _, m := range moves {
			if counts[m] == i {
				counts[m]++
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(moves), func(m move) bool {
		servesAll := counts[m] == polled
		counts[m] = 0 // A poll may name a move twice.
		return !servesAll || m == d.move
	})
}
