package job

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/api"
)

func keptRun(t *testing.T, d api.Design) *run {
	t.Helper()
	r, err := startKeeping(t.Context(), "scan", d, api.Limits{Jobs: 1}, nil, true)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(r.close)
	return r
}

// stitching is a draft with one chain through every flip-flop, then a latch, and then two added flip-flops.
type stitching struct {
	*edit.Draft
	ties        map[edit.ID]bool
	mode, clock edit.ID
	length      int  // In flip-flops.
	inverts     bool // Whether the chain as a whole does.
}

func stitch(r *run) *stitching {
	n := r.chip.Netlist
	s := &stitching{Draft: edit.New(n)}
	s.mode, s.clock = s.AddInput("t_mode"), s.AddInput("t_clock")
	s.ties = map[edit.ID]bool{s.mode: false}
	s.blockLoops()
	last := s.AddInputBus("t_in", 1)[0]
	_, outputs := portBits(n)
	first := len(outputs)
	for k, c := range n.Cells() {
		if c.Kind == netlist.FlipFlop {
			s.scan(r, k, first, last)
			last = c.Outputs[0].Net
		}
		first += len(c.Inputs)
	}
	lockUp := s.AddStorage("t_lock", netlist.Latch, s.clock, true)
	plain, scanned := s.AddStorage("t_plain", netlist.FlipFlop, s.clock, false), s.AddStorage("t_scanned", netlist.FlipFlop, s.clock, false)
	s.Store(lockUp, last)
	s.Store(plain, lockUp)
	s.Store(scanned, s.AddScanMultiplexer(scanned, "t_next", s.mode, scanned, plain, false))
	s.length += 2
	s.AddOutputBus("t_out", []edit.ID{scanned, s.Add(netlist.None, "t_not", netlist.Not, scanned)})
	return s
}

func (s *stitching) inTest(state, normal, test edit.ID) edit.ID {
	return s.AddCover(state, fmt.Sprint("t_mux", len(s.Gates)), edit.Multiplexer, s.mode, normal, test)
}

func (s *stitching) blockLoops() {
	moved := map[edit.ID]edit.ID{}
	for _, c := range s.Source.Cells() {
		if c.Type == netlist.LoopType {
			moved[c.Outputs[0].Net] = s.inTest(c.Inputs[0].Net, c.Outputs[0].Net, s.mode)
		}
	}
	s.MoveReaders(moved)
}

// scan makes a flip-flop, whose pins start at some output, load from another on the test's clock.
func (s *stitching) scan(r *run, cell, first int, from edit.ID) {
	c := s.Source.Cells()[cell]
	state, clock := c.Outputs[0].Net, s.clock
	level := func(high bool) edit.ID {
		if high {
			return s.mode
		}
		return s.Add(state, "", netlist.Not, s.mode)
	}
	if c.ClockLow {
		clock = s.Add(state, "", netlist.Not, clock)
	}
	if c.Clock != netlist.None {
		clock = s.inTest(state, c.Clock, clock)
	}
	s.MoveClock(cell, clock)
	s.length++
	for _, rule := range c.Rules {
		loads := rule.Do == netlist.Load && !rule.Async
		if rule.When != netlist.Always {
			s.MoveOutput(first+rule.When, s.inTest(state, s.Outputs[first+rule.When].Net, level(loads != rule.Low)))
		}
		data := s.Outputs[first+rule.From].Net
		switch inCell, inverted := r.chip.ScanVersion(cell); {
		case loads && inCell:
			s.MoveOutput(first+rule.From, s.AddScanMultiplexer(state, "", s.mode, data, from, inverted))
			s.inverts = s.inverts != inverted
		case loads:
			s.MoveOutput(first+rule.From, s.inTest(state, data, from))
		}
	}
}

// wantShifts runs a chip under Icarus Verilog with every state and every input of the source unknown.
func (s *stitching) wantShifts(t *testing.T, chip *testChip, models ...string) {
	t.Helper()
	testenv.Tool(t, "iverilog")
	dir := t.TempDir()
	bench := fmt.Sprintf("`timescale 1ns/1ps\n"+`module bench;
  reg clock = 0, in;
  wire [1:0] out;
  integer i;
  %s chip (.t_mode(1'b1), .t_clock(clock), .t_in(in), .t_out(out));
  initial begin
    for (i = 0; i < %d + 8; i = i + 1) begin
      in = 8'b01001101 >> i;
      #10 if (i >= %[2]d) $write("%%b ", out);
      clock = 1;
      #10 clock = 0;
    end
    $finish(0);
  end
endmodule
`, s.Source.Name(), s.length)
	for name, text := range map[string][]byte{"bench.v": []byte(bench), "chip.v": chip.text, "cells.v": chip.models} {
		err := os.WriteFile(filepath.Join(dir, name), text, 0o600)
		if err != nil {
			t.Fatal(err)
		}
	}
	want := map[bool]string{false: "01 10 01 01 10 10 01 10", true: "10 01 10 10 01 01 10 01"}[s.inverts]
	for _, file := range append(models, "cells.v") {
		testenv.Run(t, dir, "iverilog", "-s", "bench", "-o", "bench", "bench.v", "chip.v", file)
		got := strings.TrimSpace(testenv.Run(t, dir, "vvp", "-n", "bench"))
		if got != want {
			t.Errorf("with %s the chain gives %q, want %q", file, got, want)
		}
	}
}

const osu035 = "/usr/share/qflow/tech/osu035/osu035_stdcells"

const inOSU035 = `module part(input clk, rn, d, output q);
  wire m;
  DFFSR a (.CLK(clk), .D(d), .R(rn), .S(1'b1), .Q(m));
  DFFNEGX1 b (.CLK(clk), .D(m), .Q(q));
endmodule
module top(input clk, rn, en, input [1:0] d, output [1:0] q, output y, ring);
  wire open, gated, x;
  LATCH l (.CLK(clk), .D(en), .Q(open));
  AND2X1 g (.A(clk), .B(open), .Y(gated));
  part p[1:0] (gated, rn, d, q);
  XOR2X1 e (.A(q[0]), .B(ring), .Y(x));
  DFFPOSX1 f (.CLK(q[1]), .D(x), .Q(y));
  NAND2X1 r (.A(en), .B(ring), .Y(ring));
endmodule`

var unmappedDesigns = map[string]string{
	"always.v": `module part(input clk, rst, en, d, output reg q);
  always @(negedge clk or posedge rst) if (rst) q <= 1; else if (en) q <= d;
endmodule
module top(input clk, rst, en, input [1:0] d, output reg [1:0] q, output y, z);
  always @(posedge clk) if (rst) q <= 0; else q <= d;
  part a (clk, rst, en, q[0], y), b (y, rst, en, q[1], z);
endmodule`,
	"yosys.v": `module top(input clk, rst, en, d, output a, b, c);
  \$_DFFE_PN0P_ x (.C(clk), .R(rst), .E(en), .D(d), .Q(a));
  \$_SDFFCE_NP1N_ y (.C(clk), .R(rst), .E(en), .D(a), .Q(b));
  \$_FF_ z (.D(b), .Q(c));
endmodule`,
	"nested.blif": ".model top\n.inputs a\n.outputs y\n.latch a m 0\n.subckt part d=m q=y\n.end\n.model part\n.inputs d\n.outputs q\n.latch d q 1\n.end\n",
	"top.bench":   "INPUT(a)\nOUTPUT(y)\nm = DFF(x)\ny = DFF(m)\nx = XOR(a, y)\n",
}

func textFile(name, text string) []api.File { return []api.File{{Name: name, Data: []byte(text)}} }

func stitchedChip(t *testing.T, d api.Design) (*stitching, *testChip) {
	t.Helper()
	r := keptRun(t, d)
	s := stitch(r)
	chip, err := r.makeTestChip(s.Draft, s.ties)
	if err != nil {
		t.Fatal(err)
	}
	var added []string
	for _, p := range chip.ports[len(r.chip.Ports):] {
		added = append(added, p.Indexed(len(p.Bits)-1))
	}
	if !slices.Equal(added, []string{"t_mode", "t_clock", "t_in[0]", "t_out[1]"}) {
		t.Errorf("the added ports are %v", added)
	}
	return s, chip
}

func TestUnmappedChipsShift(t *testing.T) {
	for name, text := range unmappedDesigns {
		t.Run(name, func(t *testing.T) {
			s, chip := stitchedChip(t, api.Design{Files: textFile(name, text)})
			s.wantShifts(t, chip)
		})
	}
}

func TestChipsShiftOnTheVendorsModels(t *testing.T) {
	library, models := api.File{Name: testenv.File(t, osu035+".lib")}, api.File{Name: testenv.File(t, osu035+".v")}
	source := textFile("top.v", inOSU035)
	for name, d := range map[string]api.Design{
		"liberty": {Files: source, Liberty: []api.File{library}, CutLoops: true},
		"models":  {Files: append(source, models), Top: "top", CutLoops: true},
	} {
		t.Run(name, func(t *testing.T) {
			s, chip := stitchedChip(t, d)
			s.wantShifts(t, chip, models.Name)
			if name == "liberty" && (strings.Contains(string(chip.text), "always") || chip.area.Result <= chip.area.Source) {
				t.Errorf("the area is %v, of:\n%s", chip.area, chip.text)
			}
		})
	}
}

func wantRefusal(t *testing.T, err error, want string) {
	t.Helper()
	problem, ok := errors.AsType[*netlist.Error](err)
	if !ok || !strings.Contains(problem.Message, want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestDraftsThatChangeNormalUseAreRefused(t *testing.T) {
	r := keptRun(t, api.Design{Files: textFile("always.v", unmappedDesigns["always.v"])})
	output := func(name string) int { return slices.Index(r.n.OutputNames(), name) }
	for want, spoil := range map[string]func(*stitching){
		`the output "z"`:                       func(s *stitching) { s.MoveOutput(output("z"), s.mode) },
		`the next state of "y"`:                func(s *stitching) { s.MoveOutput(output("y.E"), s.clock) },
		`the asynchronous set or reset of "y"`: func(s *stitching) { s.MoveOutput(output("y.S"), s.mode) },
		`the clock of "q[0]"`:                  func(s *stitching) { s.MoveClock(0, s.clock) },
		`the next state of "q[1]"`:             func(s *stitching) { s.MoveOutput(output("q[1].D"), s.AddedCells()[1].Outputs[0].Net) },
		"the ":                                 func(s *stitching) { clear(s.ties) },
	} {
		s := stitch(r)
		spoil(s)
		_, err := r.makeTestChip(s.Draft, s.ties)
		wantRefusal(t, err, "differs from the source in normal use at "+want)
	}
}

func TestChipsThatDifferFromTheirDraftsAreRefused(t *testing.T) {
	r := keptRun(t, api.Design{Files: textFile("top.bench", unmappedDesigns["top.bench"])})
	right := stitch(r)
	chip, err := r.makeTestChip(right.Draft, right.ties)
	if err != nil {
		t.Fatal(err)
	}
	for want, spoil := range map[string]func(*stitching){
		`the next state of "t_plain"`: func(s *stitching) { s.Store(s.AddedCells()[1].Outputs[0].Net, s.mode) },
		`the clock of "t_lock"`:       func(s *stitching) { s.AddedCells()[0].ClockLow = false },
		`the clock of "m"`:            func(s *stitching) { s.MoveClock(0, s.mode) },
		`the output "t_out[1]"`:       func(s *stitching) { s.MoveOutput(len(s.Outputs)-1, s.mode) },
		"other ports":                 func(s *stitching) { s.AddInput("more") },
		"other flip-flops":            func(s *stitching) { s.AddStorage("more", netlist.FlipFlop, s.clock, false) },
	} {
		s := stitch(r)
		spoil(s)
		wantRefusal(t, r.proveTestChip(chip.netlist, s.Draft, s.ties), want)
	}
}
