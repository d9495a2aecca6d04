package dft

import (
	"io"

	"github.com/faultline-eda/faultline/internal/whole"
)

// Modules holds the names of what [Design.WriteVerilog] writes.
type Modules struct {
	Network string // The combinational network, which the vectors test.
	Whole   string // The design with its flip-flops and the added ports: the one to manufacture.
	Tied    string // The same with the controls tied off and only the source's ports, to check against the source.
}

// Modules returns the names of the Verilog modules. None is the source's, so they all compile beside it.
func (d *Design) Modules() Modules { return Modules(d.whole().Modules()) }

// WriteVerilog writes the three [Modules]. Each gate of the network is an instance of a small module
// that is marked keep_hierarchy, so that synthesis leaves the structure alone.
func (d *Design) WriteVerilog(w io.Writer) error {
	return d.whole().WriteVerilog(w, "The logic as a testable network (scheme "+d.Scheme+"). The vectors test these very gates: do not optimise them.")
}

func (d *Design) whole() *whole.Design {
	return &whole.Design{Source: d.source, Network: d.Network, Ties: d.ties, Suffix: "dft"}
}
