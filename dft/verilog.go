package dft

import (
	"cmp"
	"fmt"
	"io"

	"github.com/faultline-eda/faultline/dft/internal/scheme"
	"github.com/faultline-eda/faultline/netlist/write"
)

// Modules holds the names of what [Design.WriteVerilog] writes.
type Modules struct {
	Network string // The combinational network, which the vectors test.
	Whole   string // The design with its flip-flops and the added ports: the one to manufacture.
	Tied    string // The same with the controls tied off and only the source's ports, to check against the source.
}

// Modules returns the names of the Verilog modules. None is the source's, so they all compile beside it.
func (d *Design) Modules() Modules {
	base := scheme.Identifier(cmp.Or(d.source.Name(), "top"))
	return Modules{Network: base + "_network", Whole: base + "_dft", Tied: base + "_tied"}
}

// WriteVerilog writes the three [Modules]. Each gate of the network is an instance of a small module
// that is marked keep_hierarchy, so that synthesis leaves the structure alone.
func (d *Design) WriteVerilog(w io.Writer) error {
	names := d.Modules()
	if _, err := fmt.Fprintf(w, "// The logic as a testable network (scheme %s). The vectors test these very gates: do not optimise them.\n", d.Scheme); err != nil {
		return err
	}
	if err := write.Verilog(w, d.Network, write.VerilogOptions{Module: names.Network, KeepGates: true}); err != nil {
		return err
	}
	if err := d.writeWhole(w, names.Whole, "The whole design with its added test ports. Manufacture this one."); err != nil {
		return err
	}
	return d.writeWhole(w, names.Tied, "The whole design with its test inputs tied off. Check this one against the source; do not manufacture it.")
}

func (d *Design) writeWhole(w io.Writer, module, comment string) error {
	n, err := d.whole(module == d.Modules().Tied)
	if err != nil {
		return err
	}
	if _, err := fmt.Fprintf(w, "\n// %s\n", comment); err != nil {
		return err
	}
	return write.Verilog(w, n, write.VerilogOptions{Module: module})
}
