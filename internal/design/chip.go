package design

import "github.com/faultline-eda/faultline/netlist"

// Chip is a design that has been bound and flattened.
type Chip struct {
	Netlist *netlist.Netlist
	Area    *float64 // Of all instances, in the library's units; nil if there is no library.
	Mapped  bool     // Whether cells of a library hold any of its logic.

	// The rest is empty unless the design is kept.
	Top     *Module
	Library *Library
}
