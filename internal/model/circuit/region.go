package circuit

import (
	"sync"

	"github.com/faultline-eda/faultline/netlist"
)

// regions says how each net reaches the outputs. It is filled in on first use.
type regions struct {
	once      sync.Once
	dominator []netlist.Net // For a net that is no root, the first net that all its paths go through.
	root      []netlist.Net // None for a net with no path to an output.
	parity    []Parity      // Of the paths to the root.
	soleGate  []netlist.Net // The gate of the net's only pin that matters, or None.
	solePin   []int32
	outputsOf map[netlist.Net][]int32
	isOutput  []bool
}

// Root returns the last net that every path from net to an output goes through, which may be net
// itself, or None if there is no path.
func (c *Circuit) Root(net netlist.Net) netlist.Net {
	c.once.Do(c.findRegions)
	return c.root[net]
}

// findRegions builds the tree of post-dominators from the outputs backwards.
func (d *design) findRegions() {
	n := d.Netlist
	size := n.NumNets()
	sink := netlist.Net(size)
	tree := ancestry{parent: make([]netlist.Net, size+1), jump: make([]netlist.Net, size+1), depth: make([]int32, size+1)}
	d.root, d.parity, d.isOutput = make([]netlist.Net, size), make([]Parity, size), make([]bool, size)
	d.soleGate, d.solePin, d.outputsOf = make([]netlist.Net, size), make([]int32, size), map[netlist.Net][]int32{}
	for net := range size {
		tree.parent[net], d.root[net], d.soleGate[net] = netlist.None, netlist.None, netlist.None
	}
	tree.parent[sink], tree.jump[sink] = sink, sink
	for i, o := range n.Outputs() {
		tree.parent[o.Net], d.isOutput[o.Net] = sink, true
		d.outputsOf[o.Net] = append(d.outputsOf[o.Net], int32(i))
	}
	for net := sink - 1; net >= 0; net-- {
		switch dominator := tree.parent[net]; dominator {
		case netlist.None:
			continue
		case sink:
			d.root[net], d.parity[net] = net, Even
		default:
			d.root[net] = d.root[dominator]
		}
		tree.attach(net)
		for pin, in := range n.Fanins(net) {
			d.parity[in] |= d.pinParity(net, pin).Then(d.parity[net])
			if tree.parent[in] == netlist.None {
				tree.parent[in], d.soleGate[in], d.solePin[in] = net, net, int32(pin)
			} else {
				tree.parent[in], d.soleGate[in] = tree.common(tree.parent[in], net), netlist.None
			}
		}
	}
	d.dominator = tree.parent[:size]
}

// ancestry is a growing tree with skew-binary jump pointers, which find a common ancestor in O(log n).
type ancestry struct {
	parent, jump []netlist.Net
	depth        []int32
}

func (t *ancestry) attach(net netlist.Net) {
	parent := t.parent[net]
	t.depth[net], t.jump[net] = t.depth[parent]+1, parent
	if far := t.jump[parent]; t.depth[parent]-t.depth[far] == t.depth[far]-t.depth[t.jump[far]] {
		t.jump[net] = t.jump[far]
	}
}

func (t *ancestry) common(a, b netlist.Net) netlist.Net {
	if t.depth[a] < t.depth[b] {
		a, b = b, a
	}
	for t.depth[a] > t.depth[b] {
		if t.depth[t.jump[a]] >= t.depth[b] {
			a = t.jump[a]
		} else {
			a = t.parent[a]
		}
	}
	for a != b {
		if t.jump[a] != t.jump[b] {
			a, b = t.jump[a], t.jump[b]
		} else {
			a, b = t.parent[a], t.parent[b]
		}
	}
	return a
}
