package yosys_test

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/plugin/api"
)

func TestPassBuildsWithoutWarnings(t *testing.T) {
	build(t)
	if strings.Contains(built.output, "warning") {
		t.Error(built.output)
	}
}

// Every option in a command's help must be a flag of the binary, but for the pass's own.
func TestHelpListsRealFlags(t *testing.T) {
	b := newBench(t)
	for _, job := range []string{"syndrome", "spectrum", "atpg", "dft", "repair", "scan", "selftest"} {
		help, flags := b.yosys("help faultline_"+job), b.faultline(job, "--help")
		wantWords(t, help, "faultline_"+job+" [options] [selection]", "For example", "-timeout")
		for line := range strings.Lines(help) {
			if option, ok := strings.CutPrefix(line, "    -"); ok && option != "tie-off\n" {
				wantWords(t, flags, "-"+strings.Fields(option)[0])
			}
		}
	}
}

// statements returns the lines of an RTLIL file in an order of their own, without the counter of names.
func (b *bench) statements(file string) []string {
	return slices.DeleteFunc(slices.Sorted(strings.Lines(b.read(file))), func(line string) bool { return strings.HasPrefix(line, "autoidx") })
}

func TestSyndromeMarksTheUntestableWires(t *testing.T) {
	b := newBench(t)
	b.synthesise("chip.v", "-top chip")
	log := b.yosys("read_rtlil gold.il", "faultline_syndrome -o report.json core", "write_json marked.json",
		"select -assert-min 3 core/a:faultline_untestable", "select -assert-min 1 step/a:faultline_untestable", "select -assert-none chip/a:faultline_untestable",
		"setattr -unset faultline_untestable", "setattr -unset faultline_redundant", "write_rtlil after.il", "design -reset", "read_rtlil gold.il", "write_rtlil before.il")
	wantWords(t, log, "core: counting the ones", "chip.v:")
	if strings.Contains(log, "Warning") || strings.Contains(log, "design.v") {
		t.Errorf("the log has a warning, or a temporary file:\n%s", tail(log))
	}
	if !slices.Equal(b.statements("before.il"), b.statements("after.il")) {
		t.Error("more than the marks changed")
	}
	want, got := map[string]bool{}, map[string]bool{}
	for _, f := range decode[api.SyndromeResult](b, "report.json").Faults {
		if f.Verdict == "untestable" {
			want[f.Fault] = true
		}
	}
	for _, m := range b.modules("marked.json") {
		for _, wire := range m.Netnames {
			for fault := range strings.FieldsSeq(wire.Attributes["faultline_untestable"]) {
				got[fault] = true
			}
		}
	}
	if !maps.Equal(want, got) {
		t.Errorf("marked %v, want %v", slices.Sorted(maps.Keys(got)), slices.Sorted(maps.Keys(want)))
	}
}

// Of y = a ^ b, a stuck input leaves two ones of four; of an AND, every fault changes the count.
func TestMarksAreOnTheRightWiresAndDoNotGoStale(t *testing.T) {
	b := newBench(t)
	b.write("two.v", "module two(input a, b, c, d, output y, z); assign y = a ^ b, z = c & d; endmodule\n")
	log := b.yosys("read_verilog two.v", "techmap", "opt_clean", "faultline_syndrome -fail-under 50",
		"select -assert-count 3 a:faultline_untestable", "select -assert-count 3 a:faultline_untestable w:a w:b w:y %u %u %i",
		"faultline_syndrome -explain a/0", "faultline_syndrome -only z -fail-under 100", "select -assert-none a:faultline_untestable",
		"faultline_spectrum -only z -largest 1", "faultline_dft -compare", "select -assert-count 6 x:*")
	wantWords(t, log, "reveals 12 of 20 faults", "Walsh", "kalay")
}

func TestRefusals(t *testing.T) {
	const gates, rtl = "read_rtlil gold.il; ", "read_verilog chip.v; "
	b := newBench(t)
	b.synthesise("chip.v", "-top chip")
	b.write("odd.v", `module ram(input clk, a, d, output q); reg m[0:1]; always @(posedge clk) m[a] <= d; assign q = m[!a]; endmodule
module loop(input a, output y); assign y = ~(a & y); endmodule
module open(input a, output y); wire w; assign y = a & w; endmodule
module pad(input a, e, output y); assign y = e ? a : 1'bz; endmodule`)
	const odd = "read_verilog -nomem2reg odd.v; proc; tribuf; "
	for script, words := range map[string]string{
		gates + "faultline_syndrome -fail-under 99 core":       "under --fail-under 99%",
		gates + "faultline_syndrome -fail-under lots core":     "from 0 to 100",
		gates + "faultline_syndrome -fail-under":               "needs a value",
		gates + "faultline_dft -only y core":                   "Unknown option",
		gates + "faultline_dft -scheme none core":              "kalay",
		gates + `faultline_dft -o "" core`:                     "-o needs a path",
		gates + "faultline_dft -o chip.v core":                 "cannot write",
		gates + "faultline_dft core/w:a":                       "only a part of core",
		gates + "faultline_dft core step":                      "one at a time",
		gates + "faultline_dft nothing":                        "no module is selected",
		gates + "faultline_dft core; faultline_repair core":    "replaced already",
		gates + "faultline_dft step; faultline_dft core":       "step_network",
		gates + "faultline_scan core step":                     "one at a time",
		gates + "faultline_scan -chains 0":                     "--chains",
		gates + "faultline_scan -existing":                     "--scan-enable",
		gates + "faultline_scan -existing -tie-off":            "adds no ports",
		gates + "faultline_selftest -clock none":               "no one-bit input port",
		gates + "faultline_scan core; faultline_selftest core": "has scan chains already",
		gates + "faultline_scan core; faultline_dft core":      "before they are inserted",
		"read_verilog boxed.v; proc; faultline_selftest":       "--cut-blackboxes",
		odd + "faultline_scan ram":                             "has a memory",
		odd + "memory_collect; faultline_selftest ram":         "has a memory",
		gates + "copy step core_network; faultline_dft core":   "already has a module core_network",
		rtl + "faultline_syndrome":                             "no top module",
		rtl + "faultline_syndrome core":                        `Run "proc"`,
		rtl + "proc; faultline_dft core":                       "is not resolved yet",
		"read_verilog -defer chip.v; faultline_dft":            "not elaborated",
		"read_verilog boxed.v; proc; faultline_dft":            "--cut-blackboxes",
		odd + "faultline_dft ram":                              "has a memory",
		odd + "faultline_dft loop":                             "combinational loop",
		odd + "faultline_dft open":                             "nothing drives",
		odd + "faultline_dft pad":                              "three-state",
		odd + "faultline_repair pad":                           "plain gates cannot replace",
	} {
		if log, err := b.try(script); err == nil {
			t.Errorf("%s: no error", script)
		} else {
			wantWords(t, script+log[max(strings.Index(log, "ERROR"), 0):], "ERROR", words)
		}
	}
}

func TestErrorAtThePromptLeavesTheDesignAlone(t *testing.T) {
	b := newBench(t)
	b.synthesise("chip.v", "-top chip")
	cmd := b.command(t.Context())
	cmd.Stdin = strings.NewReader("read_rtlil gold.il\ncopy step core_network\ndump -o before.il\nfaultline_dft core\ndump -o after.il\n")
	log, _ := cmd.CombinedOutput()
	wantWords(t, string(log), "already has a module")
	if !slices.Equal(b.statements("before.il"), b.statements("after.il")) {
		t.Error("the design changed")
	}
}

func TestPassFallsBackOnThePath(t *testing.T) {
	b := newBench(t)
	b.write("and.v", "module m(input a, b, output y); assign y = a & b; endmodule\n")
	elsewhere := t.TempDir()
	moved := filepath.Join(elsewhere, "faultline")
	if err := os.Rename(built.binary, moved); err != nil {
		t.Fatal(err)
	}
	defer func() { _ = os.Rename(moved, built.binary) }()

	b.env = []string{"PATH=" + t.TempDir()}
	log, _ := b.try("read_verilog and.v", "faultline_syndrome")
	wantWords(t, log, "ERROR", "cannot start faultline", built.binary)
	b.env = []string{"PATH=" + elsewhere}
	wantWords(t, b.yosys("read_verilog and.v", "faultline_syndrome"), "(100%)")
}

func TestExamples(t *testing.T) {
	build(t)
	testenv.Tool(t, "iverilog")
	// The script would compile the same plugin again, so its compiler only copies that.
	tools := t.TempDir()
	copier := script(t, tools, "copier", `cp "$BUILT" faultline.so`)
	t.Setenv("BUILT", built.plugin)
	t.Setenv("CXX", copier)
	t.Setenv("PATH", filepath.Dir(built.binary)+string(os.PathListSeparator)+os.Getenv("PATH"))
	wantWords(t, testenv.Run(t, t.TempDir(), testenv.Root("examples", "yosys", "run.sh")), "(100%)", "PASS")
	wantWords(t, testenv.Run(t, t.TempDir(), testenv.Root("examples", "yosys", "pipe.sh")), "timer: counting the ones")
}
