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
