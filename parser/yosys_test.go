package parser_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/netlist/write"
	"github.com/faultline-eda/faultline/parser"
)

const osu035 = "/usr/share/qflow/tech/osu035/osu035_stdcells.lib"

func yosys(t *testing.T, dir, script string) {
	t.Helper()
	save(t, dir, "script.ys", script)
	testenv.Run(t, dir, testenv.Tool(t, "yosys"), "-q", "script.ys")
}

// TestSynthesisFlows loads each way in which Yosys writes one design, and has ABC prove it sequentially
// equal to a reference that never passes through the reader.
func TestSynthesisFlows(t *testing.T) {
	dir, library := t.TempDir(), testenv.File(t, osu035)
	script := "read_verilog " + testenv.Root("parser", "testdata", "tally.v") + "\nsynth -top tally\ndesign -save gates\n"
	var files []string
	for i, step := range []string{
		"", "flatten", "abc -lut 4", "abc -g cmos4", "flatten; abc -lut 2",
		"dfflibmap -liberty " + library + "; abc -liberty " + library, "flatten; splitnets; rename -enumerate",
	} {
		script += "design -load gates\n" + step + "\nopt_clean\n"
		for j, writer := range []string{
			"write_blif", "write_blif -icells -conn -param -attr -cname", "write_blif -gates -impltf -noalias",
			"write_verilog", "write_verilog -noexpr", "write_verilog -noattr -norename -nohex -nodec",
		} {
			name := fmt.Sprintf("flow%d_%d.%s", i, j, map[bool]string{true: "blif", false: "v"}[j < 3])
			script, files = script+writer+" "+name+"\n", append(files, name)
		}
	}
	yosys(t, dir, script+"design -load gates\nflatten; async2sync; dffunmap; techmap; opt_clean; write_blif reference.blif\n")
	var proofs []string
	for _, name := range files {
		n := load(t, parser.Options{Liberty: []parser.Source{{Name: library}}}, parser.Source{Name: filepath.Join(dir, name)})
		if len(n.Cells()) != 7 {
			t.Errorf("%s has %d flip-flops, want 7", name, len(n.Cells()))
		}
		save(t, dir, name+".out.blif", written(t, write.BLIF, n))
		proofs = append(proofs, "dsec reference.blif "+name+".out.blif")
	}
	if out := testenv.ABC(t, dir, strings.Join(proofs, "; ")); strings.Count(out, "Networks are equivalent") != len(files) {
		t.Errorf("not all of %q are proved equal:\n%s", files, out)
	}
}

func TestSourceLinesSurviveSynthesis(t *testing.T) {
	dir := t.TempDir()
	save(t, dir, "rtl.v", "module m(input clk, a, b, c, output reg q);\n  wire t = a & b;\n  wire u = t ^ c;\n  always @(posedge clk)\n    q <= u;\nendmodule\n")
	yosys(t, dir, "read_verilog rtl.v; synth -noabc; write_verilog 0.v; write_verilog -noexpr 1.v; write_blif -icells -conn -attr 2.blif")
	for _, name := range []string{"0.v", "1.v", "2.blif"} {
		n := load(t, parser.Options{}, parser.Source{Name: filepath.Join(dir, name)})
		again := load(t, parser.Options{}, text("again.v", written(t, verilog, n)))
		for net, line := range map[string]int{"t": 2, "u": 3, "q": 4} {
			for _, n := range []*netlist.Netlist{n, again} {
				if found, ok := n.Find(net); !ok || n.Position(found).File != "rtl.v" || n.Position(found).Line != line {
					t.Errorf("%s: %s is at %v, want rtl.v:%d", name, net, n.Position(max(found, 0)), line)
				}
			}
		}
	}
}

// TestEveryYosysCell simulates each of Yosys's own cell models beside what is read and written back,
// from the cell's name and from the always block or expression that Yosys writes for it.
func TestEveryYosysCell(t *testing.T) {
	models := testenv.File(t, filepath.Join(filepath.Dir(testenv.Tool(t, "yosys")), "..", "share", "yosys", "simcells.v"))
	content, err := os.ReadFile(models)
	if err != nil {
		t.Fatal(err)
	}
	var cells []string
	var body strings.Builder
	for _, m := range regexp.MustCompile(`(?m)^module (\\\S+) \((.*)\);`).FindAllStringSubmatch(string(content), -1) {
		if m[1] == `\$_FF_` || m[1] == `\$_TBUF_` { // Neither can be simulated in two values.
			continue
		}
		var conns []string
		for pin := range strings.SplitSeq(m[2], ", ") {
			net := fmt.Sprintf("in[%d]", (int(pin[0]-'A')+len(pin)-1)%22)
			if pin == "Y" || pin == "Q" {
				net = fmt.Sprintf("out[%d]", len(cells))
			}
			conns = append(conns, "."+pin+"("+net+")")
		}
		fmt.Fprintf(&body, "%s c%d(%s);\n", m[1], len(cells), strings.Join(conns, ", "))
		cells = append(cells, m[1])
	}
	if len(cells) < 140 {
		t.Fatalf("found only %d cells", len(cells))
	}
	dir := t.TempDir()
	save(t, dir, "all.v", fmt.Sprintf("module all(input [21:0] in, output [%d:0] out);\n%sendmodule\n", len(cells)-1, &body))
	yosys(t, dir, "read_verilog -icells all.v; write_verilog expr.v; write_blif -icells cells.blif")
	files, bench := []string{"all.v", models}, ""
	var pins []string
	for i, name := range []string{"all.v", "expr.v"} {
		n := load(t, parser.Options{}, parser.Source{Name: filepath.Join(dir, name)})
		var out strings.Builder
		if err := write.Verilog(&out, n, write.VerilogOptions{Module: fmt.Sprint("copy", i)}); err != nil {
			t.Fatal(err)
		}
		files = append(files, save(t, dir, fmt.Sprint("copy", i, ".v"), out.String()))
		bench += fmt.Sprintf("wire [%d:0] out%d; copy%[2]d c%[2]d(in, out%[2]d);\n", len(cells)-1, i)
		// What Yosys writes for a multiplexer cell is several operators, so only the pins are compared.
		pins = append(pins, strings.Join(slices.Sorted(slices.Values(n.OutputNames())), " "))
	}
	fromBLIF := load(t, parser.Options{}, parser.Source{Name: filepath.Join(dir, "cells.blif")})
	if got := strings.Join(slices.Sorted(slices.Values(fromBLIF.OutputNames())), " "); got != pins[0] || got != pins[1] {
		t.Errorf("the outputs differ between formats:\n%s\n%s\n%s", got, pins[0], pins[1])
	}
	// One input changes at a time, so that there are no races. The first steps flush out x.
	files = append(files, save(t, dir, "bench.v", fmt.Sprintf(`module bench; reg [21:0] in = 0; integer k;
		wire [%d:0] out; all all(in, out); %s
		initial for (k = 0; k < 6000; k = k + 1) begin
		  #1 in = in ^ (1 << ($unsigned($random) %% 22));
		  #1 if (k >= 2000) $display("%%b %%b %%b", out, out0, out1);
		end endmodule`, len(cells)-1, bench)))
	testenv.Run(t, dir, testenv.Tool(t, "iverilog"), append([]string{"-s", "bench", "-o", "sim"}, files...)...)
	values := strings.Fields(testenv.Run(t, dir, testenv.Tool(t, "vvp"), "-n", "sim"))
	if len(values) != 3*4000 {
		t.Fatalf("Icarus printed %d values", len(values))
	}
	for step := range slices.Chunk(values, 3) {
		for i, cell := range cells {
			if at := len(cells) - 1 - i; step[0][at] == 'x' || step[0][at] != step[1][at] || step[0][at] != step[2][at] {
				t.Fatalf("%s gives %c, but its copies %c and %c", cell, step[0][at], step[1][at], step[2][at])
			}
		}
	}
}

// TestLibraryCellsAgreeWithYosys compares each combinational cell of a real library with Yosys's reading of it.
func TestLibraryCellsAgreeWithYosys(t *testing.T) {
	dir, library := t.TempDir(), testenv.File(t, osu035)
	yosys(t, dir, "read_liberty -ignore_miss_func "+library+"; write_blif cells.blif")
	cells := strings.Fields(`AND2X1 AOI21X1 AOI22X1 BUFX2 FAX1 HAX1 INVX1 MUX2X1 NAND2X1 NAND3X1 NOR2X1 NOR3X1 OAI21X1 OAI22X1 OR2X1 PADINC XNOR2X1 XOR2X1`)
	for _, cell := range cells {
		want := load(t, parser.Options{Top: cell}, parser.Source{Name: filepath.Join(dir, "cells.blif")})
		user := ".inputs " + strings.Join(want.InputNames(), " ") + "\n.outputs " + strings.Join(want.OutputNames(), " ") + "\n.gate " + cell
		for _, pin := range slices.Concat(want.InputNames(), want.OutputNames()) {
			user += " " + pin + "=" + pin
		}
		got := load(t, parser.Options{Liberty: []parser.Source{{Name: library}}}, text("user.blif", user))
		if summary(got) != summary(want) || got.NumGates() != len(got.Outputs()) {
			t.Errorf("%s: %s in %d gates, want %s", cell, summary(got), got.NumGates(), summary(want))
		}
	}
}
