package measure

import (
	"bufio"
	"fmt"
	"math/bits"
)

const toggleState = `
  // Each coefficient has its turn, in which step runs through the patterns of its inputs.
  reg [%d:0] turn;
  reg [%d:0] step;
  reg [%d:0] toggles;
  reg last, observed;
  assign readings = toggles;
  assign good = ~(toggles ^ %s);

  always @* begin
    pattern = %s;
    last = 1'b1;
    case (turn)
`

// A block does not wake for what it changes itself, so that which drives the pattern cannot also read the response.
const toggleObserving = `      default: ;
    endcase
  end

  always @* begin
    observed = 1'b0;
    case (turn)
`

const toggleClocking = `      default: ;
    endcase
  end

  integer i;
  always @(posedge clk)
    if (reset) {done, turn, step, toggles} <= 0;
    else if (!done) begin
      for (i = 0; i <= %[1]d; i = i + 1)
        if (turn == i[%[2]d:0]) toggles[i] <= toggles[i] ^ observed;
      step <= last ? 0 : step + 1'b1;
      if (last) turn <= turn + 1'b1;
      done <= last && turn == %[1]d;
    end
`

// writeToggles gives each coefficient a flip-flop that toggles under each of its patterns that makes its output 1.
func (r Rig) writeToggles(out *bufio.Writer) {
	coefficients := r.Signature.Coefficients
	if len(coefficients) == 0 {
		fmt.Fprint(out, "\n  always @(posedge clk) {done, pattern} <= reset ? 0 : {1'b1, pattern};\n")
		return
	}
	inputs, _, _, _ := r.sizes()
	polarity, good, order := make([]bool, inputs), make([]bool, len(coefficients)), 1
	copy(polarity, r.Signature.Polarity)
	for i, c := range coefficients {
		good[i], order = c.Value == 1, max(order, len(c.Inputs))
	}
	fmt.Fprintf(out, toggleState, bits.Len(uint(len(good)))-1, order-1, len(good)-1, bitLiteral(good), bitLiteral(polarity))
	for i, c := range coefficients {
		fmt.Fprintf(out, "      %d: begin", i)
		for bit, input := range c.Inputs {
			fmt.Fprintf(out, " pattern[%d] = step[%d];", input, bit)
		}
		if len(c.Inputs) > 0 {
			fmt.Fprintf(out, " last = &step[%d:0];", len(c.Inputs)-1)
		}
		fmt.Fprint(out, " end\n")
	}
	fmt.Fprint(out, toggleObserving)
	for i, c := range coefficients {
		fmt.Fprintf(out, "      %d: observed = response[%d];\n", i, c.Output)
	}
	fmt.Fprintf(out, toggleClocking, len(good)-1, bits.Len(uint(len(good)))-1)
}
