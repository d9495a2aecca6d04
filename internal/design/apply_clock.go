package design

import "github.com/faultline-eda/faultline/netlist"

// storageAt returns a flip-flop or latch of a module, as [Module.Lines] counts its parts.
func (m *Module) storageAt(part int32) *Storage { return &m.Storage[int(part)-len(m.Gates)] }

func (e *editor) isClockMoved(cell int) bool {
	return e.d.Clock(cell) != e.Netlist.Cells()[cell].Clock
}

// openClockless lets edits inside the cells that are given a clock and have no pin for it, such as Yosys's $_FF_.
func (e *editor) openClockless() {
	for k, home := range e.Cells {
		if home.Part < 0 || !e.isClockMoved(k) {
			continue
		}
		m := e.Frames[home.Frame].Module
		if !m.Library && m.storageAt(home.Part).Clock == netlist.None {
			e.opened[home.Frame] = true
		}
	}
}

func (e *editor) moveClocks() {
	for k, home := range e.Cells {
		if e.isClockMoved(k) {
			e.moveClock(&e.Netlist.Cells()[k], home, e.d.Clock(k))
		}
	}
}

func (e *editor) moveClock(c *netlist.Cell, home Home, to netlist.Net) {
	if home.Part < 0 {
		e.fail(netlist.None, "the black box %q has no clock to move", c.Name)
		return
	}
	m := e.Frames[home.Frame].Module
	if e.isCell(home.Frame) {
		e.steer(home.Frame, m.storageAt(home.Part).Clock, to, c.Outputs[0].Net)
		return
	}
	net := e.reach(home.Frame, to)
	e.own(home.Frame).Storage[int(home.Part)-len(m.Gates)].Clock = net
}
