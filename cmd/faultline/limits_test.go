package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/plugin/api"
)

func TestAPartOfADesignIsNotOfferedForManufacture(t *testing.T) {
	for _, command := range []string{"dft", "repair"} {
		for _, flag := range []string{"--hold=op=1", "--only=carry", "--jobs=1"} {
			dir, part := t.TempDir(), flag != "--jobs=1"
			o := faultline(t, command, example("alu.v"), flag, "-o", dir)
			verilog, err := os.ReadFile(filepath.Join(dir, "network.v"))
			if err != nil {
				t.Fatal(err)
			}
			if strings.Contains(o.stdout, "manufacture") == part || strings.Contains(o.stderr, "no replacement") != part ||
				strings.HasPrefix(string(verilog), "// CAUTION") != part {
				t.Errorf("%s %s: got %+v", command, flag, o)
			}
		}
	}
	if r := resultOf[api.StatsResult](t, "stats", example("alu.v"), "--only", "[cz]*"); !slices.Equal(r.Only, []string{"carry", "zero"}) {
		t.Errorf("only is %q", r.Only)
	}
}

func TestADashNamesNoFile(t *testing.T) {
	source := example("alu.v")
	t.Chdir(t.TempDir())
	for _, command := range []string{"stats", "syndrome", "spectrum", "signature", "repair", "dft"} {
		fail(t, exitBadInput, []string{command, source, "-o", "-"}, "standard output")
	}
	wantWords(t, succeed(t, "convert", source, "-o", "-"), ".model")
	wantWords(t, succeed(t, "esop", source, "--effort", "1", "-o", "-"), ".type esop")
}

func TestStatsWritesItsReport(t *testing.T) {
	path := filepath.Join(t.TempDir(), "stats.json")
	printed := succeed(t, "stats", example("alu.v"), "--json", "-o", path)
	if written, err := os.ReadFile(path); err != nil || string(written) != printed {
		t.Errorf("got %s, %v", written, err)
	}
}

func TestRepairCountsTheSourcesOwnFaults(t *testing.T) {
	// Both faults of each of the 9 inputs and 9 pins leave the parity balanced.
	source := tempFile(t, "x.v", "module x(input a, b, c, d, e, f, g, h, i, output z); xor (z, a, b, c, d, e, f, g, h, i); endmodule")
	if r := resultOf[api.RepairResult](t, "repair", source, "--controls", "0"); r.UntestableBefore != 36 || !r.Verified {
		t.Errorf("got %+v", r)
	}
}

func TestUniversalTestsWithoutANetlistHaveLimits(t *testing.T) {
	fail(t, exitLimit, strings.Fields("tests universal --inputs 65536 --outputs 1 --multiplicity 60000"), "131072 patterns")
	fail(t, exitLimit, strings.Fields("tests universal --inputs 64 --outputs 1 --state 30 --faults and,or --goal isolate --timeout 1ns"), "--timeout")
	fail(t, exitBadInput, strings.Fields("tests universal --inputs 8"), "--outputs")
	fail(t, exitBadInput, strings.Fields("tests ball --inputs 4 --radius 1 --hold a=1"), "need a netlist")
}

func TestAPartOfASpectrumSaysSo(t *testing.T) {
	source := tempFile(t, "x.v", "module x(input a, b, output y, k); assign y = a & b, k = 1'b1; endmodule")
	wantWords(t, succeed(t, "spectrum", source, "--transform", "rm", "--max-order", "1"), "order 1 or less", "all 0 up to order 1", "k: the constant 1")
}
