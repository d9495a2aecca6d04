package design

import (
	"cmp"
	"slices"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/netlist"
)

// site is where a new gate goes.
type site struct {
	frame, beside int32   // The module's frame, and that of a neighbour.
	id            edit.ID // What it is a part of.
}

// build drives a net with a gate of the draft.
func (e *editor) build(at site, out Net) {
	g := e.d.Gates[at.id]
	pins := make([]Net, len(g.Pins))
	for i, pin := range g.Pins {
		pins[i] = e.reach(at.frame, pin)
	}
	if g.Kind != netlist.Sum {
		e.place(at, out, g.Kind, pins...)
		return
	}
	// A gate of the source that is built again keeps its form, and so its faults.
	if e.Mapped && g.State == edit.Added {
		x, pinOf, ok := asMultiplexer(g.Cover, len(pins))
		if ok {
			e.placeMultiplexer(at, out, x, pins[pinOf[selectSignal]], pins[pinOf[lowSignal]], pins[pinOf[highSignal]])
			return
		}
	}
	e.placeCover(at, out, g.Cover, pins)
}

// placeCover is like place for a cover, which it spells out if no cell computes it.
func (e *editor) placeCover(at site, out Net, cover *netlist.Cover, pins []Net) {
	if !e.Mapped {
		e.own(at.frame).Cover(Place{}, out, cover, pins...)
		return
	}
	cell, gate := e.Library.smallestWith(len(pins), func(point uint) bool { return Holds(cover, point) })
	if cell != nil {
		e.addCell(at, cell, gate, out, pins)
		return
	}
	var terms []Net
	inverses := map[Net]Net{}
	for _, row := range cover.Rows {
		var literals []Net
		for i, pin := range pins {
			if _, made := inverses[pin]; row[i] == '0' && !made {
				inverses[pin] = e.gate(at, netlist.Not, pin)
			}
			switch row[i] {
			case '0':
				literals = append(literals, inverses[pin])
			case '1':
				literals = append(literals, pin)
			}
		}
		if len(literals) != 1 {
			literals = []Net{e.gate(at, netlist.And, literals...)}
		}
		terms = append(terms, literals[0])
	}
	if cover.OffSet {
		e.place(at, out, netlist.Nor, terms...)
	} else {
		e.place(at, out, netlist.Or, terms...)
	}
}

// place drives a net with a primitive gate: as it is or, in a mapped design, in cells.
func (e *editor) place(at site, out Net, kind netlist.Kind, pins ...Net) {
	switch {
	case len(pins) == 1:
		kind = map[bool]netlist.Kind{true: netlist.Buf, false: netlist.Not}[PrimitiveHolds(kind, 1, 1)]
	case len(pins) == 0 && kind > netlist.Const1:
		kind = map[bool]netlist.Kind{true: netlist.Const1, false: netlist.Const0}[PrimitiveHolds(kind, 0, 0)]
	}
	cell, gate := e.Library.Smallest(kind, len(pins))
	switch {
	case e.Mapped && cell != nil:
		e.addCell(at, cell, gate, out, pins)
	case len(pins) == 0:
		e.join(at.frame, out, Zero-Net(kind-netlist.Const0))
	case !e.Mapped:
		e.own(at.frame).Gate(Place{}, out, kind, pins...)
	default:
		e.compose(at, out, kind, pins)
	}
}

// innerNet adds a net between the cells that one gate or state is made of.
func (e *editor) innerNet(at site, role string) Net {
	return e.own(at.frame).Net(cmp.Or(e.d.Gates[at.id].Name, "net")+"$"+role, true)
}

func (e *editor) gate(at site, kind netlist.Kind, pins ...Net) Net {
	out := e.innerNet(at, kind.String())
	e.place(at, out, kind, pins...)
	return out
}

func (e *editor) inverse(at site, net Net, inverted bool) Net {
	if inverted {
		return e.gate(at, netlist.Not, net)
	}
	return net
}

// sharedInverse is inverse with one inverter for all in a module that ask.
func (e *editor) sharedInverse(at site, net Net, inverted bool) Net {
	if !inverted {
		return net
	}
	m := e.own(at.frame)
	if _, ok := m.inverses[net]; !ok {
		m.inverses[net] = e.gate(at, netlist.Not, net)
	}
	return m.inverses[net]
}

// tie returns a constant. In a mapped design, each module gets one tie cell for each value.
func (e *editor) tie(at site, one bool) Net {
	kind, m := constantKind(one), e.own(at.frame)
	if _, ok := m.ties[kind]; !ok {
		m.ties[kind] = e.gate(at, kind)
	}
	return m.ties[kind]
}

// complement gives the kind whose output is the inverse, and dual the one that does the same on inverted pins.
var (
	complement = [...]netlist.Kind{
		netlist.Buf: netlist.Not, netlist.Not: netlist.Buf, netlist.And: netlist.Nand, netlist.Nand: netlist.And,
		netlist.Or: netlist.Nor, netlist.Nor: netlist.Or, netlist.Xor: netlist.Xnor, netlist.Xnor: netlist.Xor,
	}
	dual = [netlist.Sum]netlist.Kind{netlist.And: netlist.Nor, netlist.Nand: netlist.Or, netlist.Or: netlist.Nand, netlist.Nor: netlist.And}
)

func (l *Library) has(kind netlist.Kind, pins int) bool {
	cell, _ := l.Smallest(kind, pins)
	return cell != nil
}

// Widest returns the most pins up to which every AND and OR gate is one cell, and maybe inverters. It is at least 2.
func (l *Library) Widest() int {
	pins := 2
	for slices.ContainsFunc([]netlist.Kind{netlist.And, netlist.Nand, netlist.Or, netlist.Nor}, func(kind netlist.Kind) bool { return l.has(kind, pins+1) }) {
		pins++
	}
	return pins
}

// compose makes a gate that the library lacks from others. Inverters of its own add no fault that differs from the gate's.
func (e *editor) compose(at site, out Net, kind netlist.Kind, pins []Net) {
	l, widest, isXor := e.Library, e.Library.Widest(), kind == netlist.Xor || kind == netlist.Xnor
	if isXor {
		widest = 2
	}
	switch {
	case kind == netlist.Not && l.has(netlist.Nand, 2):
		e.place(at, out, netlist.Nand, pins[0], pins[0])
	case kind == netlist.Not && l.has(netlist.Nor, 2):
		e.place(at, out, netlist.Nor, pins[0], pins[0])
	case kind == netlist.Not:
		e.fail(at.id, "the library has no inverter")
	case kind == netlist.Buf || l.has(complement[kind], len(pins)):
		e.place(at, out, netlist.Not, e.gate(at, complement[kind], pins...))
	case len(pins) > widest:
		plain := min(kind, complement[kind])
		for len(pins) > widest {
			take := min(widest, len(pins)-widest+1)
			pins = append(slices.Clip(pins[take:]), e.gate(at, plain, pins[:take]...))
		}
		e.place(at, out, kind, pins...)
	case isXor:
		e.place(at, out, netlist.And+(kind-netlist.Xor), e.gate(at, netlist.Or, pins...), e.gate(at, netlist.Nand, pins...))
	case l.has(dual[kind], len(pins)) || l.has(complement[dual[kind]], len(pins)):
		inverted := make([]Net, len(pins))
		for i, pin := range pins {
			inverted[i] = e.gate(at, netlist.Not, pin)
		}
		e.place(at, out, dual[kind], inverted...)
	default:
		e.fail(at.id, "the library has no two-input AND, NAND, OR or NOR cell")
	}
}

func (e *editor) addCell(at site, cell *Module, gate Gate, out Net, pins []Net) {
	m := e.own(at.frame)
	var conns []Conn
	for i, pin := range cell.Nets(gate.Pins) {
		conns = append(conns, Conn{Pin: cell.Names[pin], Bits: m.Span(pins[i])})
	}
	e.addInstance(at, cell, out, append(conns, Conn{Pin: cell.Names[gate.Out], Bits: m.Span(out)}))
}

// addInstance adds a cell with its supplies, and names it after a net.
func (e *editor) addInstance(at site, cell *Module, out Net, conns []Conn) {
	m := e.own(at.frame)
	for _, pin := range e.suppliesBeside(at) {
		if cell.PortNamed(pin.name) != nil || !pin.listed {
			conns = append(conns, Conn{Pin: pin.name, Bits: m.Span(pin.net)})
		}
	}
	inst := Instance{Type: cell.Name, Name: m.Names[out] + "$cell", Of: cell}
	m.SetConnections(&inst, conns)
	m.added = append(m.added, inst)
}
