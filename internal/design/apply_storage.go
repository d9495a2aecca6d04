package design

import (
	"cmp"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/netlist"
)

// AddedCellsAt returns where the flip-flops and latches that a draft adds stand among the cells of the chip that is
// written and read back. They keep their order.
func (c *Chip) AddedCellsAt() (at int) {
	for _, home := range c.Cells {
		if home.Part >= 0 && (c.Mapped || home.Frame == 0) {
			at++
		}
	}
	return at
}

// addedStorage is a flip-flop or latch of the draft.
type addedStorage struct {
	storageNeed
	scanMultiplexer // Only its data, unless the need is for scan.
	state, clock    edit.ID
}

// declareStorage gives each added state a net of the top module.
func (e *editor) declareStorage() (added []addedStorage) {
	for _, c := range e.d.AddedCells() {
		if c.Kind == netlist.BlackBox {
			continue
		}
		s := addedStorage{storageNeed{c.Kind, c.ClockLow, false}, scanMultiplexer{data: c.Inputs[0].Net}, c.Outputs[0].Net, c.Clock}
		if e.Mapped && e.d.Gates[s.data].InCell {
			s.scan, s.scanMultiplexer = true, e.absorb(s.data)
		}
		e.nets[frameNet{0, s.state}], e.holders[s.state] = e.own(0).Net(cmp.Or(e.d.Gates[s.state].Name, "state"), true), 0
		added = append(added, s)
	}
	return added
}

func (e *editor) addStorage(s addedStorage) {
	at, top := site{id: s.state}, e.own(0)
	if s.clock == netlist.None {
		e.fail(s.state, "the added state %q has no clock", e.d.Gates[s.state].Name)
		return
	}
	state, clock, data := e.reach(0, s.state), e.reach(0, s.clock), e.reach(0, s.data)
	switch {
	case !e.Mapped:
		top.Storage = append(top.Storage, Storage{Kind: s.kind, State: state, Clock: clock, ClockLow: s.clockLow, Branches: []Branch{Load(data)}})
	case s.scan:
		e.placeScanStorage(at, state, s, []Net{clock, data, e.reach(0, s.enable), e.reach(0, s.in)})
	case e.storageChoice(s.storageNeed) == nil:
		e.lacks(s)
	default:
		e.placeStorage(at, state, *e.storageChoice(s.storageNeed), []Net{clock, data})
	}
}

func (e *editor) lacks(s addedStorage) {
	kind := "flip-flop"
	if s.kind == netlist.Latch {
		kind = "latch"
	}
	if e.err == nil {
		e.err = e.Design.Errorf(e.Top.At, "the library has no %s that can be added for %q", kind, e.d.Gates[s.state].Name).
			WithHint("give a library that has one, not marked dont_use, with --liberty FILE")
	}
}

func (e *editor) storageChoice(need storageNeed) *storageChoice {
	choice, known := e.storage[need]
	if !known {
		choice = e.Library.cheapest(need)
		e.storage[need] = choice
	}
	return choice
}

// placeScanStorage adds a scan cell or, if that is smaller, a plain cell behind a multiplexer.
func (e *editor) placeScanStorage(at site, state Net, s addedStorage, signals []Net) {
	scan, plain := e.storageChoice(s.storageNeed), e.storageChoice(storageNeed{s.kind, s.clockLow, false})
	if plain == nil {
		e.lacks(s)
		return
	}
	// The multiplexer does the work of an inverter before the data pin.
	inverts := plain.wiring.inverts(dataSignal)
	x := multiplexer{inverts, inverts != s.inverted}
	if scan != nil && scan.area <= plain.area-e.Library.inverterArea(inverts)+e.multiplexerArea(x) {
		signals[scanInSignal] = e.inverse(at, signals[scanInSignal], s.inverted)
		e.placeStorage(at, state, *scan, signals)
		return
	}
	data, direct := e.innerNet(at, "next"), *plain
	e.placeMultiplexer(at, data, x, signals[scanEnableSignal], signals[dataSignal], signals[scanInSignal])
	direct.wiring = plain.wiring.direct(dataSignal)
	e.placeStorage(at, state, direct, []Net{signals[clockSignal], data})
}

func (e *editor) placeStorage(at site, state Net, c storageChoice, signals []Net) {
	top := e.own(0)
	var conns []Conn
	for pin, f := range c.wiring {
		var net Net
		switch f.signal {
		case tiedOff:
			net = e.tie(at, f.inverted)
		case clockSignal, scanEnableSignal:
			net = e.sharedInverse(at, signals[f.signal], f.inverted)
		default:
			net = e.inverse(at, signals[f.signal], f.inverted)
		}
		conns = append(conns, Conn{Pin: c.inputs[pin], Bits: top.Span(net)})
	}
	out := state
	if c.inverted {
		out = e.innerNet(at, "inverse")
	}
	e.addInstance(at, c.Module, state, append(conns, Conn{Pin: c.outputs[c.output], Bits: top.Span(out)}))
	if c.inverted {
		e.place(at, state, netlist.Not, out)
	}
}
