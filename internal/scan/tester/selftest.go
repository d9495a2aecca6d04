package tester

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/faultline-eda/faultline/internal/text/hdl"
	"github.com/faultline-eda/faultline/internal/text/names"
)

// SelfTest is how a chip that tests itself is run from its ports.
type SelfTest struct {
	Design                   string // The top module.
	Ports                    []Port
	Signals                  []Signal
	Clock, Start, Done, Pass int          // Signals.
	Held                     map[int]bool // The level of each signal that is a supply.
	Cycles                   int          // Done rises on this rising edge after Start does, counted from 1.
}

// WriteSelfTestbench prints a Verilog module that runs a chip's self-test. That prints PASS, or FAIL with
// the reason, and then ends with $fatal.
func WriteSelfTestbench(w io.Writer, t SelfTest) error {
	err := cmp.Or(t.check(), checkPorts(t.Ports, t.Signals))
	if err != nil {
		return err
	}
	out := hdl.NewPrinter(w)
	fmt.Fprintf(out, selfTestComment, names.VerilogText(t.Design), t.Cycles)
	writeHarness(out, t.Design, t.Ports, t.Signals)
	fmt.Fprintf(out, "  localparam CLOCK = %d, START = %d, DONE = %d, PASSED = %d;\n", t.Clock, t.Start, t.Done, t.Pass)
	fmt.Fprintf(out, "  localparam [63:0] CYCLES = 64'd%d;\n", t.Cycles)
	fmt.Fprintf(out, selfTestTasks, stringLiteral(logName(t.Signals[t.Done].Name)), stringLiteral(logName(t.Signals[t.Pass].Name)))
	out.Print("  initial begin\n    inputs = {SIGNALS{IGNORED}};\n")
	for _, signal := range slices.Sorted(maps.Keys(t.Held)) {
		level := Low
		if t.Held[signal] {
			level = High
		}
		fmt.Fprintf(out, "    inputs[%d] = 1'b%c; // %s\n", signal, level, names.VerilogText(t.Signals[signal].Name))
	}
	out.Print(selfTestRun)
	return out.Flush()
}

func (t SelfTest) check() error {
	inputs := slices.AppendSeq([]int{t.Clock, t.Start}, maps.Keys(t.Held))
	if !points(t.Signals, In, inputs...) || !points(t.Signals, Out, t.Done, t.Pass) || t.Cycles < 1 {
		return errors.New("tester: a self-test needs two inputs, two outputs and at least one cycle")
	}
	return nil
}

const selfTestComment = `// Runs the self-test of %s, which takes %d clocks, and prints PASS or FAIL.
// The inputs that the test must ignore are x. Define TWO_STATE to make them 0.
`

const selfTestTasks = "`ifdef TWO_STATE\n  localparam IGNORED = 1'b0;\n`else\n  localparam IGNORED = 1'bx;\n`endif" + `
  localparam RESET_CLOCKS = 4, HOLD_CLOCKS = 16;
  reg [SIGNALS-1:0] inputs;
  reg [63:0] clocks; // Since the start.

  task check;
    reg expected;
    begin
      expected = clocks >= CYCLES;
      if (seen[DONE] !== expected || seen[PASSED] !== expected) begin
        if (!drive[START]) $write("FAIL: the controller is not reset");
        else if (!expected) $write("FAIL: the result came early, or is unknown");
        else if (clocks > CYCLES) $write("FAIL: the result did not hold");
        else if (seen[DONE] !== 1'b1) $write("FAIL: the test did not end");
        else $write("FAIL: the signature is wrong");
        $display(": after %%0d of %%0d clocks, %%0s is %%b and %%0s is %%b; expected %%b on both",
          clocks, CYCLES, %s, seen[DONE], %s, seen[PASSED], expected);
        $fatal(1);
        forever #PERIOD; // Some simulators run on to the end of the time step.
      end
    end
  endtask

`

const selfTestRun = `    inputs[CLOCK] = 1'b0;
    inputs[START] = 1'b0;
    drive = inputs;
    clocks = 0;
    repeat (RESET_CLOCKS) begin
      #RISE drive[CLOCK] = 1'b1;
      #(FALL - RISE) drive[CLOCK] = 1'b0;
      #(PERIOD - FALL);
    end
    check;
    drive[START] = 1'b1;
    while (clocks < CYCLES + HOLD_CLOCKS) begin
      #STROBE check;
      #(RISE - STROBE) drive[CLOCK] = 1'b1;
      clocks = clocks + 1;
      #(FALL - RISE) check;
      drive[CLOCK] = 1'b0;
      #(PERIOD - FALL);
    end
    $display("PASS");
    $finish;
  end
endmodule
`
