package edit

import (
	"slices"

	"github.com/faultline-eda/faultline/netlist"
)

// Multiplexer is the cover of a gate whose first pin chooses its second at 0, and its third at 1.
var Multiplexer = &netlist.Cover{Rows: []string{"01-", "1-1"}}

// invertingScan is a [Multiplexer] that inverts its third pin.
var invertingScan = &netlist.Cover{Rows: []string{"01-", "1-0"}}

// MoveClock puts another net on the clock pin of one of the source's cells.
func (d *Draft) MoveClock(cell int, to ID) {
	if d.clocks == nil {
		d.clocks = map[int]ID{}
	}
	d.clocks[cell] = to
}

// Clock returns the net on the clock pin of one of the source's cells, or None.
func (d *Draft) Clock(cell int) ID {
	if moved, ok := d.clocks[cell]; ok {
		return moved
	}
	return d.Source.Cells()[cell].Clock
}

// AddStorage adds a flip-flop or latch with no set or reset, and returns its state. It holds that until [Draft.Store] is called.
func (d *Draft) AddStorage(name string, kind netlist.CellKind, clock ID, clockLow bool) ID {
	state := d.Add(netlist.None, name, netlist.Input)
	d.AddBox(netlist.Cell{
		Kind: kind, Clock: clock, ClockLow: clockLow, Rules: []netlist.Rule{{When: netlist.Always, Do: netlist.Load}},
		Inputs: []netlist.Pin{{Name: "D", Net: state}}, Outputs: []netlist.Pin{{Name: "Q", Net: state}},
	})
	return state
}

// Store puts a net on the data pin of an added flip-flop or latch.
func (d *Draft) Store(state, from ID) {
	at, _ := slices.BinarySearchFunc(d.boxes, state, func(c netlist.Cell, id ID) int { return int(c.Outputs[0].Net - id) })
	d.boxes[at].Inputs = []netlist.Pin{{Name: "D", Net: from}}
}

// AddedCells returns the added flip-flops, latches and black boxes, whose nets are IDs.
func (d *Draft) AddedCells() []netlist.Cell { return d.boxes }

// AddScanMultiplexer adds a gate that only the data pin of one flip-flop may read. In a mapped design, the two
// become the scan version of that cell. It passes data while enable is 0, and otherwise in or its complement.
func (d *Draft) AddScanMultiplexer(state ID, name string, enable, data, in ID, inverted bool) ID {
	cover := Multiplexer
	if inverted {
		cover = invertingScan
	}
	id := d.AddCover(state, name, cover, enable, data, in)
	d.Gates[id].InCell = true
	return id
}
