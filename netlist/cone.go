package netlist

import (
	"math/bits"
	"slices"
)

// Cone marks the roots and every net that has a path to one of them.
func (n *Netlist) Cone(roots ...Net) []bool {
	in := make([]bool, n.NumNets())
	for _, root := range roots {
		in[root] = true
	}
	for net := Net(n.NumNets() - 1); int(net) >= n.inputs; net-- {
		if in[net] {
			for _, fanin := range n.Fanins(net) {
				in[fanin] = true
			}
		}
	}
	return in
}

// Supports returns, for each output, the inputs that have a path to it, in rising order.
// Time is O(pins × inputs/64), or that of the cones' sizes if that is less.
func (n *Netlist) Supports() [][]Net {
	if supports := n.supportsByCone(); supports != nil {
		return supports
	}
	return n.supportsBySweep()
}

// supportsByCone takes one output at a time, which is faster where there are many inputs and the
// cones are small. It returns nil once it has taken a fraction of the time of a sweep.
func (n *Netlist) supportsByCone() [][]Net {
	steps := n.NumNets() * (n.inputs / 256)
	supports, seenBy := make([][]Net, len(n.outputs)), make([]int32, n.NumNets())
	var stack []Net
	for o, output := range n.outputs {
		for stack = append(stack, output.Net); len(stack) > 0; steps-- {
			net := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			switch {
			case steps <= 0:
				return nil
			case seenBy[net] == int32(o+1):
			case int(net) < n.inputs:
				supports[o] = append(supports[o], net)
			default:
				stack = append(stack, n.Fanins(net)...)
			}
			seenBy[net] = int32(o + 1)
		}
		slices.Sort(supports[o])
	}
	return supports
}

// supportsBySweep follows 64 inputs at a time through all gates.
func (n *Netlist) supportsBySweep() [][]Net {
	supports := make([][]Net, len(n.outputs))
	reach := make([]uint64, n.NumNets())
	for base := 0; base < n.inputs; base += 64 {
		clear(reach[:n.inputs])
		for i := base; i < min(base+64, n.inputs); i++ {
			reach[i] = 1 << (i - base)
		}
		for net := Net(n.inputs); int(net) < len(reach); net++ {
			var mask uint64
			for _, in := range n.Fanins(net) {
				mask |= reach[in]
			}
			reach[net] = mask
		}
		for o, output := range n.outputs {
			for mask := reach[output.Net]; mask != 0; mask &= mask - 1 {
				supports[o] = append(supports[o], Net(base+bits.TrailingZeros64(mask)))
			}
		}
	}
	return supports
}

// Depth returns the largest number of gates on a path to an output. Constants count as none.
func (n *Netlist) Depth() int {
	level := make([]int32, n.NumNets())
	for net := Net(n.inputs); int(net) < len(level); net++ {
		for _, in := range n.Fanins(net) {
			level[net] = max(level[net], level[in]+1)
		}
	}
	var depth int32
	for _, o := range n.outputs {
		depth = max(depth, level[o.Net])
	}
	return int(depth)
}
