package tester

import (
	"bytes"
	"cmp"
	"fmt"
	"io"

	"github.com/faultline-eda/faultline/internal/text/hdl"
	"github.com/faultline-eda/faultline/internal/text/names"
)

// WriteTestbench prints a Verilog module that applies a program at the chip's ports. That prints PASS, or
// the FAIL lines that [ReadLog] reads, and then ends with $fatal.
func WriteTestbench(w io.Writer, p *Program) error {
	err := cmp.Or(p.check(), checkPorts(p.Ports, p.Signals))
	if err != nil {
		return err
	}
	b := &testbench{Printer: hdl.NewPrinter(w), p: p, assigned: map[string]string{}}
	fmt.Fprintf(b, testbenchComment, len(p.Patterns), names.VerilogText(p.Design), p.Cycles())
	writeHarness(b.Printer, p.Design, p.Ports, p.Signals)
	labels := b.labels()
	b.declarations(labels)
	b.Print(testbenchTasks, "  initial begin\n")
	b.tables(labels)
	b.Print(testbenchStart)
	b.patterns()
	b.Print("    conclude;\n  end\nendmodule\n")
	return b.Flush()
}

type testbench struct {
	hdl.Printer
	p        *Program
	assigned map[string]string // What each register of the patterns holds.
}

// labels returns what a FAIL line calls each output, and then each cell, in the order in which it leaves its chain.
func (b *testbench) labels() []string {
	labels := signalNames(b.p.Signals)
	for _, c := range b.p.Chains {
		for i := range c.Cells {
			labels = append(labels, c.Cells[len(c.Cells)-1-i].Name)
		}
	}
	for i, label := range labels {
		labels[i] = logName(label)
	}
	return labels
}

func (b *testbench) declarations(labels []string) {
	p, longest := b.p, 1
	for _, label := range labels {
		longest = max(longest, len(label))
	}
	fmt.Fprintf(b, "  localparam PATTERNS = %d, SHIFTS = %d, CHAINS = %d;\n", len(p.Patterns), p.Shifts(), max(len(p.Chains), 1))
	// Icarus Verilog 11 crashes on a parameter in a parameter's range, if another module is a top one too.
	fmt.Fprintf(b, "  localparam SHIFT_HIGH = %s;\n", bitsWhere(p.Shift, High))
	fmt.Fprintf(b, "  localparam SHIFT_PULSED = %s;\n", bitsWhere(p.Shift, Pulse))
	fmt.Fprintf(b, "  reg [8*%d-1:0] name [0:%d]; // Of each signal, and then of each cell.\n", longest, max(len(labels), 1)-1)
	fmt.Fprintf(b, "  reg [%d:0] load, unload, unload_mask; // CHAINS bits for each shift.\n", max(p.Shifts()*len(p.Chains), 1)-1)
	b.Print(testbenchState)

	b.Print("  task exchange(input [CHAINS-1:0] entering);\n    begin\n      inputs = SHIFT_HIGH;\n")
	for i, c := range p.Chains {
		fmt.Fprintf(b, "      inputs[%d] = entering[%d];\n", c.In, i)
	}
	b.Print("      apply(inputs);\n")
	for i, c := range p.Chains {
		fmt.Fprintf(b, "      leaving[%d] = seen[%d];\n", i, c.Out)
	}
	b.Print("    end\n  endtask\n\n")
}

func (b *testbench) tables(labels []string) {
	for i, label := range labels {
		if i >= len(b.p.Signals) || b.p.Signals[i].Dir == Out {
			fmt.Fprintf(b, "    name[%d] = %s;\n", i, stringLiteral(label))
		}
	}
	first := len(b.p.Signals)
	for i, c := range b.p.Chains {
		fmt.Fprintf(b, "    chain_out[%d] = %d; first_cell[%[1]d] = %[3]d;\n", i, c.Out, first)
		first += len(c.Cells)
	}
}

func (b *testbench) patterns() {
	var unload []string
	for i, pattern := range b.p.Patterns {
		fmt.Fprintf(b, "    // Pattern %d\n", i)
		b.shift(pattern.Load, unload)
		if c := pattern.Capture; c != "" {
			fmt.Fprintf(b, "    capture(%s, %s, %s, %s);\n",
				bitsWhere(c, High), bitsWhere(c, Pulse), bitsWhere(c, ExpectHigh), bitsWhere(c, ExpectLow, ExpectHigh))
		}
		unload = pattern.Unload
	}
	b.Print("    // The last unload\n")
	b.shift(nil, unload)
}

func (b *testbench) shift(load, unload []string) {
	expected := b.byShift(unload, false)
	b.assign("load", bitsWhere(b.byShift(load, true), High))
	b.assign("unload", bitsWhere(expected, ExpectHigh))
	b.assign("unload_mask", bitsWhere(expected, ExpectLow, ExpectHigh))
	b.Print("    load_unload;\n")
}

// byShift interleaves the chains' values, so that a cycle takes one slice of a register.
func (b *testbench) byShift(chains []string, padFirst bool) string {
	shifts := b.p.Shifts()
	values := bytes.Repeat([]byte{NoExpect}, shifts*len(chains))
	for chain, data := range chains {
		start := 0
		if padFirst {
			start = shifts - len(data)
		}
		for i := range len(data) {
			values[(start+i)*len(chains)+chain] = data[i]
		}
	}
	return string(values)
}

func (b *testbench) assign(register, value string) {
	if b.assigned[register] != value {
		b.assigned[register] = value
		b.Print("    ", register, " = ", value, ";\n")
	}
}

const testbenchComment = `// Applies %d scan patterns to %s in %d cycles, and prints PASS, or a FAIL line for each mismatch.
// Patterns and shifts count from 0. It stops at the end of the unload in which the mismatches
// pass a limit: 10,000, or N with +max_failures=N.
`

const testbenchState = `  reg [SIGNALS-1:0] inputs;
  reg [CHAINS-1:0] leaving;
  integer chain_out [0:CHAINS-1];
  integer first_cell [0:CHAINS-1];
  integer pattern; // The one that is in the chains.
  integer failures, max_failures;

`

const testbenchTasks = `  task apply(input [SIGNALS-1:0] high);
    begin
      drive = high;
      #STROBE;
    end
  endtask

  task pulse(input [SIGNALS-1:0] clocks);
    begin
      #(RISE - STROBE) drive = drive | clocks;
      #(FALL - RISE) drive = drive & ~clocks;
      #(PERIOD - FALL);
    end
  endtask

  task capture(input [SIGNALS-1:0] high, pulsed, expected, mask);
    integer i;
    begin
      apply(high);
      if ((seen & mask) !== expected)
        for (i = 0; i < SIGNALS; i = i + 1)
          if (mask[i] && seen[i] !== expected[i]) begin
            failures = failures + 1;
            $display("FAIL: pattern %0d, output %0s: expected %b, got %b", pattern, name[i], expected[i], seen[i]);
          end
      pulse(pulsed);
    end
  endtask

  task load_unload;
    integer shift, i;
    reg [CHAINS-1:0] expected, mask;
    begin
      for (shift = 0; shift < SHIFTS; shift = shift + 1) begin
        exchange(load[shift*CHAINS +: CHAINS]);
        expected = unload[shift*CHAINS +: CHAINS];
        mask = unload_mask[shift*CHAINS +: CHAINS];
        if ((leaving & mask) !== expected)
          for (i = 0; i < CHAINS; i = i + 1)
            if (mask[i] && leaving[i] !== expected[i]) begin
              failures = failures + 1;
              $display("FAIL: pattern %0d, output %0s, shift %0d, cell %0s: expected %b, got %b",
                pattern, name[chain_out[i]], shift, name[first_cell[i] + shift], expected[i], leaving[i]);
            end
        pulse(SHIFT_PULSED);
      end
      pattern = pattern + 1;
      if (failures > 0 && failures > max_failures) conclude;
    end
  endtask

  task conclude;
    begin
      if (failures == 0) begin
        $display("PASS");
        $finish;
      end else begin
        $display("FAIL: %0d mismatches, with %0d of %0d patterns applied in full", failures, pattern, PATTERNS);
        $fatal(1);
      end
      forever #PERIOD; // Some simulators run on to the end of the time step.
    end
  endtask

`

const testbenchStart = `    if (!$value$plusargs("max_failures=%d", max_failures)) max_failures = 10000;
    failures = 0;
    pattern = -1;
`
