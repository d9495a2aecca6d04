package yosys_test

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/plugin/api"
)

// proof has Yosys prove top equal in gold.il and in a second file, by induction over the named signals.
// Clocks and asynchronous pins become logic, so that a wrong edge or reset shows.
func proof(top, file string, prepare ...string) (script []string) {
	for side, name := range map[string]string{"gold": "gold.il", "gate": file} {
		script = append(script, "read_rtlil "+name, "setattr -mod -unset keep_hierarchy", "hierarchy -top "+top, "flatten")
		if side == "gate" {
			script = append(script, prepare...)
		}
		script = append(script, "rename "+top+" "+side, "design -stash "+side)
	}
	return append(script, "design -copy-from gold -as gold gold", "design -copy-from gate -as gate gate", "design -save both",
		"equiv_make gold gate equiv", "hierarchy -top equiv", "async2sync", "equiv_simple -seq 2", "equiv_induct", "equiv_status -assert",
		// Induction ignores initial values, so the first steps from power-up are compared too.
		"design -load both", "clk2fflogic", "miter -equiv -flatten -make_assert gold gate miter", "hierarchy -top miter",
		"sat -verify -prove-asserts -seq 6 -set-init-zero")
}

// storage describes each flip-flop and latch of a module by its type and initial value.
func storage(m module) (cells []string) {
	initial := map[any]byte{}
	for _, wire := range m.Netnames {
		for i, value := range slices.Backward([]byte(wire.Attributes["init"])) {
			if value != 'x' {
				initial[wire.Bits[len(wire.Bits)-1-i]] = value
			}
		}
	}
	for _, c := range m.Cells {
		if q := c.Connections["Q"]; q != nil {
			cells = append(cells, fmt.Sprint(c.Type, initial[q[0]]))
		}
	}
	slices.Sort(cells)
	return cells
}

func shapes(m module) map[string]string {
	all := map[string]string{}
	for name, p := range m.Ports {
		all[name] = fmt.Sprint(p.Direction, len(p.Bits), p.Offset, p.Upto)
	}
	return all
}

func TestTiedOffResultIsEquivalent(t *testing.T) {
	for _, pass := range []string{"faultline_dft", "faultline_dft -scheme geetha", "faultline_dft -scheme saluja", "faultline_dft -length 8", "faultline_repair"} {
		t.Run(pass, func(t *testing.T) {
			b := newBench(t)
			b.synthesise("chip.v", "-top chip")
			log := b.yosys("read_rtlil gold.il", "write_json before.json", pass+" -tie-off core", "check -assert", "write_json after.json", "write_rtlil tied.il")
			wantWords(t, log, "Warning: -tie-off", "no longer apply")
			b.yosys(proof("chip", "tied.il")...)
			before, after := b.modules("before.json"), b.modules("after.json")
			for name, m := range before {
				if !maps.Equal(shapes(m), shapes(after[name])) || !slices.Equal(storage(m), storage(after[name])) {
					t.Errorf("%s had %v and %v, and has %v and %v", name, shapes(m), storage(m), shapes(after[name]), storage(after[name]))
				}
			}
		})
	}
}

// tie makes the added inputs of the flat chip constant, and hides the added outputs. A nonempty wrong is tied to the other value.
func tie(before, after module, tieOffs map[string]int, wrong string) (script []string) {
	script = []string{"rename -hide w:*.k0"} // In the source it is another wire, which the proof would pair with the new port.
	for name, port := range after.Ports {
		if _, own := before.Ports[name]; own {
			continue
		}
		script = append(script, "delete -port chip/"+name)
		for control, value := range tieOffs {
			if name == wrong {
				value = 1 - value
			}
			if port.Direction == "input" && strings.HasSuffix(name, "_"+control) {
				script = append(script, "cd chip", fmt.Sprintf("connect -nounset -set %s 1'b%d", name, value), "cd")
			}
		}
	}
	return script
}

func TestAddedPortsReachTheTop(t *testing.T) {
	for _, pass := range []string{"faultline_dft", "faultline_repair"} {
		t.Run(pass, func(t *testing.T) {
			b := newBench(t)
			b.synthesise("chip.v", "-top chip")
			b.yosys("read_rtlil gold.il", "write_json before.json", pass+" -o out core", "hierarchy -check", "check -assert", "write_rtlil wired.il",
				"setattr -mod -unset keep_hierarchy", "write_json after.json")
			before, after := b.modules("before.json"), b.modules("after.json")
			r := decode[api.RepairResult](b, "out/report.json")
			added := slices.Concat(r.AddedInputs, r.AddedOutputs)
			if len(r.AddedInputs) == 0 || len(after["chip"].Ports) != len(before["chip"].Ports)+3*len(added) {
				t.Fatalf("core gained %v, and chip has %v", added, shapes(after["chip"]))
			}
			for _, link := range [][2]string{{"pair", "first"}, {"pair", "second"}, {"chip", "lone"}} {
				for _, name := range added {
					parent := after[link[0]]
					if port := parent.Ports[link[1]+"_"+name]; port.Direction != after["core"].Ports[name].Direction ||
						!reflect.DeepEqual(port.Bits, parent.Cells[link[1]].Connections[name]) {
						t.Errorf("%s of %s is not on its port of %s", name, link[1], link[0])
					}
				}
			}
			b.yosys(proof("chip", "wired.il", tie(before["chip"], after["chip"], r.TieOffs, "")...)...)
			if log, err := b.try(proof("chip", "wired.il", tie(before["chip"], after["chip"], r.TieOffs, "both_second_"+r.AddedInputs[0])...)...); err == nil {
				t.Error("the proof passes with a control at the wrong value")
			} else {
				wantWords(t, log, "unproven")
			}
		})
	}
}

func TestSavedVectorsCoverWhatYosysWrites(t *testing.T) {
	for _, flow := range []struct{ name, before, after string }{
		{"gates", "read_rtlil gold.il", ""},
		{"optimised", "read_rtlil gold.il", "opt -full -purge"},
		{"words", "read_verilog chip.v; hierarchy -top chip; proc; opt", "techmap"},
	} {
		t.Run(flow.name, func(t *testing.T) {
			b := newBench(t)
			b.synthesise("chip.v", "-top chip")
			b.yosys(flow.before, `faultline_dft -o "the $(vectors)" core`, flow.after, "hierarchy -top core",
				"write_verilog plain.v", "write_verilog -noexpr cells.v", "opt_clean", "write_blif -conn plain.blif")
			for _, file := range []string{"plain.v", "cells.v", "plain.blif"} {
				b.write("graded.json", b.faultline("faultsim", file, "--vectors", "the $(vectors)/vectors.vec", "--json"))
				if c := decode[api.FaultsimResult](b, "graded.json").Coverage; c.Faults < 200 || c.Detected != c.Faults {
					t.Errorf("%s: %d of %d faults are detected; %v escape", file, c.Detected, c.Faults, c.Escaped)
				}
			}
			testenv.Run(t, b.dir, testenv.Tool(t, "iverilog"), "-s", "core_network_tb", "-o", "tb.vvp", "plain.v", "the $(vectors)/testbench.v")
			wantWords(t, testenv.Run(t, b.dir, testenv.Tool(t, "vvp"), "tb.vvp"), "PASS")
		})
	}
}

func TestRepairedModuleHasNoBlindSpot(t *testing.T) {
	b := newBench(t)
	b.synthesise("chip.v", "-top chip")
	if _, err := b.try("read_rtlil gold.il", "faultline_syndrome -fail-under 100 core"); err == nil {
		t.Fatal("the design needs no repair")
	}
	b.yosys("read_rtlil gold.il", "faultline_repair core", "opt", "faultline_syndrome -fail-under 100 core",
		"select -assert-none a:faultline_untestable", "hierarchy -top core", "write_verilog plain.v", "write_blif -conn plain.blif")
	for _, file := range []string{"plain.v", "plain.blif"} {
		wantWords(t, b.faultline("syndrome", file, "--fail-under", "100"), "(100%)")
	}
}

func TestBlackBoxesLatchesAndClockGatesStay(t *testing.T) {
	b := newBench(t)
	b.synthesise("boxed.v", "-top boxed")
	log := b.yosys("read_rtlil gold.il", "write_json before.json", "design -save source",
		"faultline_dft -cut-blackboxes -tie-off", "check -assert", "write_json after.json", "write_rtlil tied.il",
		"design -load source", "faultline_dft -cut-blackboxes -o out", "check -assert", "write_verilog -noexpr cells.v", "write_verilog -blackboxes boxes.v")
	wantWords(t, log, "Kept 2 gates that make clocks")
	before, after := b.modules("before.json")["boxed"], b.modules("after.json")["boxed"]
	if !maps.Equal(before.Cells["ram"].Parameters, after.Cells["ram"].Parameters) || !slices.Equal(storage(before), storage(after)) {
		t.Errorf("the cells were %v, and are %v", before.Cells, after.Cells)
	}
	// With the box's pins as ports, the proof covers each of them.
	for _, file := range []string{"gold.il", "tied.il"} {
		b.yosys("read_rtlil "+file, "expose -evert boxed/ram", "write_rtlil "+file)
	}
	b.yosys(proof("boxed", "tied.il")...)
	wantWords(t, b.faultline("faultsim", "cells.v", "boxes.v", "--cut-blackboxes", "--vectors", "out/vectors.vec", "--fail-under", "100"), "(100%)")
}

// The latch must set, clear and hold either value. Its stable states are proved, since in a simulator a glitch can circle for ever.
func TestCutLoopsAreClosedAgain(t *testing.T) {
	b := newBench(t)
	b.write("sr.v", "module sr(input s, r, a, output q, y); wire n; assign q = ~(r | n), n = ~(s | q), y = n ^ a; endmodule\n")
	const load = "read_verilog sr.v; techmap; opt_clean"
	wantWords(t, b.yosys(load, "faultline_syndrome -cut-loops", "faultline_spectrum -cut-loops"), "Loops are cut")
	for _, pass := range []string{"faultline_dft -scheme kalay", "faultline_dft -scheme points", "faultline_repair"} {
		log := b.yosys(load, pass+" -cut-loops -tie-off", "opt -fine",
			"sat -verify -set s 1 -set r 0 -set a 0 -prove q 1 -prove y 0", "sat -verify -set s 0 -set r 1 -set a 0 -prove q 0 -prove y 1",
			"sat -falsify -set s 0 -set r 0 -prove q 0", "sat -falsify -set s 0 -set r 0 -prove q 1")
		wantWords(t, log, "its glitches")
		if strings.Contains(log, "Kept") {
			t.Errorf("%s kept old gates:\n%s", pass, tail(log))
		}
	}
}

func TestThreeStateDrivers(t *testing.T) {
	b := newBench(t)
	b.write("z.v", `module pad(input a, b, e, output y); assign y = e ? a ^ b : 1'bz; endmodule
module bus(input a, b, c, e, output y); wire w; assign w = e ? a ^ c : 1'bz, w = !e ? b : 1'bz, y = w ^ c; endmodule
module plain(input a, b, c, e, output y); assign y = e ? a : b ^ c; endmodule`)
	const load = "read_verilog z.v; tribuf; techmap; opt_clean"
	for _, pass := range []string{"faultline_dft -scheme kalay", "faultline_dft -scheme points", "faultline_repair"} {
		b.yosys(load, pass+" -cut-blackboxes pad", "opt_clean", "select -assert-count 1 pad/y %ci1 t:$_TBUF_ %i", "check -assert pad")
		b.yosys(load, pass+" -tie-off bus", "select -assert-none bus/t:$_TBUF_", "miter -equiv -flatten -make_assert bus plain m", "sat -verify -prove-asserts m")
	}
}

// Each kind has its own pins, and logic before each of them.
func TestEveryKindOfStorage(t *testing.T) {
	kinds := map[string]string{
		"DFF_N": "CD", "DFF_PN0": "CDR", "DFF_PP1": "CDR", "DFFE_PN": "CDE", "DFFE_PN1P": "CDER", "SDFF_PP1": "CDR", "SDFFE_PN1N": "CDER",
		"SDFFCE_PP1P": "CDER", "DFFSR_PNP": "CDSR", "DFFSRE_PPNP": "CDESR", "ALDFF_PP": "CDL", "DLATCH_N": "DE", "DLATCH_PP1": "DER",
		"DLATCHSR_PPN": "DESR", "SR_PN": "SR",
	}
	logic := map[rune]string{'C': "clk", 'D': "d", 'E': "e", 'R': "r", 'S': "s", 'L': "r), .AD(s"}
	text := fmt.Sprintf("module kinds(input clk, input [4:0] a, output [%d:0] q);\n", len(kinds)-1) +
		"wire d = a[0] ^ a[1], e = a[1] | a[2], r = a[2] & a[3], s = a[3] ^ a[4];\n"
	for i, kind := range slices.Sorted(maps.Keys(kinds)) {
		text += fmt.Sprintf("\\$_%s_ c%d (.Q(q[%[2]d])", kind, i)
		for _, pin := range kinds[kind] {
			text += fmt.Sprintf(", .%c(%s)", pin, logic[pin])
		}
		text += ");\n"
	}
	b := newBench(t)
	b.write("kinds.v", text+"endmodule\n")
	b.yosys("read_verilog -icells kinds.v", "write_rtlil gold.il", "faultline_dft -tie-off", "check -assert", "write_rtlil tied.il")
	wantWords(t, b.yosys(proof("kinds", "tied.il")...), "Equivalence successfully proven")
}

// A wide lookup table is the one source of gates that fit no cell.
func TestWideGatesAreSplitWithAWarning(t *testing.T) {
	b := newBench(t)
	b.write("wide.blif", ".model wide\n.inputs a b c d e f g h i j\n.outputs y z\n.names a b c d e f g h i j y\n1111111111 1\n"+
		".names a b c d e f g h i z\n111111110 1\n011111111 1\n.end\n")
	log := b.yosys("read_blif wide.blif", "write_rtlil gold.il", "faultline_repair -controls 0 -o out", "write_json after.json", "write_rtlil wired.il")
	wantWords(t, log, "too wide for one Yosys cell")
	var hide []string
	for _, tap := range decode[api.RepairResult](b, "out/report.json").AddedOutputs {
		hide = append(hide, "delete -port wide/"+tap)
	}
	b.yosys(proof("wide", "wired.il", hide...)...)
}
