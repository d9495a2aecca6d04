package trace

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/scan/fold"
	"github.com/faultline-eda/faultline/netlist"
)

// mostClocks is what the bits of a word can tell apart.
const mostClocks = 64

// When data moves, in halves of a cycle from its rising edge.
const (
	beforeRise = iota - 1
	atRise
	atFall
	nextRise
)

// addChain checks that the cells on a path shift by one place in each cycle.
func (c *Chip) addChain(out int, path []int) error {
	label := c.Netlist.Outputs()[out]
	chain := Chain{In: netlist.None, Out: out}
	if len(path) > 0 {
		chain.In, _ = c.before(path[0])
	}
	if chain.In == netlist.None {
		return netlist.Errorf(c.Netlist.Position(label.Net), "no scan chain leads from an input to the output %q", label.Name)
	}
	arrival, lockedUp := beforeRise, false
	for _, k := range path {
		b := c.shift.Behaviour(k)
		isLatch := c.Netlist.Cells()[k].Kind == netlist.Latch
		err := c.checkCell(k, b, isLatch)
		if err != nil {
			return err
		}
		c.places[k] = place{len(c.Chains), len(chain.Cells)}
		chain.Inverted = chain.Inverted != b.Next.Inverted()
		edge := atRise
		if b.Clock.Inverted() {
			edge = atFall
		}
		switch {
		case isLatch && b.Clock == fold.One:
		case isLatch && edge < arrival:
			arrival = max(arrival, nextRise+edge)
		case isLatch:
			arrival, lockedUp = edge, edge > arrival
		case len(chain.Cells) > 0 && edge > arrival:
			return c.cannotShift(k, "takes its data in the cycle in which the cell before it does").WithHint("put falling-edge cells first in their chain")
		case arrival >= nextRise+edge || len(chain.Cells) == 0 && edge <= arrival:
			return c.cannotShift(k, "gets its data a cycle late, through a latch").WithHint("a lock-up latch must be open while the cell before it holds")
		default:
			cell := Cell{Index: k, Clock: b.Clock.Net(), Falling: edge == atFall, Inverted: chain.Inverted}
			c.noteCrossing(chain.Cells, cell, lockedUp || edge < arrival)
			chain.Cells, arrival, lockedUp = append(chain.Cells, cell), edge, false
		}
	}
	if arrival >= nextRise || len(chain.Cells) == 0 {
		return c.cannotShift(path[len(path)-1], "is a latch that delays the end of its chain").WithHint("end the chain at a flip-flop")
	}
	chain.Inverted = chain.Inverted != c.shift.Value(label.Net).Inverted()
	c.Chains = append(c.Chains, chain)
	return nil
}

func (c *Chip) checkCell(k int, b fold.Behaviour, isLatch bool) error {
	const hold = "if a test-mode input mends that, set it with --hold; or give \"faultline scan\" the design before it was stitched"
	_, seen := c.places[k]
	switch port := c.shift.Port(b.Clock); {
	case seen:
		return c.cannotShift(k, "is in two chains")
	case b.Forced != fold.Free:
		return c.cannotShift(k, "has a set or reset that no input holds off").WithHint(hold)
	case isLatch && b.Clock == fold.One:
	case port == netlist.None:
		return c.cannotShift(k, "has a clock that does not come straight from a port while shifting").WithHint(hold)
	case !slices.Contains(c.Clocks, port):
		c.Clocks = append(c.Clocks, port)
	}
	return nil
}

func (c *Chip) cannotShift(k int, why string) *netlist.Error {
	cell := &c.Netlist.Cells()[k]
	return netlist.Errorf(c.Netlist.Position(cell.Outputs[0].Net), "the scan chain cannot shift: %q %s", CellName(c.Netlist, k), why)
}

func (c *Chip) noteCrossing(before []Cell, cell Cell, isSafe bool) {
	if len(before) > 0 && before[len(before)-1].Clock != cell.Clock && !isSafe {
		c.Violations = append(c.Violations, AtCell(c.Netlist, cell.Index, Clocks,
			"its chain changes clocks here with no lock-up latch, so the clocks must rise together"))
	}
}

func (c *Chip) checkClocks() error {
	slices.Sort(c.Clocks)
	if len(c.Clocks) > mostClocks {
		return netlist.Limitf(netlist.Position{}, "the chains have %d clocks, past the limit of %d", len(c.Clocks), mostClocks)
	}
	for _, chain := range c.Chains {
		if slices.Contains(c.Clocks, chain.In) {
			return c.cannotShift(chain.Cells[0].Index, "takes its data from a clock")
		}
	}
	return nil
}

// Shifts returns the length of the longest chain.
func (c *Chip) Shifts() (longest int) {
	for _, chain := range c.Chains {
		longest = max(longest, len(chain.Cells))
	}
	return longest
}
