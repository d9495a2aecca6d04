package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/plugin/api"
)

func TestUniversalTestsOfTheChips(t *testing.T) {
	for chip, want := range map[string][3]int{"7483": {6, 18, 0}, "74147": {6, 18, 7}, "74381": {4, 24, 18}} {
		path := example("ttl", chip+".blif")
		r := resultOf[api.TestsResult](t, "tests", "universal", path)
		first := r.ConstructionCoverage
		if got := [3]int{r.ConstructionVectors, first.Faults, len(first.Escaped)}; got != want || r.Coverage.Detected != want[1] {
			t.Errorf("%s: %v, want %v; then %+v", chip, got, want, r.Coverage)
		}
		if bare := resultOf[api.TestsResult](t, "tests", "universal", path, "--no-top-up"); bare.Vectors != want[0] || len(bare.Coverage.Escaped) != want[2] {
			t.Errorf("%s without a top-up: %+v", chip, bare.Coverage)
		}
	}
}

func TestToppedUpSetsPassFaultsim(t *testing.T) {
	pla := filepath.Join(t.TempDir(), "alu.pla")
	succeed(t, "convert", example("alu.v"), "-o", pla)
	for _, args := range [][]string{
		{"universal", example("ttl", "74381.blif"), "--faults", "double,and,nor,internal,outputs,output-bridges", "--goal", "isolate"},
		{"ball", example("alu.v"), "--radius", "1", "--polarity", "0101010101"},
		{"ball", example("alu.v"), "--compact"},
		{"crosspoint", pla, "--radius", "2", "--compact"},
	} {
		out := filepath.Join(t.TempDir(), "set.vec")
		r := resultOf[api.TestsResult](t, append(append([]string{"tests"}, args...), "-o", out)...)
		if c := r.Coverage; c.Detected+c.Redundant != c.Faults || len(c.Escaped) > 0 {
			t.Errorf("%q leaves %+v", args, c)
		}
		succeed(t, "faultsim", args[1], "--vectors", out, "--fail-under", "100")
	}
}

func TestBallHasTheLeastRadius(t *testing.T) {
	r := resultOf[api.TestsResult](t, "tests", "ball", example("alu.v"))
	smaller := resultOf[api.TestsResult](t, "tests", "ball", example("alu.v"), "--radius", "3")
	if r.Radius != 4 || r.Added != 0 || r.AllPatterns != "1024" || smaller.Added == 0 {
		t.Errorf("radius %d with %d added; radius 3 adds %d", r.Radius, r.Added, smaller.Added)
	}
}

func TestTestsWithoutANetlist(t *testing.T) {
	out := filepath.Join(t.TempDir(), "pins.vec")
	wantWords(t, succeed(t, "tests", "universal", "--inputs", "11", "--outputs", "4", "-o", out), "6 patterns", "uniformly random")
	text, _ := os.ReadFile(out)
	wantWords(t, string(text), "x11", "\n00001111000")
	wantWords(t, succeed(t, "tests", "universal", "--inputs", "8", "--outputs", "1"), "NOT established", "22")
	fail(t, exitLimit, []string{"tests", "ball", "--inputs", "60", "--radius", "9"}, "17784019483", "2^60")
	for args, want := range map[string]string{
		"": "choose", "bal": "bal", "universal": "no netlist", "universal --inputs 4": "an output", "ball --inputs 4": "--radius",
		"universal --inputs 4 --outputs 1 --confidence 99": "0.99", "universal --inputs 4 --outputs 1 --faults nand": "needs a netlist",
		"universal --inputs 4 --outputs 1 --goal x": "detect", "ball --inputs 4 --radius 1 --polarity 01": "4 bits",
	} {
		fail(t, exitBadInput, append([]string{"tests"}, strings.Fields(args)...), want)
	}
	fail(t, exitBadInput, []string{"tests", "crosspoint", example("alu.v")}, "alu.v:", "no crosspoints")
}
