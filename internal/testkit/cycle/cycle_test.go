package cycle_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/scan/tester"
	"github.com/faultline-eda/faultline/internal/testkit/cycle"
	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/parser"
)

func load(t *testing.T, text string) *netlist.Netlist {
	t.Helper()
	n, err := parser.Load(t.Context(), []parser.Source{{Name: "chip.v", Data: []byte(text)}}, parser.Options{CutBlackBoxes: true, CutLoops: true})
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func find(t *testing.T, n *netlist.Netlist, name string) netlist.Net {
	t.Helper()
	net, found := n.Find(name)
	if !found {
		t.Fatalf("there is no net %s", name)
	}
	return net
}

// everyKind has no race while its inputs change one at a time.
const everyKind = `module chip(input [5:0] in, output [9:0] out);
  wire clk = in[0], other = in[1], rst = in[2], a = in[3], b = in[4], en = in[5];
  reg rising, falling, half, slow, open, gated, latched, crossed;
  wire d = a ^ falling, gclk = clk & open, wipe = rst & b;
  wire nq, q, bus;
  always @(posedge clk or posedge rst) if (rst) rising <= 0; else if (en) rising <= d;
  always @(negedge clk) if (b) falling <= 1; else falling <= rising;
  always @(posedge clk or posedge wipe) if (wipe) half <= 1; else half <= ~half;
  always @(posedge half) slow <= a;
  always @* if (!clk) open <= en;
  always @(posedge gclk) gated <= rising;
  always @* if (other) latched <= d;
  always @(posedge other) crossed <= gated;
  nand (q, a, nq);
  or (nq, ~q, ~b & ~en);
  bufif1 (bus, rising, a);
  bufif1 (bus, crossed, b);
  assign out = {rising, falling, half, slow, open, gated, latched, crossed, q, bus};
endmodule
`

func TestAgreesWithIcarus(t *testing.T) {
	n := load(t, everyKind)
	for _, stuck := range []string{"", "d", "gclk", "open", "rising"} {
		var faults []fault.Fault
		bench := "module bench; reg [5:0] in; wire [9:0] out; chip dut(in, out); initial begin\n"
		if stuck != "" {
			faults = append(faults, fault.OnNet(find(t, n, stuck), true))
			bench += "force dut." + stuck + " = 1;\n"
		}
		s, r, inputs := cycle.New(n, 1, faults...), rand.New(rand.NewPCG(1, 2)), 0
		s.Settle()
		bench += "in = 0; #1;\n"
		var got [][10]uint64
		for range 1000 {
			i := r.IntN(6)
			inputs ^= 1 << i
			bench += fmt.Sprintf("in = %d; #1 $display(\"%%b\", out);\n", inputs)
			s.Set(netlist.Net(i), -uint64(inputs>>i&1))
			s.Settle()
			var outputs [10]uint64
			for o := range outputs {
				outputs[9-o] = s.Output(o)
			}
			got = append(got, outputs)
		}
		known := 0
		for step, line := range strings.Fields(icarus(t, bench+"end endmodule\n"+everyKind)) {
			for i, value := range line {
				want, isKnown := map[rune]uint64{'0': 0, '1': cycle.AllLanes}[value]
				if !isKnown {
					continue
				}
				known++
				// Icarus takes a clock's first change, from x, for an edge, and so knows some states sooner.
				if step > 100 && got[step][i] != want {
					t.Fatalf("with %q stuck, at step %d, out[%d] is %x, and Icarus has %s", stuck, step, 9-i, got[step][i], line)
				}
			}
		}
		if known < 7000 {
			t.Errorf("with %q stuck, only %d values were known", stuck, known)
		}
	}
}

func icarus(t *testing.T, text string) string {
	t.Helper()
	dir := t.TempDir()
	err := os.WriteFile(filepath.Join(dir, "all.v"), []byte(text), 0o600)
	if err != nil {
		t.Fatal(err)
	}
	testenv.Run(t, dir, testenv.Tool(t, "iverilog"), "-o", "sim", "all.v")
	return testenv.Run(t, dir, testenv.Tool(t, "vvp"), "sim")
}

func TestUnknownValuesAreRandom(t *testing.T) {
	for _, c := range []struct {
		body           string
		random, fought bool
	}{
		{"box u(.d(a), .q(y));", true, false},
		{"bufif0 (y, a, a);", true, false},
		{"bufif0 (y, a, a); pullup (y);", false, false},
		{"bufif1 (y, a, a); bufif1 (y, a, a);", false, false},
		{"bufif1 (y, a, a); notif1 (y, a, a);", true, true},
		{"nand (y, a, y);", true, false},
		{"or (y, a, y);", false, false},
	} {
		s := cycle.New(load(t, "module m(input a, output y); "+c.body+" endmodule"), 1)
		var words [2]uint64
		for i := range words {
			s.Set(0, cycle.AllLanes)
			s.Settle()
			words[i] = s.Output(0)
		}
		if (words[0] != words[1]) != c.random || !c.random && words[0] != cycle.AllLanes || s.Fought() != c.fought {
			t.Errorf("%s gives %x, and fought is %v", c.body, words, s.Fought())
		}
	}
}

func TestRunScan(t *testing.T) {
	n := load(t, `module m(input clk, se, a, input [1:0] si, output y, output [1:0] so);
	  reg p, q, r;
	  wire d, spare;
	  and (d, p, a);
	  or (spare, q, a);
	  always @(posedge clk) p <= se ? si[0] : r;
	  always @(posedge clk) q <= se ? p : d;
	  always @(posedge clk) r <= se ? si[1] : spare;
	  assign so = {r, q}, y = ~p;
	endmodule`)
	p := &tester.Program{
		Chains: []tester.Chain{{In: 3, Out: 6, Cells: make([]tester.Cell, 2)}, {In: 4, Out: 7, Cells: make([]tester.Cell, 1)}},
		Shift:  "P1000XXX",
		Patterns: []tester.Pattern{
			{Load: []string{"10", "1"}, Unload: []string{"HL", "H"}},
			{Load: []string{"01", "0"}, Capture: "P0100LLL", Unload: []string{"HL", "H"}},
		},
	}
	for i, name := range strings.Fields("clk se a si[0] si[1] y so[0] so[1]") {
		p.Signals = append(p.Signals, tester.Signal{Name: name, Dir: tester.Direction(i / 5)})
	}
	for _, c := range []struct {
		faults []fault.Fault
		want   uint64
	}{
		{nil, 0},
		{[]fault.Fault{fault.OnPin(find(t, n, "d"), 1, false)}, cycle.AllLanes},
		{[]fault.Fault{fault.OnPin(find(t, n, "d"), 1, true)}, 0},
		{[]fault.Fault{fault.OnNet(find(t, n, "y"), true)}, cycle.AllLanes},
		{[]fault.Fault{fault.OnNet(find(t, n, "clk"), false)}, cycle.AllLanes},
	} {
		failed, fought := cycle.RunScan(n, p, 1, c.faults...)
		if failed != c.want || fought {
			t.Errorf("%v: lanes %x failed, and fought is %v", c.faults, failed, fought)
		}
	}
}

func TestRunSelfTest(t *testing.T) {
	for _, c := range []struct {
		pass   string
		cycles int
		want   func(failed uint64) bool
	}{
		{"done", 2, func(failed uint64) bool { return failed == 0 }},
		{"done", 1, func(failed uint64) bool { return failed == cycle.AllLanes }},
		{"done", 3, func(failed uint64) bool { return failed == cycle.AllLanes }},
		{"done & other", 2, func(failed uint64) bool { return failed != 0 && failed != cycle.AllLanes }},
	} {
		n := load(t, `module m(input clk, start, other, output reg done, output pass);
		  reg running;
		  always @(posedge clk) running <= start;
		  always @(posedge clk) done <= running;
		  assign pass = `+c.pass+"; endmodule")
		failed, _ := cycle.RunSelfTest(n, "clk", "start", "done", "pass", c.cycles, 1)
		if !c.want(failed) {
			t.Errorf("with pass = %s and %d cycles, lanes %x failed", c.pass, c.cycles, failed)
		}
	}
}
