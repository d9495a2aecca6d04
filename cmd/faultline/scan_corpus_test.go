//go:build corpus

package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/scan/tester/stilcheck"
	"github.com/faultline-eda/faultline/plugin/api"
)

// modelsFor returns the arguments that give Icarus Verilog the cells of a sky130 chip: the vendor's, if
// FAULTLINE_SKY130_MODELS lists their files, and otherwise those that were written with it.
func modelsFor(t *testing.T, dir string) []string {
	files := filepath.SplitList(os.Getenv("FAULTLINE_SKY130_MODELS"))
	if len(files) == 0 {
		return []string{filepath.Join(dir, "chip", "cells.v")}
	}
	bench := strings.TrimSuffix(strings.Fields(strings.SplitN(textOf(t, dir, "testbench.v"), "\nmodule ", 2)[1])[0], ";")
	flags := []string{"-s", bench, "-DFUNCTIONAL", "-DUNIT_DELAY=#1"}
	if strings.Contains(textOf(t, dir, "chip", "chip.v"), "VPWR") {
		flags = append(flags, "-DUSE_POWER_PINS")
	}
	return append(flags, files...)
}

func TestChipsPassAndFailFromTheirPorts(t *testing.T) {
	eachChip(t, func(t *testing.T, c publishedChip) {
		for _, command := range [][]string{{"scan"}, {"selftest", "--length", "256"}} {
			dir := t.TempDir()
			r := resultOf[api.TestChip](t, c.command(append(command, "-o", dir)...)...)
			wantGoodChipToPass(t, dir, modelsFor(t, dir)...)
			eachStuckPin(t, dir, r.Faults, len(r.Faults)/6|1, func(name, faulty string) {
				log, passed := runOnPorts(t, dir, faulty, modelsFor(t, dir)...)
				if passed {
					t.Errorf("%s: a chip with %s passes", command[0], name)
				} else if command[0] == "scan" {
					wantDiagnosis(t, mappedDesign{filepath.Join(dir, "chip", "chip.v"), c.libraries[0]}, dir, log, name)
				}
			})
		}
	}, "sky130hd/tt_um_myuart", "sky130hd/tt_um_toivoh_synth", "sky130hd/caravel_clocking")
}

func TestOpenROADsChainsAreTraced(t *testing.T) {
	eachChip(t, func(t *testing.T, c publishedChip) {
		dir := t.TempDir()
		r := resultOf[api.ScanResult](t, c.command("scan", "--existing", "--scan-enable", "scan_enable_0", "-o", dir)...)
		var got []string
		for _, chain := range r.Chains {
			got = append(got, chain.ScanIn, chain.Clock)
		}
		if !slices.Equal(got, []string{"scan_in_0", "clk1", "scan_in_1", "clk2"}) || len(r.Chains[0].Cells) != 32 || len(r.Chains[1].Cells) != 64 || len(r.Lost) > 0 {
			t.Errorf("got %+v, and lost %v", r.Chains, r.Lost)
		}
		wantGoodChipToPass(t, dir, modelsFor(t, dir)...)
		t.Run("outside readers", func(t *testing.T) { stilcheck.Check(t, filepath.Join(dir, "patterns.stil"), programIn(t, dir)) })
	}, "sky130hd/openroad_scan_register_bank")
}

func TestUniversalVectorsReachAChip(t *testing.T) {
	eachChip(t, func(t *testing.T, c publishedChip) {
		network, dir := t.TempDir(), t.TempDir()
		succeed(t, c.command("dft", "--scheme", "points", "--length", "128", "-o", network)...)
		c.path = filepath.Join(network, "chip", "chip.v")
		r := resultOf[api.ScanResult](t, c.command("scan", "--vectors", filepath.Join(network, "vectors.vec"), "-o", dir)...)
		if r.Vectors != 128 || len(r.Lost) > 0 {
			t.Errorf("%d vectors lose %v", r.Vectors, r.Lost)
		}
		wantGoodChipToPass(t, dir, filepath.Join(dir, "chip", "cells.v"))
	}, "sky130hd/tt_um_myuart", "asap7/gcd", "ihp-sg13g2/gcd")
}
