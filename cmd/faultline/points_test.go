package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/plugin/api"
)

// rareMatch has faults that 64 random vectors do not find.
const rareMatch = `module lock(input [15:0] key, input a, b, output open, y);
  wire low = &key[7:0], high = &key[15:8];
  assign open = low & high, y = open ? a : a ^ b;
endmodule
`

// manyPairs has no small two-level form.
const manyPairs = "module pairs(input [39:0] a, b, output y); assign y = |(a & b); endmodule\n"

// dftRun is a run of dft, whose vectors may miss faults.
type dftRun struct {
	api.DFTResult
	outcome
	dir string
}

func runDFT(t *testing.T, code int, args ...string) *dftRun {
	t.Helper()
	r := &dftRun{dir: t.TempDir()}
	r.outcome = faultline(t, slices.Concat([]string{"dft", "-o", r.dir}, args)...)
	if r.code != code {
		t.Fatalf("dft %q exited %d, want %d: %s%s", args, r.code, code, r.stdout, r.stderr)
	}
	err := json.Unmarshal([]byte(textOf(t, r.dir, "report.json")), &r.DFTResult)
	if err != nil {
		t.Fatal(err)
	}
	r.stdout = unwrapped(r.stdout)
	return r
}

func unwrapped(text string) string { return strings.Join(strings.Fields(text), " ") }

// wantSameGrade has faultsim grade the written files. BLIF needs a buffer for each further name of an output, so it may have more faults.
func (r *dftRun) wantSameGrade(t *testing.T) {
	t.Helper()
	again := resultOf[api.FaultsimResult](t, "faultsim", filepath.Join(r.dir, "network.blif"), "--vectors", filepath.Join(r.dir, "vectors.vec"))
	got, want := again.Coverage, r.Coverage
	if again.Mismatches > 0 || again.Vectors != r.Vectors || got.Detected < want.Detected || got.Faults == want.Faults && got.Counts != want.Counts ||
		got.Undecided != want.Undecided ||
		!slices.Equal(slices.Sorted(slices.Values(got.Escaped)), slices.Sorted(slices.Values(want.Escaped))) {
		t.Errorf("faultsim finds %+v and %d wrong responses, and the report has %+v", got, again.Mismatches, want)
	}
}

func (r *dftRun) wantTestbenchPasses(t *testing.T) {
	t.Helper()
	out, ok := runTestbench(t, r.dir)
	if !ok || !strings.Contains(out, "PASS") {
		t.Errorf("the testbench prints %s", out)
	}
}

func TestPointsWritesItsFolder(t *testing.T) {
	source := tempFile(t, "lock.v", rareMatch)
	dir, _ := writeNetwork(t, source, "--scheme", "kalay")
	text := succeed(t, "dft", source, "--scheme", "points", "-o", dir)
	wantWords(t, text, "lock: 1024 vectors find all", "Your gates stay", "chip/chip.v")
	_, err := os.Stat(filepath.Join(dir, "form.pla"))
	if err == nil || strings.Contains(text, "form.pla") {
		t.Errorf("the form of the earlier run stays, or is listed:\n%s", text)
	}
	r := runDFT(t, 0, source, "--length", "64")
	var want []string
	for _, name := range []string{"network.blif", "network.v", "vectors.vec", "testbench.v", "report.json", "chip/chip.v"} {
		want = append(want, filepath.Join(r.dir, name))
		wantWords(t, textOf(t, r.dir, name), "lock")
	}
	if !slices.Equal(r.Files, want) || r.Scheme != "points" || r.Vectors != 64 || !r.Verified || !r.Equivalent || r.ControlPoints == 0 ||
		len(r.TieOffs) != len(r.AddedInputs) || len(r.AddedInputs) > 8 || len(r.AddedOutputs) > 8 || r.WhyPoints != "" {
		t.Errorf("the result is %+v", r.DFTResult)
	}
	r.wantSameGrade(t)
}

func TestTestbenchOfPointsFindsAForcedNet(t *testing.T) {
	r := runDFT(t, 0, tempFile(t, "lock.v", rareMatch), "--length", "64")
	r.wantTestbenchPasses(t)
	points := regexp.MustCompile(`wire (\w+_cp);`).FindStringSubmatch(textOf(t, r.dir, "network.v"))
	if points == nil {
		t.Fatal("there is no control point")
	}
	for _, net := range []string{"open", points[1]} {
		putFile(t, r.dir, "defect.v", "module defect; initial force lock_network_tb.dut."+net+" = 1'b0; endmodule\n")
		out, ok := runTestbench(t, r.dir, "defect.v")
		if ok || !strings.Contains(out, "FAIL") {
			t.Errorf("with %s forced: %s", net, out)
		}
	}
}

func TestPointsDoNotDependOnThreads(t *testing.T) {
	source := tempFile(t, "pairs.v", manyPairs)
	one, two := runDFT(t, 0, source, "--length", "32", "--jobs", "1"), runDFT(t, 0, source, "--length", "32", "--jobs", "2")
	for _, name := range []string{"network.blif", "vectors.vec", "chip/chip.v"} {
		if textOf(t, one.dir, name) != textOf(t, two.dir, name) {
			t.Errorf("%s differs", name)
		}
	}
}

func TestFallBackSaysWhy(t *testing.T) {
	source := tempFile(t, "pairs.v", manyPairs)
	r := runDFT(t, 0, source)
	if r.Scheme != "points" || r.WhyPoints == "" || !r.Verified || r.WithPoints != nil {
		t.Errorf("the result is %+v", r.DFTResult)
	}
	wantWords(t, r.stdout, "The scheme is points, since kalay cannot be built: "+r.WhyPoints)
	r.wantSameGrade(t)
	for _, flags := range [][]string{{"--scheme", "kalay"}, {"--form", "esop"}} {
		fail(t, exitLimit, append([]string{"dft", source}, flags...), "hint")
	}
}

func TestCostlyKalayOffersPoints(t *testing.T) {
	source := example("ttl", "7483.blif")
	r, points := runDFT(t, 0, source), resultOf[api.DFTResult](t, "dft", source, "--scheme", "points")
	if r.Scheme != "kalay" || r.WithPoints == nil || *r.WithPoints != (api.PointsOffer{Points: points.Points, Vectors: 1024, Price: points.Price}) {
		t.Errorf("scheme %s offers %+v, and points costs %+v", r.Scheme, r.WithPoints, points.Price)
	}
	wantWords(t, r.stdout, "more than doubles the gates", "--scheme points would keep yours")
	if runDFT(t, 0, source, "--scheme", "kalay").WithPoints != nil {
		t.Error("a scheme that was named gets an offer")
	}
}

func TestCompareListsPoints(t *testing.T) {
	source := tempFile(t, "lock.v", "module lock(input [9:0] key, output y); wire low = &key[4:0], high = &key[9:5]; assign y = low & high; endmodule\n")
	r, alone := resultOf[api.CompareResult](t, "dft", source, "--compare", "--length", "32"), resultOf[api.DFTResult](t, "dft", source, "--length", "32")
	last := r.Schemes[len(r.Schemes)-1]
	if last.Scheme != "points" || !last.Verified || last.Vectors != 32 || last.Price != alone.Price {
		t.Errorf("the last scheme is %+v", last)
	}
	text := unwrapped(succeed(t, "dft", source, "--compare", "--length", "128", "--dont-touch", "*"))
	wantWords(t, text, "Under scheme points, the vectors miss", "because of --dont-touch")
	if strings.Contains(text, "NOT") {
		t.Errorf("faults with a reason are taken for a failure: %s", text)
	}
}

func TestPointsBadUsage(t *testing.T) {
	source, dir := tempFile(t, "lock.v", rareMatch), filepath.Join(t.TempDir(), "new")
	for args, want := range map[string]string{
		"--length 0":                       "at least 1",
		"--length -4":                      "at least 1",
		"--length many":                    "--length",
		"--scheme points --effort 0":       "at least 1",
		"--scheme kalay --length 64":       "choose --scheme points",
		"--scheme reddy --dont-touch a":    "rebuilds all the logic",
		"--dont-touch nothing*":            `no net or instance of lock matches "nothing*"`,
		"--scheme points --form esop":      "--form has no meaning",
		"--scheme points --keep-form":      "--keep-form has no meaning",
		"--scheme points --diagnosis":      "--diagnosis has no meaning",
		"--scheme points --long":           "--long has no meaning",
		"--scheme points --multiplicity 2": "--multiplicity has no meaning",
		"--length 64 --share-controls":     "leave out --share-controls",
	} {
		fail(t, exitBadInput, append([]string{"dft", source, "-o", dir}, strings.Fields(args)...), want)
	}
	fail(t, exitBadInput, []string{"dft", source, "--compare", "--dont-touch", "nothing"}, "no net or instance")
	fail(t, exitBadInput, []string{"dft", example("chip", "bus.v"), "--scheme", "pionts"}, "there is no scheme")
	fail(t, exitLimit, []string{"dft", source, "-o", dir, "--length", "1000000000", "--memory", "64M"}, "lower --length")
	fail(t, exitLimit, []string{"dft", source, "-o", dir, "--scheme", "points", "--timeout", "1ns"}, "--timeout")
	_, err := os.Stat(dir)
	if err == nil {
		t.Error("a run that failed made its folder")
	}
}

func TestAmpleTimeoutChangesNothing(t *testing.T) {
	source := tempFile(t, "lock.v", rareMatch)
	free, limited := runDFT(t, 0, source, "--length", "64"), runDFT(t, 0, source, "--length", "64", "--timeout", "1h")
	if !limited.Complete || textOf(t, free.dir, "network.blif") != textOf(t, limited.dir, "network.blif") {
		t.Errorf("the result is %+v", limited.DFTResult)
	}
}

func TestPointsOnAPartOfTheDesign(t *testing.T) {
	source := tempFile(t, "lock.v", rareMatch)
	for flag, value := range map[string]string{"--only": "open", "--hold": "a=1"} {
		r := runDFT(t, 0, source, "--length", "64", flag, value)
		wantWords(t, r.stderr, "no replacement for the source", "no chip/chip.v")
		header := strings.Fields(strings.Split(textOf(t, r.dir, "vectors.vec"), "\n")[1])
		if slices.Contains(header, "a") || slices.Contains(r.Files, filepath.Join(r.dir, "chip", "chip.v")) {
			t.Errorf("%s gives the %v, and the files %v", flag, header, r.Files)
		}
		r.wantSameGrade(t)
		r.wantTestbenchPasses(t)
	}
}

func TestPointsWithNoGates(t *testing.T) {
	for body, words := range map[string]string{
		"(input a, output y); assign y = a;": "all 2 stuck-at faults",
		"(output y); assign y = 1'b1;":       "the 1 testable stuck-at fault of",
	} {
		r := runDFT(t, 0, tempFile(t, "m.v", "module m"+body+" endmodule\n"), "--scheme", "points", "--length", "16")
		wantWords(t, r.stdout, words, "gain no test point")
		r.wantTestbenchPasses(t)
	}
}

func TestPointsHoldSuppliesAtTheirLevels(t *testing.T) {
	r := runDFT(t, 0, example("chip", "flag.v"), "--liberty", example("chip", "cells.lib"), "--length", "64")
	lines := strings.Split(strings.TrimSpace(textOf(t, r.dir, "vectors.vec")), "\n")
	wantWords(t, lines[1], "inputs VDD VSS ")
	for i, line := range lines[3:] {
		if !strings.HasPrefix(line, "10") {
			t.Errorf("vector %d is %s", i, line)
		}
	}
}

// wantReasons checks that each missed fault has the one reason.
func (r *dftRun) wantReasons(t *testing.T, reason string) {
	t.Helper()
	want := map[string]string{}
	for _, name := range slices.Concat(r.Coverage.Escaped, r.Models[0].UndecidedFaults) {
		want[name] = reason
	}
	if len(want) == 0 || !maps.Equal(want, r.EscapeReasons) || r.Verified || !r.Equivalent {
		t.Errorf("the reasons are %v, want %v", r.EscapeReasons, want)
	}
	wantWords(t, r.stderr, fmt.Sprintf("faultline: the vectors miss %d stuck-at faults", len(want)))
}

func TestUnsafeBusFallsBackOnPoints(t *testing.T) {
	source := example("chip", "bus.v")
	r := runDFT(t, exitCheckFailed, source)
	r.wantReasons(t, "bus")
	wantWords(t, r.WhyPoints, `three-state bus "w"`)
	r.wantTestbenchPasses(t)
	if !strings.Contains(textOf(t, r.dir, "vectors.vec"), "X") {
		t.Error("every response is compared, though the bus may have no value")
	}
	fail(t, exitBadInput, []string{"dft", source, "--scheme", "kalay"}, "choose --scheme points")
}
