package design

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/netlist"
)

// Apply returns the top module with the edits of a draft of the chip's netlist, which must have been kept. What
// is not edited keeps its cell, its name and its connections; a module that is edited in only some of its
// instances is copied; and in a mapped design, added gates are cells. The chip itself is not changed.
// It fails if an edit needs a line inside a cell that no pin leads to, or a gate that the library cannot make.
func (c *Chip) Apply(d *edit.Draft) (*Module, error) {
	e := newEditor(c, d)
	e.freePorts()
	for id := range edit.ID(c.Netlist.NumNets()) {
		if d.Gates[id].State == edit.Dropped || d.Gates[id].State == edit.Replaced {
			e.remove(id)
		}
	}
	e.addPorts()
	for _, id := range d.Order() {
		if d.Gates[id].State == edit.Kept {
			e.rewire(id)
		} else {
			e.add(id)
		}
	}
	e.moveOutputs()
	return e.finish(), e.err
}

// editor applies a draft. After an error it carries on, and keeps the first.
type editor struct {
	*Chip
	d       *edit.Draft
	copies  []*workingCopy   // By frame; nil until it is changed.
	opened  []bool           // By frame: whether it is a cell that is treated as a module.
	live    []int            // By frame: how many of its parts are still needed.
	holders []int32          // By ID: a module's frame that has a net for it, or -1.
	nets    map[frameNet]Net // What carries an ID in a frame. Under its complement: what its removed gate drove.
	indexed []bool           // By frame: whether nets has its own.
	ports   []Net            // The bits of the top's outputs, in order.
	err     error
}

type frameNet struct {
	frame int32
	id    edit.ID
}

func newEditor(c *Chip, d *edit.Draft) *editor {
	frames := len(c.Frames)
	e := &editor{
		Chip: c, d: d, copies: make([]*workingCopy, frames), opened: make([]bool, frames), live: make([]int, frames),
		holders: slices.Repeat([]int32{-1}, len(d.Gates)), nets: map[frameNet]Net{}, indexed: make([]bool, frames),
	}
	for _, home := range c.Homes {
		if home.Frame >= 0 {
			e.live[home.Frame]++
		}
	}
	e.findHolders()
	if !c.Mapped && e.openCells() {
		e.findHolders()
	}
	return e
}

func (e *editor) findHolders() {
	for f := range int32(len(e.Frames)) {
		for _, id := range e.Frames[f].Nets {
			if id != netlist.None && !e.isCell(f) && e.holders[id] < 0 {
				e.holders[id] = f
			}
		}
	}
}

// openCells lets edits inside the cell models that need them. A library's cells are never opened.
func (e *editor) openCells() (some bool) {
	open := func(id edit.ID) {
		if home := e.Homes[id]; home.Frame >= 0 && e.isCell(home.Frame) && e.live[home.Frame] > 1 {
			e.opened[home.Frame], some = true, true
		}
	}
	for id, g := range e.d.Gates {
		if g.State == edit.Replaced || g.State == edit.Kept && !slices.Equal(g.Pins, e.Netlist.Fanins(edit.ID(id))) {
			open(edit.ID(id))
		}
		for _, pin := range g.Pins {
			if g.State == edit.Added && e.isSourceGate(pin) && e.holders[pin] < 0 {
				open(pin)
			}
		}
	}
	return some
}

func (e *editor) isSourceGate(id edit.ID) bool {
	return int(id) >= e.Netlist.NumInputs() && int(id) < e.Netlist.NumNets()
}

func (e *editor) isCell(f int32) bool {
	m := e.Frames[f].Module
	return f > 0 && (m.Leaf || m.Opaque != "") && !e.opened[f]
}

// around returns a frame if it is a module's, and otherwise its parent.
func (e *editor) around(f int32) int32 {
	if e.isCell(f) {
		return e.Frames[f].Parent
	}
	return f
}

func (e *editor) fail(at edit.ID, format string, args ...any) {
	if e.err == nil {
		e.err = netlist.Errorf(e.Netlist.Position(e.anchor(at)), format, args...)
	}
}

// anchor returns the source's net that a gate is, or serves. For one that serves none it is net 0.
func (e *editor) anchor(id edit.ID) edit.ID {
	for int(id) >= e.Netlist.NumNets() {
		id = max(e.d.Gates[id].Before, 0)
	}
	return id
}

// frameOf returns the module's frame that a new gate goes into, and the frame of the gate that it serves.
func (e *editor) frameOf(id edit.ID) (f, beside int32) {
	if anchor := e.anchor(id); e.isSourceGate(anchor) {
		beside = max(e.Homes[anchor].Frame, 0)
	}
	return e.around(beside), beside
}

// freePorts gives whatever was on an output bit that is to show something else a new net in its place.
func (e *editor) freePorts() {
	top, moved := e.own(0), map[Net]Net{}
	e.index(0)
	for _, p := range top.Ports {
		for _, bit := range p.Bits {
			output := len(e.ports)
			if !e.isOutput(p, bit) {
				continue
			}
			e.ports = append(e.ports, bit)
			if was := e.Netlist.Outputs()[output].Net; e.d.Outputs[output].Net != was {
				moved[bit] = top.Net(top.Names[bit]+"$was", true)
				if e.nets[frameNet{0, was}] == bit {
					e.nets[frameNet{0, was}] = moved[bit]
				}
			}
		}
	}
	top.rename(moved)
}

// isOutput reports whether a bit of a top port is an output of the netlist, as one of an inout is if the design drives it.
func (e *editor) isOutput(p Port, bit Net) bool {
	if p.Dir != InOut {
		return p.Dir == Out
	}
	names := []string{p.Name, e.Top.Names[bit]}
	return slices.ContainsFunc(e.Netlist.Ports(), func(own netlist.Port) bool { return own.Output && slices.Contains(names, own.Name) })
}

// remove takes a source's gate out. If it is replaced, the new one gets its net.
func (e *editor) remove(id edit.ID) {
	home := e.Homes[id]
	if home.Frame < 0 {
		return
	}
	if !e.isCell(home.Frame) {
		m := e.own(home.Frame)
		m.removed[home.Part] = true
		e.index(home.Frame)
		e.nets[frameNet{home.Frame, ^id}] = m.Gates[home.Part].Out
		return
	}
	cell, parent := e.Frames[home.Frame].Module, e.Frames[home.Frame].Parent
	if port, bit := cell.outputOf(cell.Gates[home.Part].Out); port != "" {
		e.nets[frameNet{parent, ^id}] = e.disconnect(home.Frame, port, bit)
	}
	e.live[home.Frame]--
	if e.live[home.Frame] == 0 {
		e.instance(home.Frame).Of = nil
	}
}

// addPorts adds the new ports, and lets a new gate that an output shows drive it directly.
func (e *editor) addPorts() {
	top := e.own(0)
	for _, id := range e.d.Inputs {
		net := top.Net(e.d.Gates[id].Name, false)
		top.Scalar(top.At, In, net)
		e.nets[frameNet{0, id}], e.holders[id] = net, 0
	}
	own, primary := len(e.Netlist.Outputs()), len(e.ports)
	for _, o := range e.d.Outputs[own:] {
		e.ports = append(e.ports, top.Net(o.Name, false))
		top.Scalar(top.At, Out, e.ports[len(e.ports)-1])
	}
	for i, o := range slices.Concat(e.d.Outputs[:primary], e.d.Outputs[own:]) {
		if f, _ := e.frameOf(o.Net); f == 0 && e.d.Gates[o.Net].State == edit.Added && e.holders[o.Net] < 0 {
			e.nets[frameNet{0, o.Net}], e.holders[o.Net] = e.ports[i], 0
		}
	}
}

// rewire connects the pins that a gate of the source now has on other nets.
func (e *editor) rewire(id edit.ID) {
	home := e.Homes[id]
	for pin, to := range e.d.Gates[id].Pins {
		switch {
		case to == e.Netlist.Fanins(id)[pin]:
		case e.isCell(home.Frame):
			_, pins := e.Frames[home.Frame].Module.Lines(int(home.Part))
			e.steer(home.Frame, pins[pin], to, id)
		default:
			net, m := e.reach(home.Frame, to), e.own(home.Frame)
			m.Nets(m.Gates[home.Part].Pins)[pin] = net
		}
	}
}

// add makes a new gate, or one that replaces the source's.
func (e *editor) add(id edit.ID) {
	g := e.d.Gates[id]
	f, beside := e.frameOf(id)
	pins := make([]Net, len(g.Pins))
	for i, pin := range g.Pins {
		pins[i] = e.reach(f, pin)
	}
	out, hadNet := e.nets[frameNet{f, ^id}]
	if !hadNet {
		out = e.reach(f, id)
	}
	e.place(site{f, beside, id}, out, g.Kind, pins...)
	if g.State == edit.Replaced && !hadNet {
		cell := e.Frames[beside].Module
		e.steer(beside, cell.Gates[e.Homes[id].Part].Out, id, id)
	}
}

// moveOutputs connects the ports, and the inputs of flip-flops and black boxes, that now show other nets.
func (e *editor) moveOutputs() {
	own := e.Netlist.Outputs()
	output := len(e.ports) - (len(e.d.Outputs) - len(own))
	for i, o := range slices.Concat(e.d.Outputs[:output], e.d.Outputs[len(own):]) {
		if i >= output || o.Net != own[i].Net {
			e.join(0, e.ports[i], e.reach(0, o.Net))
		}
	}
	for k, c := range e.Netlist.Cells() {
		for pin := range c.Inputs {
			if to := e.d.Outputs[output].Net; to != own[output].Net {
				e.moveInput(&c, e.Cells[k], pin, to)
			}
			output++
		}
	}
}

func (e *editor) join(f int32, out, source Net) {
	if out != source {
		e.own(f).Gate(Place{}, out, Alias, source)
	}
}

func (e *editor) moveInput(c *netlist.Cell, home Home, pin int, to edit.ID) {
	switch {
	case c.Type == netlist.LoopType:
		e.closeLoop(c.Inputs[0].Net, to)
	case home.Part < 0:
		net := e.reach(e.Frames[home.Frame].Parent, to)
		*e.slot(home.Frame, home.Inputs[pin].Port, home.Inputs[pin].Bit) = net
	case e.isCell(home.Frame):
		_, pins := e.Frames[home.Frame].Module.Lines(int(home.Part))
		e.steer(home.Frame, pins[pin], to, c.Outputs[0].Net)
	default:
		net, m := e.reach(home.Frame, to), e.own(home.Frame)
		branches := m.Storage[int(home.Part)-len(e.Frames[home.Frame].Module.Gates)].Branches
		for i, r := range c.Rules {
			if r.When == pin {
				branches[i].When = net
			}
			if r.Do == netlist.Load && r.From == pin {
				branches[i].From = net
			}
		}
	}
}

// closeLoop drives the net of a dropped gate at which a loop was cut.
func (e *editor) closeLoop(gate, to edit.ID) {
	if e.d.Gates[gate].State != edit.Dropped {
		return
	}
	f, _ := e.frameOf(gate)
	if out, ok := e.nets[frameNet{f, ^gate}]; ok {
		e.join(f, out, e.reach(f, to))
	} else {
		e.fail(gate, "the loop through %q is cut at a net that no one cell drives", e.Netlist.NetName(gate))
	}
}

func (e *editor) finish() *Module {
	for _, m := range e.copies {
		if m != nil {
			m.finish()
		}
	}
	return e.copies[0].Module
}
