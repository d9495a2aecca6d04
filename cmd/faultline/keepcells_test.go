package main

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/plugin/api"
)

// layeredChip has one of each thing that a writer could lose. Its verbs take supply pins, and then cells with no logic.
const layeredChip = `(* note = "a row" *)
module row #(parameter W = 2, parameter TAG = "none") (input [W-1:0] a, b, output [W-1:0] y, inout vdd, gnd);
  (* keep *) wire [W-1:0] n;
  (* dont_touch = "true" *) NAND2X1 g[W-1:0] (.A(a), .B(b), .Y(n)POWER);
  INVX1 h[0:W-1] (.A(n), .Y(y)POWER);
endmodule

module \odd.pair (\in[0] , \reg , out, spare, vdd, gnd);
  input \in[0] , \reg ;
  output [4:5] out;
  output spare;
  inout vdd, gnd;
  HAX1 \u/half[3] (.A(\in[0] ), .B(\reg ), .YS(out[4]), .YC(out[5])POWER);
  FAX1 full (.A(\in[0] ), .B(1'b1), .C(\reg ), .YS(spare), .YC()POWER);
endmodule

(* version = 3 *)
module layered (input clk, (* pad = "north" *) input [5:0] a, input [0:3] b, input signed [1:0] s,
    output [3:0] y, output [1:0] z, output [3:0] p, output [3:0] e, output q, thru, one, inout vdd, gnd);
  wire [3:0] t;
  wire \a$b , unused;
  row #(.W(4), .TAG("wide")) wide (.a(a[3:0]), .b(b), .y(t), .vdd(vdd), .gnd(gnd));
  (* keep_hierarchy *) row narrow (a[5:4], {t[0], 1'b1}, z, vdd, gnd);
  row #(4) again (.a(t), .b({s, a[1], a[1]}), .y(y), .vdd(vdd), .gnd(gnd));
  \odd.pair pairs[1:0] (.\in[0] (s), .\reg (t[3]), .out(p), .spare(), .vdd(vdd), .gnd(gnd));
  \odd.pair \pair.2 (.\in[0] (q), .\reg (t[2]), .out({e[0], e[3]}), .spare(\a$b ), .vdd(vdd), .gnd(gnd));
  DFFPOSX1 state (.CLK(clk), .D(\a$b ), .Q(q)POWER);
  assign thru = a[2], one = 1'b1, e[2:1] = t[1:0];
  SPARES
endmodule
`

// arrayedCells tells Yosys the widths of the pins of those cells of which there are arrays.
const arrayedCells = `(* blackbox *) module NAND2X1(input A, B, output Y, inout vdd, gnd); endmodule
(* blackbox *) module INVX1(input A, output Y, inout vdd, gnd); endmodule
(* blackbox *) module FILL(inout vdd, gnd); endmodule
`

func keepCells(t *testing.T, source string, flags ...string) string {
	t.Helper()
	written := filepath.Join(t.TempDir(), "kept.v")
	succeed(t, append([]string{"convert", source, "--keep-cells", "-o", written}, flags...)...)
	return written
}

func TestKeepCellsGivesBackEveryPart(t *testing.T) {
	library := osu035(t, ".lib")
	source := tempFile(t, "layered.v", strings.NewReplacer("POWER", ", .vdd(vdd), .gnd(gnd)",
		"SPARES", `FILL fill[2:0] (.vdd(vdd), .gnd(gnd)); FILL bare (); PADVDD #(.SIDE("east"), .X(-3), .PITCH(1.5)) pad ();`).Replace(layeredChip))
	written := keepCells(t, source, "--liberty", library)
	cells := tempFile(t, "cells.v", arrayedCells)
	parts := structureOf(t, "layered", cells, source)
	wantWords(t, parts["instance again.g[3]"], "NAND2X1", "dont_touch", "vdd:0")
	wantSameParts(t, parts, structureOf(t, "layered", cells, written))
	if textOf(t, keepCells(t, written, "--liberty", library)) != textOf(t, written) {
		t.Error("a second pass changes the text")
	}
}

func TestYosysProvesKeptCellsEqual(t *testing.T) {
	library := osu035(t, ".lib")
	source := tempFile(t, "layered.v", strings.NewReplacer("POWER", "", "SPARES", "").Replace(layeredChip))
	proof := chipProof{cells: "read_liberty -ignore_miss_func " + library, top: "layered", opaque: "DFF*"}
	proof.prove(t, source, keepCells(t, source, "--liberty", library))
	proof.prove(t, source, keepCells(t, source, osu035(t, ".v")))
}

// An implied clock becomes a last input, and an output that has an input's name gets another. Nothing else differs.
func TestKeepCellsOfOtherFormats(t *testing.T) {
	for name, added := range map[string][]string{
		"yosys_verilog_flops.v": nil, "yosys_blif_flops.blif": nil, "blif_output_is_input.blif": nil, "bench_gates.bench": nil,
		"blif_latch_forms.blif": {"clock"}, "bench_dff.bench": {"clock"},
	} {
		source := testenv.Shared(t, "cases", name)
		written, dir := keepCells(t, source), t.TempDir()
		before, after := resultOf[api.StatsResult](t, "stats", source), resultOf[api.StatsResult](t, "stats", written)
		if !slices.Equal(after.Inputs, append(before.Inputs, added...)) || after.Latches != before.Latches {
			t.Errorf("%s has the inputs %v and %d flip-flops", name, after.Inputs, after.Latches)
		}
		for file, args := range map[string][]string{"source.blif": {source}, "written.blif": {written}} {
			if file == "written.blif" && added != nil {
				args = append(args, "--hold", "clock=0")
			}
			putFile(t, dir, file, succeed(t, append([]string{"convert", "--cut"}, args...)...))
		}
		wantWords(t, testenv.ABC(t, dir, "cec -n source.blif written.blif"), "Networks are equivalent")
	}
}
