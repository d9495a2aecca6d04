package main

import (
	"path/filepath"
	"strconv"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/plugin/api"
)

func TestRepairOfThe7483(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "out")
	r := resultOf[api.RepairResult](t, "repair", example("ttl", "7483.blif"), "-o", dir)
	if r.UntestableBefore != 124 || r.UntestableAfter != 0 || len(r.TieOffs) != 1 || len(r.AddedOutputs) != 0 || len(r.Files) != 4 {
		t.Errorf("got %+v", r)
	}
	for _, name := range []string{"network.blif", "network.v"} {
		succeed(t, "syndrome", filepath.Join(dir, name), "--top", map[string]string{"network.v": r.Modules.Whole}[name], "--fail-under", "100")
	}
	fail(t, exitBadInput, []string{"repair", example("alu.v"), "--controls", "-1"}, "negative")
}

func TestRepairedCircuitsPassABC(t *testing.T) {
	for _, source := range []string{
		example("ttl", "74381.blif"), testenv.Shared(t, "corpus", "74x", "74181.v"), testenv.Shared(t, "corpus", "lgsynth91", "alu2.blif"),
		testenv.Shared(t, "corpus", "lgsynth91", "z4ml.blif"), testenv.Shared(t, "corpus", "lgsynth91", "cm85a.blif"),
	} {
		dir := t.TempDir()
		r := resultOf[api.RepairResult](t, "repair", source, "-o", dir)
		network := filepath.Join(dir, "network.blif")
		succeed(t, "syndrome", network, "--fail-under", "100")
		tieOff := []string{"convert", network, "-o", filepath.Join(dir, "tied.blif")}
		for name, value := range r.TieOffs {
			tieOff = append(tieOff, "--hold", name+"="+strconv.Itoa(value))
		}
		succeed(t, tieOff...)
		succeed(t, "convert", source, "-o", filepath.Join(dir, "source.blif"))
		wantWords(t, testenv.ABC(t, dir, "cec source.blif tied.blif"), "Networks are equivalent")
	}
}

func TestRepairLeavesASoundCircuitAlone(t *testing.T) {
	source, dir := testenv.Shared(t, "corpus", "iscas85", "c432.bench"), t.TempDir()
	wantWords(t, succeed(t, "repair", source, "-o", dir), "unchanged")
	if succeed(t, "convert", filepath.Join(dir, "network.blif")) != succeed(t, "convert", source) {
		t.Error("the network differs from the source")
	}
}

func TestRepairKeepsFlipFlops(t *testing.T) {
	source := tempFile(t, "toggle.v", `module toggle(input clk, en, input [2:1] t, output y);
		reg q;
		wire gated = clk & en;
		wire d = q ^ t[1] ^ t[2];
		always @(posedge gated) q <= d;
		assign y = q;
	endmodule`)
	dir := filepath.Dir(source)
	r := resultOf[api.RepairResult](t, "repair", source, "-o", dir)
	if s := resultOf[api.StatsResult](t, "stats", filepath.Join(dir, "network.v"), "--top", r.Modules.Whole); s.Latches != 1 || s.Inputs[4] != "ctl0" {
		t.Errorf("the repaired design is %+v", s)
	}
	testenv.Run(t, dir, testenv.Tool(t, "yosys"), "-q", "-p", "read_verilog toggle.v network.v; proc; setattr -mod -unset keep_hierarchy; flatten; clk2fflogic; "+
		"miter -equiv -flatten -make_assert toggle toggle_tied miter; sat -verify -prove-asserts -set-init-zero -seq 8 miter")
}
