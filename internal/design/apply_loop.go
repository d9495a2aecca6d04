package design

import (
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/netlist"
)

// The two sides of a cut in a loop are two nets of the netlist, but one wire of the chip.

// CutsAfter returns the names of the nets at which loops were cut, as they are once a draft is applied.
func (c *Chip) CutsAfter(d *edit.Draft) (cuts []string) {
	freed := map[string]bool{}
	for i, o := range c.Netlist.Outputs() {
		freed[o.Name] = d.Outputs[i].Net != o.Net
	}
	for _, cell := range c.Netlist.Cells() {
		switch {
		case cell.Type != netlist.LoopType:
		case freed[cell.Name]:
			cuts = append(cuts, cell.Name+formerly)
		default:
			cuts = append(cuts, cell.Name)
		}
	}
	return cuts
}

// openLoops takes the wire of a cut from its gate, wherever something else is to drive it.
func (e *editor) openLoops() {
	for k, outputs := range e.cellOutputs() {
		if c := &e.Netlist.Cells()[k]; c.Type == netlist.LoopType && outputs[0].Net != c.Inputs[0].Net {
			e.openLoop(c.Inputs[0].Net)
		}
	}
}

func (e *editor) openLoop(gate edit.ID) {
	home, state := e.Homes[gate], e.d.Gates[gate].State
	if home.Frame < 0 || !e.isSourceGate(gate) {
		return
	}
	f := e.around(home.Frame)
	fresh := e.own(f).Net(e.d.Gates[gate].Name, true)
	switch m := e.Frames[home.Frame].Module; {
	case state != edit.Kept:
		wire, ok := e.nets[frameNet{f, ^gate}]
		if !ok {
			return
		}
		e.wires[gate], e.nets[frameNet{f, ^gate}] = wire, fresh
	case f == home.Frame:
		g := &e.own(f).Gates[home.Part]
		e.wires[gate], g.Out = g.Out, fresh
	default:
		port, bit := m.outputOf(m.Gates[home.Part].Out)
		if port == "" {
			return
		}
		pin := e.slot(home.Frame, port, bit)
		e.wires[gate], *pin = *pin, fresh
	}
	e.nets[frameNet{f, gate}], e.holders[gate] = fresh, f
}

// closeLoop drives the wire that was taken from a gate.
func (e *editor) closeLoop(gate, to edit.ID) {
	wire, ok := e.wires[gate]
	if !ok {
		e.fail(gate, "the loop through %q is cut at a net that no one cell drives", e.Netlist.NetName(gate))
		return
	}
	f, _ := e.frameOf(gate)
	source := e.reach(f, to)
	e.own(f).Gate(Place{}, wire, Alias, source)
}
