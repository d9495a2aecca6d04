package search

import (
	"context"
	"math"
	"slices"
)

// The odds of each choice in a move.
const (
	ownTasteOdds = 0.3
	shiftOdds    = 0.85
	oneMoreOdds  = 0.6
)

// course is a stretch of annealing.
type course struct {
	hot, cold float64 // In cuts.
	work      int64
	grows     bool // Whether a move may leave more cuts than it found.
}

// anneal returns the cheapest of the fewest cuts that it meets. own is a taste to use besides random ones.
func (m *mender) anneal(ctx context.Context, c course, own taste) (best []int32, bestCost int64) {
	const movesPerStep = 64
	best, bestCost = slices.Clone(m.cuts), m.cost
	for start := m.work; m.work-start < c.work && len(m.cuts) > 0 && ctx.Err() == nil; {
		temperature := c.hot * math.Pow(c.cold/c.hot, float64(m.work-start)/float64(c.work))
		for i := 0; i < movesPerStep && len(m.cuts) > 0; i++ {
			// With the luck drawn first, a move can be given up as soon as it needs too many cuts.
			allowance, most := -temperature*math.Log(float64(m.uniform())), len(m.cuts)
			if c.grows {
				most += int(allowance + 0.2) // Narrower supports may pay for the rest.
			}
			m.taste = m.randomTaste()
			if m.uniform() < ownTasteOdds {
				m.taste = own
			}
			before := m.save()
			m.disturb()
			if !m.mend(most) || m.cost-before.cost > int64(allowance*oneCut) {
				m.undo(before)
				continue
			}
			m.commit()
			if len(m.cuts) < len(best) || len(m.cuts) == len(best) && m.cost < bestCost {
				best, bestCost = append(best[:0], m.cuts...), m.cost
			}
		}
	}
	return best, bestCost
}

func (m *mender) randomTaste() taste {
	return taste{gain: 6 * m.uniform(), size: 1.5*m.uniform() - 1, readers: 5 * m.uniform(), noise: 12 * m.uniform()}
}

// disturb removes a cut, and either puts one beside it or removes some that it works with.
func (m *mender) disturb() {
	v := m.cuts[m.below(len(m.cuts))]
	m.toggle(v)
	m.banned, m.work = v, m.work+4
	if m.uniform() < shiftOdds {
		to := m.neighbour(v)
		if !m.isInput(to) && m.below(3) == 0 {
			to = m.neighbour(to)
		}
		if to != v && !m.isLeaf(to) && len(m.readers(to)) > 0 {
			m.toggle(to)
			return
		}
	}
	for m.uniform() < oneMoreOdds {
		other := m.related(v)
		if other == none {
			return
		}
		m.toggle(other)
		if m.below(2) == 0 {
			v = other
		}
	}
}

func (m *mender) oneOf(nodes []int32) int32 { return nodes[m.below(len(nodes))] }

func (m *mender) neighbour(v int32) int32 {
	if len(m.readers(v)) == 0 || m.below(2) == 0 {
		return m.oneOf(m.fanins(v))
	}
	return m.oneOf(m.readers(v))
}

// related returns a cut that a gate reaches, that reaches it, or that shares a support with it. It may find none.
func (m *mender) related(v int32) int32 {
	for range 8 {
		at := v
		for len(m.readers(at)) > 0 && !m.isCut(at) && m.below(4) > 0 {
			at = m.oneOf(m.readers(at))
		}
		if !m.isCut(at) || m.below(2) == 0 {
			at = m.oneOf(m.members(m.own[at]))
		}
		if m.isCut(at) {
			return at
		}
	}
	return none
}
