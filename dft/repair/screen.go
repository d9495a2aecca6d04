package repair

import (
	"context"
	"math/bits"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/dft/repair/internal/cone"
)

const (
	screenedFaults = 128 // The most faults, roughly, that one estimate looks at.
	maxReached     = 256 // Outputs that a move may reach. Judging it takes a count at each.
	maxScreened    = 8   // Outputs at which a move is estimated.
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
	patch, all := b.patch(c.move), w.found.reset(b)
	cures, exact, screened := 0, true, 0
	for _, o := range c.reached {
		if screened == maxScreened {
			exact = false
			break
		}
		w.cone.Load(b.Gates, patch, o)
		faults := w.pick(b, func(at id, slot int, s state) bool { return s.verdict == untestable && !all.isTestable(at, slot) })
		if len(faults) == 0 {
			continue
		}
		faults, weight := thinned(faults)
		exact, screened = exact && weight == 1 && w.cone.Support <= cone.SampleInputs, screened+1
		effects := w.cone.Estimate(ctx, faults)
		for _, effect := range effects {
			if effect >= cone.SeemsToMove {
				cures += weight
			}
		}
		all.add(faults, effects, o)
	}
	if exact && cures == 0 {
		return -1
	}
	return cures
}

// thinned returns few enough of some faults, and how many each stands for. It keeps the faults of a gate
// together, since they share most of their work, and keeps the same gates in every cone.
func thinned(faults []fault.Fault) (kept []fault.Fault, weight int) {
	halvings := bits.Len(uint(len(faults) / screenedFaults))
	return slices.DeleteFunc(faults, func(f fault.Fault) bool { return bits.LeadingZeros32(uint32(f.Net)*0x9e3779b1) < halvings }), 1 << halvings
}
