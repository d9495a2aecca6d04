package design

import (
	"slices"

	"github.com/faultline-eda/faultline/netlist"
)

// mostStorageInputs bounds the inputs of a flip-flop or latch that an edit may use.
const mostStorageInputs = 8

// storageCell is a library cell of one flip-flop or latch, with all that it does.
type storageCell struct {
	*Module
	inputs, outputs []string
	responses       []response // By point: bit i is input i, and the bit after those is the state.
}

// response is what a flip-flop or latch does with some values of its inputs and state.
type response struct {
	clocked bool // Whether its clock is at the active level, or at that which follows the active edge.
	forced  bool // Whether an asynchronous rule applies.
	next    bool
	shown   uint // Bit i is output i.
}

// newStorageCell returns nil for a cell that is more than one clocked state and plain gates between single pins.
func newStorageCell(m *Module) *storageCell {
	if len(m.Storage) != 1 || m.Storage[0].Clock == netlist.None || slices.ContainsFunc(m.Gates, func(g Gate) bool { return g.Kind >= Driver }) {
		return nil
	}
	c := &storageCell{Module: m}
	var sources, shown []Net
	for _, p := range m.Ports {
		switch {
		case p.IsSupply():
		case p.Bus || p.Dir == InOut:
			return nil
		case p.Dir == In:
			c.inputs, sources = append(c.inputs, p.Name), append(sources, p.Bits[0])
		default:
			c.outputs, shown = append(c.outputs, p.Name), append(shown, p.Bits[0])
		}
	}
	if max(len(c.inputs), len(c.outputs)) > mostStorageInputs {
		return nil
	}
	sources = append(sources, m.Storage[0].State)
	for point := range uint(1) << len(sources) {
		c.responses = append(c.responses, m.respond(m.valuesAt(sources, point, m.Gates), shown))
	}
	return c
}

func (m *Module) respond(values map[Net]bool, outputs []Net) response {
	s := &m.Storage[0]
	r := response{clocked: values[s.Clock] != s.ClockLow, next: values[s.State]}
	for i, net := range outputs {
		if values[net] {
			r.shown |= 1 << i
		}
	}
	first := slices.IndexFunc(s.Branches, func(b Branch) bool { return b.When == netlist.None || values[b.When] != b.Low })
	if first >= 0 {
		b := s.Branches[first]
		r.forced, r.next = b.Async, b.Do == netlist.Set || b.Do == netlist.Load && values[b.From] || b.Do == netlist.Keep && r.next
	}
	return r
}

func (c *storageCell) at(inputs uint, state bool) response {
	if state {
		inputs |= 1 << len(c.inputs)
	}
	return c.responses[inputs]
}

// storageCells returns the flip-flops and latches that an edit may add.
func (l *Library) storageCells() (cells []*storageCell) {
	for _, m := range l.storage {
		c := newStorageCell(m)
		if c != nil {
			cells = append(cells, c)
		}
	}
	return cells
}

// The signals of an added flip-flop or latch. Only one with a scan multiplexer has the last two.
const (
	clockSignal = iota
	dataSignal
	scanEnableSignal
	scanInSignal
)

// storageNeed is a flip-flop or latch with no set or reset.
type storageNeed struct {
	kind     netlist.CellKind
	clockLow bool
	scan     bool
}

func (n storageNeed) signals() int {
	if n.scan {
		return scanInSignal + 1
	}
	return dataSignal + 1
}

// storageChoice is a cell that meets a need. Its state is the one that is needed, and never the complement.
type storageChoice struct {
	*storageCell
	wiring   wiring
	output   int  // The one that shows the state.
	inverted bool // Whether that shows its complement.
	area     float64
}

// cheapest returns the cell that meets a need in the least area, or nil.
func (l *Library) cheapest(need storageNeed) (best *storageChoice) {
	for _, c := range l.tabulated() {
		if c.Storage[0].Kind != need.kind || best != nil && c.Area > best.area {
			continue
		}
		for w := range wirings(len(c.inputs), need.signals()) {
			if !c.meets(need, w) {
				continue
			}
			for output := range c.outputs {
				inverted, ok := c.showsState(output, need, w)
				area := c.Area + l.areaAround(w) + l.inverterArea(inverted)
				if ok && (best == nil || area < best.area || area == best.area && l.prefers(c.Module, best.Module)) {
					best = &storageChoice{c, slices.Clone(w), output, inverted, area}
				}
			}
		}
	}
	return best
}

func (c *storageCell) meets(need storageNeed, w wiring) bool {
	for values := range uint(1) << need.signals() {
		next := isSet(values, dataSignal)
		if isSet(values, scanEnableSignal) {
			next = isSet(values, scanInSignal)
		}
		for _, state := range []bool{false, true} {
			r := c.at(w.point(values), state)
			if r.forced || r.next != next || r.clocked != (isSet(values, clockSignal) != need.clockLow) {
				return false
			}
		}
	}
	return true
}

func (c *storageCell) showsState(output int, need storageNeed, w wiring) (inverted, ok bool) {
	shown := func(values uint, state bool) bool { return isSet(c.at(w.point(values), state).shown, output) }
	inverted = shown(0, false)
	for values := range uint(1) << need.signals() {
		if shown(values, false) != inverted || shown(values, true) == inverted {
			return false, false
		}
	}
	return inverted, true
}
