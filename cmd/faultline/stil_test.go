package main

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/plugin/api"
)

func TestFaultsimTakesWhatScanWrote(t *testing.T) {
	for _, design := range [][]string{{registers(t, 3, 4)}, {example("alu.v")}, kinds().command("scan")[1:]} {
		dir := t.TempDir()
		succeed(t, append([]string{"scan", "-o", dir}, design...)...)
		chip, stil := filepath.Join(dir, "chip", "chip.v"), filepath.Join(dir, "patterns.stil")
		r := resultOf[api.FaultsimResult](t, append([]string{"faultsim", "--vectors", stil}, design...)...)
		if r.Mismatches > 0 || !r.Serial || !r.Complete || 10*r.Coverage.Detected < 6*r.Coverage.Faults {
			t.Errorf("%s: %d mismatches, and %+v", chip, r.Mismatches, r.Coverage.Counts)
		}
	}
}

func TestFaultsimCountsOnlyWhatSerialPatternsCompare(t *testing.T) {
	t.Chdir(t.TempDir())
	args := existing(t, "SDFF second (.CK(clk), .D(made), .SI(q), .SE(se), .Q(so));")
	made := resultOf[api.ScanResult](t, append(args, "-o", "out")...)
	text := textOf(t, "out/patterns.stil")
	grade := func(text string) *api.FaultsimResult {
		placeFile(t, "p.stil", text)
		return resultOf[api.FaultsimResult](t, "faultsim", args[1], args[2], args[3], "--vectors", "p.stil")
	}
	if r := grade(text); r.Coverage.Counts != made.Coverage.Counts || r.Mismatches > 0 {
		t.Errorf("faultsim counts %+v, and scan %+v", r.Coverage.Counts, made.Coverage.Counts)
	}
	responses := regexp.MustCompile(`=[LHX]+;`)
	blind := responses.ReplaceAllStringFunc(text, strings.NewReplacer("L", "X", "H", "X").Replace)
	if r := grade(blind); r.Coverage.Detected > 0 {
		t.Errorf("patterns that compare nothing detect %d faults", r.Coverage.Detected)
	}
	wrong := responses.ReplaceAllStringFunc(text, strings.NewReplacer("L", "H", "H", "L").Replace)
	if r := grade(wrong); r.Mismatches != r.Vectors || r.Coverage.Counts != made.Coverage.Counts {
		t.Errorf("%d of %d patterns are found wrong, and they give %+v", r.Mismatches, r.Vectors, r.Coverage.Counts)
	}
}
