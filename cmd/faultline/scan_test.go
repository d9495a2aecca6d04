package main

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/scan/tester/stilcheck"
	"github.com/faultline-eda/faultline/plugin/api"
)

// registers returns a design with so many flip-flops on each clock, each of which takes the XOR of an input and the one before.
func registers(t *testing.T, counts ...int) string {
	var clocks, body strings.Builder
	last := "a"
	for clock, count := range counts {
		fmt.Fprintf(&clocks, "clk%d, ", clock)
		for i := range count {
			name := fmt.Sprintf("q%d_%d", clock, i)
			fmt.Fprintf(&body, "reg %s; always @(posedge clk%d) %[1]s <= %[3]s ^ b;\n", name, clock, last)
			last = name
		}
	}
	return tempFile(t, "registers.v", fmt.Sprintf("module registers(input %sa, b, output y);\n%sassign y = %s;\nendmodule\n", &clocks, &body, last))
}

func TestChainsAreBalanced(t *testing.T) {
	for _, c := range []struct {
		cells, want []int
		flags       []string
	}{
		{[]int{10}, []int{10}, nil},
		{[]int{10}, []int{4, 3, 3}, []string{"--chains", "3"}},
		{[]int{3, 9}, []int{9, 3}, nil},
		{[]int{3, 9}, []int{3, 3, 3, 3}, []string{"--chains", "4"}},
		{[]int{3, 4, 5}, []int{6, 6}, []string{"--chains", "2"}},
		{[]int{1001}, []int{501, 500}, []string{"--effort", "1"}},
		{nil, nil, nil},
	} {
		r := resultOf[api.ScanResult](t, append([]string{"scan", registers(t, c.cells...)}, c.flags...)...)
		var got []int
		for _, chain := range r.Chains {
			got = append(got, len(chain.Cells))
		}
		if !slices.Equal(got, c.want) || r.Coverage.Detected+r.Coverage.Redundant != r.Coverage.Faults || len(r.TieOffs) != 2+len(got) || len(r.AddedOutputs) != len(got) {
			t.Errorf("%v %v: chains of %v, with %+v, %v and %v", c.cells, c.flags, got, r.Coverage.Counts, r.TieOffs, r.AddedOutputs)
		}
	}
}

func TestScanUsesTheLibrarysScanCellsAndTestPins(t *testing.T) {
	dir := t.TempDir()
	r := resultOf[api.ScanResult](t, kinds().command("scan", "--chains", "2", "-o", dir)...)
	wantWords(t, unwrapped(textOf(t, dir, "chip", "chip.v")), "SDFFR head (", "SDFF gated0 (", "EDFF enabling (", ".TE(test_mode)", "input [1:0] scan_in;")
	if want := map[string]int{"test_mode": 0, "scan_enable": 0, "scan_in[0]": 0, "scan_in[1]": 0}; !maps.Equal(r.TieOffs, want) ||
		!slices.Equal(r.AddedOutputs, []string{"scan_out[0]", "scan_out[1]"}) || r.Area.Result <= r.Area.Source || r.LeftOut["test_hardware"] == 0 {
		t.Errorf("got %v, %v, %+v and %v", r.TieOffs, r.AddedOutputs, r.Area, r.LeftOut)
	}
	if written := textOf(t, dir, "report.json"); written != succeed(t, kinds().command("scan", "--chains", "2", "--jobs", "1", "--json", "-o", dir)...) {
		t.Error("the report is not what --json prints on one thread")
	}
	t.Run("outside readers", func(t *testing.T) { stilcheck.Check(t, filepath.Join(dir, "patterns.stil"), programIn(t, dir)) })
}

func TestViolationsAreListedWithTheirPlaces(t *testing.T) {
	got := map[string]string{}
	for _, v := range resultOf[api.ScanResult](t, mixed(t).command("scan")...).Violations {
		got[v.Kind] = v.Instance
		line := strings.Split(textOf(t, v.File), "\n")[v.Line-1]
		if !strings.Contains(line, v.Instance) || v.Action == "" {
			t.Errorf("%+v points at %q", v, line)
		}
	}
	want := map[string]string{
		"port_reset": "count_reg0", "logic_reset": "wipe_gate", "clock_gate": "gate_and", "several_clocks": "tx_clk",
		"falling_edge": "wrapping_reg", "latch": "parity_latch", "black_box": "history",
	}
	if !maps.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestDontScanLeavesCellsAlone(t *testing.T) {
	r, dir := wantTrueScan(t, kinds(), "--dont-scan", "u0", "--dont-scan", "gated*")
	wantWords(t, unwrapped(textOf(t, dir, "chip", "chip.v")), " DFF gated0 (", " DFFR head (", "SDFFR head (")
	if slices.ContainsFunc(r.Chains[0].Cells, func(cell string) bool { return strings.HasPrefix(cell, "u0.") || strings.HasPrefix(cell, "gated") }) ||
		r.Lost["not_scanned"] == 0 {
		t.Errorf("the chain is %v, and %v are lost", r.Chains[0].Cells, r.Lost)
	}
}

func TestHeldInputsStayAtTheirLevel(t *testing.T) {
	_, dir := wantTrueScan(t, kinds(), "--hold", "c=1", "--hold", "rst_n=0")
	p := programIn(t, dir)
	for _, pattern := range p.Patterns[1:] {
		if pattern.Capture[1] != '0' || pattern.Capture[4] != '1' || p.Shift[1] != '0' || p.Shift[4] != '1' {
			t.Fatalf("%v are %s, and %s while shifting", p.Signals, pattern.Capture, p.Shift)
		}
	}
}

const counterWithEnable = `module counter(input clk, rst_n, en, clear, output reg [3:0] q, output top);
  always @(posedge clk or negedge rst_n) if (!rst_n) q[0] <= 0; else if (en) q[0] <= ~q[0];
  always @(posedge clk or negedge rst_n) if (!rst_n) q[1] <= 0; else if (en) q[1] <= q[1] ^ q[0];
  always @(posedge clk) if (clear) q[2] <= 0; else if (en) q[2] <= q[2] ^ (q[1] & q[0]);
  always @(posedge clk) if (clear) q[3] <= 0; else if (en) q[3] <= q[3] ^ (q[2] & q[1] & q[0]);
  assign top = q[3] & q[2] & q[1] & q[0] & en;
endmodule
`

func TestScanAppliesTheVectorsOfANetwork(t *testing.T) {
	sources := [][]string{{tempFile(t, "counter.v", counterWithEnable)}, {scanData("mixed.v"), "--liberty", osu035(t, ".lib"), "--cut-blackboxes"}}
	for _, source := range sources {
		for _, scheme := range [][]string{{"--scheme", "kalay"}, {"--scheme", "points", "--length", "16"}} {
			network, dir := t.TempDir(), t.TempDir()
			faultline(t, slices.Concat([]string{"dft", "-o", network}, scheme, source)...)
			chip := slices.Concat([]string{filepath.Join(network, "chip", "chip.v"), "--vectors", filepath.Join(network, "vectors.vec")}, source[1:])
			parallel := resultOf[api.FaultsimResult](t, append([]string{"faultsim"}, chip...)...)
			r := resultOf[api.ScanResult](t, append([]string{"scan", "-o", dir}, chip...)...)
			if r.Vectors != parallel.Vectors*len(r.Chains) || r.Coverage.Detected < parallel.Coverage.Detected-r.Lost["black_box"] || parallel.Mismatches > 0 {
				t.Errorf("%v: %d vectors detect %d faults, but as %d through the chains %d, losing %v",
					scheme, parallel.Vectors, parallel.Coverage.Detected, r.Vectors, r.Coverage.Detected, r.Lost)
			}
			wantGoodChipToPass(t, dir, filepath.Join(dir, "chip", "cells.v"), scanData("memory.v"))
		}
	}
}

func TestScanTakesARepairedChip(t *testing.T) {
	repaired := t.TempDir()
	succeed(t, "repair", tempFile(t, "counter.v", counterWithEnable), "-o", repaired)
	r := resultOf[api.ScanResult](t, "scan", filepath.Join(repaired, "chip", "chip.v"))
	if len(r.Lost) > 0 || len(r.Chains[0].Cells) != 4 {
		t.Errorf("%v are lost, with %+v", r.Lost, r.Chains)
	}
}

func TestImpliedAndMissingClocksGetAPort(t *testing.T) {
	bench := tempFile(t, "s.bench", "INPUT(a)\nOUTPUT(y)\nq = DFF(d)\nd = XOR(a, q)\ny = NAND(a, q)\n")
	for source, want := range map[string]struct {
		clock string
		ties  map[string]int
	}{bench: {"clock", map[string]int{"selftest": 0}}, example("alu.v"): {"selftest_clock", map[string]int{"selftest": 0, "selftest_clock": 0}}} {
		dir := t.TempDir()
		r := resultOf[api.SelfTestResult](t, "selftest", source, "--length", "64", "-o", dir)
		if r.Clock != want.clock || !maps.Equal(r.TieOffs, want.ties) || len(r.Lost) > 0 || !slices.Equal(r.AddedOutputs, []string{"selftest_done", "selftest_pass"}) {
			t.Errorf("%s: clock %s, ties %v, outputs %v, lost %v", source, r.Clock, r.TieOffs, r.AddedOutputs, r.Lost)
		}
		wantGoodChipToPass(t, dir)
		succeed(t, "scan", source, "-o", dir)
		wantGoodChipToPass(t, dir)
	}
}

func TestAddedPortsAvoidTheUsersNames(t *testing.T) {
	source := tempFile(t, "t.v", `module \t-1 (input \c[0] , scan_in, test_mode, selftest, output reg scan_out, output selftest_done);
  always @(posedge \c[0] ) scan_out <= scan_in ^ test_mode;
  assign selftest_done = scan_out & selftest;
endmodule`)
	dir := t.TempDir()
	if r := resultOf[api.ScanResult](t, "scan", source, "-o", dir); r.Chains[0].ScanIn != "scan_in_dft" || r.Chains[0].ScanOut != "scan_out_dft" {
		t.Errorf("got %+v", r.Chains)
	}
	wantGoodChipToPass(t, dir)
	if r := resultOf[api.SelfTestResult](t, "selftest", source, "--length", "16", "-o", dir); r.Start != "selftest_dft" || r.AddedOutputs[0] != "selftest_done_dft" {
		t.Errorf("got %s and %v", r.Start, r.AddedOutputs)
	}
	wantGoodChipToPass(t, dir)
	if _, err := os.Stat(filepath.Join(dir, "patterns.stil")); err == nil {
		t.Error("the patterns of the earlier run stayed")
	}
}

func TestSelfTestOptionsHaveAnEffect(t *testing.T) {
	wide := tempFile(t, "w.v", "module w(input clk, other, input [15:0] a, output reg y, z); wire l = &a[7:0], h = &a[15:8];\n"+
		"always @(posedge clk) y <= l & h; always @(posedge other) z <= y; endmodule")
	run := func(flags ...string) *api.SelfTestResult {
		return resultOf[api.SelfTestResult](t, append([]string{"selftest", wide, "--length", "256"}, flags...)...)
	}
	plain := run()
	if plain.ControlPoints == 0 || len(plain.Lost) > 0 || plain.Clock != "clk" || !reflect.DeepEqual(plain, run("--jobs", "1")) {
		t.Errorf("%d points lose %v on %s, or depend on the threads", plain.ControlPoints, plain.Lost, plain.Clock)
	}
	if r := run("--dont-touch", "*"); r.ControlPoints > 0 || r.Lost["patterns"] == 0 {
		t.Errorf("%d points lose %v", r.ControlPoints, r.Lost)
	}
	if r := run("--clock", "other", "--length", "100"); r.Clock != "other" || r.Patterns != 100 || r.Cycles == plain.Cycles {
		t.Errorf("%d patterns take %s clocks of %s", r.Patterns, r.Cycles, r.Clock)
	}
	fail(t, exitCheckFailed, []string{"selftest", wide, "--dont-touch", "*", "--fail-under", "100"}, "--fail-under")
}

// existing returns a chain of two scan cells, with other text for the second.
func existing(t *testing.T, second string) []string {
	source := tempFile(t, "e.v", "module e(input clk, clk2, se, si, a, output so);\nwire q, made, d;\n"+
		"SDFF first (.CK(clk), .D(a), .SI(si), .SE(se), .Q(q));\nAND2 make (.A(q), .B(a), .Y(made));\n"+second+"\nendmodule\n")
	return []string{"scan", source, "--liberty", scanData("kinds.lib"), "--existing", "--scan-enable", "se"}
}

func TestChainsThatCannotShiftAreRefused(t *testing.T) {
	for second, why := range map[string]string{
		"SDFF second (.CK(made), .D(a), .SI(q), .SE(se), .Q(so));":                                     "clock",
		"SDFFR second (.CK(clk), .RN(made), .D(a), .SI(q), .SE(se), .Q(so));":                          "set or reset",
		"INV flip (.A(clk), .Y(d)); SDFF second (.CK(d), .D(made), .SI(q), .SE(se), .Q(so));":          "falling-edge",
		"INV flip (.A(q), .Y(d)); SDFFR second (.CK(clk), .RN(q), .D(made), .SI(d), .SE(se), .Q(so));": "set or reset",
	} {
		fail(t, exitBadInput, existing(t, second), "e.v:5:", `"second"`, why)
	}
	fail(t, exitBadInput, existing(t, "BUF second (.A(made), .Y(so));"), "no chain", "--hold")
}

func TestExistingChainsOfOtherShapes(t *testing.T) {
	for second, violation := range map[string]string{
		"SDFF second (.CK(clk2), .D(made), .SI(q), .SE(se), .Q(so));": "no lock-up latch",
		"wire low, held; INV flip (.A(clk), .Y(low)); LATCH lock (.G(low), .D(q), .QN(held));\n" +
			"SDFF second (.CK(clk2), .D(made), .SI(held), .SE(se), .Q(so));": "pulse apart",
		"ICGT gate (.CK(clk), .EN(made), .TE(se), .GCK(d)); SDFF second (.CK(d), .D(si), .SI(q), .SE(se), .Q(so));": "",
		"DFF plain (.CK(clk), .D(made), .Q(d)); SDFF second (.CK(clk), .D(d), .SI(q), .SE(se), .Q(so));":            "masked",
	} {
		args := existing(t, second)
		r, dir := wantTrueScan(t, mappedDesign{args[1], args[3]}, args[4:]...)
		wantGoodChipToPass(t, dir, filepath.Join(dir, "chip", "cells.v"))
		isListed := slices.ContainsFunc(r.Violations, func(v api.Violation) bool { return strings.Contains(v.Action, violation) })
		if !slices.Equal(r.Chains[0].Cells, []string{"first", "second"}) || isListed != (violation != "") || violation == "" && len(r.Coverage.Escaped) > 0 {
			t.Errorf("%s: got %+v and %+v, and %v escape", second, r.Chains, r.Violations, r.Coverage.Escaped)
		}
	}
}

func TestBadRequestsForTestHardware(t *testing.T) {
	source := registers(t, 3)
	for flags, words := range map[string]string{
		"scan --chains 4":                            "only 3 cells",
		"scan --chains 0":                            "--chains",
		"scan --existing":                            "--scan-enable",
		"scan --scan-enable a":                       "--existing",
		"scan --existing --scan-enable nothing":      "no one-bit input",
		"scan --existing --scan-enable a --chains 2": "inserts nothing",
		"scan --existing --scan-enable a --hold a=1": "cannot be held",
		"scan --dont-scan nothing":                   "matches",
		"scan --dont-scan a":                         "no flip-flop",
		"scan --hold q0_1=1":                         "no one-bit input",
		"scan --only y":                              "whole chip",
		"scan --clock a --hold a=1":                  "held",
		"selftest --clock y":                         "no one-bit input",
		"selftest --method other":                    "lfsr",
		"selftest --hold a=1":                        "whole chip",
		"selftest --length 0":                        "--length",
	} {
		fail(t, exitBadInput, append(strings.Fields(flags), source), words)
	}
	fail(t, exitBadInput, []string{"selftest", tempFile(t, "e.v", "module e(input a); endmodule")}, "nothing to test")
	fail(t, exitLimit, []string{"selftest", source, "--length", "2000000000"}, "--length")
	unstoppable := tempFile(t, "u.lib", `library (u) { cell (T) { pin (A, B, C) { direction : input; }
		pin (Y) { direction : output; function : "A"; three_state : "B & C"; } } }`)
	fight := tempFile(t, "f.v", "module f(input a, b, c, d, output y);\nT one (.A(a), .B(b), .C(c), .Y(y));\nT two (.A(d), .B(c), .C(b), .Y(y));\nendmodule")
	for _, command := range []string{"scan", "selftest"} {
		fail(t, exitBadInput, []string{command, fight, "--liberty", unstoppable}, "f.v:3:", `"two"`, "enable")
	}
}

func TestDiagnosingAScanLog(t *testing.T) {
	d, dir := mixed(t), t.TempDir()
	succeed(t, d.command("scan", "-o", dir)...)
	models, stil := []string{osu035(t, ".v"), scanData("memory.v")}, filepath.Join(dir, "patterns.stil")
	faulty, _ := stuckPin(textOf(t, dir, "chip", "chip.v"), "parity_xor", "B", '1', false)
	log, _ := runOnPorts(t, dir, faulty, models...)
	wantDiagnosis(t, d, dir, log, "parity_xor/B/1") // Given the source, it finds the chip.
	diagnose := func(d mappedDesign, stil, log string) []string {
		return d.command("diagnose", "--vectors", stil, "--observed", tempFile(t, "sim.log", log))
	}
	wantWords(t, succeed(t, diagnose(d.chipIn(dir), stil, log)...), "parity_xor/B/1")
	if r := resultOf[api.DiagnoseResult](t, diagnose(d.chipIn(dir), stil, "PASS\n")...); r.Candidates[0] != "none" || r.Failures > 0 {
		t.Errorf("a good chip is diagnosed as %v", r.Candidates)
	}
	coloured := "\x1b[31m" + strings.ReplaceAll(log, "\n", "\x1b[0m\n\x1b[1;31m")
	if got, want := succeed(t, diagnose(d.chipIn(dir), stil, coloured)...), succeed(t, diagnose(d.chipIn(dir), stil, log)...); got != want {
		t.Errorf("a log in colour gives:\n%s", got)
	}
	cut, _, _ := strings.Cut(log, "\n")
	wantWords(t, fmt.Sprint(resultOf[api.DiagnoseResult](t, diagnose(d.chipIn(dir), stil, cut+"\n")...).Warnings), "the log is cut off")
	twice, _ := stuckPin(faulty, "tx_gate", "A", '1', false)
	log, _ = runOnPorts(t, dir, twice, models...)
	if r := resultOf[api.DiagnoseResult](t, diagnose(d.chipIn(dir), stil, log)...); len(r.Candidates) > 0 || len(r.Nearest) != 10 || r.Nearest[0].Extra > 0 {
		t.Errorf("two faults are diagnosed as %v, or near %+v", r.Candidates, r.Nearest)
	}
	fail(t, exitBadInput, diagnose(d, tempFile(t, "moved.stil", textOf(t, stil)), log), "chip/chip.v")
	fail(t, exitBadInput, diagnose(mappedDesign{tempFile(t, "chip.v", faulty), d.library}, stil, log), "not for this version")
	fail(t, exitBadInput, diagnose(d.chipIn(dir), stil, "no news\n"), "sim.log")
}

func TestLatchThatReadsItsOwnInvertedPin(t *testing.T) {
	source := tempFile(t, "l.v", `module l(input clk, g, output y); wire q, back;
  LATCH ring (.G(g), .D(back), .Q(q), .QN(back));
  DFF next (.CK(clk), .D(q), .Q(y));
endmodule`)
	wantTrueSelfTest(t, mappedDesign{source, scanData("kinds.lib")})
}

// Such logic reads the ports themselves, and not the cells that stand in for them.
func TestSelfTestObservesNoLogicThatLeadsNowhere(t *testing.T) {
	source := tempFile(t, "n.v", `module n(input clk, spare, input [15:0] a, output reg y);
  wire [7:0] pairs = a[7:0] ^ a[15:8];
  wire unused = ^{pairs, spare};
  always @(posedge clk) y <= &pairs;
endmodule`)
	for _, length := range []string{"8", "16", "32"} {
		dir := t.TempDir()
		succeed(t, "selftest", source, "--length", length, "-o", dir)
		wantGoodChipToPass(t, dir)
	}
}

// Its faults are said to be on its pins, so those must stay in use.
func TestFlipFlopThatEnablesItselfKeepsItsPins(t *testing.T) {
	source := tempFile(t, "e.v", "module e(input clk, a, b, output y);\nSDFF own (.CK(clk), .D(a), .SI(b), .SE(y), .Q(y));\nendmodule")
	_, dir := wantTrueScan(t, mappedDesign{source, scanData("kinds.lib")})
	wantWords(t, textOf(t, dir, "chip", "chip.v"), ".SI(b)")
}

// No pin shows the latch of a clock gate, though the gate's output is data here and its faults need a point.
func TestNoPointGoesInsideACell(t *testing.T) {
	source := tempFile(t, "t.v", `module t(input clk, en, input [5:0] a, output y);
  wire gated, q_n, l0, l1, l2, l3, l4, l5;
  ICG gate (.CK(clk), .EN(en), .GCK(gated));
  DFFR flop (.CK(clk), .D(gated), .RN(1'b1), .QN(q_n));
  AND2 u0 (.A(gated), .B(a[0]), .Y(l0)), u1 (.A(l0), .B(a[1]), .Y(l1)), u2 (.A(l1), .B(a[2]), .Y(l2));
  AND2 u3 (.A(l2), .B(a[3]), .Y(l3)), u4 (.A(l3), .B(a[4]), .Y(l4)), u5 (.A(l4), .B(a[5]), .Y(l5)), u6 (.A(l5), .B(q_n), .Y(y));
endmodule`)
	for _, length := range []string{"4", "6", "8", "12", "16"} {
		dir := t.TempDir()
		succeed(t, "selftest", source, "--liberty", scanData("kinds.lib"), "--length", length, "-o", dir)
		wantWords(t, unwrapped(textOf(t, dir, "chip", "chip.v")), ".GCK(gated)", ".QN(q_n)")
	}
}
