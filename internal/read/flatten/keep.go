package flatten

import (
	"math"
	"slices"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/netlist"
)

// pathOf returns the name of an instance with those that lead to it. It must be the one being filled.
func (e *expander) pathOf(f *frame) string {
	if f.name == "" {
		f.name = string(e.path[:f.prefix-1])
	}
	return f.name
}

// locate records that a net is driven by a part of a frame: a gate or, counting on after those, a flip-flop.
func (e *expander) locate(f *frame, net netlist.Net, part int) {
	if e.sources[net] != net {
		return
	}
	if f.Library || f.Model && f.Leaf {
		e.b.Site(net, netlist.Site{Instance: e.pathOf(f), CellPins: f.cellPins(part)})
		e.chip.Mapped = e.chip.Mapped || f.Library
	}
	if e.Keep {
		e.homes[net] = design.Home{Frame: f.index, Part: int32(part)}
	}
}

// keepFrame records a new frame, unless it is a cell with no logic.
func (e *expander) keepFrame(parent, f *frame) {
	if !e.Keep || f.Leaf && f.Opaque == "" && len(f.Gates)+len(f.Storage) == 0 {
		return
	}
	kept := design.Frame{Module: f.Module, Parent: -1, Nets: f.nets}
	if parent != nil {
		kept.Parent, kept.Instance, kept.Copy = parent.index, int32(parent.next), int32(parent.copy)
	}
	f.index, f.kept, e.chip.Frames = int32(len(e.chip.Frames)), true, append(e.chip.Frames, kept)
}

func (e *expander) keepCell(home design.Home) {
	if e.Keep {
		e.chip.Cells = append(e.chip.Cells, home)
	}
}

// renumber puts the nets of the finished netlist in place of the builder's.
func (e *expander) renumber() {
	if !e.Keep {
		return
	}
	chip, none := e.chip, design.Home{Frame: -1, Part: -1}
	for _, f := range chip.Frames {
		for local, net := range f.Nets {
			if net != netlist.None {
				f.Nets[local] = e.b.Final(net)
			}
		}
	}
	chip.Homes = slices.Repeat([]design.Home{none}, chip.Netlist.NumNets())
	for net, home := range e.homes {
		if final := e.b.Final(net); final != netlist.None {
			chip.Homes[final] = home
		}
	}
	for _, loop := range chip.Netlist.Cells()[len(chip.Cells):] {
		gate, seen := loop.Inputs[0].Net, loop.Outputs[0].Net
		if chip.Homes[seen].Frame >= 0 {
			chip.Homes[gate], chip.Homes[seen] = chip.Homes[seen], none
		}
		chip.Cells = append(chip.Cells, none)
	}
}

// cellPins names the lines of a part. A state is called after the pin that shows it, if one does.
func (p *plan) cellPins(part int) *netlist.CellPins {
	if p.parts == nil {
		p.parts = make([]*netlist.CellPins, len(p.Gates)+len(p.Storage))
	}
	if p.parts[part] != nil {
		return p.parts[part]
	}
	out, pins := p.Lines(part)
	for _, g := range p.Gates {
		if g.Kind == design.Alias && p.Nets(g.Pins)[0] == out {
			out = g.Out
		}
	}
	named := &netlist.CellPins{Cell: p.Name, Out: p.Names[out], Pins: make([]string, len(pins))}
	for i, pin := range pins {
		if pin >= 0 {
			named.Pins[i] = p.Names[pin]
		}
	}
	p.parts[part] = named
	return named
}

// describe fills in what the chip says beside its netlist.
func (e *expander) describe(plans []*plan) {
	e.warnOfFillers()
	if len(e.Cells) > 0 {
		e.chip.Area = new(0.0)
		for _, m := range e.Cells {
			*e.chip.Area += m.Area * float64(e.uses[m])
		}
		*e.chip.Area = math.Round(*e.chip.Area*1e6) / 1e6
	}
	if !e.Keep {
		return
	}
	e.chip.Design, e.chip.Top, e.chip.Library = e.Design, plans[0].Module, design.NewLibrary(e.Cells, e.uses)
	for _, p := range plans {
		for i, child := range p.children {
			p.Instances[i].Of = child.Module
			if len(child.Gates)+len(child.Storage)+len(child.Instances) > 0 || child.Opaque != "" && len(child.Ports) > 0 {
				e.respell(p, &p.Instances[i], child)
			}
		}
	}
}

// respell makes the connections of an instance ones that Verilog can say from their bits alone: a signed
// or unsized value gets the width of its port, and the bits of a bus that BLIF names one by one are gathered.
func (e *expander) respell(parent *plan, inst *design.Instance, child *plan) {
	var conns []design.Conn
	gathered, changed := map[*design.Port]design.Span{}, false
	for i, conn := range parent.Connections(inst) {
		to, err := e.findPin(child, &conn, i)
		bits := parent.Nets(conn.Bits)
		switch {
		case err != nil || len(bits) == 0:
		case conn.Pin != "" && conn.Pin != to.port.Name:
			span, seen := gathered[to.port]
			if !seen {
				span = parent.Span(parent.NewNets(inst.Name+"$open", len(to.port.Bits))...)
				gathered[to.port], conns = span, append(conns, design.Conn{Pin: to.port.Name, Bits: span})
			}
			parent.Nets(span)[to.first], changed = bits[0], true
			continue
		case conn.Unsized || conn.Signed && len(bits) < to.size:
			conn.Bits, changed = parent.Span(resized(bits, to.size, conn.Signed)...), true
		}
		conns = append(conns, conn)
	}
	if changed {
		parent.SetConnections(inst, conns)
	}
}
