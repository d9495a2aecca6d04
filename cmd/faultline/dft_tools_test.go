package main

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/dft"
	"github.com/faultline-eda/faultline/dft/vectors"
	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/parser"
	"github.com/faultline-eda/faultline/plugin/api"
)

// These tests have other tools judge the files of dft.

func writeNetwork(t *testing.T, source string, flags ...string) (dir string, r *api.DFTResult) {
	t.Helper()
	dir = t.TempDir()
	return dir, resultOf[api.DFTResult](t, append([]string{"dft", source, "--effort", "1", "-o", dir}, flags...)...)
}

func putFile(t *testing.T, dir, name, text string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

// runTestbench returns what Icarus Verilog prints, and whether it exits with 0.
func runTestbench(t *testing.T, dir string, more ...string) (string, bool) {
	t.Helper()
	testenv.Run(t, dir, testenv.Tool(t, "iverilog"), append([]string{"-o", "tb.vvp", "network.v", "testbench.v"}, more...)...)
	out, err := exec.CommandContext(t.Context(), testenv.Tool(t, "vvp"), filepath.Join(dir, "tb.vvp")).CombinedOutput()
	return string(out), err == nil
}

func runYosys(t *testing.T, dir, script string) {
	t.Helper()
	testenv.Run(t, dir, testenv.Tool(t, "yosys"), "-q", "-p", script)
}

const oddVerilog = `module \odd.one (a, \k0 , \x[1] , \wire , unused, y, p, thru, one);
  input [5:3] a;
  input k0, \x[1] , \wire , unused;
  output [0:1] y;
  output p, thru, one;
  assign y = {a[5] & ~a[4] | k0, a[3] ^ (\x[1] & ~\wire )};
  assign p = ~(a[4] | \wire );
  assign thru = k0;
  assign one = 1'b1;
endmodule
`

func TestEverySchemesTestbenchPasses(t *testing.T) {
	source := tempFile(t, "odd.v", oddVerilog)
	for _, s := range dft.Schemes() {
		dir, _ := writeNetwork(t, source, "--scheme", s.Name)
		if out, ok := runTestbench(t, dir, source); !ok || !strings.Contains(out, "PASS") {
			t.Errorf("%s: %s", s.Name, out)
		}
	}
}

// tiedBLIF edits network.blif as a user would: added inputs become constants, and added outputs go.
func tiedBLIF(t *testing.T, dir string, r *api.DFTResult) string {
	t.Helper()
	var lines []string
	for line := range strings.Lines(strings.ReplaceAll(textOf(t, dir, "network.blif"), "\\\n", " ")) {
		words := strings.Fields(line)
		if strings.HasPrefix(line, ".inputs") || strings.HasPrefix(line, ".outputs") {
			words = slices.DeleteFunc(words, func(name string) bool {
				return slices.Contains(r.AddedInputs, name) || slices.Contains(r.AddedOutputs, name)
			})
		}
		if strings.HasPrefix(line, ".end") {
			for _, name := range slices.Sorted(maps.Keys(r.TieOffs)) {
				lines = append(lines, fmt.Sprintf(".names %s\n %d", name, r.TieOffs[name]))
			}
		}
		lines = append(lines, strings.Join(words, " "))
	}
	return strings.Join(lines, "\n") + "\n"
}

func TestRealCircuitsAreEquivalentAndFullyTested(t *testing.T) {
	for path, schemes := range map[string][]string{
		"golden/ttl/74381.blif": {"kalay"}, "corpus/74x/74181.v": {"kalay"}, "corpus/lgsynth91/alu2.blif": {"kalay", "reddy"},
	} {
		source := testenv.Shared(t, path)
		inputs := len(resultOf[api.StatsResult](t, "stats", source).Inputs)
		for _, scheme := range schemes {
			dir, r := writeNetwork(t, source, "--scheme", scheme)
			if r.Vectors > inputs+6 || r.Coverage.Detected != r.Coverage.Faults {
				t.Errorf("%s by %s: %d vectors give %+v", path, scheme, r.Vectors, r.Coverage)
			}
			succeed(t, "convert", source, "-o", filepath.Join(dir, "source.blif"))
			putFile(t, dir, "tied.blif", tiedBLIF(t, dir, r))
			// Long XOR chains are slow for SAT, and quick as BDDs.
			wantWords(t, testenv.ABC(t, dir, "read tied.blif; collapse; strash; cec source.blif"), "Networks are equivalent")
			if out, ok := runTestbench(t, dir); !ok || !strings.Contains(out, "PASS") {
				t.Errorf("%s by %s: %s", path, scheme, out)
			}
			putFile(t, dir, "defect.v", "module defect; initial force "+r.Modules.Network+"_tb.dut."+someCube(t, dir)+" = 1'b0; endmodule\n")
			if out, ok := runTestbench(t, dir, "defect.v"); ok || !strings.Contains(out, "FAIL") {
				t.Errorf("%s by %s, with a forced net: %s", path, scheme, out)
			}
		}
	}
}

func someCube(t *testing.T, dir string) string {
	t.Helper()
	_, rest, _ := strings.Cut(textOf(t, dir, "network.v"), "wire cube")
	return "cube" + rest[:strings.IndexByte(rest, ';')]
}

func TestSynthesisKeepsTheCoverage(t *testing.T) {
	dir, r := writeNetwork(t, example("ttl", "7483.blif"))
	runYosys(t, dir, "read_verilog network.v; synth -flatten -top "+r.Modules.Whole+"; write_verilog -noattr synthesised.v")
	n, err := parser.LoadFile(filepath.Join(dir, "synthesised.v"))
	if err != nil {
		t.Fatal(err)
	}
	set, err := vectors.Read(strings.NewReader(textOf(t, dir, "vectors.vec")), "vectors.vec", n)
	if err != nil {
		t.Fatal(err)
	}
	faults := fault.StuckAt(n)
	graded, err := sim.Grade(t.Context(), n, faults, set.Stimuli, sim.Options{})
	if err != nil || slices.Contains(graded.First, -1) || len(faults) < r.Coverage.Faults {
		t.Errorf("of %d faults, number %d is missed: %v", len(faults), slices.Index(graded.First, -1), err)
	}
	responses, _ := sim.Simulate(n, set.Stimuli)
	for output := range responses.Width() {
		if !slices.Equal(responses.Column(output), set.Responses.Column(output)) {
			t.Errorf("output %d responds otherwise after synthesis", output)
		}
	}
}

const counterRTL = `module counter(input clk, rst_n, clear, en, input [2:0] step, output reg [2:0] q, output reg seen, output top);
  reg [1:0] delay = 2'b10;
  always @(posedge clk or negedge rst_n) if (!rst_n) q <= 3'd5; else if (en && !seen) q <= q + step;
  always @(negedge clk) if (clear) seen <= 0; else if (delay[1]) seen <= &q;
  always @(posedge clk) delay <= {delay[0], en};
  assign top = q[2] & ~clear;
endmodule
`

// counterBench runs the RTL beside both whole designs. Its one verb takes the tie-offs of the first.
const counterBench = `module compare;
  reg clk = 0, rst_n = 0, clear = 1, en = 0;
  reg [2:0] step = 0;
  wire [4:0] want, tied, whole;
  counter a(clk, rst_n, clear, en, step, want[2:0], want[3], want[4]);
  counter_tied b(clk, rst_n, clear, en, step, tied[2:0], tied[3], tied[4]);
  counter_dft c(.clk(clk), .rst_n(rst_n), .clear(clear), .en(en), .step(step), .q(whole[2:0]), .seen(whole[3]), .top(whole[4])%s);
  integer cycle, seed = 1;
  initial begin
    for (cycle = 0; cycle < 2000; cycle = cycle + 1) begin
      #1 clk = !clk;
      #1 if (cycle > 4) begin
        if (^want === 1'bx || tied !== want || whole !== want) $fatal(1, "cycle %%0d", cycle);
        {en, step} = $random(seed);
        clear = $random(seed) %% 8 == 0;
        rst_n = $random(seed) %% 32 != 0;
      end
    end
    $display("SAME");
  end
endmodule
`

func TestFlipFlopsAreKept(t *testing.T) {
	rtl := tempFile(t, "counter.v", counterRTL)
	runYosys(t, filepath.Dir(rtl), "read_verilog counter.v; synth -top counter; write_verilog -noexpr gates.v")
	for _, scheme := range []string{"kalay", "tree", "esop-diag"} {
		dir, r := writeNetwork(t, filepath.Join(filepath.Dir(rtl), "gates.v"), "--scheme", scheme)
		ties := ""
		for _, name := range r.AddedInputs {
			ties += fmt.Sprintf(", .%s(1'b%d)", name, r.TieOffs[name])
		}
		putFile(t, dir, "compare.v", fmt.Sprintf(counterBench, ties))
		testenv.Run(t, dir, testenv.Tool(t, "iverilog"), "-s", "compare", "-o", "compare.vvp", "compare.v", "network.v", rtl)
		wantWords(t, testenv.Run(t, dir, testenv.Tool(t, "vvp"), "compare.vvp"), "SAME")
		if out, ok := runTestbench(t, dir); !ok || !strings.Contains(out, "PASS") {
			t.Errorf("%s: %s", scheme, out)
		}
	}
}
