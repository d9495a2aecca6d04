package cone

import (
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/netlist"
)

const unknown = ^logic.Lit(0)

// lower makes the graph hold just the good functions, and finds how each node reaches the root.
func (c *Cone) lower() {
	if c.graph == nil || c.graph.NumInputs() < c.Support {
		c.graph = logic.NewGraph(2 * c.Support)
	}
	c.graph.Truncate(1 + c.graph.NumInputs())
	inputs := 0
	for at := range int32(len(c.nodes)) {
		n := &c.nodes[at]
		if n.Kind == netlist.Input {
			n.good = logic.Input(inputs)
			inputs++
		} else {
			n.good = c.loose.Gate(c.graph, n.Kind, n.Cover, c.values(at))
		}
		n.flipped, n.observed, n.dominator, n.parity = n.good, unknown, -1, 0
	}
	c.nodes[c.root()].parity = circuit.Even
	for at := c.root(); at >= 0; at-- {
		for pin, from := range c.pinsOf(at) {
			n := &c.nodes[from]
			n.parity |= c.pinParity(at, pin)
			if n.dominator < 0 {
				n.dominator, n.solePin = at, int32(pin)
			} else {
				n.dominator, n.solePin = c.meet(n.dominator, at), -1
			}
		}
	}
	c.Work += nodeWork * int64(len(c.nodes)+c.graph.Len()-c.graph.NumInputs()) / 2
}

// meet returns the first node that all paths from two nodes go through.
func (c *Cone) meet(a, b int32) int32 {
	for a != b {
		a, b = c.nodes[min(a, b)].dominator, max(a, b)
	}
	return a
}

// pinParity returns the parities of the paths from a pin to the root.
func (c *Cone) pinParity(at int32, pin int) circuit.Parity {
	n := &c.nodes[at]
	return c.loose.Parity(n.Kind, n.Cover, len(n.Pins), pin).Then(n.parity)
}

// values returns, in scratch memory, what is at the pins of a node.
func (c *Cone) values(at int32) []logic.Lit {
	c.lits = c.lits[:0]
	for _, from := range c.pinsOf(at) {
		c.lits = append(c.lits, c.nodes[from].flipped)
	}
	return c.lits
}

// line is a stuck node or, if pin is not negative, a stuck pin of it.
type line struct {
	at, pin int32
	one     bool
}

// last follows a fault towards the root for as long as it stays the same fault.
func (c *Cone) last(f fault.Fault) line {
	l := line{c.place[f.Net] - 1, f.Pin, f.Kind == fault.Stuck1}
	for {
		n := &c.nodes[l.at]
		switch {
		case l.pin < 0 && l.at != c.root() && n.solePin >= 0:
			l.at, l.pin = n.dominator, n.solePin
		case l.pin < 0:
			return l
		case n.Kind == netlist.Buf, n.Kind == netlist.And && !l.one, n.Kind == netlist.Or && l.one:
			l.pin = -1
		case n.Kind == netlist.Not, n.Kind == netlist.Nand && !l.one, n.Kind == netlist.Nor && l.one:
			l.pin, l.one = -1, !l.one
		default:
			return l
		}
	}
}

// oneWay reports whether the structure lets a line move the root in one direction only.
func (c *Cone) oneWay(l line) bool {
	if l.pin < 0 {
		return c.nodes[l.at].parity != circuit.Both
	}
	return c.pinParity(l.at, int(l.pin)) != circuit.Both
}

// probe asks where a line flips the root.
func (c *Cone) probe(l line) logic.Probe {
	seen, from := c.observed(l.at), l.at
	if l.pin >= 0 {
		seen, from = c.through(l.at, int(l.pin), seen), c.pinsOf(l.at)[l.pin]
	}
	return logic.Probe{When: seen, Differs: c.nodes[from].good.NotIf(l.one), Good: c.nodes[c.root()].good}
}

// observed returns where a flip of a node flips the root.
func (c *Cone) observed(at int32) logic.Lit {
	c.nodes[c.root()].observed = logic.True
	b := &c.batch
	first := len(b.observed)
	for on := at; c.nodes[on].observed == unknown; on = c.nodes[on].dominator {
		b.observed = append(b.observed, on)
	}
	for i := len(b.observed) - 1; i >= first; i-- {
		n := &c.nodes[b.observed[i]]
		switch onward := c.nodes[n.dominator].observed; {
		case onward == logic.False:
			n.observed = logic.False
		case n.solePin >= 0:
			n.observed = c.through(n.dominator, int(n.solePin), onward)
		default:
			n.observed = c.graph.And(onward, c.flips(b.observed[i], n.dominator))
		}
	}
	return c.nodes[at].observed
}

// flips returns where a flip of one node flips a later one.
func (c *Cone) flips(from, to int32) logic.Lit {
	c.nodes[from].flipped = c.nodes[from].good.Not()
	for at := from + 1; at <= to; at++ {
		for _, pin := range c.pinsOf(at) {
			if p := &c.nodes[pin]; p.flipped != p.good {
				n := &c.nodes[at]
				n.flipped = c.loose.Gate(c.graph, n.Kind, n.Cover, c.values(at))
				break
			}
		}
	}
	differs := c.graph.Xor(c.nodes[to].flipped, c.nodes[to].good)
	for at := from; at <= to; at++ {
		c.nodes[at].flipped = c.nodes[at].good
	}
	c.Work += int64(to-from) / 2
	return differs
}

// through returns where a flip of one pin flips its node, and when also holds.
func (c *Cone) through(at int32, pin int, when logic.Lit) logic.Lit {
	n, pins := &c.nodes[at], c.values(at)
	switch n.Kind {
	case netlist.And, netlist.Nand, netlist.Or, netlist.Nor:
		for i := range pins {
			pins[i] = pins[i].NotIf(n.Kind == netlist.Or || n.Kind == netlist.Nor)
		}
		pins[pin] = logic.True
		return c.graph.And(when, logic.Reduce(pins, c.graph.And))
	case netlist.Sum:
		pins[pin] = pins[pin].Not()
		return c.graph.And(when, c.graph.Xor(c.loose.Gate(c.graph, n.Kind, n.Cover, pins), n.good))
	default:
		return when
	}
}
