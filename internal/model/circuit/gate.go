package circuit

import (
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/netlist"
)

// Gate returns the value of a gate with the given functions at its pins, which it overwrites.
func (c *Circuit) Gate(gate netlist.Net, pins []logic.Lit) logic.Lit {
	return c.apply(c.Netlist.Kind(gate), c.Netlist.Cover(gate), pins)
}

func (c *Circuit) apply(kind netlist.Kind, cover *netlist.Cover, pins []logic.Lit) logic.Lit {
	switch kind {
	case netlist.Const0, netlist.Const1:
		return logic.False.NotIf(kind == netlist.Const1)
	case netlist.Sum:
		return c.instantiate(c.templates[cover], pins)
	case netlist.Xor, netlist.Xnor:
		return logic.Reduce(pins, c.Graph.Xor).NotIf(inverts(kind))
	case netlist.Or, netlist.Nor:
		return logic.Reduce(pins, c.Graph.Or).NotIf(inverts(kind))
	default:
		return logic.Reduce(pins, c.Graph.And).NotIf(inverts(kind))
	}
}

func inverts(kind netlist.Kind) bool {
	return kind == netlist.Not || kind == netlist.Nand || kind == netlist.Nor || kind == netlist.Xnor
}

// treePins is the width from which a gate's tree is kept, so that each pin costs O(log pins).
const treePins = 8

func (c *Circuit) keepTrees() {
	for gate := netlist.Net(c.Netlist.NumInputs()); int(gate) < len(c.good); gate++ {
		kind := c.Netlist.Kind(gate)
		if kind >= netlist.And && kind <= netlist.Nor && len(c.Netlist.Fanins(gate)) >= treePins {
			c.trees[gate] = c.tree(nil, gate)
		}
	}
}

// tree appends, level by level, where each subtree of an AND or OR gate leaves the result to the others.
func (c *Circuit) tree(levels []logic.Lit, gate netlist.Net) []logic.Lit {
	kind := c.Netlist.Kind(gate)
	for _, in := range c.Netlist.Fanins(gate) {
		levels = append(levels, c.good[in].NotIf(kind == netlist.Or || kind == netlist.Nor))
	}
	for start := 0; len(levels)-start > 2; {
		start, levels = len(levels), logic.Pair(levels, levels[start:], c.Graph.And)
	}
	return levels
}

// through returns where a flip of one pin flips the gate, and when also holds.
func (c *Circuit) through(gate netlist.Net, pin int, when logic.Lit) logic.Lit {
	switch c.Netlist.Kind(gate) {
	case netlist.And, netlist.Nand, netlist.Or, netlist.Nor:
		width := len(c.Netlist.Fanins(gate))
		if width >= treePins {
			return c.othersPass(c.trees[gate], width, pin, when)
		}
		c.lits = c.tree(c.lits[:0], gate)
		return c.othersPass(c.lits, width, pin, when)
	case netlist.Sum:
		pins := c.pins(gate, c.good)
		pins[pin] = pins[pin].Not()
		return c.Graph.And(when, c.Graph.Xor(c.Gate(gate, pins), c.good[gate]))
	default:
		return when
	}
}

// othersPass works from the top of the tree, so that neighbouring pins share nodes.
func (c *Circuit) othersPass(levels []logic.Lit, width, index int, when logic.Lit) logic.Lit {
	if width > 2 {
		when = c.othersPass(levels[width:], (width+1)/2, index/2, when)
	}
	if sibling := index ^ 1; sibling < width {
		return c.Graph.And(when, levels[sibling])
	}
	return when
}
