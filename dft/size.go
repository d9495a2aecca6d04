package dft

import (
	"strings"

	"github.com/faultline-eda/faultline/netlist"
)

// Size measures a netlist's logic.
type Size struct {
	Gates int // As written, however wide.
	Depth int // The most gates on a path.

	// TwoInputGates counts the two-input gates that would do the same, with inverters free.
	// It compares fairly where one netlist has wide gates or sums of products and the other does not.
	TwoInputGates int
}

// SizeOf measures n. The price of a design is the size of its network beside that of its source.
func SizeOf(n *netlist.Netlist) Size {
	s := Size{Gates: n.NumGates(), Depth: n.Depth()}
	for net := range netlist.Net(n.NumNets()) {
		operands := len(n.Fanins(net))
		if cover := n.Cover(net); cover != nil {
			operands = 0
			for _, row := range cover.Rows {
				operands += len(row) - strings.Count(row, "-")
			}
		}
		s.TwoInputGates += max(operands-1, 0)
	}
	return s
}
