// Package cover picks few sets that together hold every needed element, where a set may itself make elements needed.
package cover

import (
	"container/heap"
	"slices"
)

// Set is one choice. Its lists hold distinct elements.
type Set struct {
	Covers []int32
	Raises []int32 // Elements that are needed once it is chosen.
}

// Problem is some sets over the elements 0 to len(Needed)-1. Solutions are lists of indices of sets.
type Problem struct {
	Needed []bool // Whatever is chosen.
	Sets   []Set
}

// tally counts, by element, the chosen sets that cover it and the reasons why it is needed.
type tally struct {
	*Problem
	covered, needs []int32
}

func (p *Problem) tally(chosen []int) *tally {
	t := &tally{p, make([]int32, len(p.Needed)), make([]int32, len(p.Needed))}
	for e, needed := range p.Needed {
		if needed {
			t.needs[e] = 1
		}
	}
	for _, i := range chosen {
		t.count(i, 1)
	}
	return t
}

func (t *tally) count(set int, by int32) {
	for _, e := range t.Sets[set].Covers {
		t.covered[e] += by
	}
	for _, e := range t.Sets[set].Raises {
		t.needs[e] += by
	}
}

func (t *tally) misses(e int32) bool { return t.needs[e] > 0 && t.covered[e] == 0 }

// Missed returns the needed elements that a solution does not cover.
func (p *Problem) Missed(chosen []int) (missed []int32) {
	t := p.tally(chosen)
	for e := range int32(len(p.Needed)) {
		if t.misses(e) {
			missed = append(missed, e)
		}
	}
	return missed
}

// Prune drops the sets that a solution can do without, the last first.
func (p *Problem) Prune(chosen []int) []int {
	t := p.tally(chosen)
	chosen = slices.Clone(chosen)
	for before := -1; len(chosen) != before; {
		before = len(chosen)
		for k, i := range slices.Backward(chosen) {
			if !slices.ContainsFunc(p.Sets[i].Covers, func(e int32) bool { return t.needs[e] > 0 && t.covered[e] == 1 }) {
				t.count(i, -1)
				chosen[k] = -1
			}
		}
		chosen = slices.DeleteFunc(chosen, func(i int) bool { return i < 0 })
	}
	return chosen
}

// Extend adds sets to a solution, greedily, until it covers all that any set can. Elements that few sets cover count most.
func (p *Problem) Extend(chosen []int) []int {
	const scale = 1 << 20
	t, holders := p.tally(chosen), make([]int64, len(p.Needed))
	for _, set := range p.Sets {
		for _, e := range set.Covers {
			holders[e]++
		}
	}
	worth := func(i int) (sum int64) {
		for _, e := range p.Sets[i].Covers {
			if t.misses(e) {
				sum += 1 + scale/holders[e]
			}
		}
		return sum
	}
	for before := -1; len(chosen) != before; { // Again, for what the new sets have raised.
		before = len(chosen)
		var queue bids
		for i := range p.Sets {
			queue = append(queue, bid{i, worth(i)})
		}
		for heap.Init(&queue); len(queue) > 0 && queue[0].worth > 0; heap.Fix(&queue, 0) {
			top := &queue[0]
			if worth(top.set) == top.worth {
				chosen = append(chosen, top.set)
				t.count(top.set, 1)
			}
			top.worth = worth(top.set)
		}
	}
	return chosen
}

type bid struct {
	set   int
	worth int64
}

// bids is a heap, with the highest first. It neither grows nor shrinks.
type bids []bid

func (b bids) Len() int      { return len(b) }
func (b bids) Swap(i, j int) { b[i], b[j] = b[j], b[i] }
func (b bids) Push(any)      {}
func (b bids) Pop() any      { return nil }
func (b bids) Less(i, j int) bool {
	return b[i].worth > b[j].worth || b[i].worth == b[j].worth && b[i].set < b[j].set
}
