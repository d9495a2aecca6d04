package search

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/sets"
)

// taste weighs what makes a node a good one to cut: how much narrower that leaves the gate in hand, the size of
// the node's own support, and how many gates read it. No one taste suits all logic.
type taste struct{ gain, size, readers, noise float32 }

// mender adds cuts until every support fits.
type mender struct {
	*state
	random *rand.PCG
	taste  taste
	banned int32 // The node that is not to be cut, or none.

	pending   sets.Queue[int32] // Counts down from the last node.
	dominator []int32
	leaves    []int32 // By node: how many members of the support it dominates.
	cone      []int32
}

func newMender(s *state, random *rand.PCG) *mender {
	n := s.size()
	return &mender{
		state: s, random: random, banned: none,
		pending: sets.NewQueue[int32](int(n)), dominator: make([]int32, n), leaves: make([]int32, n),
	}
}

func (m *mender) below(n int) int { return int(m.random.Uint64() >> 32 * uint64(n) >> 32) }

func (m *mender) uniform() float32 { return float32(m.random.Uint64()>>40+1) / (1 << 24) }

// mend reports whether it made every support fit with at most so many cuts in all.
func (m *mender) mend(most int) bool {
	for {
		wide, excess := m.propagate()
		if wide == none {
			return true
		}
		if len(m.cuts) >= most {
			return false
		}
		v, suffices := m.choose(wide, excess)
		if v == none || !suffices && len(m.cuts)+1 == most {
			return false
		}
		m.toggle(v)
	}
}

// choose returns the node whose cut does most for a gate that is too wide, and whether that is enough.
func (m *mender) choose(wide, excess int32) (best int32, suffices bool) {
	m.findDominators(wide)
	best = none
	var bestScore float32
	for _, v := range slices.Backward(m.cone[1:]) {
		if m.isLeaf(v) {
			m.leaves[m.dominator[v]]++
			continue
		}
		m.leaves[m.dominator[v]] += m.leaves[v]
		gain := m.leaves[v] - 1
		if suffices && gain < excess || v == m.banned {
			continue
		}
		score := m.taste.gain*float32(gain) + m.taste.size*float32(m.own[v].size) + m.taste.readers*m.fame[v] + m.taste.noise*m.uniform()
		if best == none || score > bestScore || gain >= excess && !suffices {
			best, bestScore, suffices = v, score, gain >= excess
		}
	}
	return best, suffices
}

// findDominators lists the cone of a gate from the top down, and finds for each node in it the first that all
// its paths to the gate go through.
func (m *mender) findDominators(root int32) {
	stamp, last := m.newStamp(), m.size()-1
	m.cone = m.cone[:0]
	for v := root; v <= last; v = last - m.pending.Pop() {
		m.cone, m.leaves[v] = append(m.cone, v), 0
		if v != root && m.isLeaf(v) {
			continue
		}
		for _, from := range m.fanins(v) {
			if m.marks[from] != stamp {
				m.marks[from], m.dominator[from] = stamp, v
				m.pending.Push(last - from)
				continue
			}
			a, b := m.dominator[from], v
			for a != b {
				if a < b {
					a = m.dominator[a]
				} else {
					b = m.dominator[b]
				}
			}
			m.dominator[from] = a
		}
	}
	m.work += int64(len(m.cone)) / 2
}

// cutGreedily mends every gate in turn, and then drops each cut that is no longer needed. It reports whether it
// finished before ctx ended.
func (m *mender) cutGreedily(ctx context.Context) bool {
	for wide, excess := m.propagate(); wide != none && ctx.Err() == nil; wide, excess = m.propagate() {
		v, _ := m.choose(wide, excess)
		m.commit()
		m.toggle(v)
	}
	for _, v := range slices.Clone(m.cuts) {
		if ctx.Err() != nil {
			break
		}
		m.commit()
		before := m.save()
		m.toggle(v)
		if !m.mend(0) {
			m.undo(before)
		}
	}
	return ctx.Err() == nil
}
