package design

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/netlist"
)

// Apply returns the top module with the edits of a draft of the chip's netlist, which must have been kept. What
// is not edited keeps its cell, its name and its connections; a module that is edited in only some of its
// instances is copied; and in a mapped design, added gates are cells. The chip itself is not changed.
// A gate that can no longer share the pins of its cell, or whose line inside one is read, is built again beside it.
// Added flip-flops and latches go into the top module, and a scan multiplexer becomes a part of its flip-flop.
// It fails if an edit needs a state that no pin shows, a line that no pin leads to, a change to how a three-state
// bus is driven, or a gate or a state that the library cannot make. Time is in proportion to the chip and the ports added.
func (c *Chip) Apply(d *edit.Draft) (*Module, error) {
	d = d.Clone()
	e := newEditor(c, d)
	swaps := e.absorbScanMultiplexers()
	e.settleCells()
	e.checkHomes()
	if e.err != nil {
		return nil, e.err
	}
	e.freePorts()
	for id := range edit.ID(c.Netlist.NumNets()) {
		if d.Gates[id].State == edit.Dropped || d.Gates[id].State == edit.Replaced {
			e.remove(id)
		}
	}
	e.openLoops()
	storage := e.declareStorage()
	e.addPorts()
	for _, id := range d.Order() {
		if d.Gates[id].State == edit.Kept {
			e.rewire(id)
		} else {
			e.add(id)
		}
	}
	e.moveOutputs()
	e.moveClocks()
	for _, swap := range swaps {
		e.swapCell(swap)
	}
	for _, s := range storage {
		e.addStorage(s)
	}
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
	wires   map[edit.ID]Net  // By the gate at a cut in a loop: the wire that it no longer drives.
	err     error

	supplies map[*Module][]supplyPin // For the modules that have been searched.

	// What the library offers, once it has been asked; nil if nothing.
	multiplexers map[multiplexer]*multiplexerCell
	storage      map[storageNeed]*storageChoice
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
		wires: map[edit.ID]Net{}, supplies: map[*Module][]supplyPin{},
		multiplexers: map[multiplexer]*multiplexerCell{}, storage: map[storageNeed]*storageChoice{},
	}
	for _, home := range c.Homes {
		if home.Frame >= 0 {
			e.live[home.Frame]++
		}
	}
	e.openClockless()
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
	switch {
	case e.err != nil:
	case at == netlist.None || len(e.Homes) == 0:
		e.err = e.Design.Errorf(e.Top.At, format, args...)
	default:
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
	if len(e.Homes) > 0 {
		beside = max(e.Homes[e.anchor(id)].Frame, 0)
	}
	return e.around(beside), beside
}

// checkHomes refuses to edit the gates that stand for a way of connecting: a bus, its drivers, or a constant on a pin.
func (e *editor) checkHomes() {
	for id := edit.ID(e.Netlist.NumInputs()); int(id) < e.Netlist.NumNets(); id++ {
		home, state := e.Homes[id], e.d.Gates[id].State
		switch {
		case state == edit.Dropped || !e.isEdited(id):
		case home.Frame < 0:
			e.fail(id, "%q is a three-state bus or a constant, and has no gate to change", e.Netlist.NetName(id))
		case state == edit.Replaced && e.Frames[home.Frame].Module.Gates[home.Part].Kind == Driver:
			e.fail(id, "the three-state driver %q cannot be replaced", e.Netlist.NetName(id))
		}
	}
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
	out, hadNet := e.nets[frameNet{f, ^id}]
	if !hadNet {
		out = e.reach(f, id)
	}
	e.build(site{f, beside, id}, out)
	if g.State == edit.Replaced && !hadNet {
		cell := e.Frames[beside].Module
		e.steer(beside, cell.Gates[e.Homes[id].Part].Out, id, id)
	}
}

func (e *editor) join(f int32, out, source Net) {
	if out != source {
		e.own(f).Gate(Place{}, out, Alias, source)
	}
}

// finish ends the modules from the bottom up. One that has been emptied goes, since tools take it for a black box.
func (e *editor) finish() *Module {
	for f, m := range slices.Backward(e.copies) {
		if m == nil {
			continue
		}
		m.finish()
		switch {
		case f == 0:
		case m.isEmpty():
			e.instance(int32(f)).Of = nil
		case len(m.joined) > 0:
			e.connectAdded(int32(f))
		}
	}
	return e.copies[0].Module
}
