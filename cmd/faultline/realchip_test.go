package main

import (
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/plugin/api"
)

// amongChips moves to a copy of the small chips of the manual.
func amongChips(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.CopyFS(".", os.DirFS(example("chip"))); err != nil {
		t.Fatal(err)
	}
}

// onFlag returns the words of a command line for the mapped example.
func onFlag(line string) []string { return strings.Fields(line + " flag.v --liberty cells.lib") }

// printed runs a command line that must exit 0, and returns all that it prints, on one line.
func printed(t *testing.T, args ...string) string {
	t.Helper()
	o := faultline(t, args...)
	if o.code != 0 {
		t.Fatalf("faultline %q exited %d: %s", args, o.code, o.stderr)
	}
	return strings.Join(strings.Fields(o.stderr+o.stdout), " ")
}

func wantNoWords(t *testing.T, text, words string) {
	t.Helper()
	if strings.Contains(text, words) {
		t.Errorf("%q is in:\n%s", words, text)
	}
}

func TestStatsShowClocksResetsSuppliesAndArea(t *testing.T) {
	amongChips(t)
	r := resultOf[api.StatsResult](t, onFlag("stats --hold en=1")...)
	got := slices.Concat(r.Clocks, []string{"/"}, r.Resets, []string{"/"}, r.Supplies)
	if strings.Join(got, " ") != "clk / rst_n / VDD VSS" || r.Area == nil || *r.Area != 7+4+20+4 {
		t.Errorf("got %q and the area %v", got, r.Area)
	}
	wantWords(t, printed(t, onFlag("stats")...), "resets 1 rst_n", "supplies 2 VDD VSS", "area 35")
	wantWords(t, succeed(t, "stats", "bus.v", "--json"), `"area": null`, `"clocks": []`, `"resets": []`, `"supplies": []`, `"buses": 1`)
}

func TestFillerCellsGetOneLine(t *testing.T) {
	amongChips(t)
	stderr := faultline(t, onFlag("stats")...).stderr
	wantWords(t, stderr, "3 filler and tap cells", "FILL1, FILL2, TAP")
	if strings.Count(stderr, "\n") != 1 {
		t.Errorf("got:\n%s", stderr)
	}
}

const ring = `module ring(input a, b, output y, osc);
  wire n1, n2;
  nand (n1, a, osc);
  not (n2, n1);
  not (osc, n2);
  xor (y, a, b);
endmodule
`

func TestALoopOutsideOnlyDoesNotMatter(t *testing.T) {
	r := resultOf[api.ATPGResult](t, "atpg", tempFile(t, "ring.v", ring), "--only", "y")
	if r.Coverage.Detected != 10 || r.Coverage.Faults != 10 || r.FullScan || len(r.LoopCuts) > 0 || r.LeftOut["only"] != 3 {
		t.Errorf("got %+v and %+v", r.Header, r.Coverage)
	}
}

func TestEveryCommandCutsLoops(t *testing.T) {
	t.Chdir(t.TempDir())
	placeFile(t, "ring.v", ring)
	for _, line := range []string{
		"stats", "convert -o ring.blif", "spectrum", "syndrome", "signature", "esop", "repair -o repair", "dft --scheme kalay -o dft",
		"tests ball", "atpg -o v.vec", "faultsim --vectors v.vec", "diagnose --observed v.vec",
	} {
		args := strings.Fields(line + " ring.v")
		fail(t, exitBadInput, args, "combinational loop", "--cut-loops")
		h := resultOf[api.Header](t, append(args, "--cut-loops")...)
		if !slices.Equal(h.LoopCuts, []string{"n1"}) || h.FullScan {
			t.Errorf("%s: got %+v", line, h)
		}
	}
	audited(t, exitCheckFailed, "ring.v")
	wantWords(t, audited(t, 0, "ring.v", "--cut-loops").Designs[0].Remedy[0].Command, "--cut-loops")
	wantWords(t, printed(t, "dft", "ring.v", "--scheme", "kalay", "--cut-loops", "-o", "dft"), "its delay and its glitches")
}

func TestAHintLeadsToARunThatWorks(t *testing.T) {
	withCell := func(cell string) string { return strings.Replace(ring, "xor (y, a, b);", cell, 1) }
	for name, c := range map[string]struct{ text, flags string }{
		"a loop":                     {ring, ""},
		"a loop inside --only":       {ring, "--only osc"},
		"a loop and an unknown cell": {withCell("RAM r(.A(a), .Q(y));"), ""},
		"a loop and a black box":     {withCell("RAM r(a, y);") + "module RAM(input A, output Q); endmodule\n", ""},
		"a loop through a black box": {"module t(input a, output y); wire n; RAM r(.A(y), .Q(n)); and (y, a, n); endmodule\n", ""},
		"a black box inside --only":  {withCell("RAM r(.A(a), .Q(y));"), "--only y"},
		"a box and a loop in --only": {withCell("RAM r(.A(osc), .Q(y));"), "--only osc"},
	} {
		t.Run(name, func(t *testing.T) {
			args := append([]string{"stats", tempFile(t, "t.v", c.text)}, strings.Fields(c.flags)...)
			_, hint, refused := strings.Cut(faultline(t, args...).stderr, "hint:")
			if !refused {
				t.Fatal("there is no hint")
			}
			for _, flag := range []string{"--cut-loops", "--cut-blackboxes"} {
				if strings.Contains(hint, flag) {
					args = append(args, flag)
				}
			}
			succeed(t, args...)
		})
	}
}

func TestEveryCoverageSaysWhatItLeavesOut(t *testing.T) {
	amongChips(t)
	const sentence = "in no count of faults: 1 gate, which feeds only clocks or latch enables"
	for _, line := range []string{
		"syndrome", "atpg -o v.vec", "faultsim --vectors v.vec", "tests ball", "tests universal", "signature", "repair",
		"dft --scheme kalay", "dft --compare",
	} {
		wantWords(t, printed(t, onFlag(line)...), sentence)
		got := resultOf[api.Header](t, onFlag(line)...).LeftOut
		if !maps.Equal(got, map[string]int{"clock": 1}) {
			t.Errorf("%s: left_out is %v", line, got)
		}
	}
	wantWords(t, printed(t, onFlag("audit -o out")...), "flag.v (1 gate left out)")
	wantWords(t, textOf(t, "out/report.json"), `"left_out":{"clock":1}`)
	wantWords(t, textOf(t, "out/report.csv"), ",practical,left_out,", ",83.33,1,")
	wantWords(t, textOf(t, "out/report.html"), sentence)
	wantWords(t, textOf(t, "out/junit.xml"), sentence)
	wantWords(t, succeed(t, "atpg", "bus.v", "--json"), `"left_out": {}`)
	placeFile(t, "open.v", "module t(input a, output y); wire open, n; and (n, a, open); not (y, a); endmodule\n")
	wantWords(t, succeed(t, "atpg", "open.v", "--json"), `"left_out": {"undriven":1}`)
}

// Each fault of a three-input AND is testable, but only at an output of three inputs.
func TestSyndromeLeadsWithTwoFiguresWhereTheyDiffer(t *testing.T) {
	t.Chdir(t.TempDir())
	placeFile(t, "t.v", "module t(input a, b, c, d, output y, z); and (y, a, b, c); not (z, d); endmodule\n")
	const both = "(100%), but a test of practical length reveals only 6 (30.00%)"
	wantWords(t, printed(t, "syndrome", "t.v", "--max-support", "2"), "reveals 20 of 20 faults "+both)
	wantNoWords(t, printed(t, "syndrome", "t.v", "--max-support", "3"), "practical")
	wantWords(t, printed(t, "audit", "t.v", "--max-support", "2", "-o", "out"), "t.v ok 30.00% 100% 0 Generate vectors")
	wantWords(t, textOf(t, "out/report.html"), "reveals 6 of 20 faults (30.00%). At any length it would reveal 100%.")
	wantWords(t, textOf(t, "out/junit.xml"), both)
	// The first release's columns come first, and its coverage is that at any length.
	wantWords(t, textOf(t, "out/report.csv"), "path,design,status,coverage,faults,testable,untestable,redundant,undecided,"+
		"impractical,waived,under,seconds,first_untestable,first_untestable_at,error,practical,left_out,",
		"t.v,t,ok,100,20,20,0,0,0,14,0,false,", ",,,,30.00,0,Generate vectors,")
}
