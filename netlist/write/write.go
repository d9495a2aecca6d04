// Package write prints a netlist as BLIF, Verilog, ISCAS .bench, Espresso PLA or Graphviz.
//
// Reading a written file gives the same gates and names, as far as its format allows. A byte that a
// format cannot have in a name is written as in a URL: "a b" becomes "a%20b".
package write

import (
	"bufio"
	"io"

	"github.com/faultline-eda/faultline/internal/text/names"
)

// printer writes text. Its Flush reports the first error.
type printer struct{ *bufio.Writer }

func newPrinter(w io.Writer) printer { return printer{bufio.NewWriterSize(w, 1<<15)} }

func (p printer) print(parts ...string) {
	for _, part := range parts {
		_, _ = p.WriteString(part)
	}
}

// list prints items with a separator between them, and with wrap in its place where the line grows long.
func (p printer) list(items []string, separator, wrap string) {
	const width = 100
	column := 0
	for i, item := range items {
		switch {
		case i == 0:
		case column+len(item) > width:
			p.print(wrap)
			column = 0
		default:
			p.print(separator)
		}
		p.print(item)
		column += len(item) + len(separator)
	}
}

// VerilogName returns the identifier that [Verilog] uses for a port or module name: the name itself,
// or an escaped identifier with the space that ends it. Different names give different identifiers.
func VerilogName(name string) string { return names.Verilog(name) }
