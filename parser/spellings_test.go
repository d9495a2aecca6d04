package parser_test

import (
	"maps"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/parser"
)

func TestPLAPhases(t *testing.T) {
	// The cubes speak of the first three patterns. Don't-cares count as 0 in either phase.
	for kind, want := range map[string][2]string{
		"f": {"1000", "0111"}, "fd": {"1000", "0101"}, "fr": {"1000", "0100"}, "fdr": {"1000", "0100"},
		"r": {"1011", "0100"}, "dr": {"1001", "0100"}, "esop": {"1000", "0111"},
	} {
		for phase, complemented := range map[string]int{"#.phase 10": 1, "#.phase 11": 0, ".phase 10": 0, "#.phase is a word": 0} {
			n := load(t, parser.Options{}, text("p.pla", ".i 2\n.o 2\n.type "+kind+"\n"+phase+"\n00 11\n10 00\n01 --\n.e\n# the end\n"))
			if got := truth(n); got["z0"] != want[0] || got["z1"] != want[complemented] {
				t.Errorf(".type %s with %s gives %v", kind, phase, got)
			}
			if isWarned := len(n.Warnings()) == 1; isWarned != strings.HasSuffix(phase, "10") {
				t.Errorf(".type %s with %s warns %v", kind, phase, n.Warnings())
			}
		}
	}
}

const withDefault = "module both(input a, input b = 1'b1, output y); assign y = a & b; endmodule : both\n"

func TestSystemVerilogSpellings(t *testing.T) {
	for body, want := range map[string]string{
		"both u(.*);":           "0001",
		"both u(.*, .b(1'b0));": "0000",
		"both u(.a, .y);":       "0101",
		"both u(b, , y);":       "0011",
		"wire logic [1:0] n = {a, b}; and (y, n[0], n[1]);":                                      "0001",
		"var logic n; bit m; assign n = a, m = n, y = m;":                                        "0101",
		"wire bit, var, int; assign bit = a, var = bit, int = var, y = int;":                     "0101",
		"timeunit 1ns; localparam int N = 1; localparam logic [1:0] K = 2; assign y = K[N] & b;": "0011",
		`wire [23:0] s = "\1\12\101"; assign y = s == 24'h010a41;`:                               "1111",
	} {
		source := "timeprecision 1ps;\n" + withDefault + "module m #(parameter int W = 1) (input wire logic a, input var logic b, output logic y);\n" + body + "\nendmodule : m\n" +
			"module top(input a, b, output y); m #(.W(2)) u(.*); endmodule\n"
		n := load(t, parser.Options{Top: "top"}, text("m.sv", source))
		if got := truth(n); !maps.Equal(got, map[string]string{"y": want}) {
			t.Errorf("%s gives %v, want %s", body, got, want)
		}
	}
}

func TestImpliedConnectionsAreNotGuessed(t *testing.T) {
	for body, want := range map[string]string{
		"both u(.*);":              `no net for pin "a"`,
		"both u(.a, .y);":          `"a" is not declared`,
		"both u(.a(p), .b(), .y);": "u.b",
		"unknown u(.*, .p);":       "unknown",
		"both #(.p) u(p, p, y);":   "has no value",
	} {
		_, err := parser.Load(t.Context(), []parser.Source{text("m.sv", withDefault+"module m(input p, output y); "+body+" endmodule")}, parser.Options{Top: "m"})
		if e := located(t, err); !strings.Contains(e.Message, want) {
			t.Errorf("%s gives %v, want %s", body, e, want)
		}
	}
}

func TestCellsByPositionFollowTheirModel(t *testing.T) {
	opt := parser.Options{Liberty: []parser.Source{text("c.lib", `library(c) { cell(ANDN) { pg_pin(VDD) { pg_type: primary_power; }
		pin(A) { direction: input; } pin(B) { direction: input; } pin(Y) { direction: output; function: "A & !B"; } } }`)}}
	n := load(t, opt, text("m.v", "module m(input a, b, output y, z); ANDN u(a, b, y), v(b, a, z); endmodule"))
	if got := truth(n); got["y"] != "0100" || got["z"] != "0010" || len(n.Warnings()) != 1 {
		t.Errorf("in the library's order: %v, and the warnings %v", got, n.Warnings())
	}
	n = load(t, opt, text("m.v", "module m(input a, b, output y); ANDN u(y, b, a); endmodule\n"+
		"`celldefine\nmodule ANDN(output Y, input B, A); assign Y = A & ~B; endmodule\n`endcelldefine\n"))
	if got := truth(n); got["y"] != "0100" || len(n.Warnings()) != 0 {
		t.Errorf("in the model's order: %v, and the warnings %v", got, n.Warnings())
	}
}
