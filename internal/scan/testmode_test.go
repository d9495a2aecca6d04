package scan

import (
	"fmt"
	"slices"
	"testing"

	"github.com/faultline-eda/faultline/analysis/diagnosis"
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/internal/scan/tester"
	"github.com/faultline-eda/faultline/internal/testkit/cycle"
	"github.com/faultline-eda/faultline/netlist"
)

// stitchedChip has a chain through p, q and r. What is added to it gives q its process, and drives y and z.
const stitchedChip = `module top(input clk, rst, set, mode, shift, in, in2, a, b, output y, z, output reg r);
  reg p, q;
  wire d = shift ? p : a ^ r;
  always @(posedge clk) p <= shift ? in : b ^ q;
  always @(posedge clk) r <= shift ? q : p & y;
  %s
endmodule`

// testModeLogic stands before a reset, a clock, a latch's enable or a falling edge, and has faults that leave shifting alone.
var testModeLogic = map[string]string{
	"reset": `wire clear = rst | p & r & ~mode & ~shift;
  always @(posedge clk or posedge clear) if (clear) q <= 0; else q <= d;
  assign y = a | q, z = b;`,
	"set beside a reset": `wire preset = p & ~mode & ~shift;
  always @(posedge clk or posedge rst or posedge preset) if (rst) q <= 0; else if (preset) q <= 1; else q <= d;
  assign y = a | q, z = b;`,
	"load": `wire load = ~mode, data = a & ~shift;
  always @(posedge clk or posedge load) if (load) q <= data; else q <= d;
  assign y = a | q, z = q;`,
	"two resets": `reg s;
  always @(posedge clk or posedge rst or posedge set) if (rst) q <= 0; else if (set) q <= 1; else q <= d;
  always @(posedge clk or posedge rst or posedge set) if (set) s <= 1; else if (rst) s <= 0; else s <= shift ? in2 : a;
  assign y = a | q, z = s;`,
	"falling edge": `reg s;
  always @(negedge clk) s <= shift ? in2 : q & ~mode;
  always @(posedge clk) q <= shift & p;
  assign y = b | q, z = s;`,
	"clock gate": `reg runs;
  always @* if (!clk) runs <= shift | a & p;
  and (z, clk, runs);
  always @(posedge z) q <= d;
  assign y = b | q;`,
	"latch": `reg held;
  wire open = mode | p;
  always @* if (open) held <= a ^ q;
  always @(posedge clk) q <= d;
  assign y = held, z = open & b;`,
	"latch on a clock": `reg held;
  wire closed = clk & mode;
  always @* if (!closed) held <= a ^ q;
  always @(posedge clk) q <= d;
  assign y = held, z = mode & b;`,
	"reset of a latch": `reg held;
  wire clear = p & ~mode;
  always @* if (clear) held <= 0; else if (!clk) held <= a ^ q;
  always @(posedge clk) q <= d;
  assign y = held, z = b;`,
}

func TestFaultsOfTestModeLogicAreFollowed(t *testing.T) {
	for name, logic := range testModeLogic {
		t.Run(name, func(t *testing.T) {
			chip, _ := load(t, fmt.Sprintf(stitchedChip, logic))
			mode, _ := chip.Find("mode")
			shift, _ := chip.Find("shift")
			d, err := Existing(chip, shift, map[netlist.Net]bool{mode: true})
			if err != nil {
				t.Fatal(err)
			}
			p := agreeOnScan(t, d, nil, 1).Program
			agreeOnGrades(t, chip, p, 1)
			agreeOnDiagnoses(t, chip, p)
		})
	}
}

// agreeOnDiagnoses wants each fault among the candidates for the log that it gives, or named as one that races.
func agreeOnDiagnoses(t *testing.T, chip *netlist.Netlist, p *tester.Program) {
	t.Helper()
	all := faultset.Of(chip, faultset.Stuck, fault.StuckAt(chip), nil)
	for i, f := range all.Singles {
		log := logOf(chip, p, f)
		if len(log.Failures) == 0 {
			continue
		}
		found, err := Diagnose(t.Context(), chip, p, log, 0, Limits{Jobs: 1})
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Contains(found.Racing, f) && !slices.ContainsFunc(found.Candidates, func(s diagnosis.Suspect) bool { return s.Faults[0] == f }) {
			t.Errorf("%s is not among the %d candidates for its own %d failures", all.Name(i), len(found.Candidates), len(log.Failures))
		}
	}
}

// logOf returns what the first lane of the cycle simulator fails, with a fault.
func logOf(chip *netlist.Netlist, p *tester.Program, f fault.Fault) *tester.Log {
	s, pins, log := cycle.New(chip, 1, f), pinsOf(chip), &tester.Log{Patterns: len(p.Patterns)}
	apply := func(values []byte, at tester.Failure) {
		for step := range 3 { // Before, during and after the pulse.
			for net, signal := range pins.ofInput {
				s.Set(net, map[bool]uint64{true: cycle.AllLanes}[values[signal] == tester.High || values[signal] == tester.Pulse && step == 1])
			}
			s.Settle()
			for signal, output := range pins.outputs {
				if step == 0 && output >= 0 && values[signal] == expect(s.Output(output)&1 == 0) {
					at.Signal = signal
					log.Failures = append(log.Failures, at)
				}
			}
		}
	}
	for next := range len(p.Patterns) + 1 {
		for shift := range p.Shifts() {
			values := []byte(p.Shift)
			for i, chain := range p.Chains {
				if at := shift - p.Shifts() + len(chain.Cells); next < len(p.Patterns) && at >= 0 {
					values[chain.In] = p.Patterns[next].Load[i][at]
				}
				if next > 0 && shift < len(chain.Cells) {
					values[chain.Out] = p.Patterns[next-1].Unload[i][shift]
				}
			}
			apply(values, tester.Failure{Pattern: next - 1, Shift: shift})
		}
		if next < len(p.Patterns) && p.Patterns[next].Capture != "" {
			apply([]byte(p.Patterns[next].Capture), tester.Failure{Pattern: next, Shift: tester.InCapture})
		}
	}
	return log
}
