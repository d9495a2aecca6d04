package netlist

import "slices"

// CellKind says what a [Cell] is.
type CellKind uint8

// The kinds of cell.
const (
	FlipFlop CellKind = iota // Obeys its rules on an edge of its clock.
	Latch                    // Obeys its rules while its clock is active.
	BlackBox                 // Has no known behaviour.
)

// Cell is a flip-flop, latch or black box, which is cut out of the logic as in full scan.
type Cell struct {
	Kind     CellKind
	Name     string // The instance; may be empty.
	Type     string // The library cell or module; may be empty.
	Inputs   []Pin  // Every input but the clock. Each is an output of the netlist.
	Outputs  []Pin  // Each is an input of the netlist. A flip-flop or latch has one: its state.
	Clock    Net    // None if there is no clock, or it is implied.
	ClockLow bool   // Whether the falling edge, or the low level, is the active one.
	Rules    []Rule // The first that applies decides; if none does, the state is held.
	Init     Init
}

// Pin is one bit of a cell's connection.
type Pin struct {
	Name string
	Net  Net
}

// Rule is one branch of the if-else chain that gives a cell's next state.
type Rule struct {
	When  int  // The index in Inputs of the pin that makes the rule apply, or Always.
	Low   bool // Whether it applies when that pin is 0.
	Async bool // Whether it acts without the clock. Such rules come first.
	Do    Action
	From  int // For Load, the index in Inputs of the pin to store.
}

// Always is the [Rule.When] of a rule with no condition.
const Always = -1

// Action is what a [Rule] does to the state.
type Action uint8

// The actions.
const (
	Load Action = iota
	Clear
	Set
	Keep
)

// Init is the state of a cell at power-up.
type Init uint8

// The initial states.
const (
	InitUnknown Init = iota
	Init0
	Init1
)

// mapped returns a copy of the cell with every net replaced.
func (c Cell) mapped(to func(Net) Net) Cell {
	c.Inputs, c.Outputs = slices.Clone(c.Inputs), slices.Clone(c.Outputs)
	for _, pins := range [][]Pin{c.Inputs, c.Outputs} {
		for i := range pins {
			pins[i].Net = to(pins[i].Net)
		}
	}
	if c.Clock != None {
		c.Clock = to(c.Clock)
	}
	return c
}
