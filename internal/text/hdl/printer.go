// Package hdl prints the statements that the writers of netlists share.
package hdl

import (
	"bufio"
	"io"
)

// Printer writes text. Its Flush reports the first error.
type Printer struct{ *bufio.Writer }

// NewPrinter returns a printer that buffers w.
func NewPrinter(w io.Writer) Printer { return Printer{bufio.NewWriterSize(w, 1<<15)} }

// Print prints its parts with nothing between them.
func (p Printer) Print(parts ...string) {
	for _, part := range parts {
		_, _ = p.WriteString(part)
	}
}

// WaiveLint starts Verilog with the waivers of Verilator's warnings about what a netlist may rightly have: a latch, a rising
// range, a name that C++ reserves, one bit of a bus that feeds another, and no `timescale.
func (p Printer) WaiveLint() {
	var waivers []string
	for _, warning := range []string{"COMBDLY", "LATCH", "LITENDIAN", "SYMRSVDWORD", "TIMESCALEMOD", "UNOPTFLAT"} {
		waivers = append(waivers, "/* verilator lint_off "+warning+" */")
	}
	p.List(waivers, " ", "\n")
	p.Print("\n")
}

// List prints items with a separator between them, and with wrap in its place where the line grows long.
func (p Printer) List(items []string, separator, wrap string) {
	const width = 100
	column := 0
	for i, item := range items {
		switch {
		case i == 0:
		case column+len(item) > width:
			p.Print(wrap)
			column = 0
		default:
			p.Print(separator)
		}
		p.Print(item)
		column += len(item) + len(separator)
	}
}
