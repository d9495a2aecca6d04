package points

import (
	"cmp"
	"math"
	"slices"
)

// bid is a move, and what it is thought or known to gain.
type bid struct {
	move
	gain int64
}

func byGain(a, b bid) int {
	return cmp.Or(cmp.Compare(b.gain, a.gain), cmp.Compare(a.index(), b.index()))
}

// growth is one call of grow.
type growth struct {
	*search
	tried   map[move]int64 // What each move gained when it was last tried.
	doubted map[move]bool  // Those that gained less than a sketch said.
	bar     int64
}

// grow adds the points that gain most for some faults, a round at a time, until no single point gains the least that is
// asked, or a share of the budget is spent.
// A round takes only gains above a bar, which sinks, so that a move with a small gain waits for those that may make it needless.
func (s *search) grow(wanted func() []target, least, percent int64) {
	g := &growth{s, map[move]int64{}, map[move]bool{}, math.MaxInt64}
	most := 64 * min(s.effort, 8)
	for stalls := 0; stalls < 2 && s.isWithin(percent); {
		s.timing.measure()
		bids := s.nominate(wanted(), g.tried)
		if len(bids) == 0 || bids[0].gain < least {
			return
		}
		g.bar = max(min(g.bar, bids[0].gain/4), least)
		bids = slices.DeleteFunc(bids, func(b bid) bool { return b.gain < g.bar })
		isCrowded := len(bids) > most
		bids = bids[:min(len(bids), most)]
		g.try(bids)
		g.bar = max(g.bar, bids[0].gain/2)
		made := g.accept(bids)
		switch {
		case made > 0:
			stalls = 0
			s.progress(len(s.missed()))
		case g.bar == least && !isCrowded:
			stalls++
		}
		if !isCrowded || made < 8 {
			g.bar = g.bar * 3 / 5
		}
	}
}

// try puts what each move gains in place of what was hoped, and sorts them by that. It follows a move only so far as the gain at stake is worth.
func (g *growth) try(bids []bid) {
	gates := 256 + int(min(32*g.bar/onePoint, 1<<30))
	g.each(len(bids), func(t *trial, i int) {
		t.add(bids[i].move)
		if g.doubted[bids[i].move] {
			t.settle()
		} else {
			t.sketch(gates, t.gate[bids[i].line])
		}
		bids[i].gain = -t.spent
	})
	for i, b := range bids {
		bids[i].gain = b.gain * g.quarters(b.move) / 4
		g.tried[b.move] = bids[i].gain
	}
	slices.SortFunc(bids, byGain)
}

// quarters is how much of its gain a move counts for. One that makes the circuit deeper yields to one that does nearly as well elsewhere.
func (s *search) quarters(m move) int64 {
	if s.timing.path(m) > s.depth {
		return 3
	}
	return 4
}

// accept makes those moves that still gain nearly what they did before the others were made.
func (g *growth) accept(bids []bid) (made int) {
	var trades []trade
	for _, b := range bids {
		if b.gain >= g.bar {
			trades = append(trades, trade{in: b.move})
		}
	}
	g.attempt(trades, func(t *trial, i int) bool {
		b := bids[i]
		g.tried[b.move] = -t.spent * g.quarters(b.move) / 4
		if g.tried[b.move] < max(g.bar, b.gain*3/4) {
			g.doubted[b.move] = true
			return false
		}
		made++
		return true
	})
	return made
}
