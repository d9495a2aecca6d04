package repair

import (
	"context"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/dft/repair/internal/cone"
)

const (
	maxReached  = 256 // Outputs that a move may reach. Judging it takes a count at each.
	maxScreened = 8   // Outputs at which a move is estimated.
)

// candidate is a move and how many faults it seemed to cure.
type candidate struct {
	move
	standing int
	reached  []id // The outputs whose cones it changes.
	cures    int  // Negative if it is known to be of no use.
	screened int  // The round in which cures was found, or 0.
}

// isStale reports whether a move has changed the candidate's outputs since it was screened.
func (b *board) isStale(c *candidate) bool {
	return c.screened == 0 || slices.ContainsFunc(c.reached, func(o id) bool { return b.shown[o].changed >= c.screened })
}

// screen estimates how many hidden faults a move cures, and ignores those that it spoils.
// It returns -1 if the move is ruled out, or is proved to cure none.
func (w *worker) screen(ctx context.Context, b *board, c *candidate) int {
	if c.screened == 0 {
		c.reached = w.reachedBy(b, c.move)
	}
	if len(c.reached) > maxReached || !b.allows(c.move) || !b.hasRoom(c.move, c.reached) {
		return -1
	}
	patch, cured := b.patch(c.move), map[fault.Fault]bool{}
	exact, screened := true, 0
	for _, o := range c.reached {
		if screened == maxScreened {
			exact = false
			break
		}
		w.cone.Load(b.Gates, patch, o)
		faults := w.pick(b, func(f fault.Fault, s state) bool { return s.verdict == untestable && !cured[f] })
		if len(faults) == 0 {
			continue
		}
		exact, screened = exact && w.cone.Support <= cone.SampleInputs, screened+1
		for i, effect := range w.cone.Estimate(ctx, faults) {
			if effect >= cone.SeemsToMove {
				cured[faults[i]] = true
			}
		}
	}
	if exact && len(cured) == 0 {
		return -1
	}
	return len(cured)
}
