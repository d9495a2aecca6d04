package design

import "github.com/faultline-eda/faultline/netlist"

func (e *editor) multiplexerCell(x multiplexer) *multiplexerCell {
	c, known := e.multiplexers[x]
	if !known {
		c = e.Library.cellFor(x)
		e.multiplexers[x] = c
	}
	return c
}

// multiplexerArea is about that of what placeMultiplexer adds.
func (e *editor) multiplexerArea(x multiplexer) float64 {
	c, l := e.multiplexerCell(x), e.Library
	if c != nil {
		return c.area
	}
	return 3*l.areaOf(e.plainestGate(), 2) + l.inverterArea(x.invertsLow) + l.inverterArea(x.invertsHigh)
}

// plainestGate returns the gate of which three make a multiplexer.
func (e *editor) plainestGate() netlist.Kind {
	if !e.Library.has(netlist.Nand, 2) && e.Library.has(netlist.Nor, 2) {
		return netlist.Nor
	}
	return netlist.Nand
}

// placeMultiplexer drives a net with cells that pass low while sel is 0, and otherwise high.
func (e *editor) placeMultiplexer(at site, out Net, x multiplexer, sel, low, high Net) {
	c := e.multiplexerCell(x)
	if c == nil {
		kind := e.plainestGate()
		low = e.gate(at, kind, e.sharedInverse(at, sel, kind == netlist.Nand), e.inverse(at, low, x.invertsLow))
		high = e.gate(at, kind, e.sharedInverse(at, sel, kind == netlist.Nor), e.inverse(at, high, x.invertsHigh))
		e.place(at, out, kind, low, high)
		return
	}
	pins := make([]Net, len(c.wiring))
	for i, f := range c.wiring {
		switch f.signal {
		case lowSignal:
			pins[i] = e.inverse(at, low, f.inverted)
		case highSignal:
			pins[i] = e.inverse(at, high, f.inverted)
		default:
			pins[i] = e.sharedInverse(at, sel, f.inverted)
		}
	}
	if !c.inverted {
		e.addCell(at, c.cell, c.gate, out, pins)
		return
	}
	inner := e.innerNet(at, "mux")
	e.addCell(at, c.cell, c.gate, inner, pins)
	e.place(at, out, netlist.Not, inner)
}
