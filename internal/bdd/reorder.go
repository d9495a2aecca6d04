package bdd

import (
	"cmp"
	"slices"
)

const (
	firstReorder = 4000    // Live nodes at which automatic reordering first runs.
	mostSwaps    = 1 << 22 // In one pass, so that thousands of variables do not take quadratic time.
)

// SetAutoReorder says whether operations sift the variables each time the live nodes have doubled.
func (m *Manager) SetAutoReorder(on bool) {
	m.autoReorder = on
	m.schedulePause()
}

// Reorder collects garbage and sifts each variable once, which never adds nodes. Kept functions keep
// their Refs. If a budget ends, it stops early at a valid order and sets Err.
func (m *Manager) Reorder() {
	if m.err != nil {
		return
	}
	m.sweep()
	m.sift()
	m.rehash()
	m.schedulePause()
}

// sift needs a manager without garbage. The caller must then rehash.
func (m *Manager) sift() {
	s := newSifter(m)
	byWidth := slices.Clone(s.order)
	slices.SortStableFunc(byWidth, func(a, b uint32) int { return cmp.Compare(len(s.layers[b]), len(s.layers[a])) })
	for _, v := range byWidth {
		if s.swaps > mostSwaps || m.err != nil {
			break
		}
		s.siftVariable(v)
	}
	s.finish()
	clear(m.cache)
	clear(m.pairDensity)
	m.density = nil
	m.reorderAt = max(2*m.inUse, m.Vars()+firstReorder)
}

// siftVariable tries v at every place that might be better, nearer end first, and leaves it at the best.
func (s *sifter) siftVariable(v uint32) {
	start := slices.Index(s.order, v)
	t := trial{v: v, at: start, bestAt: start, best: s.size}
	direction := -1
	if start > len(s.order)/2 {
		direction = 1
	}
	s.explore(&t, direction)
	s.moveTo(&t, start)
	s.explore(&t, -direction)
	s.moveTo(&t, t.bestAt)
}

// trial is the state of the variable being sifted.
type trial struct {
	v                uint32
	at, bestAt, best int
}

func (s *sifter) explore(t *trial, direction int) {
	// Only the layers ahead that interact with the variable, and its own, can shrink.
	ahead := 0
	for at := t.at + direction; at >= 0 && at < len(s.order); at += direction {
		if other := s.order[at]; s.interact(t.v, other) {
			ahead += len(s.layers[other]) - 1
		}
	}
	for at := t.at + direction; at >= 0 && at < len(s.order); at += direction {
		// Going down, the functions that the variable's layer holds now must all still exist.
		bound := s.size - ahead
		if direction < 0 {
			bound -= len(s.layers[t.v]) - 1
		}
		if bound >= t.best || s.size > min(t.best+t.best/5, s.m.maxNodes) || !s.m.step() {
			return
		}
		if other := s.order[at]; s.interact(t.v, other) {
			ahead -= len(s.layers[other]) - 1
		}
		s.moveTo(t, at)
		if s.size < t.best {
			t.best, t.bestAt = s.size, at
		}
	}
}

func (s *sifter) moveTo(t *trial, at int) {
	for ; t.at < at; t.at++ {
		s.swap(t.at)
	}
	for ; t.at > at; t.at-- {
		s.swap(t.at - 1)
	}
}
