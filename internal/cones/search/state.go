package search

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/sets"
)

const none = -1

// span is a support: a run of members in the pool, in no order.
type span struct{ at, size int32 }

// state is a set of cuts with the supports that follow from it. Changes can be undone until they are committed.
type state struct {
	*graph
	limit int32

	cuts  []int32
	place []int32 // By node: its index in cuts, or none.
	own   []span  // By node: its support.
	shown []span  // By node: what its readers get, which for an input or a cut is itself.
	pool  []int32 // Starts with each node in its own place. Runs never change, so nodes can share them.
	used  int32   // How much of the pool is taken.
	tidy  int32   // How much may be taken before it is compacted.
	work  int64

	prices *prices
	cost   int64

	stale sets.Queue[int32]
	marks []uint32 // By node: the last stamp under which it was seen.
	stamp uint32

	toggled  []int32
	replaced []replacement
}

// savepoint is a moment since the last commit at which no node was stale.
type savepoint struct {
	toggled, replaced int
	used              int32
	cost              int64
}

type replacement struct {
	node int32
	was  span
}

// newState returns a state with no cuts, in which every gate is stale.
func newState(g *graph, p *prices) *state {
	n := g.size()
	s := &state{
		graph: g, limit: int32(len(p.gate) - 1), prices: p, place: slices.Repeat([]int32{none}, int(n)), own: make([]span, n), shown: make([]span, n),
		pool: make([]int32, 2*n), used: n, stale: sets.NewQueue[int32](int(n)), marks: make([]uint32, n),
	}
	for v := range n {
		s.pool[v] = v
		if g.isInput(v) {
			s.shown[v] = span{v, 1}
		} else {
			s.stale.Push(v)
		}
	}
	return s
}

func (s *state) isCut(v int32) bool { return s.place[v] != none }

// isLeaf reports whether a node is an input or a cut.
func (s *state) isLeaf(v int32) bool { return s.shown[v] == span{v, 1} }

func (s *state) members(of span) []int32 { return s.pool[of.at : of.at+of.size] }

// price returns what a node costs, by the size of its support.
func (s *state) price(v int32) []int64 {
	switch {
	case s.isCut(v):
		return s.prices.cut
	case s.isOutput[v]:
		return s.prices.output
	}
	return s.prices.gate
}

// toggle makes or removes a cut.
func (s *state) toggle(v int32) {
	s.cost -= s.price(v)[s.own[v].size]
	s.flip(v)
	s.cost += s.price(v)[s.own[v].size]
	s.toggled = append(s.toggled, v)
	s.wake(v)
}

func (s *state) flip(v int32) {
	if !s.isCut(v) {
		s.place[v], s.cuts, s.shown[v] = int32(len(s.cuts)), append(s.cuts, v), span{v, 1}
		return
	}
	last := s.cuts[len(s.cuts)-1]
	s.cuts[s.place[v]], s.place[last] = last, s.place[v]
	s.cuts, s.place[v], s.shown[v] = s.cuts[:len(s.cuts)-1], none, s.own[v]
}

func (s *state) wake(v int32) {
	for _, reader := range s.readers(v) {
		s.stale.Push(reader)
	}
}

func (s *state) newStamp() uint32 {
	s.stamp++
	if s.stamp == 0 {
		clear(s.marks)
		s.stamp++
	}
	return s.stamp
}

// propagate updates stale supports in order, up to the first that is too wide. That node stays stale, and is
// returned with its excess. If there is none, the node is none.
func (s *state) propagate() (wide, excess int32) {
	for v := s.stale.Pop(); v >= 0; v = s.stale.Pop() {
		s.work++
		support, was := s.gather(v), s.own[v]
		if support.size > s.limit {
			s.stale.Push(v)
			return v, support.size - s.limit
		}
		if support.size == was.size && s.allMarked(was) {
			continue
		}
		s.used = max(s.used, support.at+support.size)
		s.replaced = append(s.replaced, replacement{v, was})
		price := s.price(v)
		s.own[v], s.cost = support, s.cost+price[support.size]-price[was.size]
		if !s.isCut(v) {
			s.shown[v] = support
			s.wake(v)
		}
	}
	return none, 0
}

// gather marks the union of what a gate reads, and returns it. A run that is new lies in the free part of the pool.
func (s *state) gather(v int32) span {
	fanins := s.fanins(v)
	widest := s.shown[fanins[0]]
	first := fanins[0]
	for _, from := range fanins[1:] {
		if s.shown[from].size > widest.size {
			first, widest = from, s.shown[from]
		}
	}
	if room := int(s.used) + len(fanins)*int(widest.size) + 1; room > len(s.pool) {
		s.pool = append(s.pool, make([]int32, room)...)
	}
	stamp, marks, union := s.newStamp(), s.marks, s.pool[s.used:]
	for i, member := range s.members(widest) {
		marks[member], union[i] = stamp, member
	}
	size := widest.size
	for _, from := range fanins {
		if from == first {
			continue
		}
		for _, member := range s.members(s.shown[from]) {
			union[size] = member
			if marks[member] != stamp {
				size++
			}
			marks[member] = stamp
		}
	}
	if size == widest.size {
		return widest
	}
	return span{s.used, size}
}

func (s *state) allMarked(support span) bool {
	for _, member := range s.members(support) {
		if s.marks[member] != s.stamp {
			return false
		}
	}
	return true
}

// commit makes the changes final.
func (s *state) commit() {
	if s.used > s.tidy {
		s.compact()
	}
	s.toggled, s.replaced = s.toggled[:0], s.replaced[:0]
}

func (s *state) save() savepoint { return savepoint{len(s.toggled), len(s.replaced), s.used, s.cost} }

func (s *state) undo(to savepoint) {
	for s.stale.Pop() >= 0 {
		s.work++
	}
	for _, v := range slices.Backward(s.toggled[to.toggled:]) {
		s.flip(v)
	}
	for _, r := range slices.Backward(s.replaced[to.replaced:]) {
		s.own[r.node] = r.was
		if !s.isCut(r.node) {
			s.shown[r.node] = r.was
		}
	}
	s.toggled, s.replaced, s.used, s.cost = s.toggled[:to.toggled], s.replaced[:to.replaced], to.used, to.cost
}

// compact drops the runs that no node has.
func (s *state) compact() {
	s.tidy = 2 * s.size()
	for _, support := range s.own {
		s.tidy += 2 * support.size
	}
	pool := make([]int32, s.size(), s.tidy)
	copy(pool, s.pool)
	for v, support := range s.own {
		s.own[v].at, pool = int32(len(pool)), append(pool, s.members(support)...)
		if !s.isInput(int32(v)) && !s.isCut(int32(v)) {
			s.shown[v] = s.own[v]
		}
	}
	s.pool, s.used = pool[:cap(pool)], int32(len(pool))
}
