// Package write prints a netlist as BLIF, Verilog, ISCAS .bench, Espresso PLA or Graphviz.
//
// Reading a written file gives the same gates and names, as far as its format allows. A byte that a
// format cannot have in a name is written as in a URL: "a b" becomes "a%20b".
package write

import (
	"github.com/faultline-eda/faultline/internal/text/names"
)

// VerilogName returns the identifier that [Verilog] uses for a port or module name: the name itself,
// or an escaped identifier with the space that ends it. Different names give different identifiers.
func VerilogName(name string) string { return names.Verilog(name) }
