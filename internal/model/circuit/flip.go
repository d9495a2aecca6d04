package circuit

import (
	"math"
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/netlist"
)

const unknown = ^logic.Lit(0)

// Excites returns the patterns under which a stuck line flips its root. The line is a net or, if pin
// is not negative, that pin of its gate. It is False for a line with no root.
func (c *Circuit) Excites(net netlist.Net, pin int, stuckAtOne bool) logic.Lit {
	return c.Graph.And(c.Excitation(net, pin, stuckAtOne))
}

// Excitation returns the two factors of [Circuit.Excites]: where a flip of the line flips the root, and where
// the line would have the other value.
func (c *Circuit) Excitation(net netlist.Net, pin int, stuckAtOne bool) (seen, wrong logic.Lit) {
	if c.Root(net) == netlist.None {
		return logic.False, logic.False
	}
	seen = c.Observed(net)
	if pin >= 0 {
		net, seen = c.Netlist.Fanins(net)[pin], c.through(net, pin, seen)
	}
	return seen, c.good[net].NotIf(stuckAtOne)
}

// Observed returns the patterns under which a flip of net, which must have a root, flips that root.
func (c *Circuit) Observed(net netlist.Net) logic.Lit {
	root := c.Root(net)
	if c.observed == nil {
		c.observed = slices.Repeat([]logic.Lit{unknown}, len(c.good))
	}
	c.observed[root] = logic.True
	first := len(c.known)
	for at := net; c.observed[at] == unknown; at = c.dominator[at] {
		c.known = append(c.known, at)
	}
	for _, at := range slices.Backward(c.known[first:]) {
		next := c.dominator[at]
		if c.soleGate[at] != netlist.None {
			c.observed[at] = c.through(next, int(c.solePin[at]), c.observed[next])
			continue
		}
		var flipped [1]logic.Lit
		c.Flip(flipped[:0], at, next)
		c.observed[at] = c.Graph.And(c.observed[next], c.Graph.Xor(flipped[0], c.good[next]))
	}
	return c.observed[net]
}

// Flip appends the value of each target when net is inverted. Targets must reach an output.
func (c *Circuit) Flip(values []logic.Lit, net netlist.Net, targets ...netlist.Net) []logic.Lit {
	return c.Force(values, []Forced{{net, c.good[net].Not()}}, targets...)
}

// Forced is a net that takes a given value in place of its gate's.
type Forced struct {
	Net   netlist.Net
	Value logic.Lit
}

// Force is like [Circuit.Flip] for any values on any nets. It builds only the gates between them and the targets.
func (c *Circuit) Force(values []logic.Lit, forced []Forced, targets ...netlist.Net) []logic.Lit {
	if len(targets) == 0 {
		return values
	}
	k := c.scratchCone()
	for _, f := range forced {
		k.marked, k.mark[f.Net], k.value[f.Net] = append(k.marked, f.Net), built, f.Value
	}
	c.markBetween(targets)
	for _, target := range targets {
		c.build(target)
		values = append(values, k.value[target])
	}
	for _, net := range k.marked {
		k.value[net] = c.good[net]
	}
	k.unmark(0)
	return values
}

// cone is scratch memory for a walk through the gates that some nets reach.
type cone struct {
	mark   []uint8     // By net; zero between walks.
	value  []logic.Lit // By net; the good value between walks.
	marked []netlist.Net
	stack  []netlist.Net
}

// The marks of Force.
const (
	stale = 1 + iota
	entered
	built
)

func (c *Circuit) scratchCone() *cone {
	if c.cone.mark == nil {
		c.once.Do(c.findRegions)
		c.cone.mark, c.cone.value = make([]uint8, len(c.good)), slices.Clone(c.good)
	}
	return &c.cone
}

// unmark keeps only the first so many marks.
func (k *cone) unmark(keep int) {
	for _, net := range k.marked[keep:] {
		k.mark[net] = 0
	}
	k.marked = k.marked[:keep]
}

// markBetween marks as stale at least the gates between the marked nets and the targets. Either side may
// have a small cone and the other a huge one, as a select line and the multiplexer of one flip-flop have.
func (c *Circuit) markBetween(targets []netlist.Net) {
	const smallCone = 128
	forced, last := len(c.cone.marked), slices.Max(targets)
	if c.markFanout(last, smallCone) {
		return
	}
	c.cone.unmark(forced)
	if c.markFanin(targets, smallCone) {
		return
	}
	c.cone.unmark(forced)
	c.markFanout(last, math.MaxInt)
}

// markFanout reports false if it gave up after so many gates.
func (c *Circuit) markFanout(last netlist.Net, most int) bool {
	k := &c.cone
	for i := 0; i < len(k.marked); i++ {
		for _, gate := range c.Netlist.Fanouts(k.marked[i]) {
			if gate > last {
				break
			}
			if len(k.marked) > most {
				return false
			}
			if k.mark[gate] == 0 && c.root[gate] != netlist.None {
				k.marked, k.mark[gate] = append(k.marked, gate), stale
			}
		}
	}
	return true
}

// markFanin is markFanout from the other end.
func (c *Circuit) markFanin(targets []netlist.Net, most int) bool {
	k := &c.cone
	first := max(slices.Min(k.marked), netlist.Net(c.Netlist.NumInputs()))
	for next, nets := len(k.marked), targets; ; next++ {
		if len(k.marked)+len(nets) > most {
			return false
		}
		for _, gate := range nets {
			if gate >= first && k.mark[gate] == 0 {
				k.marked, k.mark[gate] = append(k.marked, gate), stale
			}
		}
		if next == len(k.marked) {
			return true
		}
		nets = c.Netlist.Fanins(k.marked[next])
	}
}

func (c *Circuit) build(target netlist.Net) {
	k := &c.cone
	for k.stack = append(k.stack, target); len(k.stack) > 0; {
		gate := k.stack[len(k.stack)-1]
		if k.mark[gate] == stale {
			k.mark[gate] = entered
			for _, in := range c.Netlist.Fanins(gate) {
				if k.mark[in] == stale {
					k.stack = append(k.stack, in)
				}
			}
			continue
		}
		if k.mark[gate] == entered {
			k.mark[gate], k.value[gate] = built, c.Gate(gate, c.pins(gate, k.value))
		}
		k.stack = k.stack[:len(k.stack)-1]
	}
}

// Cut returns some nets that every path from net to an output meets, about so many gates on.
func (c *Circuit) Cut(net netlist.Net, gates int) []netlist.Net {
	c.once.Do(c.findRegions)
	var cut []netlist.Net
	pending := []netlist.Net{net} // In rising order, so that a gate is passed after all that it reads.
	for len(pending) > 0 {
		at := pending[0]
		pending = pending[1:]
		fanouts := c.Netlist.Fanouts(at)
		if c.isOutput[at] || len(fanouts) > gates {
			cut = append(cut, at)
			continue
		}
		for _, gate := range fanouts {
			if place, found := slices.BinarySearch(pending, gate); !found && c.root[gate] != netlist.None {
				pending, gates = slices.Insert(pending, place, gate), gates-1
			}
		}
	}
	return cut
}
