package circuit

import (
	"math/bits"
	"slices"

	"github.com/faultline-eda/faultline/netlist"
)

// Anchors maps some nets of a cone to a later one that all their paths to its top go through, other than the top itself.
// A flip need only be followed that far, and many nets share each anchor.
func (c *Circuit) Anchors(top netlist.Net) map[netlist.Net]netlist.Net {
	nets := c.coneOf(top)
	size := len(nets)
	tree := ancestry{parent: slices.Repeat([]netlist.Net{netlist.None}, size), jump: make([]netlist.Net, size), depth: make([]int32, size)}
	last := netlist.Net(size - 1)
	tree.parent[last], tree.jump[last] = last, last
	for at := last; at >= 0; at-- {
		if at != last {
			tree.attach(at)
		}
		for _, in := range c.Netlist.Fanins(nets[at]) {
			place, _ := slices.BinarySearch(nets, in)
			if tree.parent[place] == netlist.None {
				tree.parent[place] = at
			} else {
				tree.parent[place] = tree.common(tree.parent[place], at)
			}
		}
	}
	under := make([]uint, size) // How many nets each dominates.
	for at := range last {
		under[tree.parent[at]] += under[at] + 1
	}
	// Of the dominators of one order of size, only the last is an anchor, so a net's chain of anchors is short.
	order := func(at netlist.Net) int { return (bits.Len(under[at]) - 1) / 2 }
	anchors := map[netlist.Net]netlist.Net{}
	for at := last - 1; at >= 0; at-- {
		parent := tree.parent[at]
		if parent == last {
			continue
		}
		anchor, ok := anchors[nets[parent]]
		if above := tree.parent[parent]; order(parent) > 1 && (above == last || order(above) > order(parent)) {
			anchor, ok = nets[parent], true
		}
		if ok {
			anchors[nets[at]] = anchor
		}
	}
	return anchors
}

// coneOf returns a net and those with a path to it, in order.
func (c *Circuit) coneOf(top netlist.Net) []netlist.Net {
	k := c.scratchCone()
	defer k.unmark(0)
	k.marked, k.mark[top] = append(k.marked, top), built
	for i := 0; i < len(k.marked); i++ {
		for _, in := range c.Netlist.Fanins(k.marked[i]) {
			if k.mark[in] == 0 {
				k.marked, k.mark[in] = append(k.marked, in), built
			}
		}
	}
	return slices.Sorted(slices.Values(k.marked))
}
