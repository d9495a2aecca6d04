package main

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/plugin/api"
)

// editedChip is what the reports of dft and repair say of chip/chip.v.
type editedChip struct {
	Design       string
	Area         *api.Areas
	Rewritten    int
	TieOffs      map[string]int `json:"tie_offs"`
	AddedOutputs []string       `json:"added_outputs"`
	LoopCuts     []string       `json:"loop_cuts"`
	Outputs      []api.SyndromeOutput
	Files        []string
	Warnings     []struct{ Message string }
	dir, chip    string
}

func editChip(t *testing.T, args ...string) *editedChip {
	t.Helper()
	dir := t.TempDir()
	r := resultOf[editedChip](t, slices.Concat(args, []string{"-o", dir})...)
	r.dir, r.chip = dir, filepath.Join(dir, "chip", "chip.v")
	if !slices.Contains(r.Files, r.chip) {
		t.Fatalf("%q writes no chip: %v", args, r.Warnings)
	}
	return r
}

func (r *editedChip) tiedOff(p chipProof) chipProof {
	p.top, p.ties, p.ignored = r.Design, r.TieOffs, r.AddedOutputs
	return p
}

var editingJobs = [][]string{{"repair"}, {"repair", "--controls", "0"}, {"dft", "--scheme", "kalay", "--effort", "1"}}

// twoSlices uses a module twice. Only where its inputs are free does it hide faults from a count.
const twoSlices = `module slice(input a, b, s, output y);
  wire n;
  MUX2X1 pick (.A(a), .B(b), .S(s), .Y(n));
  INVX1 flip (.A(n), .Y(y));
endmodule

module top(input a, b, c, d, s, output y, z, w);
  wire one, other;
  slice free (.a(a), .b(b), .s(s), .y(y));
  OR2X1 either (.A(c), .B(d), .Y(one));
  AND2X1 both (.A(a), .B(b), .Y(other));
  slice biased (one, other, s, z);
  NOR2X1 apart (.A(c), .B(d), .Y(w));
endmodule
`

var osuDesigns = []struct {
	name, text, opaque string
	flags              []string
}{
	{name: "modules", text: twoSlices},
	{name: "flip-flops", opaque: "DFF* LATCH", text: `module bit(input clk, rst_n, a, s, output q);
  wire d;
  XOR2X1 x (.A(a), .B(s), .Y(d));
  DFFSR state (.CLK(clk), .D(d), .R(rst_n), .S(1'b1), .Q(q));
endmodule
module top(input clk, rst_n, en, input [1:0] a, output [1:0] q, output y, held);
  wire gated, sum, carry, late;
  AND2X1 gate (.A(clk), .B(en), .Y(gated));
  bit bits[1:0] (.clk(gated), .rst_n(rst_n), .a(a), .s({q[0], late}), .q(q));
  FAX1 add (.A(q[0]), .B(q[1]), .C(en), .YS(sum), .YC(carry));
  DFFNEGX1 delay (.CLK(clk), .D(sum), .Q(late));
  LATCH hold (.CLK(en), .D(carry), .Q(held));
  XNOR2X1 out (.A(late), .B(carry), .Y(y));
endmodule
`},
	{name: "loop", flags: []string{"--cut-loops"}, text: `module top(input s, r, a, output y);
  wire q, qn;
  NAND2X1 set (.A(s), .B(qn), .Y(q));
  XOR2X1 clear (.A(r), .B(q), .Y(qn));
  XOR2X1 out (.A(q), .B(a), .Y(y));
endmodule
`},
	{name: "black box", opaque: "memory", flags: []string{"--cut-blackboxes"}, text: `(* blackbox *) module memory(input [1:0] at, output [1:0] data); endmodule
module bank(input a, b, output [1:0] data);
  wire odd;
  XOR2X1 x (.A(a), .B(b), .Y(odd));
  memory words (.at({odd, b}), .data(data));
endmodule
module top(input a, b, s, output y);
  wire [1:0] data;
  bank only (a, b, data);
  MUX2X1 pick (.A(data[0]), .B(data[1]), .S(s), .Y(y));
endmodule
`},
}

func TestYosysProvesAndPricesTheChip(t *testing.T) {
	library := osu035(t, ".lib")
	for _, d := range osuDesigns {
		for _, job := range editingJobs {
			t.Run(d.name+"/"+strings.Join(job, " "), func(t *testing.T) {
				source := tempFile(t, "top.v", d.text)
				r := editChip(t, slices.Concat(job, d.flags, []string{source, "--liberty", library})...)
				if len(r.TieOffs)+len(r.AddedOutputs)+r.Rewritten == 0 {
					t.Error("nothing was edited")
				}
				wantYosysArea(t, r.Area.Source, library, "top", source)
				wantYosysArea(t, r.Area.Result, library, "top", r.chip)
				proof := r.tiedOff(chipProof{cells: "read_liberty -ignore_miss_func " + library, opaque: d.opaque, cuts: r.LoopCuts})
				proof.prove(t, source, r.chip)
				controls := slices.Sorted(maps.Keys(proof.ties))
				matters := func(name string) bool {
					proof.ties[name] ^= 1
					return !proof.holds(t, source, r.chip)
				}
				if len(controls) > 0 && !slices.ContainsFunc(controls, matters) {
					t.Error("the proof holds whatever the controls are")
				}
			})
		}
	}
}

// With models and no Liberty file, the cells that stay are still instances, and what is added is plain gates.
func TestChipOfCellModelsAlone(t *testing.T) {
	library, models := osu035(t, ".lib"), osu035(t, ".v")
	for _, d := range osuDesigns[:2] {
		for _, job := range editingJobs {
			source := tempFile(t, "top.v", d.text)
			r := editChip(t, slices.Concat(job, []string{source, models, "--top", "top"})...)
			if r.Area != nil {
				t.Errorf("%s has the area %v", d.name, r.Area)
			}
			r.tiedOff(chipProof{cells: "read_liberty -ignore_miss_func " + library, opaque: d.opaque}).prove(t, source, r.chip)
			testenv.Run(t, r.dir, testenv.Tool(t, "iverilog"), "-s", "top", "-o", "chip.vvp", r.chip, models)
		}
	}
}

func TestRepairLeavesOtherCellsAndInstancesAlone(t *testing.T) {
	source := tempFile(t, "top.v", twoSlices)
	r := editChip(t, "repair", source, "--liberty", osu035(t, ".lib"))
	changed := changedParts(structureOf(t, "top", source), structureOf(t, "top", r.chip))
	if want := []string{"instance free", "instance free.pick"}; !slices.Equal(changed, want) || r.Rewritten != 0 {
		t.Errorf("%d cells were replaced, and these changed: %q", r.Rewritten, changed)
	}
	wantWords(t, textOf(t, r.chip), "module slice(a, b, s, y);", "slice biased (", "slice$1 free (", "module top(a, b, c, d, s, y, z, w, ctl0);")
}

func TestRepairNamesNoPortAfterAnInstance(t *testing.T) {
	source := tempFile(t, "top.v", strings.Replace(twoSlices, "NOR2X1 apart", "NOR2X1 ctl0", 1))
	r := editChip(t, "repair", source, "--liberty", osu035(t, ".lib"))
	wantWords(t, textOf(t, r.chip), "NOR2X1 ctl0 (", "input ctl0_;")
}

func TestRepairOfMultiplexersKeepsThem(t *testing.T) {
	source, library := testenv.Shared(t, "cases", "field", "muxes.v"), unpacked(t, testenv.Shared(t, "chips", "lib", "sky130hd_tt.lib.gz"))
	r := editChip(t, "repair", source, "--liberty", library)
	if kept := strings.Count(textOf(t, r.chip), "sky130_fd_sc_hd__mux2_1 "); kept != 8 || r.Rewritten != 0 || r.Area.Result >= 2*r.Area.Source {
		t.Errorf("%d multiplexers are kept and %d replaced, for %+v", kept, r.Rewritten, r.Area)
	}
	wantYosysArea(t, r.Area.Result, library, "muxes", r.chip)
	succeed(t, "syndrome", r.chip, "--liberty", library, "--fail-under", "100")
}
