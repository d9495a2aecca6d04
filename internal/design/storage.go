package design

import "github.com/faultline-eda/faultline/netlist"

// Storage is a flip-flop or latch.
type Storage struct {
	At       Place
	Kind     netlist.CellKind
	State    Net
	Clock    Net // None if it is implied.
	ClockLow bool
	Init     netlist.Init
	Branches []Branch
}

// Branch is a [netlist.Rule] over nets.
type Branch struct {
	When  Net // None if it always applies.
	Low   bool
	Async bool
	Do    netlist.Action
	From  Net // For Load.
}

// Load returns the branch that always stores a net.
func Load(from Net) Branch { return Branch{When: netlist.None, Do: netlist.Load, From: from} }
