package statetable

import (
	"math/big"
	"slices"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/netlist"
)

// Element is a flip-flop or a latch or, for a table that never holds its state, a gate.
type Element struct {
	gate   bool
	kind   netlist.CellKind
	forces []force   // The first that applies decides.
	clock  *Function // Nil for a latch that is only set and reset.
	data   Function  // The input after the table's last is the state.
}

// literal is an input at a level, or the edge that leads there.
type literal struct {
	input int
	level Level
}

func (l literal) holds(point uint) bool { return Level(point>>l.input&1) == l.level }

func (l literal) asserted(point uint) uint { return point&^(1<<l.input) | uint(l.level)<<l.input }

// force is an asynchronous set or reset.
type force struct {
	literal
	to Level
}

// Contested reports whether both a set and a reset are asserted at a point.
func (e *Element) Contested(point uint) bool {
	var asked states
	for _, f := range e.forces {
		if f.holds(point) {
			asked |= 1 << f.to
		}
	}
	return asked == either
}

// Add puts the element in a module, given a net for each input of its table.
func (e *Element) Add(m *design.Module, at design.Place, state design.Net, inputs []design.Net) {
	nets := append(slices.Clip(inputs), state)
	if e.gate {
		m.Cover(at, state, e.data.Cover, e.data.Pins(nets)...)
		return
	}
	gate := func(f Function, role string) design.Net {
		net := m.Net(m.Names[state]+"$"+role, true)
		m.Cover(at, net, f.Cover, f.Pins(nets)...)
		return net
	}
	s := design.Storage{At: at, Kind: e.kind, State: state, Clock: netlist.None}
	for _, f := range e.forces {
		action := [...]netlist.Action{Low: netlist.Clear, High: netlist.Set}[f.to]
		s.Branches = append(s.Branches, design.Branch{When: nets[f.input], Low: f.level == Low, Async: true, Do: action})
	}
	if e.clock != nil {
		if len(e.clock.Inputs) == 1 {
			s.Clock, s.ClockLow = nets[e.clock.Inputs[0]], !e.clock.IsCopy()
		} else {
			s.Clock = gate(*e.clock, "enable")
		}
		switch {
		case e.data.IsCopy():
			s.Branches = append(s.Branches, design.Load(nets[e.data.Inputs[0]]))
		case e.kind == netlist.Latch:
			s.Branches = append(s.Branches, design.Load(gate(e.data, "data_in")))
		default:
			s.Branches = append(s.Branches, design.Load(gate(e.data, "next_state")))
		}
	}
	m.Storage = append(m.Storage, s)
}

// Function is a cover over the inputs that it depends on.
type Function struct {
	Inputs []int
	Cover  *netlist.Cover
}

// Reduce tabulates a function of at most [design.MaxTable] inputs.
func Reduce(inputs int, holds func(point uint) bool) Function {
	var f Function
	for input := range inputs {
		for point := range uint(1) << inputs {
			if holds(point) != holds(point^1<<input) {
				f.Inputs = append(f.Inputs, input)
				break
			}
		}
	}
	table := new(big.Int)
	for row := range uint(1) << len(f.Inputs) {
		if holds(Spread(row, f.Inputs)) {
			table.SetBit(table, int(row), 1)
		}
	}
	f.Cover = design.TableCover(table, len(f.Inputs))
	return f
}

// Spread moves bit i of a point to bit places[i].
func Spread(point uint, places []int) (wide uint) {
	for i, place := range places {
		wide |= point >> i & 1 << place
	}
	return wide
}

// IsCopy reports whether the function is one of its inputs.
func (f Function) IsCopy() bool { return len(f.Inputs) == 1 && design.Holds(f.Cover, 1) }

// Pins picks the function's nets from those of all inputs.
func (f Function) Pins(nets []design.Net) []design.Net {
	pins := make([]design.Net, len(f.Inputs))
	for i, input := range f.Inputs {
		pins[i] = nets[input]
	}
	return pins
}
