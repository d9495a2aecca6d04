package repair

import (
	"cmp"
	"context"
	"slices"
)

const (
	maxTrials = 4    // Moves at one output that are judged exactly before the best of them is taken.
	maxMisses = 24   // Judged moves in a row that may fail at an output before it is left alone.
	blindMiss = 4    // How many of those a move counts for if it did not even seem to help.
	window    = 2000 // Moves that one sweep looks at.

	// The work that the search for controls may take, and so much more for each gate.
	controlWork        = 2 << 30
	controlWorkPerGate = 1 << 15
)

// controller looks for control pins on one board.
type controller struct {
	*search
	b     *board
	known map[move]*candidate
	round int
	left  int   // Untestable faults.
	limit int64 // The work at which it stops.
}

// addControls adds pins for as long as that lowers the number of untestable faults. It opens a new
// control only when the others can do no more, or have had their share of the work.
func (s *search) addControls(ctx context.Context, b *board) {
	end := s.work() + controlWork + controlWorkPerGate*int64(len(b.order))
	c := &controller{search: s, b: b, known: map[move]*candidate{}, round: 1, left: b.count(untestable)}
	for len(b.controls) < s.opt.Controls && c.left > 0 && ctx.Err() == nil {
		c.limit = s.work() + (end-s.work())/int64(min(s.opt.Controls-len(b.controls), 2))
		if !c.pass(ctx, true) {
			break
		}
		for helped := true; helped && c.goesOn(ctx); {
			helped = c.pass(ctx, false)
		}
		s.spellOut(ctx, b)
		b.index()
		clear(c.known)
		c.left = b.count(untestable)
	}
}

func (c *controller) goesOn(ctx context.Context) bool {
	return c.left > 0 && c.work() < c.limit && ctx.Err() == nil
}

// pass sweeps the moves around the hidden faults, with a new control or with those there are, and reports whether it made any.
func (c *controller) pass(ctx context.Context, fresh bool) bool {
	before := c.left
	c.b.sort()
	for list := range slices.Chunk(c.candidates(fresh), window) {
		if c.goesOn(ctx) {
			slices.SortStableFunc(list, func(x, y *candidate) int { return int(c.b.nets[x.gate] - c.b.nets[y.gate]) })
			c.sweep(ctx, list)
		}
	}
	return c.left < before
}

// candidates lists the moves cone by cone, so that a window holds all that vie for the same faults.
func (c *controller) candidates(fresh bool) (list []*candidate) {
	b := c.b
	var stack []id
	for _, o := range slices.Backward(b.Outputs) {
		stack = append(stack, o.Net)
	}
	standing := b.standings()
	for len(stack) > 0 {
		at := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if standing[at] == apart {
			continue
		}
		for _, m := range b.moves(at, fresh) {
			if c.known[m] == nil {
				c.known[m] = &candidate{move: m, standing: standing[at]}
			}
			list = append(list, c.known[m])
		}
		standing[at], stack = apart, append(stack, b.Gates[at].Pins...)
	}
	return list
}

// sweep takes the best of the candidates, round after round. Estimates only order the moves; each one that is
// taken has been judged exactly. Moves that share no output are judged and taken in the same round.
func (c *controller) sweep(ctx context.Context, list []*candidate) {
	for part := range slices.Chunk(list, window/8) {
		if c.goesOn(ctx) {
			c.screenStale(ctx, part)
		}
	}
	list = slices.DeleteFunc(list, func(m *candidate) bool { return m.screened == 0 })
	for first := true; first || c.goesOn(ctx); first = false {
		list = slices.DeleteFunc(list, c.isHopeless)
		leaders := c.leaders(ctx, list)
		trials := make([]*trial, len(leaders))
		c.each(ctx, len(leaders), func(w *worker, i int) { trials[i] = w.try(ctx, c.b, leaders[i]) })
		if len(trials) == 0 || ctx.Err() != nil {
			return
		}
		c.take(trials)
	}
}

// screenStale renews the estimates that moves have outdated, and reports whether there were any.
func (c *controller) screenStale(ctx context.Context, list []*candidate) bool {
	var stale []*candidate
	for _, m := range list {
		if c.b.isStale(m) {
			stale = append(stale, m)
		}
	}
	c.each(ctx, len(stale), func(w *worker, i int) {
		stale[i].cures = w.screen(ctx, c.b, stale[i])
		stale[i].screened = c.round
	})
	return len(stale) > 0
}

func (c *controller) isHopeless(m *candidate) bool {
	return m.cures < 0 || !c.b.allows(m.move) || !slices.ContainsFunc(m.reached, func(o id) bool { return c.b.shown[o].misses < maxMisses })
}

// leaders sorts the list, best first, and returns the first few moves at each output. An old estimate is
// seldom too low, so only those that come to lead are made again.
func (c *controller) leaders(ctx context.Context, list []*candidate) (leaders []*candidate) {
	for stale := true; stale && ctx.Err() == nil; stale = c.screenStale(ctx, leaders) {
		slices.SortStableFunc(list, func(a, b *candidate) int { return cmp.Or(b.cures-a.cures, b.standing-a.standing) })
		claims := map[id]int{}
		leaders = leaders[:0]
		for _, m := range list {
			if m.cures < 0 {
				break
			}
			if !slices.ContainsFunc(m.reached, func(o id) bool { return claims[o] >= maxTrials }) {
				leaders = append(leaders, m)
			}
			for _, o := range m.reached { // Even if it must wait, since a lesser move could take its room.
				claims[o]++
			}
		}
	}
	return leaders
}

// take commits the trials that help, the best first, but for those that an earlier one has outdated.
func (c *controller) take(trials []*trial) {
	b, touched := c.b, map[id]bool{}
	slices.SortStableFunc(trials, func(x, y *trial) int { return y.gain - x.gain })
	for _, t := range trials {
		outputs := slices.Concat(t.reached, t.consulted)
		if t.gain > 0 && (!b.allows(t.move) || slices.ContainsFunc(outputs, func(o id) bool { return touched[o] })) {
			continue
		}
		misses := 1
		if t.cures == 0 {
			misses = blindMiss
		}
		t.cures = -1
		gain := min(t.gain, t.gainOn(b))
		if gain <= 0 {
			for _, o := range t.reached {
				b.shown[o].misses += misses
			}
			continue
		}
		b.commit(t)
		c.left -= gain
		for _, o := range outputs {
			touched[o] = true
		}
		for _, o := range t.reached {
			b.shown[o].changed, b.shown[o].misses = c.round, 0
		}
	}
	c.round++
	c.report(c.left)
}
