package design

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/netlist"
)

// A draft edits one gate at a time, but the gates of a cell share its pins. The code here finds those that can
// no longer be a part of their cells, and has them built outside.

// cellEdit is what a draft asks of one cell.
type cellEdit struct {
	*Module
	gates   []edit.ID       // Each after those that it reads.
	loads   []load          // What its flip-flops and latches are to read.
	carries map[Net]edit.ID // What each input is to carry: None if it is spent on steering a line inside.
}

type load struct {
	line    Net
	was, to edit.ID
}

// settleCells makes the draft one in which the parts that stay in a cell agree on its pins.
func (e *editor) settleCells() {
	cells := make([]*cellEdit, len(e.Frames))
	at := func(f int32) *cellEdit {
		if cells[f] == nil {
			cells[f] = &cellEdit{Module: e.Frames[f].Module}
		}
		return cells[f]
	}
	shared := func(home Home) bool { return home.Part >= 0 && e.isCell(home.Frame) && e.live[home.Frame] > 1 }
	for id, home := range e.Homes {
		if e.isSourceGate(edit.ID(id)) && shared(home) {
			at(home.Frame).gates = append(at(home.Frame).gates, edit.ID(id))
		}
	}
	for k, outputs := range e.cellOutputs() {
		home, c := e.Cells[k], &e.Netlist.Cells()[k]
		if !shared(home) {
			continue
		}
		cell := at(home.Frame)
		_, lines := cell.Lines(int(home.Part))
		for pin, o := range outputs {
			cell.loads = append(cell.loads, load{lines[pin], c.Inputs[pin].Net, o.Net})
		}
		if e.d.Clock(k) != netlist.None {
			cell.loads = append(cell.loads, load{cell.storageAt(home.Part).Clock, c.Clock, e.d.Clock(k)})
		}
	}
	for _, c := range cells {
		if c != nil && (slices.ContainsFunc(c.gates, e.isEdited) || slices.ContainsFunc(c.loads, func(l load) bool { return l.was != l.to })) {
			e.settle(c)
		}
	}
}

func (e *editor) isEdited(id edit.ID) bool {
	return e.d.Gates[id].State != edit.Kept || !slices.Equal(e.d.Gates[id].Pins, e.Netlist.Fanins(id))
}

// settle gives flip-flops the first claim on a cell's inputs, then the gates that feed them, and last the outputs.
func (e *editor) settle(c *cellEdit) {
	c.carries = map[Net]edit.ID{}
	e.evictReaders(c)
	for _, l := range c.loads {
		switch {
		case c.isInput(l.line) && !c.claim(l.line, l.to):
			e.fail(l.was, "pin %s of cell %q would have to carry two signals", c.Names[c.through(l.line)], c.Name)
		case !c.isInput(l.line) && (l.to != l.was || e.d.Gates[l.was].State == edit.Replaced):
			c.spend(l.line)
		}
	}
	for _, atPin := range []bool{false, true} {
		for _, id := range c.gates {
			out, lines := c.Lines(int(e.Homes[id].Part))
			port, _ := c.outputOf(out)
			if atPin == (port != "") && e.d.Gates[id].State == edit.Kept && !c.claimAll(lines, e.d.Gates[id].Pins) && atPin {
				e.d.Rebuild(id)
			}
		}
	}
	e.evictReaders(c)
}

// evictReaders takes out the gates that read a line inside the cell, and would no longer find on it what they want.
func (e *editor) evictReaders(c *cellEdit) {
	for _, id := range c.gates {
		_, lines := c.Lines(int(e.Homes[id].Part))
		for pin, was := range e.Netlist.Fanins(id) {
			g := e.d.Gates[id]
			if g.State == edit.Kept && lines[pin] >= 0 && !c.isInput(lines[pin]) && (g.Pins[pin] != was || e.d.Gates[was].State != edit.Kept) {
				e.d.Rebuild(id)
			}
		}
	}
}

func (c *cellEdit) isInput(line Net) bool {
	line = c.through(line)
	return slices.ContainsFunc(c.Ports, func(p Port) bool { return p.Dir != Out && slices.Contains(p.Bits, line) })
}

func (c *cellEdit) claim(input Net, id edit.ID) bool { return c.claimAll([]Net{input}, []edit.ID{id}) }

// claimAll has the inputs among some lines carry what a gate wants on them, unless one is to carry something else.
func (c *cellEdit) claimAll(lines []Net, ids []edit.ID) bool {
	for i, line := range lines {
		carried, claimed := c.carries[c.through(line)]
		if claimed && carried != ids[i] {
			return false
		}
	}
	for i, line := range lines {
		if c.isInput(line) {
			c.carries[c.through(line)] = ids[i]
		}
	}
	return true
}

// spend records that a line is steered, which takes all the inputs that feed it.
func (c *cellEdit) spend(line Net) {
	sources, _ := c.probe(line)
	for _, source := range sources {
		if c.isInput(source) {
			c.carries[source] = netlist.None
		}
	}
	c.carries[c.through(line)] = netlist.None
}
