package measure

import (
	"bufio"
	"fmt"

	"github.com/faultline-eda/faultline/analysis/signature"
	"github.com/faultline-eda/faultline/netlist"
)

const counterSource = `
  always @(posedge clk)
    if (reset) {done, pattern} <= 0;
    else if (!done) {done, pattern} <= {%s, pattern + 1'b1};
`

const upDownCounter = `
  reg signed [%[2]d:0] count%[1]d;
  always @(posedge clk)
    if (reset) count%[1]d <= 0;
    else if (!done && %[3]s) count%[1]d <= ^(pattern & %[4]s) ? count%[1]d - 1'b1 : count%[1]d + 1'b1;
  assign readings[%[5]d +: %[6]d] = count%[1]d;
  assign good[%[1]d] = %[7]s;
`

// writeCounters gives each coefficient a counter that its output enables, and that counts down where its inputs have odd parity.
func (r Rig) writeCounters(out *bufio.Writer) {
	inputs, _, width, _ := r.sizes()
	last := "&pattern"
	if r.Circuit.NumInputs() == 0 {
		last = "1'b1"
	}
	fmt.Fprintf(out, counterSource, last)
	for i, c := range r.Signature.Coefficients {
		mask := make([]bool, inputs)
		for _, input := range c.Inputs {
			mask[input] = true
		}
		enable := fmt.Sprintf("response[%d]", c.Output)
		if c.Held != netlist.None {
			enable += fmt.Sprintf(" && pattern[%d] == %s", c.Held, bitLiteral([]bool{c.HeldAt}))
		}
		good := fmt.Sprintf("count%d == %s", i, signed(c.Value, width))
		if r.Signature.Kind == signature.Zero && c.Value != 0 {
			good = fmt.Sprintf("count%d != 0", i)
		}
		fmt.Fprintf(out, upDownCounter, i, width-1, enable, bitLiteral(mask), i*width, width, good)
	}
}

func signed(value int64, width int) string {
	if value < 0 {
		return fmt.Sprintf("-%d'sd%d", width, -value)
	}
	return fmt.Sprintf("%d'sd%d", width, value)
}
