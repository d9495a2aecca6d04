package main

import (
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/faultline-eda/faultline/plugin/api"
)

func TestConvertKeepsTheFunction(t *testing.T) {
	want := resultOf[api.SpectrumResult](t, "spectrum", example("alu.v"), "--all-inputs").Outputs
	for _, name := range []string{"alu.blif", "alu.v", "alu.bench", "alu.pla", "ALU.BLIF.gz"} {
		path := filepath.Join(t.TempDir(), name)
		wantWords(t, succeed(t, "convert", example("alu.v"), "-o", path), "Wrote")
		if got := resultOf[api.SpectrumResult](t, "spectrum", path, "--all-inputs").Outputs; !reflect.DeepEqual(got, want) {
			t.Errorf("%s has other outputs", name)
		}
	}
	wantWords(t, succeed(t, "convert", example("alu.v"), "--to", "dot"), "digraph")
}

func TestCutTurnsFlipFlopsIntoPorts(t *testing.T) {
	path := tempFile(t, "toggle.bench", "INPUT(t)\nOUTPUT(y)\nq = DFF(d)\nd = XOR(q, t)\ny = NOT(q)\n")
	whole := resultOf[api.StatsResult](t, "stats", path)
	cut := resultOf[api.StatsResult](t, "stats", tempFile(t, "cut.blif", succeed(t, "convert", path, "--cut")))
	if whole.Latches != 1 || whole.Gates != 2 || whole.Faults != 14 || whole.Depth != 1 || !whole.FullScan {
		t.Errorf("got %+v", whole)
	}
	if cut.Latches != 0 || !slices.Equal(cut.Inputs, []string{"t", "q"}) || !slices.Equal(cut.Outputs, []string{"y", "q.D"}) {
		t.Errorf("got %+v", cut)
	}
	wantWords(t, succeed(t, "stats", path), "full scan")
}

func TestConvertWarnsOfWhatAFormatLoses(t *testing.T) {
	reset := tempFile(t, "r.v", "module r(input c, r, d, output reg q); always @(posedge c, posedge r) if (r) q <= 0; else q <= d; endmodule")
	wantWords(t, faultline(t, "convert", reset).stderr, "warning", "asynchronous")
	wantWords(t, faultline(t, "convert", tempFile(t, "d.pla", ".i 1\n.o 1\n1 1\n0 -\n")).stderr, "don't-cares")
	if o := faultline(t, "convert", reset, "--to", "verilog"); o.stderr != "" || o.code != 0 {
		t.Errorf("got %+v", o)
	}
}
