package main

import (
	"bytes"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/app/report"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/plugin/api"
)

// runOnPorts runs the testbench of a folder on the text of a chip, and returns what it printed and whether it passed.
func runOnPorts(t *testing.T, dir, chip string, models ...string) (log string, passed bool) {
	t.Helper()
	work := t.TempDir()
	putFile(t, work, "chip.v", chip)
	testenv.Run(t, work, testenv.Tool(t, "iverilog"), slices.Concat([]string{"-o", "sim", filepath.Join(dir, "testbench.v"), "chip.v"}, models)...)
	out, err := exec.CommandContext(t.Context(), testenv.Tool(t, "vvp"), "-n", filepath.Join(work, "sim")).CombinedOutput()
	log, passed = string(out), err == nil
	if strings.Contains(log, "PASS") != passed || strings.Contains(log, "FAIL") == passed {
		t.Errorf("the testbench ended with %v, after:\n%s", err, log)
	}
	return log, passed
}

func wantGoodChipToPass(t *testing.T, dir string, models ...string) {
	t.Helper()
	log, passed := runOnPorts(t, dir, textOf(t, dir, "chip", "chip.v"), models...)
	if !passed {
		t.Errorf("a good chip fails:\n%s", log[:min(len(log), 2000)])
	}
}

// stuckPin returns the text of a flat chip in which a constant is on an input pin of an instance, or stands in for an output.
func stuckPin(chip, instance, pin string, level byte, isOutput bool) (string, bool) {
	at := regexp.MustCompile(`\s\\?` + regexp.QuoteMeta(instance) + `\s+\([^;]*?\.` + pin + `\(([^)]+)\)[^;]*;`).FindStringSubmatchIndex(chip)
	switch {
	case at == nil:
		return "", false
	case isOutput:
		return fmt.Sprintf("%s%s assign %s = 1'b%c;%s", chip[:at[2]], chip[at[3]:at[1]], chip[at[2]:at[3]], level, chip[at[1]:]), true
	}
	return fmt.Sprintf("%s1'b%c%s", chip[:at[2]], level, chip[at[3]:]), true
}

// eachStuckPin calls try for every so-manyth detected fault that is on a pin, with a chip that has it.
func eachStuckPin(t *testing.T, dir string, faults []api.GradedFault, step int, try func(name, faulty string)) {
	t.Helper()
	chip, tried := textOf(t, dir, "chip", "chip.v"), 0
	for i := 0; i < len(faults); i += step {
		f := faults[i]
		isOutput := !regexp.MustCompile(`\.\d+/.$`).MatchString(f.Fault)
		faulty, ok := stuckPin(chip, f.Instance, f.CellPin, f.Fault[len(f.Fault)-1], isOutput)
		if ok && f.Status == "detected" && f.Instance != "" {
			tried++
			try(report.Shown(f.Fault, f.Place), faulty)
		}
	}
	if tried < len(faults)/step/2 {
		t.Errorf("only %d pins were tried", tried)
	}
}

func TestScannedChipOnTheLibrarysModels(t *testing.T) {
	t.Parallel()
	d, models := mixed(t), []string{osu035(t, ".v"), scanData("memory.v")}
	for _, chains := range []string{"1", "4"} {
		dir := t.TempDir()
		r := resultOf[api.ScanResult](t, d.command("scan", "--chains", chains, "-o", dir)...)
		wantGoodChipToPass(t, dir, models...)
		wantGoodChipToPass(t, dir, filepath.Join(dir, "chip", "cells.v"), scanData("memory.v"))
		eachStuckPin(t, dir, r.Faults, 7, func(name, faulty string) {
			log, passed := runOnPorts(t, dir, faulty, models...)
			if passed {
				t.Fatalf("a chip with %s passes", name)
			}
			// The two halves of an adder read the same pin, which is then a double fault.
			if !strings.Contains(name, "_add") {
				wantDiagnosis(t, d.chipIn(dir), dir, log, name)
			}
		})
	}
}

func wantDiagnosis(t *testing.T, d mappedDesign, dir, log, name string) {
	t.Helper()
	found := resultOf[api.DiagnoseResult](t, d.command("diagnose", "--vectors", filepath.Join(dir, "patterns.stil"), "--observed", tempFile(t, "sim.log", log))...)
	if !slices.ContainsFunc(found.Matches, func(s api.Suspect) bool { return report.Shown(s.Fault, s.Place) == name }) || len(found.Matches) > 24 {
		t.Errorf("%s is diagnosed as %v, or near %+v", name, found.Candidates, found.Nearest)
	}
}

// A flip-flop's clock and reset pins have no faults in a report, but a test must still find them.
func TestStuckPinsOfFlipFlopsFail(t *testing.T) {
	t.Parallel()
	d, models := mixed(t), []string{osu035(t, ".v"), scanData("memory.v")}
	for command, flags := range map[string][]string{"scan": nil, "selftest": {"--length", "128"}} {
		dir := t.TempDir()
		succeed(t, append(d.command(command, "-o", dir), flags...)...)
		for _, stuck := range []string{"count_reg2 R 1", "count_reg2 R 0", "clearing_reg S 1", "sum_reg1 R 0", "taken_reg0 CLK 0", "wrapping_reg CLK 1", "shifter_reg1 D 0"} {
			words := strings.Fields(stuck)
			faulty, ok := stuckPin(textOf(t, dir, "chip", "chip.v"), words[0], words[1], words[2][0], false)
			if !ok {
				t.Fatalf("the chip has no %s", stuck)
			}
			if _, passed := runOnPorts(t, dir, faulty, models...); passed {
				t.Errorf("%s: a chip with %s passes", command, stuck)
			}
		}
	}
}

func TestSelfTestingChipOnTheLibrarysModels(t *testing.T) {
	t.Parallel()
	dir, models := t.TempDir(), []string{osu035(t, ".v"), scanData("memory.v")}
	r := resultOf[api.SelfTestResult](t, mixed(t).command("selftest", "--length", "64", "-o", dir)...)
	wantGoodChipToPass(t, dir, models...)
	wantGoodChipToPass(t, dir, filepath.Join(dir, "chip", "cells.v"), scanData("memory.v"))
	eachStuckPin(t, dir, r.Faults, 13, func(name, faulty string) {
		if _, passed := runOnPorts(t, dir, faulty, models...); passed {
			t.Errorf("a chip with %s passes", name)
		}
	})
}

func TestEveryKindOfCellPassesInFourStates(t *testing.T) {
	t.Parallel()
	for _, command := range [][]string{{"scan"}, {"scan", "--dont-scan", "u0"}, {"selftest", "--length", "64"}} {
		dir := t.TempDir()
		succeed(t, append(kinds().command(command...), "-o", dir)...)
		wantGoodChipToPass(t, dir, filepath.Join(dir, "chip", "cells.v"))
	}
}

func TestRandomDesignsPassInPlainVerilog(t *testing.T) {
	t.Parallel()
	box := tempFile(t, "box.v", gen.BlackBoxModel)
	for seed := range uint64(25) {
		var text bytes.Buffer
		if _, err := gen.Sequential(&text, seed, gen.AllTraits); err != nil {
			t.Fatal(err)
		}
		source := tempFile(t, fmt.Sprint("seed", seed, ".v"), text.String())
		for _, command := range [][]string{{"scan"}, {"selftest", "--length", "32"}} {
			t.Run(fmt.Sprint(command[0], seed), func(t *testing.T) {
				dir := t.TempDir()
				succeed(t, append(command, source, "--cut-blackboxes", "--cut-loops", "-o", dir)...)
				wantGoodChipToPass(t, dir, filepath.Join(dir, "chip", "cells.v"), box)
			})
		}
	}
}

// The library's models have no delays, so each gate that a clock gains brings it nearer to a race with the data.
func TestAReplacedFallingClockIsNotLate(t *testing.T) {
	t.Parallel()
	d := mappedDesign{tempFile(t, "t.v", `module t(input clk, clk2, rst_n, a, output w, x, y, z);
  wire q, half, half_n, clk2_n;
  DFFPOSX1 first (.CLK(clk), .D(a), .Q(q));
  DFFPOSX1 second (.CLK(clk), .D(q), .Q(half));
  DFFNEGX1 falling (.CLK(half), .D(q), .Q(w));
  DFFNEGX1 falling2 (.CLK(clk2), .D(half), .Q(x));
  INVX1 flip (.A(half), .Y(half_n));
  DFFSR divided (.CLK(half_n), .D(q), .R(rst_n), .S(1'b1), .Q(y));
  INVX1 flip2 (.A(clk2), .Y(clk2_n));
  DFFSR other (.CLK(clk2_n), .D(q), .R(rst_n), .S(1'b1), .Q(z));
endmodule`), osu035(t, ".lib")}
	for _, command := range [][]string{{"scan"}, {"selftest", "--length", "64"}} {
		dir := t.TempDir()
		succeed(t, append(d.command(command...), "-o", dir)...)
		wantGoodChipToPass(t, dir, osu035(t, ".v"))
	}
}

// diagnoseEdited scans a design, replaces some text of the chip, and diagnoses what that fails.
func diagnoseEdited(t *testing.T, source, sound, faulty string) *api.DiagnoseResult {
	t.Helper()
	dir := t.TempDir()
	succeed(t, "scan", tempFile(t, "t.v", source), "-o", dir)
	cells := filepath.Join(dir, "chip", "cells.v")
	log, passed := runOnPorts(t, dir, strings.Replace(textOf(t, dir, "chip", "chip.v"), sound, faulty, 1), cells)
	if passed {
		t.Fatalf("the chip passes with %q:\n%s", faulty, textOf(t, dir, "chip", "chip.v"))
	}
	return resultOf[api.DiagnoseResult](t, "diagnose", filepath.Join(dir, "chip", "chip.v"), cells,
		"--vectors", filepath.Join(dir, "patterns.stil"), "--observed", tempFile(t, "sim.log", log))
}

func TestAnEnableThatLeavesABusFloatingIsDiagnosed(t *testing.T) {
	t.Parallel()
	found := diagnoseEdited(t, `module t(input clk, a, b, pick, output reg q);
  wire other, w;
  not (other, pick);
  bufif1 (w, a, pick);
  bufif1 (w, b, other);
  always @(posedge clk) q <= w;
endmodule`, "not (other, pick);", "assign other = 0;")
	if !slices.Contains(found.Candidates, "other/0") {
		t.Errorf("it is diagnosed as %v", found.Candidates)
	}
}

func TestDiagnosisNamesTheFaultsThatRace(t *testing.T) {
	t.Parallel()
	found := diagnoseEdited(t, `module t(input clk, a, b, output y, output reg q);
  reg held, p;
  always @* if (!p) held <= a ^ clk;
  always @(posedge clk) p <= b;
  always @(posedge clk) q <= held ^ p;
  and (y, a, q);
endmodule`, "and (y, a, q);", "assign y = 0;")
	wantWords(t, fmt.Sprint(found.Candidates, found.Warnings), "y/0", "not ruled out: test_mode/0")
}
