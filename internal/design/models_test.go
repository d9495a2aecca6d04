package design_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/read"
	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/netlist"
)

func modelsText(t *testing.T, top *design.Module) string {
	t.Helper()
	var text bytes.Buffer
	err := design.WriteModels(&text, top)
	if err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// simulate runs the module "bench" under Icarus Verilog, which must give no warning.
func simulate(t *testing.T, texts ...string) string {
	t.Helper()
	testenv.Tool(t, "iverilog")
	dir, text := t.TempDir(), strings.Join(texts, "\n")
	err := os.WriteFile(filepath.Join(dir, "all.v"), []byte(text), 0o600)
	if err != nil {
		t.Fatal(err)
	}
	warnings := testenv.Run(t, dir, "iverilog", "-s", "bench", "-o", "bench", "all.v")
	if warnings != "" {
		t.Errorf("%s in:\n%s", warnings, text)
	}
	return strings.TrimSpace(testenv.Run(t, dir, "vvp", "-n", "bench"))
}

func TestMultiplexersAreFewCellsAndHideUnknowns(t *testing.T) {
	const bench = `module bench; reg a, b, c; wire m, n; top t (.a(a), .b(b), .c(c), .d(1'b0), .m(m), .n(n));
  task try(input [2:0] v); begin {a, b, c} = v; #1 $write("%b%b ", m, n); end endtask
  initial begin try(3'b00x); try(3'b01x); try(3'b1x0); try(3'b1x1); end
endmodule`
	andOr := testCell{name: "AO22", inputs: "A B C D", outputs: "Y=A&B|C&D"}
	for want, cells := range map[string][]testCell{
		"MUX MUX":                     {plainMux, andOr},
		"INV INV MUXI MUXI":           {{name: "MUXI", inputs: "A S B", outputs: "Y=!(A&S|B&!S)"}, andOr},
		"AO22 AO22 INV":               {andOr, andOrNot},
		"AOI22 AOI22 INV INV INV":     {andOrNot},
		"INV ND2 ND2 ND2 ND2 ND2 ND2": {{name: "ND2", inputs: "A B", outputs: "Y=!(A&B)"}},
		"INV NR2 NR2 NR2 NR2 NR2 NR2": {{name: "NR2", inputs: "A B", outputs: "Y=!(A|B)"}},
	} {
		chip, d := oneInverter(t, cells...)
		d.AddOutput("m", d.AddCover(netlist.None, "", edit.Multiplexer, 0, 1, 2))
		d.AddOutput("n", d.AddCover(netlist.None, "", &netlist.Cover{Rows: []string{"11-", "-01"}}, 2, 0, 1))
		top, text := applied(t, chip, d)
		got := simulate(t, bench, text, modelsText(t, top))
		if addedTypes(top) != want || got != "00 11 00 11" {
			t.Errorf("want %s, and got %s from:\n%s", want, got, text)
		}
	}
}

// sweep is a bench that prints the output o for each value of the input i.
const sweep = `module bench; reg [3:0] i; wire [5:0] o; integer k; top t (.i(i), .o(o));
  initial for (k = 0; k < 16; k = k + 1) begin i = k; #1 $write("%b ", o); end
endmodule`

func TestModelsFollowTheirParameters(t *testing.T) {
	const models = "`celldefine\n" + `module PICK #(parameter FLIP = 0, WIDTH = 1, parameter real DELAY = 0.5) (input [WIDTH-1:0] A, output Y);
  assign Y = ^A ^ FLIP[0];
endmodule
module ONCE #(parameter NAME = "none") (input A, output Y); not (Y, A); endmodule
` + "`endcelldefine\n"
	const text = `module top(input [3:0] i, output [5:0] o);
  PICK a (i[0], o[0]);
  PICK #(1) b (i[0], o[1]);
  PICK #(.WIDTH(3)) c (i[2:0], o[2]);
  PICK #(1, 2, 0.25) d (i[3:2], o[3]);
  PICK #(.FLIP(1)) e (i[1], o[4]);
  ONCE #("some") f (i[3], o[5]);
endmodule`
	top := load(t, "top.v", models+text, "top", nil).Top
	got, want := simulate(t, sweep, textOf(t, top), modelsText(t, top)), simulate(t, sweep, models, text)
	if got != want {
		t.Errorf("got %s, want %s, from:\n%s", got, want, modelsText(t, top))
	}
}

func TestModelsOfYosysCellsAgreeWithYosys(t *testing.T) {
	testenv.Tool(t, "yosys")
	const text = `module top(input [3:0] i, output [5:0] o);
  \$lut #(.WIDTH(2), .LUT(4'b0110)) a (.A(i[1:0]), .Y(o[0]));
  \$lut #(.LUT(8'b11100010), .WIDTH(3)) b (.A(i[3:1]), .Y(o[1]));
  \$lut #(.WIDTH(2), .LUT(4'b0010)) c (.A(i[3:2]), .Y(o[2]));
  \$sop #(.WIDTH(2), .DEPTH(1), .TABLE(4'b0110)) d (.A(i[2:1]), .Y(o[3]));
  \$_AOI4_ e (.A(i[0]), .B(i[1]), .C(i[2]), .D(i[3]), .Y(o[4]));
  \$_NMUX_ f (.A(i[0]), .B(i[1]), .S(i[3]), .Y(o[5]));
endmodule`
	dir := t.TempDir()
	err := os.WriteFile(filepath.Join(dir, "top.v"), []byte(text), 0o600)
	if err != nil {
		t.Fatal(err)
	}
	plain := testenv.Run(t, dir, "yosys", "-q", "-p", "read_verilog -icells top.v; techmap; opt_clean; write_verilog /dev/stdout")
	top := load(t, "top.v", text, "top", nil).Top
	got, want := simulate(t, sweep, textOf(t, top), modelsText(t, top)), simulate(t, sweep, plain)
	if got != want {
		t.Errorf("got %s, want %s, from:\n%s", got, want, modelsText(t, top))
	}
}

const oddCells = `library (odd) {
  cell (TBUF) { pin (A) { direction : input; } pin (E) { direction : input; } pin (Y) { direction : output; function : "A"; three_state : "!E"; } }
  cell (HOLD) { pin (Y) { direction : inout; driver_type : bus_hold; } }
  cell (GATE) { latch (M, MN) { enable : "!CK"; data_in : "E"; }
    pin (CK) { direction : input; } pin (E) { direction : input; } pin (G) { direction : output; function : "CK & M"; } }
  cell (DFFSR) { ff (IQ, IQN) { clocked_on : "CK"; next_state : "D"; clear : "!R"; preset : "S"; clear_preset_var1 : L; }
    pin (CK, D, R, S) { direction : input; } pin (Q) { direction : output; function : "IQ"; } }
}`

func loadOdd(t *testing.T, text string) *design.Module {
	t.Helper()
	opt := read.Options{Options: cutAll, Keep: true, Liberty: []read.Source{{Name: "odd.lib", Data: []byte(oddCells)}}}
	chip, err := read.Load(t.Context(), []read.Source{{Name: "top.v", Data: []byte(text)}}, opt)
	if err != nil {
		t.Fatal(err)
	}
	return chip.Top
}

func TestModelsHoldGateAndShift(t *testing.T) {
	top := loadOdd(t, `module top(input ck, d, e, r, s, output bus, output [1:0] q, inout vdd, vss);
  wire gated;
  TBUF t (.A(d), .E(e), .Y(bus), .VDD(vdd));
  HOLD h (.Y(bus));
  GATE g (.CK(ck), .E(e), .G(gated), .VSS(vss));
  DFFSR a (.CK(ck), .D(d), .R(r), .S(s), .Q(q[0])), b (.CK(gated), .D(q[0]), .R(r), .S(s), .Q(q[1]));
  FILL f (.VDD(vdd), .VSS(vss));
  TAP p ();
endmodule`)
	const bench = `module bench; reg ck = 0, d, e, r, s; wire bus; wire [1:0] q; top t (ck, d, e, r, s, bus, q, , );
  task try(input [3:0] v, input pulse); begin {d, e, r, s} = v; #1 ck = pulse; #1 ck = 0; #1 $write("%b/%b ", bus, q); end endtask
  initial begin
    try(4'b1101, 0); try(4'b1011, 0); try(4'b0010, 1); try(4'b1110, 1); try(4'b0110, 1); try(4'b0010, 0); try(4'b1010, 0);
  end
endmodule`
	got := simulate(t, bench, textOf(t, top), modelsText(t, top))
	if got != "1/00 1/11 1/10 1/01 0/10 0/10 0/10" {
		t.Errorf("got %s from:\n%s", got, modelsText(t, top))
	}
}

func TestBlackBoxesHaveNoModels(t *testing.T) {
	for text, want := range map[string]string{
		"module top(input a, output y); RAM m (.A(a), .Y(y)); endmodule": "black box: RAM\n",
		"module top(input a, output y); not (y, a); endmodule":           "// ",
	} {
		got := modelsText(t, loadOdd(t, text))
		if !strings.Contains(got, want) || strings.Contains(got, "module") {
			t.Errorf("got:\n%s", got)
		}
	}
}
