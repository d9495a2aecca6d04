package design

import "github.com/faultline-eda/faultline/netlist"

// Chip is a design that has been bound and flattened.
type Chip struct {
	Netlist  *netlist.Netlist
	Area     *float64 // Of all instances, in the library's units; nil if there is no library.
	Mapped   bool     // Whether cells of a library hold any of its logic.
	Included []string // The files that its Verilog includes.
	Ports    []Port   // Of the top module, whose nets their bits are.

	// The rest is empty unless the design is kept.
	Design  *Design
	Top     *Module
	Library *Library
	Frames  []Frame // The top one first.
	Homes   []Home  // By net: what drives it.
	Cells   []Home  // For each of the netlist's cells.
}

// Frame is one copy of a module or cell that has logic.
type Frame struct {
	Module                 *Module
	Parent, Instance, Copy int32         // Which copy of which instance of which frame it is. The top's parent is -1.
	Nets                   []netlist.Net // For each net of the module, its net in the netlist, or None.
}

// Home is a part of a frame, as [Module.Lines] counts them.
type Home struct {
	Frame, Part int32    // Part is -1 for a black box, and both are for what has no home.
	Inputs      []BoxPin // Of a black box.
}

// BoxPin is a bit of a connection, which is named for its port or else "$0", "$1" and so on.
type BoxPin struct {
	Port string
	Bit  int
}
