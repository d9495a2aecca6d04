package yosys_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/plugin/api"
)

// With one chain, a design of two clocks needs a lock-up latch.
var chainPasses = []string{"faultline_scan -chains 1", "faultline_scan -chains 2", "faultline_selftest -length 16"}

// wantPass runs out/testbench.v on some files.
func (b *bench) wantPass(files ...string) {
	b.Helper()
	testenv.Run(b, b.dir, testenv.Tool(b, "iverilog"), append([]string{"-o", "tb.vvp", "out/testbench.v"}, files...)...)
	wantWords(b, testenv.Run(b, b.dir, testenv.Tool(b, "vvp"), "tb.vvp"), "PASS")
}

// proveTiedLow proves written.v equal to gold.il, with the inputs that top gained between before.json and after.json at 0.
func (b *bench) proveTiedLow(top string, readCells ...string) {
	b.Helper()
	script := slices.Concat(readCells, []string{"read_verilog written.v", "hierarchy -check -top " + top, "proc", "cd " + top})
	before := b.modules("before.json")[top]
	for name, port := range b.modules("after.json")[top].Ports {
		if before.Ports[name].Bits != nil {
			continue
		}
		script = append(script, "delete -port w:"+name)
		if port.Direction == "input" {
			script = append(script, "connect -nounset -set "+name+" 0")
		}
	}
	b.yosys(slices.Concat(script, []string{"cd", "write_rtlil tied.il", "design -reset"}, proof(top, "tied.il"))...)
}

func TestChainsInYosysOwnGates(t *testing.T) {
	for _, pass := range chainPasses {
		for form, flags := range map[string]string{"flat": "-flatten", "hierarchical": ""} {
			t.Run(pass+" "+form, func(t *testing.T) {
				b := newBench(t)
				b.synthesise("chip.v", "-top pair "+flags)
				b.yosys("read_rtlil gold.il", "write_json before.json", pass+" -o out", "hierarchy -check", "check -assert",
					"write_json after.json", "write_verilog written.v")
				b.wantPass("written.v")
				b.wantCellsKept("pair")
				b.proveTiedLow("pair")
			})
		}
	}
}

func TestChainsThroughAwkwardClocks(t *testing.T) {
	for _, pass := range chainPasses {
		t.Run(pass, func(t *testing.T) {
			b := newBench(t)
			log := b.yosys("read_verilog -nomem2reg clocks.v", "proc", "memory", "opt_clean", pass+" -o out", "check -assert",
				"select -assert-none p:* t:* t:$_* %d", "write_verilog written.v", "write_rtlil after.il")
			b.wantPass("written.v")
			wantWords(t, b.read("after.il"), `signed \a`)
			_, log, _ = strings.Cut(log, "Executing faultline_")
			if strings.Contains(log, "Warning: Latch") || strings.Contains(log, "design.v") {
				t.Errorf("the log warns of an added latch, or names a temporary file:\n%s", tail(log))
			}
		})
	}
}

func TestChainsInLibraryCells(t *testing.T) {
	library := osu035(t, ".lib")
	for _, pass := range chainPasses[1:] {
		t.Run(pass, func(t *testing.T) {
			b, cells := newBench(t), "read_liberty -ignore_miss_func "+library
			b.yosys(cells, "read_verilog mapped.v", "hierarchy -top top", "write_rtlil gold.il", "design -reset",
				"read_liberty -lib "+library, "read_verilog mapped.v", "hierarchy -top top", "write_json before.json",
				pass+" -o out -liberty "+library, "hierarchy -check", "check -assert", "write_json after.json", "write_verilog written.v")
			b.wantPass("written.v", osu035(t, ".v"))
			b.wantCellsKept("top")
			b.proveTiedLow("top", cells)
			b.write("stats.json", b.faultline("stats", "written.v", "--liberty", library, "--json"))
			if got, want := *decode[api.StatsResult](b, "stats.json").Area, decode[api.TestChip](b, "out/report.json").Area.Result; got != want {
				t.Errorf("the area is %v, and the report has %v", got, want)
			}
		})
	}
}

func TestChainsAroundABlackBox(t *testing.T) {
	library, designs := osu035(t, ".lib"), testenv.Root("cmd", "faultline", "testdata", "scan")
	for _, pass := range chainPasses {
		t.Run(pass, func(t *testing.T) {
			b := newBench(t)
			b.yosys("read_liberty -lib "+library, "read_verilog -lib "+designs+"/memory.v", "read_verilog "+designs+"/mixed.v", "hierarchy -top mixed",
				pass+" -cut-blackboxes -o out -liberty "+library, "check -assert", "select -assert-count 1 t:memory", "write_verilog written.v")
			b.wantPass("written.v", designs+"/memory.v", osu035(t, ".v"))
		})
	}
}

func TestChainsOfASubmoduleReachTheTop(t *testing.T) {
	b := newBench(t)
	b.synthesise("chip.v", "-top chip")
	b.yosys("read_rtlil gold.il", "write_json before.json", "faultline_scan -chains 3 core", "hierarchy -check", "check -assert",
		"write_json after.json", "write_verilog written.v")
	ports := b.modules("after.json")["chip"].Ports
	for _, name := range []string{"lone_scan_in", "both_first_scan_in", "both_second_scan_out"} {
		if len(ports[name].Bits) != 3 {
			t.Errorf("%s has the bits %v", name, ports[name].Bits)
		}
	}
	b.proveTiedLow("chip")
}

func TestTiedOffChainsAddNoPorts(t *testing.T) {
	for _, pass := range chainPasses {
		t.Run(pass, func(t *testing.T) {
			b := newBench(t)
			b.synthesise("chip.v", "-top core")
			log := b.yosys("read_rtlil gold.il", "write_json before.json", pass+" -tie-off", "check -assert", "write_json after.json", "write_rtlil tied.il")
			wantWords(t, log, "Warning: -tie-off", "Nothing was written")
			if before, after := shapes(b.modules("before.json")["core"]), shapes(b.modules("after.json")["core"]); !maps.Equal(before, after) {
				t.Errorf("the ports were %v, and are %v", before, after)
			}
			b.yosys(proof("core", "tied.il")...)
		})
	}
}

func TestScanAppliesTheVectorsOfDFT(t *testing.T) {
	b := newBench(t)
	b.synthesise("chip.v", "-top core")
	b.yosys("read_rtlil gold.il", "faultline_dft -length 16 -o dft", "faultline_scan -vectors dft/vectors.vec -o out", "write_verilog written.v")
	b.wantPass("written.v")
	if r := decode[api.ScanResult](b, "out/report.json"); r.Vectors < 16 {
		t.Errorf("%d vectors are applied", r.Vectors)
	}
}

func TestExistingChainsAndATPGChangeNothing(t *testing.T) {
	b, library := newBench(t), osu035(t, ".lib")
	flags := " -liberty " + library
	b.yosys("read_liberty -lib "+library, "read_verilog mapped.v", "hierarchy -top top", "faultline_scan"+flags, "write_rtlil before.il",
		"faultline_scan -existing -scan-enable scan_enable -hold test_mode=1 -o out"+flags, "faultline_atpg -fail-under 100 -o top.vec"+flags,
		"write_rtlil after.il", "write_verilog -norename written.v")
	if !slices.Equal(b.statements("before.il"), b.statements("after.il")) {
		t.Error("the design changed")
	}
	b.wantPass("written.v", osu035(t, ".v"))
	wantWords(t, b.faultline("faultsim", "written.v", "--liberty", library, "--vectors", "top.vec", "--fail-under", "100"), "(100%)")
}

func TestLowCoverageLeavesTheDesignAlone(t *testing.T) {
	b := newBench(t)
	b.synthesise("chip.v", "-top core")
	cmd := b.command(t.Context())
	cmd.Stdin = strings.NewReader("read_rtlil gold.il\ndump -o before.il\nfaultline_scan -dont-scan hidden -fail-under 100\ndump -o after.il\n")
	log, _ := cmd.CombinedOutput()
	wantWords(t, string(log), "ERROR", "under --fail-under 100%")
	if !slices.Equal(b.statements("before.il"), b.statements("after.il")) {
		t.Error("the design changed")
	}
}
