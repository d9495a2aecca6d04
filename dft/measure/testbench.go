package measure

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/faultline-eda/faultline/analysis/signature"
	"github.com/faultline-eda/faultline/analysis/spectrum"
	"github.com/faultline-eda/faultline/internal/text/names"
)

const testbenchHead = `// Measures the circuit, prints the readings as "faultline signature --readings" takes them, and then PASS or FAIL.
module %s;
  reg clk = 0, reset = 1;
  wire done, pass;
  wire [%d:0] pattern;
  wire [%d:0] response;
  wire [%d:0] readings;

  %s dut (%s);
  %s meter (clk, reset, pattern, response, done, pass, readings);

  always #1 clk = !clk;

  initial begin
    @(posedge clk);
    @(negedge clk) reset = 0;
    wait (done);
    @(negedge clk) $write("readings ");
`

const testbenchTail = `    if (pass !== 1'b1) $fatal(1);
    else $display("PASS");
    $finish;
  end
endmodule
`

// WriteTestbench writes a module that runs the meter on the circuit. On a wrong reading it prints FAIL and ends with $fatal.
func (r Rig) WriteTestbench(w io.Writer) error {
	out := bufio.NewWriter(w)
	inputs, outputs, width, readings := r.sizes()
	fmt.Fprintf(out, testbenchHead, r.module("tb"), inputs-1, outputs-1, width*readings-1, r.module("network"), r.connections(), r.module("measure"))
	for i, c := range r.Signature.Coefficients {
		reading := fmt.Sprintf("readings[%d +: %d]", i*width, width)
		switch {
		case r.Signature.Transform == spectrum.ReedMuller:
		case r.Signature.Kind == signature.Value:
			reading = "$signed(" + reading + ")"
		case r.Signature.Kind == signature.Change:
			reading = "$signed(" + reading + ") != " + signed(c.Value, width)
		default:
			reading += " != 0"
		}
		fmt.Fprintf(out, "    $write(\"%s%%0d\", %s);\n", strings.Repeat(",", min(i, 1)), reading)
	}
	fmt.Fprint(out, "    $display;\n")
	for i, c := range r.Signature.Coefficients {
		fmt.Fprintf(out, "    if (meter.good[%d] !== 1'b1) $display(\"FAIL: reading %[1]d, output %%s\", \"%s\");\n", i, names.VerilogText(r.Circuit.Outputs()[c.Output].Name))
	}
	fmt.Fprint(out, testbenchTail)
	return out.Flush()
}

// connections binds the circuit's ports by position. The bits of each are neighbours in the pattern or the response.
func (r Rig) connections() string {
	var wires []string
	next, bus := map[bool]int{}, map[bool]string{false: "pattern", true: "response"}
	for _, p := range r.Circuit.Cut().Ports() {
		wires = append(wires, fmt.Sprintf("%s[%d +: %d]", bus[p.Output], next[p.Output], len(p.Bits)))
		next[p.Output] += len(p.Bits)
	}
	return strings.Join(wires, ",\n    ")
}
