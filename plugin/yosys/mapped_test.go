package yosys_test

import (
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/scanbench"
	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/plugin/api"
)

func osu035(t *testing.T, extension string) string {
	t.Helper()
	return testenv.File(t, "/usr/share/qflow/tech/osu035/osu035_stdcells"+extension)
}

// instances gives the type and attributes of each leaf cell below a module, under its path.
func instances(modules map[string]module, top string) map[string]string {
	found := map[string]string{}
	for name, c := range modules[top].Cells {
		child, defined := modules[c.Type]
		if !defined || child.Ports["Y"].Bits != nil || child.Ports["YS"].Bits != nil || child.Ports["Q"].Bits != nil {
			found[name] = fmt.Sprint(c.Type, " ", c.Parameters, c.Attributes["src"], c.Attributes["mine"])
			continue
		}
		for path, kind := range instances(modules, c.Type) {
			found[name+"."+path] = kind
		}
	}
	return found
}

// wantCellsKept compares before.json with after.json, and returns the types of the added cells.
func (b *bench) wantCellsKept(top string) (added []string) {
	b.Helper()
	before, after := instances(b.modules("before.json"), top), instances(b.modules("after.json"), top)
	for name, kind := range before {
		if after[name] != kind {
			b.Errorf("%s was %q, and is %q", name, kind, after[name])
		}
	}
	for name, kind := range after {
		if before[name] == "" {
			added = append(added, strings.Fields(kind)[0])
		}
	}
	return added
}

// proveMapped has Yosys prove two Verilog files equal, with the pins of the flip-flops as ports.
func (b *bench) proveMapped(top, source, written string) {
	b.Helper()
	var script []string
	for side, file := range map[string]string{"gold": source, "gate": written} {
		script = append(script, "read_liberty -ignore_miss_func "+osu035(b.T, ".lib"), "blackbox DFF*", "read_verilog "+file,
			"hierarchy -check -top "+top, "flatten", "expose -evert t:DFF*", "opt_clean", "check -assert", "design -stash "+side)
	}
	b.yosys(append(script, "design -copy-from gold -as gold "+top, "design -copy-from gate -as gate "+top,
		"miter -equiv -flatten -make_assert gold gate miter", "sat -verify -prove-asserts miter")...)
}

func TestMappedDesignKeepsItsCells(t *testing.T) {
	library := osu035(t, ".lib")
	for name, cells := range map[string]string{
		"unknown": "", "black boxes": "read_liberty -lib " + library, "functions": "read_liberty -ignore_miss_func " + library,
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t)
			b.yosys("read_verilog mapped.v", "hierarchy -top top", cells, "setattr -set mine 1 match/lower", "write_json before.json",
				"faultline_dft -length 64 -o out -liberty "+library, "write_json after.json", "select top match* stage*", "write_verilog -selected -noattr written.v")
			r, added := decode[api.DFTResult](b, "out/report.json"), b.wantCellsKept("top")
			if r.Scheme != "points" || r.Vectors != 64 || !r.Verified || len(added) == 0 || slices.ContainsFunc(added, func(kind string) bool { return kind[0] == '$' }) {
				t.Errorf("%d vectors of scheme %s, with the added cells %v", r.Vectors, r.Scheme, added)
			}
			b.write("stats.json", b.faultline("stats", "written.v", "--liberty", library, "--json"))
			if area := decode[api.StatsResult](b, "stats.json").Area; *area != r.Area.Result {
				t.Errorf("the area is %v, and the report has %v", *area, r.Area.Result)
			}
			b.write("bench.v", "`timescale 1ns/10ps\n"+scanbench.For(t, filepath.Join(b.dir, "written.v"), library, filepath.Join(b.dir, "out", "vectors.vec")))
			testenv.Run(t, b.dir, testenv.Tool(t, "iverilog"), "-s", "bench", "-o", "tb.vvp", "bench.v", "written.v", osu035(t, ".v"))
			wantWords(t, testenv.Run(t, b.dir, testenv.Tool(t, "vvp"), "tb.vvp"), "PASS")
		})
	}
}

func TestTiedOffMappedDesignIsEquivalent(t *testing.T) {
	library := osu035(t, ".lib")
	for _, pass := range []string{"faultline_dft -length 64", "faultline_dft -share-controls", "faultline_dft -scheme geetha", "faultline_repair"} {
		t.Run(pass, func(t *testing.T) {
			b := newBench(t)
			b.yosys("read_liberty -lib "+library, "read_verilog mapped.v", "hierarchy -top top",
				pass+" -tie-off -liberty "+library, "hierarchy -check", "check -assert", "write_verilog -noattr tied.v")
			b.proveMapped("top", "mapped.v", "tied.v")
		})
	}
}

func TestTwoLevelNetworkInLibraryCells(t *testing.T) {
	b, library := newBench(t), osu035(t, ".lib")
	b.yosys("read_verilog mapped.v", "faultline_dft -scheme kalay -o out -liberty "+library+" top", "select -assert-none t:$*", "write_verilog written.v")
	wantWords(t, b.faultline("faultsim", "written.v", "--liberty", library, "--vectors", "out/vectors.vec", "--fail-under", "100"), "(100%)")
}

// A module that is used outside the selected one too must not change there.
func TestMappedSubmoduleLeavesTheRestAlone(t *testing.T) {
	b, library := newBench(t), osu035(t, ".lib")
	b.write("outer.v", `module outer(input clk, rst_n, input [1:0] a, input [11:0] key, output [1:0] q, output over, hit);
  top inner(clk, rst_n, a, key, q, over);
  match other(~key, hit);
endmodule`)
	b.yosys("read_liberty -lib "+library, "read_verilog mapped.v outer.v", "hierarchy -top outer", "write_json before.json", "write_verilog -noattr source.v",
		"design -save source", "faultline_dft -length 64 -o out -liberty "+library+" top", "hierarchy -check", "check -assert", "write_json after.json",
		"design -load source", "faultline_dft -length 64 -tie-off -liberty "+library+" top", "write_verilog -noattr tied.v")
	b.wantCellsKept("outer")
	b.proveMapped("outer", "source.v", "tied.v")
	r, before, after := decode[api.DFTResult](b, "out/report.json"), b.modules("before.json"), b.modules("after.json")
	if len(after["outer"].Ports) != len(before["outer"].Ports)+len(r.AddedInputs)+len(r.AddedOutputs) || !maps.Equal(shapes(before["match"]), shapes(after["match"])) {
		t.Errorf("outer has %v, and match has %v", shapes(after["outer"]), shapes(after["match"]))
	}
}

// Yosys's own mapping gives made-up names, and may stop half-way.
func TestDesignThatYosysMapped(t *testing.T) {
	library := osu035(t, ".lib")
	for name, mapping := range map[string]string{"all": "dfflibmap -liberty " + library + "; ", "gates alone": ""} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t)
			b.write("acc.v", `module add #(parameter W = 1) (input [W-1:0] a, b, output [W-1:0] y); assign y = a + b; endmodule
module acc(input clk, rst_n, input [7:0] a, output full);
  reg [7:0] sum; reg seen`+map[bool]string{true: " = 1'b1"}[mapping == ""]+`; wire [7:0] next;
  add #(8) adder(a, sum, next);
  always @(posedge clk or negedge rst_n) if (!rst_n) sum <= 0; else sum <= next;
  always @(posedge clk) seen <= &sum;
  assign full = seen;
endmodule`)
			testenv.Run(t, b.dir, built.yosys, "-q", "-p", "synth -top acc; "+mapping+"abc -liberty "+library+"; opt_clean; rename -hide w:sum; opt_clean; write_rtlil gold.il", "acc.v")
			b.yosys("read_rtlil gold.il", "write_json before.json", "faultline_dft -length 32 -o out -liberty "+library, "write_json after.json", "write_verilog -noexpr written.v")
			b.wantCellsKept("acc")
			if before, after := storage(b.modules("before.json")["acc"]), storage(b.modules("after.json")["acc"]); !slices.Equal(before, after) {
				t.Errorf("the flip-flops were %v, and are %v", before, after)
			}
			wantWords(t, b.faultline("faultsim", "written.v", "--liberty", library, "--vectors", "out/vectors.vec", "--fail-under", "100"), "(100%)")
		})
	}
}

func TestFaultsWithAReasonAreAWarning(t *testing.T) {
	b := newBench(t)
	const load = "read_verilog mapped.v; hierarchy -top top"
	pass := "faultline_dft -length 64 -dont-touch lock -dont-touch s* -dont-touch key -o out -liberty " + osu035(t, ".lib")
	log := b.yosys(load, pass, "select -assert-count 1 A:faultline_replaced top/w:clk %i")
	if !regexp.MustCompile(`Warning: .*the vectors miss \d+ stuck-at faults because of --dont-touch`).MatchString(log) {
		t.Errorf("there is no warning in:\n%s", tail(log))
	}
	wantWords(t, log, "Missed, since --dont-touch", "/Y/0")
	_, err := b.try(`logger -werror "the vectors miss"`, load, pass)
	if err == nil {
		t.Error("the warning cannot be made an error")
	}
}

func TestMappedRefusals(t *testing.T) {
	b, library := newBench(t), osu035(t, ".lib")
	const load = "read_verilog mapped.v; hierarchy -top top; "
	for script, words := range map[string]string{
		load + "faultline_dft": "--liberty",
		"read_liberty -lib " + library + "; " + load + "faultline_dft": "--liberty",
		load + "faultline_dft -liberty missing.lib":                    "missing.lib",
		load + "faultline_dft -dont-touch nothing -liberty " + library: "no net or instance",
	} {
		log, err := b.try(script)
		if err == nil {
			t.Errorf("%s: no error", script)
		}
		wantWords(t, log[max(strings.Index(log, "ERROR"), 0):], "ERROR", words)
	}
}
