package tester

import (
	"fmt"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/internal/text/hdl"
	"github.com/faultline-eda/faultline/internal/text/names"
)

// writeHarness opens a testbench's module and puts the chip in it. Signal i is then drive[i] or seen[i].
func writeHarness(out hdl.Printer, design string, ports []Port, signals []Signal) {
	module := strings.ReplaceAll(design, "PASS", "pass") + "_tb" // $fatal prints it.
	fmt.Fprintf(out, "`timescale 1ns/1ps\nmodule %s;\n", names.Verilog(module))
	fmt.Fprintf(out, "  localparam STROBE = %d, RISE = %d, FALL = %d, PERIOD = %d;\n", strobeTime, riseTime, fallTime, period)
	fmt.Fprintf(out, "  localparam SIGNALS = %d;\n  reg [SIGNALS-1:0] drive;\n  wire [SIGNALS-1:0] seen;\n", max(len(signals), 1))

	// Icarus Verilog takes a name that starts with * for a wildcard.
	byName := !slices.ContainsFunc(ports, func(p Port) bool { return strings.HasPrefix(p.Name, "*") })
	connections, first := make([]string, len(ports)), 0
	for i, port := range ports {
		switch port.Dir {
		case In:
			connections[i] = selectBits("drive", first, port.Width)
		case Out:
			connections[i] = selectBits("seen", first, port.Width)
		case InOut:
			connections[i] = writePad(out, first, signals[first:first+port.Width])
		}
		if byName {
			connections[i] = "." + names.Verilog(port.Name) + "(" + connections[i] + ")"
		}
		first += port.Width
	}
	fmt.Fprintf(out, "\n  %s dut (\n    %s);\n\n", names.Verilog(design), strings.Join(connections, ",\n    "))
}

// writePad declares the wire of an inout port, and returns its name.
func writePad(out hdl.Printer, first int, signals []Signal) string {
	pad := fmt.Sprintf("pad%d", first)
	fmt.Fprintf(out, "  wire [%d:0] %s;\n", len(signals)-1, pad)
	for bit, s := range signals {
		if s.Dir == In {
			fmt.Fprintf(out, "  assign %s[%d] = drive[%d];\n", pad, bit, first+bit)
		} else {
			fmt.Fprintf(out, "  assign seen[%d] = %s[%d];\n", first+bit, pad, bit)
		}
	}
	return pad
}

func selectBits(vector string, first, width int) string {
	if width == 1 {
		return fmt.Sprintf("%s[%d]", vector, first)
	}
	return fmt.Sprintf("%s[%d:%d]", vector, first+width-1, first)
}
