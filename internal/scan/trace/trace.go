// Package trace finds the scan chains of a chip from its gates, whoever stitched them. It then says what
// each fault does to shifting, and turns the capture cycle into a combinational netlist.
package trace

import (
	"maps"
	"slices"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/scan/fold"
	"github.com/faultline-eda/faultline/netlist"
)

// Setup says how a chip is driven.
type Setup struct {
	// The inputs that are constant while shifting, and in a capture cycle. Resets may be left to [Trace].
	Shift, Capture map[netlist.Net]bool
	// Outs are the outputs at which chains end. If it is nil they are looked for, among those that
	// are reached through a cell that shifts only under the levels of Shift.
	Outs []int
	// Faultless marks the nets whose faults will not be asked about, and may be nil.
	Faultless []bool
	// Blind is whether only the chains are compared, and no other output.
	Blind bool
	// AnyPulses is whether a capture cycle may leave even a lone clock low.
	AnyPulses bool
}

// Chip is a design with its chains.
type Chip struct {
	Netlist    *netlist.Netlist
	Setup      // With the resets held in Shift.
	Chains     []Chain
	Clocks     []netlist.Net // The ports that clock the chains.
	Violations []Violation   // What stays unknown, or depends on timing.

	shift, capture *fold.Circuit
	places         map[int]place // By cell.
}

// Chain is one scan chain.
type Chain struct {
	In       netlist.Net
	Out      int // Among the outputs.
	Inverted bool
	Cells    []Cell
}

// Cell is a flip-flop of a chain.
type Cell struct {
	Index    int // Among the netlist's cells.
	Clock    netlist.Net
	Falling  bool
	Inverted bool // Whether it stores the complement of what the chain's input took.
}

// place is where a flip-flop is, or the one that a lock-up latch leads to. The output is after the last.
type place struct{ chain, position int }

// Trace finds the chains. It fails if one cannot shift, with the cell at fault.
func Trace(n *netlist.Netlist, setup Setup) (*Chip, error) {
	c := &Chip{Netlist: n, Setup: setup, places: map[int]place{}}
	c.Shift = map[netlist.Net]bool{}
	maps.Copy(c.Shift, setup.Shift)
	c.shift, c.capture = fold.New(n, c.Shift), fold.New(n, c.Capture)
	outs := setup.Outs
	if outs == nil {
		outs = c.findEnds()
	}
	paths := make([][]int, len(outs))
	for i, out := range outs {
		paths[i] = c.pathTo(out)
		c.holdResets(paths[i])
	}
	c.shift = fold.New(n, c.Shift)
	for i, out := range outs {
		err := c.addChain(out, paths[i])
		if err != nil {
			return nil, err
		}
	}
	return c, c.checkClocks()
}

// before returns what a cell takes while shifting: a port, or another flip-flop or latch. Both are -1 if it is neither.
func (c *Chip) before(cell int) (port netlist.Net, previous int) {
	return c.source(c.shift.Behaviour(cell).Next)
}

func (c *Chip) source(v fold.Value) (port netlist.Net, cell int) {
	cell = c.shift.Owner(v)
	if cell >= 0 && c.Netlist.Cells()[cell].Kind == netlist.BlackBox {
		cell = -1
	}
	return c.shift.Port(v), cell
}

// reach is a path back from a cell to a port.
type reach struct {
	port             netlist.Net // None if there is no such path.
	scanCells, cells int
}

// findEnds gives each port the output that the most scan cells lead to, and then the fewest others.
func (c *Chip) findEnds() (outs []int) {
	reaches, best, ends := map[int]reach{}, map[netlist.Net]reach{}, map[netlist.Net]int{}
	for out, label := range c.Netlist.Outputs()[:edit.PrimaryOutputs(c.Netlist)] {
		_, last := c.source(c.shift.Value(label.Net))
		r := c.reachOf(last, reaches)
		if rival := best[r.port]; r.port != netlist.None && (r.scanCells > rival.scanCells || r.scanCells == rival.scanCells && r.cells < rival.cells) {
			best[r.port], ends[r.port] = r, out
		}
	}
	for _, port := range slices.Sorted(maps.Keys(ends)) {
		outs = append(outs, ends[port])
	}
	return outs
}

func (c *Chip) reachOf(cell int, known map[int]reach) reach {
	var path []int
	r := reach{port: netlist.None}
	for cell >= 0 {
		if earlier, ok := known[cell]; ok {
			r = earlier
			break
		}
		known[cell], path = reach{port: netlist.None}, append(path, cell) // So a ring leads nowhere.
		r.port, cell = c.before(cell)
	}
	for _, cell := range slices.Backward(path) {
		r.cells++
		if c.isScanCell(cell) {
			r.scanCells++
		}
		known[cell] = r
	}
	return r
}

func (c *Chip) isScanCell(cell int) bool {
	return c.Netlist.Cells()[cell].Kind == netlist.FlipFlop && c.shift.Behaviour(cell).Next != c.capture.Behaviour(cell).Next
}

// pathTo returns the flip-flops and latches that lead to an output, the farthest first.
func (c *Chip) pathTo(out int) (path []int) {
	_, cell := c.source(c.shift.Value(c.Netlist.Outputs()[out].Net))
	for ; cell >= 0 && len(path) <= len(c.Netlist.Cells()); _, cell = c.before(cell) {
		path = append(path, cell)
	}
	slices.Reverse(path)
	return path
}

// holdResets keeps off, while shifting, the ports that set or reset some cells.
func (c *Chip) holdResets(cells []int) {
	for _, k := range cells {
		cell := &c.Netlist.Cells()[k]
		for _, r := range cell.Rules {
			asserted := c.shift.Asserted(cell, r)
			port := c.shift.Port(asserted)
			if _, held := c.Shift[port]; r.Async && port != netlist.None && !held {
				c.Shift[port] = asserted.Inverted()
			}
		}
	}
}
